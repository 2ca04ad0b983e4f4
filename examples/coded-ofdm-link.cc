// SPDX-License-Identifier: GPL-2.0-only

// Error rate curves of one link, by any of the four methods.

#include "../model/base/value-checks-impl.h"
#include "coded-ofdm-link/link-request.h"

#include "ns3/closed-form-link.h"
#include "ns3/core-count.h"
#include "ns3/link-flags.h"
#include "ns3/link-method.h"
#include "ns3/peak-meter.h"
#include "ns3/program-report.h"
#include "ns3/run-statistics.h"
#include "ns3/table-export.h"

using namespace ns3::codedofdm;

namespace
{

void
AddFlags(Program& program, LinkRequest& request)
{
    AddLinkFlags(program, request.link);
    AddRadioFlags(program, request.link);
    program.AddList("snr",
                    "dB on an occupied subcarrier; by default the method chooses",
                    request.snrsDb,
                    -MAX_SNR_DB,
                    MAX_SNR_DB);
    program.AddList("ebn0",
                    "Eb/N0 in dB, in place of --snr",
                    request.ebn0sDb,
                    -MAX_SNR_DB,
                    MAX_SNR_DB);
    program.AddChoice("method",
                      "how the error rates are found",
                      request.method,
                      ListNames(GetMethods()));
    program.AddChoice("formula",
                      "for closed-form: the best one, or a paper's own",
                      request.formula,
                      ClosedFormLink::GetFormulaNames());
    program.Add("table",
                "for table: your own file, as PATH[,curve=NAME][,columns=snr:per][,frameBytes=N]",
                request.table);
    AddMeasureFlags(program, request.effort);
}

void
CheckFlagsAgree(const Program& program, LinkRequest& request)
{
    if (program.IsGiven("snr") && program.IsGiven("ebn0"))
    {
        throw UsageError("--snr and --ebn0: both are given; allowed: one of them");
    }
    if (request.table && !program.IsGiven("method"))
    {
        request.method = "table";
    }
    for (const auto& [flag, method] : {std::pair{"table", "table"}, {"formula", "closed-form"}})
    {
        if (program.IsGiven(flag) && request.method != method)
        {
            throw UsageError(Concat("--",
                                    flag,
                                    ": has no use with --method=",
                                    request.method,
                                    "; allowed with: --method=",
                                    method));
        }
    }
}

LinePlot
Draw(const ErrorCurve& curve, const std::string& method, bool againstEbN0)
{
    std::vector<std::string> title;
    for (const char* key : {"curve", "scheme", "modulation", "fec", "channel"})
    {
        if (curve.labels.count(key) != 0)
        {
            title.push_back(curve.labels.at(key) == "none" ? "uncoded" : curve.labels.at(key));
        }
    }
    const bool isBound =
        curve.labels.count("receiver") != 0 && curve.labels.at("receiver") == "ideal";
    title.push_back(method + (isBound ? " (ideal receiver: a bound)" : ""));
    const auto style = method == "waveform" || curve.points.size() == 1
                           ? LineStyle::LINE_AND_MARKERS
                           : LineStyle::LINE;
    PlotSeries per{curve.frameBits
                       ? Concat("PER, ", static_cast<double>(*curve.frameBits) / 8, " bytes")
                       : "PER",
                   {},
                   style};
    PlotSeries ber{"BER", {}, style};
    double least = 1;
    for (const CurvePoint& point : curve.points)
    {
        const double x = againstEbN0 ? point.ebn0Db.value_or(point.snrDb) : point.snrDb;
        for (const auto& [series, rate, low, high] :
             {std::tuple{&per, point.per, point.perLow, point.perHigh},
              {&ber, point.ber, point.berLow, point.berHigh}})
        {
            if (rate)
            {
                series->points.push_back({x, *rate, low, high});
                least = std::min(least, *rate > 0 ? *rate : 1);
            }
        }
    }
    constexpr double LOWEST_SHOWN = 1e-9;
    LinePlot plot{
        Join(title),
        {againstEbN0 ? "Eb/N0 (dB)" : "SNR (dB)"},
        {"Error rate", true, least < LOWEST_SHOWN ? std::optional(LOWEST_SHOWN) : std::nullopt, 1}};
    for (PlotSeries* series : {&per, &ber})
    {
        std::stable_sort(series->points.begin(),
                         series->points.end(),
                         [](const auto& a, const auto& b) { return a.x < b.x; });
        if (!series->points.empty())
        {
            plot.series.push_back(*series);
        }
    }
    return plot;
}

void
Run(Program& program)
{
    LinkRequest request;
    AddFlags(program, request);
    bool peaks = false;
    program.Add("peaks",
                "print the transmitter's PAR, and its PICR at --cfo, in place of error rates",
                peaks);
    program.Add("symbols", "for peaks: how many are measured", request.peakSymbols, 1, 1e8);
    program.Add("oversampling",
                "for peaks: samples for each bin of the FFT",
                request.oversampling,
                1,
                MAX_OVERSAMPLING);
    std::string show = "errors";
    program.AddChoice("show",
                      "the error rates, what each cause costs, the BER by subcarrier, the power "
                      "spectrum, the best "
                      "modulation at each SNR, or the transmitter's EVM and mask margin",
                      show,
                      GetStudyNames());
    program.Parse("coded-ofdm-link",
                  "Error rate curves of one link. The CSV is also a table that --table reads.");
    request.effort.seed = program.GetSeed();
    request.effort.threads = GetCoreCount();
    program.RefuseUnless(peaks, {"symbols", "oversampling"}, "--peaks");
    program.RefuseUnless(
        !peaks,
        {"snr", "ebn0", "method", "formula", "table", "frameBytes", "minErrors", "maxFrames"},
        "--peaks=false");
    if (peaks && show != "errors")
    {
        throw UsageError("--peaks and --show: both are given; allowed: one of them");
    }
    if (peaks)
    {
        ShowPeaks(program, request);
        return;
    }
    CheckFlagsAgree(program, request);
    if (show != "errors")
    {
        ShowStudy(program, request, show);
        return;
    }

    const LinkAnswer answer = AnswerLinkRequest(program, request);
    std::vector<std::string> columns = GetCurveColumns();
    if (answer.curve.points.front().audit)
    {
        AddAuditColumns(columns);
    }
    Report report(program, columns);
    report.AddField("method", request.method);
    for (const auto& [key, value] : DescribeCurve(answer.curve))
    {
        report.AddField(key, value);
    }
    for (const std::string& note : answer.notes)
    {
        report.AddNote(note);
    }
    for (const CurvePoint& point : answer.curve.points)
    {
        std::vector<Cell> cells;
        for (const std::string& field : FormatCurvePoint(point))
        {
            cells.emplace_back(field).isNumber = true;
        }
        if (point.audit)
        {
            AddAuditCells(cells, *point.audit);
        }
        report.AddRow(cells);
    }
    report.AddPlot(Draw(answer.curve, request.method, program.IsGiven("ebn0")));
    report.Finish();
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv, Run);
}
