// SPDX-License-Identifier: GPL-2.0-only

// The blind frequency offset estimator for Overlap PCC-OFDM: Figs. 3 to 6.

#include "paper-curves.h"

#include "ns3/cfo-measurement.h"
#include "ns3/job-sweep.h"
#include "ns3/pair-imbalance.h"

#include <algorithm>

namespace ns3::codedofdm::papers
{
namespace
{

constexpr double NOISELESS_DB = 200;
constexpr const char* OFFSET_AXIS = "Frequency offset (subcarrier spacings)";

/** The paper's setting: 4QAM on every subcarrier. */
struct EstimatorRun
{
    std::string label;
    std::string estimator{"plain"};
    uint32_t pairs{512};
    uint32_t fft{128};
    double cfo{0};
    double ebn0Db{10};
};

/** One figure of the estimator against the offset or Eb/N0. */
PlotSeries
TraceEstimator(const Study& study,
               const EstimatorRun& run,
               double EstimatorRun::*varied,
               const std::vector<double>& xs,
               double CfoStatistics::*shown)
{
    const auto measure = [&](double x) {
        EstimatorRun point = run;
        point.*varied = x;
        LinkOptions link;
        link.scheme = "overlap-pcc";
        link.fft = point.fft;
        link.cfo = point.cfo;
        const LinkSpec spec(link);
        const CfoTrials trials{run.estimator,
                               run.pairs,
                               study.Pick(2000U, 40000U),
                               study.program.GetSeed()};
        return PlotPoint{x,
                         MeasureCfoEstimator(spec, point.ebn0Db - spec.GetEbN0OffsetDb(), trials).*
                             shown};
    };
    return {run.label, Sweep(study.program, xs, measure, Workers::THREADS)};
}

void
DrawImbalance(Study& study)
{
    const std::vector<double> offsets = Steps(-1, 0.125, 1);
    const auto trace = [&](const std::string& label, double ebn0Db) {
        PlotSeries series = TraceEstimator(study,
                                           {label, "plain", 500, 32, 0, ebn0Db},
                                           &EstimatorRun::cfo,
                                           offsets,
                                           &CfoStatistics::imbalance);
        series.style = LineStyle::MARKERS;
        return series;
    };
    const PlotSeries clean = trace("no noise", NOISELESS_DB);
    const PlotSeries noisy = trace("Eb/N0 = 0 dB", 0);
    const auto law = [](double cfo) {
        return PairImbalanceEstimator::GetGain(32) * std::sin(PI * cfo);
    };
    study.AddFigure(
        "fig3",
        {"Fig. 3: subcarrier pair imbalance, N = 32",
         {OFFSET_AXIS},
         {"Mean imbalance"},
         {Tabulate("eq. 10, K = (4/N) cot(π/N)", Steps(-1, 0.02, 1), law), clean, noisy}});

    const size_t zero = offsets.size() / 2;
    double leastRise = INFINITY;
    for (size_t i = zero / 2; i < zero + zero / 2; ++i)
    {
        leastRise = std::min(leastRise, clean.points[i + 1].y - clean.points[i].y);
    }
    double misfit = 0;
    for (const PlotPoint& point : clean.points)
    {
        misfit = std::max(misfit, std::abs(point.y - law(point.x)));
    }
    study.ClaimNear("Fig. 3: imbalance with no offset", 0, clean.points[zero].y, 0.02);
    study.ClaimNear("Fig. 3: imbalance with no offset at Eb/N0 = 0 dB",
                    0,
                    noisy.points[zero].y,
                    0.02);
    study.ClaimAbove(
        "Fig. 3: least rise of the imbalance in a step of 1/8 from -0.5 to 0.5 spacings",
        "monotonic",
        leastRise,
        0);
    study.ClaimBelow(
        "Eq. 10: largest distance of the imbalance from K sin(pi offset) with K = (4/N) cot(pi/N)",
        "a sine",
        misfit,
        0.02);
}

void
DrawEstimate(Study& study)
{
    const std::vector<double> offsets = Steps(-0.5, 0.05, 0.5);
    const PlotSeries mean =
        TraceEstimator(study, {"mean estimate"}, &EstimatorRun::cfo, offsets, &CfoStatistics::mean);
    study.AddFigure("fig4",
                    {"Fig. 4: offset estimate, N = 128, 512 pairs, Eb/N0 = 10 dB",
                     {OFFSET_AXIS},
                     {"Estimate (spacings)"},
                     {mean, Tabulate("true offset", offsets, [](double x) { return x; })}});
    double bias = 0;
    for (const PlotPoint& point : mean.points)
    {
        bias = std::max(bias, std::abs(point.x) < 0.41 ? std::abs(point.y - point.x) : 0);
    }
    study.ClaimBelow("Fig. 4: largest bias up to 0.4 spacings (spacings)",
                     "approximately linear",
                     bias,
                     0.02);
}

void
DrawVariances(Study& study)
{
    const PlotAxis variance{"Variance (spacings²)", true};
    LinePlot byOffset{"Fig. 5: variance of the estimate, N = 128, no noise",
                      {OFFSET_AXIS},
                      variance};
    LinePlot byNoise{"Fig. 6: variance of the estimate, N = 128, no offset",
                     {"Eb/N0 (dB)"},
                     variance};
    for (EstimatorRun run : {EstimatorRun{"512 pairs"},
                             {"2048 pairs", "plain", 2048},
                             {"512 pairs, equaliser first", "equalised"},
                             {"512 pairs, pilots without overlap", "pilots"}})
    {
        byNoise.series.push_back(TraceEstimator(study,
                                                run,
                                                &EstimatorRun::ebn0Db,
                                                Steps(0, 5, 30),
                                                &CfoStatistics::variance));
        run.ebn0Db = NOISELESS_DB;
        // With no overlap left, no noise and no offset, the variance is zero.
        const double firstCfo = run.estimator == "plain" ? 0 : 0.05;
        byOffset.series.push_back(TraceEstimator(study,
                                                 run,
                                                 &EstimatorRun::cfo,
                                                 Steps(firstCfo, 0.05, 0.4),
                                                 &CfoStatistics::variance));
    }
    study.AddFigure("fig5", byOffset);
    study.AddFigure("fig6", byNoise);

    const PlotSeries& plain = byNoise.series[0];
    for (const double cfo : {0.1, 0.4})
    {
        study.ClaimBelow(Concat("Fig. 5: variance at ", cfo, " spacings over that at none"),
                         "no significant change",
                         GetValue(byOffset.series[0], cfo) / GetValue(byOffset.series[0], 0),
                         1.5);
    }
    for (const double ebn0Db : {10, 0})
    {
        study.ClaimBelow(Concat("Fig. 6: variance at Eb/N0 = ", ebn0Db, " dB over that at 30 dB"),
                         "no significant change",
                         GetValue(plain, ebn0Db) / GetValue(plain, 30),
                         1.5);
    }
    for (size_t way = 1; way < byNoise.series.size(); ++way)
    {
        study.ClaimBelow("Section 5: variance with " + byNoise.series[way].label +
                             " over the plain one at Eb/N0 = 10 dB",
                         "lower",
                         GetValue(byNoise.series[way], 10) / GetValue(plain, 10),
                         0.8);
    }
    const PlotSeries pair = TraceEstimator(study,
                                           {},
                                           &EstimatorRun::ebn0Db,
                                           {0, NOISELESS_DB},
                                           &CfoStatistics::imbalanceVariance);
    study.ClaimAbove("Appendix C: variance of one pair's imbalance with no noise",
                     "slightly above 8",
                     pair.points[1].y,
                     8);
    study.ClaimNear("Eq. A.6: what noise adds to that variance at Eb/N0 = 0 dB",
                    10,
                    pair.points[0].y - pair.points[1].y,
                    0.5);
}

} // namespace

void
RunOverlapPcc(Study& study)
{
    DrawImbalance(study);
    DrawEstimate(study);
    DrawVariances(study);
}

} // namespace ns3::codedofdm::papers
