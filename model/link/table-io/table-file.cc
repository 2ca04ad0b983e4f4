// SPDX-License-Identifier: GPL-2.0-only

#include "table-file.h"

#include "table-formats-impl.h"

#include <algorithm>
#include <boost/range/algorithm_ext/push_back.hpp>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

std::string
ListModes(const std::vector<TableFile::Mode>& modes)
{
    constexpr size_t MAX_LISTED = 40;
    std::vector<std::string> names;
    for (size_t i = 0; i < std::min(modes.size(), MAX_LISTED); ++i)
    {
        names.push_back(modes[i].name);
    }
    return Join(names) + (modes.size() > MAX_LISTED ? ", ..." : "");
}

std::string
NameByLabels(const Labels& labels)
{
    std::vector<std::string> parts;
    for (const char* key : {"scheme", "modulation", "fec"})
    {
        if (labels.count(key) != 0)
        {
            parts.push_back(labels.at(key));
        }
    }
    return labels.count("curve") != 0 ? labels.at("curve") : Join(parts, "-");
}

/** Refuses what is not one falling curve. Noise is no reason to. */
void
CheckCurve(const InputFile& file, const FoundCurve& found)
{
    const auto& points = found.curve.points;
    std::vector<size_t> order(points.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](size_t a, size_t b) {
        return points[a].snrDb < points[b].snrDb;
    });
    const std::string which = found.name.empty() ? "the curve" : "curve " + found.name;
    if (points.empty() || points[order.front()].snrDb == points[order.back()].snrDb)
    {
        file.FailAt(points.empty() ? 0 : found.lines.front(),
                    which,
                    " needs points at two SNRs or more; the file may be truncated");
    }
    const auto rate = [&](size_t i) {
        return points[order[i]].per.value_or(points[order[i]].ber.value_or(0));
    };
    for (size_t i = 1; i < order.size(); ++i)
    {
        if (points[order[i]].snrDb == points[order[i - 1]].snrDb && rate(i) != rate(i - 1) &&
            !points[order[i]].frames)
        {
            file.FailAt(found.lines[order[i]],
                        Format("a second rate at {} dB, as if there were several curves; name the "
                               "column that tells them apart curve, or give it as in {}",
                               points[order[i]].snrDb,
                               file.Suggest("columns=curve:snr:per,curve=NAME")));
        }
    }
    const size_t last = order.size() - 1;
    if (rate(last) > 0.5 && rate(last) > 2 * rate(0))
    {
        file.FailAt(
            found.lines[order[last]],
            Format("{} rises with the SNR, from {} to {}; if it is the share received, say so: {}",
                   which,
                   rate(0),
                   rate(last),
                   file.Suggest("columns=snr:success")));
    }
    if (rate(last) > 0.5 && rate(last) > 10 * rate(last - 1))
    {
        file.FailAt(found.lines[order[last]],
                    which,
                    " ends with a leap from ",
                    rate(last - 1),
                    " to ",
                    rate(last),
                    "; the number is wrong, or the file is truncated");
    }
}

/** Puts the pieces of one mode at one length together, in the file's order. */
std::vector<FoundCurve>
JoinPieces(std::vector<FoundCurve> pieces)
{
    std::vector<FoundCurve> curves;
    std::map<std::tuple<std::string, Labels, std::optional<uint64_t>, bool>, size_t> places;
    for (FoundCurve& piece : pieces)
    {
        const auto [place, isNew] = places.try_emplace(
            {piece.name, piece.curve.labels, piece.curve.frameBits, piece.isEbN0Only},
            curves.size());
        if (isNew)
        {
            curves.push_back(std::move(piece));
            continue;
        }
        FoundCurve& whole = curves[place->second];
        boost::push_back(whole.curve.points, piece.curve.points);
        boost::push_back(whole.lines, piece.lines);
    }
    return curves;
}

std::vector<TableFile::Mode>
GroupIntoModes(const InputFile& file, std::vector<FoundCurve> curves)
{
    std::vector<TableFile::Mode> modes;
    std::map<std::tuple<std::string, Labels, bool>, size_t> places;
    std::map<std::string, size_t> uses;
    for (FoundCurve& found : curves)
    {
        CheckCurve(file, found);
        const auto [place, isNew] =
            places.try_emplace({found.name, found.curve.labels, found.isEbN0Only}, modes.size());
        if (isNew)
        {
            const bool hasScheme = found.curve.labels.count("scheme") != 0;
            std::string name =
                found.name.empty()
                    ? NameByLabels(found.curve.labels)
                    : (hasScheme ? found.curve.labels.at("scheme") + "-" : "") + found.name;
            name = name.empty() ? "curve" : ReplaceAll(name, ",", "-");
            const size_t use = ++uses[ToLower(name)];
            modes.push_back({use == 1 ? name : Concat(name, "-", use),
                             found.curve.labels,
                             {},
                             found.isEbN0Only,
                             found.lines.front()});
        }
        auto& lengths = modes[place->second].curves;
        if (lengths.size() == MAX_TABLE_LENGTHS ||
            (!lengths.empty() &&
             lengths.front().frameBits.has_value() != found.curve.frameBits.has_value()))
        {
            file.FailAt(found.lines.front(),
                        "a mode may have up to ",
                        MAX_TABLE_LENGTHS,
                        " curves, and then each needs its frame length");
        }
        lengths.push_back(std::move(found.curve));
    }
    return modes;
}

/** True unless one of these labels says that the mode is for another link. */
bool
Fits(const Labels& mode, const Labels& link, std::initializer_list<const char*> keys)
{
    return std::all_of(keys.begin(), keys.end(), [&](const char* key) {
        return mode.count(key) == 0 || ToLower(mode.at(key)) == link.at(key);
    });
}

} // namespace

ParsedTable
ParseTable(const std::string& source, std::optional<std::string_view> bytes)
{
    const InputFile file("--table=",
                         source,
                         {"curve", "columns", "frameBytes", "noise", "decimal"},
                         bytes);
    FoundCurves found = file.IsJson()                    ? ReadSionnaTable(file)
                        : Trim(file.GetText())[0] == '<' ? ReadEmaneTable(file)
                                                         : ReadColumnTable(file);
    if (const auto frameBytes = file.GetNumber("frameBytes", 1, MAX_FRAME_BYTES))
    {
        const auto bits = static_cast<uint64_t>(8 * *frameBytes);
        for (FoundCurve& curve : found.curves)
        {
            if (curve.curve.frameBits.value_or(bits) != bits)
            {
                file.FailAt(0,
                            "the file gives its own frame length, ",
                            *curve.curve.frameBits,
                            " bits; leave out the option frameBytes=");
            }
            curve.curve.frameBits = bits;
        }
    }
    auto modes = GroupIntoModes(file, JoinPieces(std::move(found.curves)));
    if (const auto chosen = file.GetOption("curve"))
    {
        const auto mode = std::find_if(modes.begin(), modes.end(), [&](const auto& each) {
            return ToLower(each.name) == ToLower(*chosen);
        });
        if (mode == modes.end())
        {
            file.FailAt(0,
                        Format("no curve is named {}; allowed for curve=: {}",
                               QuoteExcerpt(*chosen),
                               ListModes(modes)));
        }
        modes = {*mode};
    }
    for (const TableFile::Mode& mode : modes)
    {
        if (!mode.curves.front().points.front().per)
        {
            found.notes.emplace("it gives a BER only; the PER takes bit errors as independent, "
                                "which overstates it after a decoder or in slow fading");
        }
        else if (!mode.curves.front().frameBits)
        {
            found.notes.emplace("it names no frame length, so its PER holds for frames of every "
                                "length (,frameBytes=N after the path scales it)");
        }
        if (mode.isEbN0Only)
        {
            found.notes.emplace("it gives Eb/N0 only; the SNR follows from the link's own code, "
                                "repetition and prefix");
        }
    }
    ParsedTable table{file.GetPath(), std::move(modes), {}};
    for (const std::string& note : found.notes)
    {
        table.notes.push_back(Concat("table ", file.GetPath(), ": ", note));
    }
    return table;
}

std::shared_ptr<const ErrorTable>
TableFile::Mode::MakeTable(const LinkSpec& spec) const
{
    auto onSnr = curves;
    for (ErrorCurve& curve : onSnr)
    {
        for (CurvePoint& point : curve.points)
        {
            point.snrDb -= isEbN0Only ? spec.GetEbN0OffsetDb() : 0;
        }
    }
    return std::make_shared<const ErrorTable>(std::move(onSnr));
}

TableFile::TableFile(const std::string& source)
    : m_source(source)
{
    ParsedTable table = ParseTable(source, std::nullopt);
    m_path = std::move(table.path);
    m_modes = std::move(table.modes);
    m_notes = std::move(table.notes);
}

std::shared_ptr<const ErrorTable>
TableFile::Find(const LinkSpec& spec) const
{
    // Of the modes that fit, the one that shares the most labels with the link: its channel, say.
    const Labels link = spec.Describe();
    std::multimap<size_t, const Mode*, std::greater<>> fitting;
    for (const Mode& mode : m_modes)
    {
        if (Fits(mode.labels, link, {"scheme", "modulation", "fec"}))
        {
            const auto isShared = [&link](const auto& label) {
                return link.count(label.first) != 0 && link.at(label.first) == label.second;
            };
            const auto shared = static_cast<size_t>(
                std::count_if(mode.labels.begin(), mode.labels.end(), isShared));
            fitting.emplace(shared == mode.labels.size() ? shared : 0, &mode);
        }
    }
    if (fitting.empty())
    {
        return nullptr;
    }
    if (fitting.count(fitting.begin()->first) > 1)
    {
        AskToChoose(Concat("several curves could be the one for ", NameByLabels(link)));
    }
    return fitting.begin()->second->MakeTable(spec);
}

std::shared_ptr<const ErrorTable>
TableFile::Get(const LinkSpec& spec) const
{
    auto table = Find(spec);
    RequireThat(table != nullptr,
                "{}: has no curve for {}; --scheme, --modulation and --fec must match one of: {}",
                m_path,
                NameByLabels(spec.Describe()),
                ListModes(m_modes));
    return table;
}

const TableFile::Mode&
TableFile::GetOnlyMode() const
{
    if (m_modes.size() > 1)
    {
        AskToChoose("the file holds several curves, and none is chosen");
    }
    return m_modes.front();
}

void
TableFile::AskToChoose(const std::string& cause) const
{
    const size_t line = m_modes.back().line;
    Fail(Format("{}{}: {}; choose one of {}, as in {}",
                m_path,
                line == 0 ? "" : Concat(", line ", line),
                cause,
                ListModes(m_modes),
                QuoteForShell(Concat("--table=", m_source, ",curve=", m_modes.front().name))));
}

} // namespace ns3::codedofdm
