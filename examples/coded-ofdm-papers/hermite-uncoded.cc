// SPDX-License-Identifier: GPL-2.0-only

// Figs. 4 to 8 of Sasamori and Handa. Lines are the paper's equations, and markers the waveform.

#include "hermite-links.h"

#include "ns3/hc-paper-formulas.h"
#include "ns3/job-sweep.h"
#include "ns3/label-errors.h"

#include <algorithm>

namespace ns3::codedofdm::papers
{
namespace
{

/** Table 3: the modulation of ofdm and hc, and that of the systems with half the labels. */
struct Case
{
    const char* name;
    const char* modulation;
    const char* doubled;
};

constexpr std::array<Case, 2> CASES{{{"I", "qpsk", "16qam"}, {"II", "16qam", "256qam"}}};

CurvePlan
PlanUncoded(const Study& study,
            const std::string& label,
            const LinkOptions& link,
            std::vector<double> cnrsDb)
{
    return {
        label,
        link,
        std::move(cnrsDb),
        {GetFrameBytes(LinkSpec(link), 1), study.Pick(2000U, 10000U), study.Pick(15000U, 1000000U)},
        CNR_OFFSET_DB};
}

double
GetFormulaBer(const LinkOptions& link, double cnrDb)
{
    return hcpaper::GetMeanBer(LinkSpec(link), FromDb(cnrDb - CNR_OFFSET_DB));
}

/** Adds the markers and the line in one colour. */
void
AddPair(LinePlot& plot, size_t group, PlotSeries measured, PlotSeries formula)
{
    measured.style = LineStyle::MARKERS;
    measured.group = formula.group = group;
    formula.label = measured.label + ": formula";
    plot.series.push_back(std::move(measured));
    plot.series.push_back(std::move(formula));
}

/** Eq. 14 on each point of a BER curve. */
PlotSeries
ToThroughput(PlotSeries series, const LinkOptions& link)
{
    const double bitRate = static_cast<double>(LinkSpec(link).GetFormat().GetCodedBitsPerSymbol()) /
                           link.subcarriers.value_or(1);
    for (PlotPoint& point : series.points)
    {
        point = {point.x, bitRate * GetArrivingShare(point.y) / (1 + GUARD_RATIO)};
    }
    return series;
}

/** Panels (a) and (b) of Figs. 5, 6 and 8. \param bound the plan that eq. 13 goes with */
std::vector<PlotSeries>
DrawAgainstCnr(const Study& study,
               int figure,
               const std::string& title,
               const std::vector<CurvePlan>& plans,
               size_t bound)
{
    const LinkOptions& limit = plans[bound].link;
    auto curves = MeasureCurves(study, plans);
    LinePlot ber{Concat("Fig. ", figure, "(a): ", title),
                 {"CNR (dB)"},
                 {"bit error rate", true, 1e-6, 1}};
    LinePlot throughput{Concat("Fig. ", figure, "(b): ", title),
                        ber.x,
                        {"throughput by eq. 14 (bit/s/Hz)"}};
    const auto cnrsDb = Steps(10, 1, 40);
    for (size_t i = 0; i < plans.size(); ++i)
    {
        const LinkOptions& link = plans[i].link;
        curves[i].group = i;
        if (link.receiver == HC_MMSE.receiver)
        {
            ber.series.push_back(curves[i]);
            throughput.series.push_back(ToThroughput(curves[i], link));
            continue;
        }
        const PlotSeries formula =
            Tabulate("", cnrsDb, [&link](double cnrDb) { return GetFormulaBer(link, cnrDb); });
        AddPair(ber, i, curves[i], formula);
        AddPair(throughput, i, ToThroughput(curves[i], link), ToThroughput(formula, link));
    }
    PlotSeries least = Tabulate("hc, eq. 13", cnrsDb, [&limit](double cnrDb) {
        return GetLeastBer(HC_BOUND, limit.modulation, cnrDb);
    });
    least.style = LineStyle::DASHED;
    least.group = bound;
    ber.series.push_back(least);
    throughput.series.push_back(ToThroughput(least, limit));
    study.AddFigure(Concat("fig", figure, "a"), ber);
    study.AddFigure(Concat("fig", figure, "b"), throughput);
    return curves;
}

void
StudyBySubcarrier(Study& study)
{
    const std::vector spreads{0.002, 0.005, 0.02};
    const double snrDb = 30 - CNR_OFFSET_DB;
    const auto measure = [&](double spread) {
        const uint64_t frames = study.Pick(50000, 2000000);
        return MeasureLabelErrors(LinkSpec(MakeLink(HC_BOUND, "16qam", spread)),
                                  snrDb,
                                  {95, frames, frames, study.program.GetSeed(), 1});
    };
    const auto results = Sweep(study.program, spreads, measure, Workers::THREADS);
    LinePlot plot{"Fig. 4: hc (ideal) by subcarrier, 16QAM, 30 dB",
                  {"subcarrier, from the centre"},
                  {"bit error rate", true}};
    double worstMiss = 0;
    for (size_t i = 0; i < spreads.size(); ++i)
    {
        const auto bers = hcpaper::GetBersByLabel(LinkSpec(MakeLink(HC_BOUND, "16qam", spreads[i])),
                                                  FromDb(snrDb));
        const size_t pairs = bers.size() / 2;
        PlotSeries measured{Concat("spread ", spreads[i])};
        PlotSeries formula{"", {}, LineStyle::LINE};
        double ratio = 0;
        for (size_t pair = 0; pair < pairs; ++pair)
        {
            const double ber = (results[i][pair].ber.rate + results[i][pairs + pair].ber.rate) / 2;
            measured.points.push_back({static_cast<double>(pair + 1), ber});
            formula.points.push_back({static_cast<double>(pair + 1), bers[pair]});
            ratio += ber / bers[pair] / static_cast<double>(pairs);
        }
        worstMiss = std::max(worstMiss, std::abs(ratio - 1));
        AddPair(plot, i, measured, formula);
    }
    study.AddFigure("fig4", plot);
    const auto& widest = plot.series[plot.series.size() - 2].points;
    study.ClaimAbove(
        "Fig. 4: BER at the band's centre over that at its edge with spread 0.02 (ideal)",
        "worse at the centre",
        widest.front().y / widest.back().y,
        2);
    study.ClaimBelow(
        "Fig. 4: largest relative miss of eq. 11's terms in the mean over subcarriers (ideal)",
        "simulation confirms",
        worstMiss,
        0.15);
}

void
StudyCase(Study& study, int figure, const Case& which)
{
    std::vector<CurvePlan> plans;
    for (const auto& [system, modulation] : {std::pair{OFDM, which.modulation},
                                             {RC, which.doubled},
                                             {System{"hc, I only", "hc-i"}, which.doubled},
                                             {HC_BOUND, which.modulation},
                                             {HC_MMSE, which.modulation}})
    {
        plans.push_back(
            PlanUncoded(study, system.label, MakeLink(system, modulation, 0.01), Steps(10, 5, 40)));
    }
    const auto curves =
        DrawAgainstCnr(study, figure, Concat("case ", which.name, ", spread 0.01"), plans, 3);

    for (const PlotSeries& hc : {curves[3], curves[4]})
    {
        for (const PlotSeries& rival : {curves[0], curves[1]})
        {
            study.ClaimAbove(Format("Fig. {}: gain over {} at BER 0.001 (dB; {})",
                                    figure,
                                    rival.label,
                                    hc.label),
                             "hc outperforms",
                             GetGain(hc, rival, 1e-3),
                             0);
        }
    }
    study.ClaimBelow(Format("Fig. {}: loss of hc on I alone against rc at BER 0.001 (dB)", figure),
                     "slight",
                     GetGain(curves[1], curves[2], 1e-3),
                     2);
}

void
StudyDelaySpread(Study& study, const char* panel, const Case& which)
{
    const std::vector spreads{0.002, 0.004, 0.007, 0.01, 0.015, 0.02};
    const std::vector<std::pair<System, const char*>> systems{{RC, which.doubled},
                                                              {HC_BOUND, which.modulation},
                                                              {HC_MMSE, which.modulation}};
    std::vector<CurvePlan> plans;
    for (const auto& [system, modulation] : systems)
    {
        for (const double spread : spreads)
        {
            plans.push_back(
                PlanUncoded(study, system.label, MakeLink(system, modulation, spread), {30}));
            plans.back().effort.maxFrames = study.Pick(40000, 2000000);
        }
    }
    const auto points = MeasureCurves(study, plans);
    const auto dense = Steps(0.002, 0.0005, 0.02);
    LinePlot plot{Concat("Fig. 7(", panel, "): case ", which.name, ", 30 dB"),
                  {"rms delay spread / symbol"},
                  {"bit error rate", true}};
    for (size_t s = 0; s < systems.size(); ++s)
    {
        const auto& system = systems[s];
        PlotSeries measured{system.first.label, {}, LineStyle::LINE_AND_MARKERS, s + 1};
        double worstRatio = 0;
        for (size_t i = 0; i < spreads.size(); ++i)
        {
            measured.points.push_back(points[s * spreads.size() + i].points[0]);
            measured.points.back().x = spreads[i];
            worstRatio = std::max(worstRatio, measured.points.back().y / points[i].points[0].y);
        }
        if (s > 0)
        {
            study.ClaimBelow(Format("Fig. 7({}): largest BER over rc's at any spread ({})",
                                    panel,
                                    measured.label),
                             "hc outperforms",
                             worstRatio,
                             1);
        }
        if (system.first.receiver == HC_MMSE.receiver)
        {
            plot.series.push_back(measured);
            continue;
        }
        AddPair(plot, s + 1, measured, Tabulate("", dense, [&system](double spread) {
                    return GetFormulaBer(MakeLink(system.first, system.second, spread), 30);
                }));
    }
    for (const auto& [label, group, ber] :
         {std::tuple{"ofdm, eq. 8",
                     size_t{0},
                     GetFormulaBer(MakeLink(OFDM, which.modulation, 0.01), 30)},
          {"rc, eq. 13", 1, GetLeastBer(RC, which.doubled, 30)},
          {"hc, eq. 13", 2, GetLeastBer(HC_BOUND, which.modulation, 30)}})
    {
        plot.series.push_back(
            {label, {{spreads.front(), ber}, {spreads.back(), ber}}, LineStyle::DASHED, group});
    }
    study.AddFigure(Concat("fig7", panel), plot);
}

void
StudyBandwidth(Study& study)
{
    const auto plans = MapEach(std::array{48, 96, 192, 384}, [&](uint32_t subcarriers) {
        const LinkOptions link = MakeLink(HC_BOUND, "16qam", 0.005, subcarriers);
        return PlanUncoded(study, Concat("Nc = ", subcarriers), link, Steps(10, 5, 40));
    });
    const auto curves =
        DrawAgainstCnr(study, 8, "hc (ideal), 16QAM, spread 0.005", plans, plans.size() - 1);
    study.ClaimAbove("Fig. 8: gain of 384 subcarriers over 48 at BER 1e-3 (dB; ideal)",
                     "a wider band is better",
                     GetGain(curves.back(), curves.front(), 1e-3),
                     1);
}

} // namespace

void
StudyUncoded(Study& study)
{
    StudyBySubcarrier(study);
    StudyCase(study, 5, CASES[0]);
    StudyCase(study, 6, CASES[1]);
    StudyDelaySpread(study, "a", CASES[0]);
    StudyDelaySpread(study, "b", CASES[1]);
    StudyBandwidth(study);
}

} // namespace ns3::codedofdm::papers
