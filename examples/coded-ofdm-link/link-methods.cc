// SPDX-License-Identifier: GPL-2.0-only

#include "link-request.h"

#include "ns3/link-method.h"
#include "ns3/progress-bar.h"
#include "ns3/table-file.h"
#include "ns3/table-store.h"
#include "ns3/transmitter-quality.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

struct Task
{
    const Program& program;
    const LinkRequest& request;
    LinkSpec spec;
};

LinkAnswer
BySweep(const Task& task, const MethodInfo& method)
{
    const LinkEvaluator link = method.create(task.spec, task.request.formula);
    if (method.name == "waveform" && task.request.snrsDb.empty() && task.request.ebn0sDb.empty())
    {
        ProgressBar progress(task.program.GetName());
        const auto report = [&progress](double share) { progress.Set(share); };
        return {MeasureWaveformCurve(task.spec, task.request.effort, report), {link.assumptions}};
    }
    const auto snrsDb =
        task.request.GetSnrsDb(task.spec.GetEbN0OffsetDb(), ParseList("0:2:30", 0, 30));
    const auto evaluate = [&](double snrDb) { return link.evaluate(snrDb, task.request.effort); };
    LinkAnswer answer{{task.spec.Describe(), 8 * uint64_t{task.request.effort.frameBytes}, {}},
                      {link.assumptions}};
    for (const auto& point : SweepSnrs(task.program, task.spec, snrsDb, evaluate))
    {
        if (point)
        {
            answer.curve.points.push_back(*point);
        }
    }
    return answer;
}

/** The file's one mode unless a flag contradicts it, or else the mode that the flags name. */
std::shared_ptr<const ErrorTable>
ChooseMode(const Task& task, const TableFile& file)
{
    const auto link = task.spec.Describe();
    bool flagsDecide = false;
    for (const char* flag : {"scheme", "modulation", "fec"})
    {
        const auto& labels = file.GetModes().front().labels;
        const bool differs = labels.count(flag) != 0 && labels.at(flag) != link.at(flag);
        flagsDecide =
            flagsDecide || (task.program.IsGiven(flag) && (differs || file.GetModes().size() > 1));
    }
    return flagsDecide ? file.Get(task.spec) : file.GetOnlyMode().MakeTable(task.spec);
}

/** Eb/N0 minus snr: the table's own, or else the link's if the flags describe one. */
std::optional<double>
FindEbN0OffsetDb(const Task& task, const ErrorCurve& curve)
{
    double sumDb = 0;
    for (const CurvePoint& point : curve.points)
    {
        if (!point.ebn0Db)
        {
            const bool isDescribed =
                task.program.IsGiven("modulation") || task.program.IsGiven("fec");
            Require(isDescribed || task.request.ebn0sDb.empty(),
                    "--ebn0: the table gives the SNR only; use --snr, or describe its link with "
                    "--modulation and --fec");
            return isDescribed ? std::optional(task.spec.GetEbN0OffsetDb()) : std::nullopt;
        }
        sumDb += *point.ebn0Db - point.snrDb;
    }
    return sumDb / static_cast<double>(curve.points.size());
}

std::shared_ptr<const ErrorTable>
OpenTable(const Task& task, std::vector<std::string>& notes)
{
    if (!task.request.table)
    {
        notes.push_back(GetMethod("table").create(task.spec, "").assumptions);
        return GetMeasuredTable(task.spec);
    }
    const TableFile file(*task.request.table);
    Require(!file.GetModes().front().isEbN0Only || task.request.snrsDb.empty() ||
                task.program.IsGiven("modulation") || task.program.IsGiven("fec"),
            "--snr: the table ",
            *task.request.table,
            " gives Eb/N0 only; use --ebn0, or describe its link with --modulation and --fec");
    notes = file.GetNotes();
    notes.emplace_back("the table is used as it is: the link's flags choose among its curves, and "
                       "do not change them");
    return ChooseMode(task, file);
}

LinkAnswer
ByTable(const Task& task)
{
    LinkAnswer answer;
    const auto table = OpenTable(task, answer.notes);
    const auto& curves = table->GetCurves();
    const ErrorCurve& longest =
        *std::max_element(curves.begin(), curves.end(), [](const auto& a, const auto& b) {
            return a.frameBits < b.frameBits;
        });
    const uint64_t askedBits = 8 * uint64_t{task.request.effort.frameBytes};
    const uint64_t frameBits =
        task.program.IsGiven("frameBytes") ? askedBits : longest.frameBits.value_or(askedBits);
    const bool hasPer = longest.points.front().per.has_value();
    if (hasPer && curves.size() == 1 && longest.frameBits.value_or(frameBits) != frameBits)
    {
        answer.notes.push_back(
            Concat("scaled from frames of ",
                   longest.frameBits.value_or(0),
                   " bits as if their parts failed independently, which is not so in slow fading"));
    }
    answer.curve = {longest.labels,
                    hasPer && !longest.frameBits ? std::nullopt : std::optional(frameBits),
                    {}};

    std::vector<double> ownDb;
    for (const CurvePoint& point : longest.points)
    {
        ownDb.push_back(point.snrDb);
    }
    std::sort(ownDb.begin(), ownDb.end());
    const auto offsetDb = FindEbN0OffsetDb(task, longest);
    bool extrapolates = false;
    for (const double snrDb : task.request.GetSnrsDb(offsetDb.value_or(0), ownDb))
    {
        CurvePoint& point = answer.curve.points.emplace_back();
        point.snrDb = snrDb;
        point.ebn0Db = offsetDb ? std::optional(snrDb + *offsetDb) : std::nullopt;
        point.ber = table->GetBer(snrDb);
        point.per = table->GetPer(snrDb, static_cast<double>(frameBits));
        extrapolates = extrapolates || snrDb < ownDb.front() - 0.01 || snrDb > ownDb.back() + 0.01;
    }
    if (extrapolates)
    {
        answer.notes.push_back(Concat("the table runs from ",
                                      FormatNumber(ownDb.front(), 4),
                                      " to ",
                                      FormatNumber(ownDb.back(), 4),
                                      " dB of SNR; rows outside that are extrapolated"));
    }
    return answer;
}

} // namespace

std::vector<double>
LinkRequest::GetSnrsDb(double ebn0OffsetDb, std::vector<double> otherwise) const
{
    std::vector<double> all = snrsDb;
    for (const double ebn0Db : ebn0sDb)
    {
        all.push_back(ebn0Db - ebn0OffsetDb);
        RequireSetting(std::abs(all.back()) <= MAX_SNR_DB,
                       "ebn0",
                       ebn0Db,
                       "out of range",
                       "allowed on this link: {} to {} dB",
                       ebn0OffsetDb - MAX_SNR_DB,
                       ebn0OffsetDb + MAX_SNR_DB);
    }
    return all.empty() ? std::move(otherwise) : all;
}

LinkAnswer
AnswerLinkRequest(const Program& program, const LinkRequest& request)
{
    const Task task{program, request, LinkSpec(request.link)};
    // A table has points and a frame length of its own, and may be the user's.
    LinkAnswer answer =
        request.method == "table" ? ByTable(task) : BySweep(task, GetMethod(request.method));
    if (!request.table)
    {
        answer.notes.emplace_back("snr is per occupied subcarrier; ebn0 charges the prefix, the "
                                  "repetition and the code, but not the pilots");
        const RadioSetup& radio = task.spec.GetRadio();
        answer.notes.push_back("the receiver " + radio.estimator->summary);
        if (radio.values.count("amplifier") > 0)
        {
            answer.notes.push_back(Concat(
                "the amplifier is backed off by ",
                GetTransmitterQuality(task.spec)->backoffDb.value_or(0),
                " dB, which snr does not charge: it is the received SNR, without the distortion"));
        }
        if (task.spec.GetFormat().HasAntennas())
        {
            answer.notes.emplace_back("snr is the sum over the streams at one receive antenna");
        }
    }
    if (const auto receiver = answer.curve.labels.find("receiver");
        receiver != answer.curve.labels.end() && receiver->second == "ideal")
    {
        answer.notes.emplace_back("the ideal receiver is a bound: it cannot be built");
    }
    return answer;
}

} // namespace ns3::codedofdm
