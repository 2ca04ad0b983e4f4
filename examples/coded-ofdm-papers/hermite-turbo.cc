// SPDX-License-Identifier: GPL-2.0-only

// Figs. 9 and 10 of Sasamori and Handa: a turbo word fills 100 symbols of 192 subcarriers.

#include "hermite-links.h"

#include "ns3/adaptive-modulation.h"
#include "ns3/hc-paper-formulas.h"

#include <algorithm>

namespace ns3::codedofdm::papers::hermite
{
namespace
{

constexpr size_t WORD_SYMBOLS = 100;

/** \param doppler f_D T_s */
CurvePlan
PlanTurbo(const System& system,
          const std::string& modulation,
          double doppler,
          std::vector<double> cnrsDb,
          uint64_t minErrors,
          uint64_t maxFrames)
{
    LinkOptions link = MakeLink(system, modulation, 0.01);
    link.fec = "turbo-1/2";
    link.doppler = doppler / SYMBOL_S;
    return {system.label,
            link,
            std::move(cnrsDb),
            {GetFrameBytes(LinkSpec(link), WORD_SYMBOLS), minErrors, maxFrames},
            GetCnrOffsetDb()};
}

/** Fig. 9 at one Doppler: ofdm, rc, and hc with the bound and with MMSE. */
std::vector<PlotSeries>
DrawDoppler(const Study& study,
            double doppler,
            const std::vector<double>& cnrsDb,
            uint64_t quickFrames)
{
    std::vector<CurvePlan> plans;
    for (const System& system : {OFDM, RC, HC_BOUND, HC_MMSE})
    {
        plans.push_back(PlanTurbo(system,
                                  system.scheme == "rc" ? "16qam" : "qpsk",
                                  doppler,
                                  cnrsDb,
                                  study.Pick(quickFrames / 3, uint64_t{200}),
                                  study.Pick(quickFrames, 25 * quickFrames)));
    }
    auto curves = MeasureCurves(study, plans);
    study.AddFigure(Concat("fig9-doppler-", doppler),
                    {Concat("Fig. 9: turbo code, Mt = 4, fD Ts = ", doppler),
                     {"CNR (dB)"},
                     {"bit error rate", true, study.Pick(1e-5, 1e-6), 1},
                     curves});
    return curves;
}

void
StudyDoppler(Study& study)
{
    const auto fixed = DrawDoppler(study, 0, Steps(3, 1, 30), 300);
    const auto slow = DrawDoppler(study, 0.01, Steps(3, 0.5, 20), 100);
    const auto fast = DrawDoppler(study, 0.1, Steps(3, 0.5, 16), 60);
    const auto fastest = DrawDoppler(study, 0.3, Steps(3, 0.5, 16), 60);
    const double low = study.Pick(1e-3, 1e-5);
    for (const size_t hc : {2, 3})
    {
        const std::string& name = fixed[hc].label;
        study.ClaimAbove(
            Concat("Fig. 9: gain over ofdm at BER 1e-2 without Doppler (dB; ", name, ")"),
            "large",
            GetGain(fixed[hc], fixed[0], 1e-2),
            1);
        study.ClaimNear(
            Concat("Fig. 9: gain over ofdm at BER ", low, " with fD Ts = 0.3 (dB; ", name, ")"),
            0.8,
            GetGain(fastest[hc], fastest[0], low),
            0.3);
        study.ClaimAbove(
            Concat("Fig. 9: gain over rc at BER ", low, " with fD Ts = 0.1 (dB; ", name, ")"),
            "always large",
            GetGain(fast[hc], fast[1], low),
            1);
    }
    study.ClaimAbove("Fig. 9: ofdm's gain at BER 1e-3 from fD Ts = 0.01 to 0.1 (dB)",
                     "Doppler helps",
                     GetGain(fast[0], slow[0], 1e-3),
                     0);
    study.ClaimNear(
        "Fig. 9: the improvement saturates: ofdm's gain at BER 1e-3 from fD Ts = 0.1 to 0.3 (dB)",
        0,
        GetGain(fastest[0], fast[0], 1e-3),
        0.5);
}

/** Eq. 14's packet error rate. A curve has ended where it has no more errors. */
double
GetPacketLoss(const PlotSeries& ber, double cnrDb)
{
    const double rate = std::fmax(GetValue(ber, cnrDb), 0);
    return cnrDb < ber.points.front().x ? 1 : 1 - hcpaper::GetThroughput(1, rate, PACKET_BITS, 0);
}

/** A system's throughput with the best of its modulations at each CNR. */
PlotSeries
MeasureAdaptive(const Study& study, const System& system, const std::vector<double>& cnrsDb)
{
    const auto names = system.scheme == "rc"
                           ? std::vector<std::string>{"qpsk", "16qam", "64qam", "256qam"}
                           : std::vector<std::string>{"bpsk", "qpsk", "8psk", "16qam"};
    const AdaptiveModulation adaptive(PlanTurbo(system, "qpsk", 0.1, {}, 1, 1).link, names);
    std::vector<CurvePlan> plans;
    for (const LinkSpec& spec : adaptive.GetLinks())
    {
        // No code delivers below the capacity of a channel that does not fade.
        const double leastDb =
            ToDb(std::exp2(AdaptiveModulation::GetPeakThroughput(spec) * (1 + GUARD_RATIO)) - 1) +
            GetCnrOffsetDb();
        const std::vector reachable(std::lower_bound(cnrsDb.begin(), cnrsDb.end(), leastDb),
                                    cnrsDb.end());
        plans.push_back(PlanTurbo(system,
                                  spec.GetOptions().modulation,
                                  0.1,
                                  reachable,
                                  study.Pick(3, 50),
                                  study.Pick(10, 100)));
    }
    const auto curves = MeasureCurves(study, plans);
    return Tabulate(system.label, cnrsDb, [&](double cnrDb) {
        const auto getPer = [&](const LinkSpec& spec) {
            return GetPacketLoss(curves[&spec - adaptive.GetLinks().data()], cnrDb);
        };
        return adaptive.Choose(getPer).throughput;
    });
}

/** The first CNR with this throughput. */
double
FindCnrDb(const PlotSeries& series, double throughput)
{
    for (size_t i = 1; i < series.points.size(); ++i)
    {
        const PlotPoint& below = series.points[i - 1];
        const PlotPoint& above = series.points[i];
        if (below.y < throughput && above.y >= throughput)
        {
            return below.x + (above.x - below.x) * (throughput - below.y) / (above.y - below.y);
        }
    }
    return NAN;
}

void
StudyAdaptive(Study& study)
{
    LinePlot plot{"Fig. 10: turbo code, the best of Mt = 2, 4, 8 and 16, fD Ts = 0.1",
                  {"CNR (dB)"},
                  {"throughput by eq. 14 (bit/s/Hz)", false, 0, 1.8}};
    for (const System& system : {OFDM, RC, HC_BOUND, HC_MMSE})
    {
        plot.series.push_back(MeasureAdaptive(study, system, Steps(-3, study.Pick(0.5, 0.25), 19)));
    }
    study.AddFigure("fig10", plot);
    // The peak throughputs are 0.4, 0.8, 1.2 and 1.6 bit/s/Hz, less 1% for hc.
    study.ClaimNear("Fig. 10: CNR at which hc leaves rc behind with QPSK (dB; ideal)",
                    5.7,
                    FindCnrDb(plot.series[2], 0.44),
                    0.5);
    for (const PlotSeries& hc : {plot.series[2], plot.series[3]})
    {
        double leastGainDb = HUGE_VAL;
        for (const double throughput : {0.36, 0.72, 1.08, 1.44})
        {
            const double gainDb = FindCnrDb(plot.series[0], throughput) - FindCnrDb(hc, throughput);
            leastGainDb = std::isnan(gainDb) ? gainDb : std::min(leastGainDb, gainDb);
        }
        study.ClaimAbove(Concat("Fig. 10: least gain over ofdm at 90% of a modulation's peak (dB; ",
                                hc.label,
                                ")"),
                         "lower CNR at any modulation",
                         leastGainDb,
                         0);
    }
}

} // namespace

void
StudyTurbo(Study& study)
{
    StudyDoppler(study);
    StudyAdaptive(study);
}

} // namespace ns3::codedofdm::papers::hermite
