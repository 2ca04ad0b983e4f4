// SPDX-License-Identifier: GPL-2.0-only

// Sasamori and Handa, "Performance Analysis of Hermite-Symmetric Subcarrier Coding for OFDM Systems
// over Fading Channels": its turbo code and the tests of its equations. Figs. 4 to 8 have their own
// file.

#include "hermite-links.h"

#include "ns3/adaptive-modulation.h"
#include "ns3/closed-form-link.h"
#include "ns3/hc-paper-formulas.h"

#include <algorithm>

namespace ns3::codedofdm::papers
{

namespace
{

// Figs. 9 and 10 of Sasamori and Handa: a turbo word fills 100 symbols of 192 subcarriers.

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
            CNR_OFFSET_DB};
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
            CNR_OFFSET_DB;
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
            // A curve has ended where it has no more errors.
            const PlotSeries& ber = curves[&spec - adaptive.GetLinks().data()];
            return cnrDb < ber.points.front().x
                       ? 1
                       : 1 - GetArrivingShare(std::fmax(GetValue(ber, cnrDb), 0));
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

/** Eq. 13's case. As many equal taps as subcarriers make every subcarrier fade by itself. */
void
StudyIndependentBranches(Study& study)
{
    constexpr uint32_t TONES = 64;
    const auto profile = MakeEqualTaps("independent", TONES);
    std::vector<CurvePlan> plans;
    for (const System& system : {HC_BOUND,
                                 System{"hc, ml, Q turned 30°", "hc", "ml", {{"rotation", "30"}}},
                                 System{"hc, ml", "hc", "ml"},
                                 HC_MMSE,
                                 System{"hc, zf", "hc", "zf"},
                                 System{"hc, mrc", "hc", "mrc"},
                                 OFDM})
    {
        LinkOptions link = MakeLink(system, "qpsk", 0);
        link.fft = link.subcarriers = link.guard = TONES;
        link.sampleRate.reset();
        link.profile = profile;
        plans.push_back({system.label,
                         link,
                         Steps(10, 5, 30),
                         {15, study.Pick(1500U, 10000U), study.Pick(400000U, 20000000U)},
                         CNR_OFFSET_DB});
    }
    LinePlot plot{"QPSK on independent branches: eq. 13 and the receivers",
                  {"CNR (dB)"},
                  {"bit error rate", true},
                  MeasureCurves(study, plans)};
    const auto getBound = [](double cnrDb) { return GetLeastBer(HC_BOUND, "qpsk", cnrDb); };
    for (const PlotSeries& series : plot.series)
    {
        if (series.label != OFDM.label)
        {
            study.ClaimNear(
                Concat("Eq. 13: BER of QPSK at 30 dB on independent branches (", series.label, ")"),
                getBound(30),
                GetValue(series, 30),
                2e-6);
        }
    }
    plot.series.push_back(Tabulate("eq. 13", Steps(10, 1, 30), getBound));
    study.AddFigure("receivers", plot);
}

void
StudyEquations(Study& study)
{
    const LinkSpec dense(MakeLink(OFDM, "64qam", 0.01));
    const double snrDb = 30 - CNR_OFFSET_DB;
    study.ClaimNear("Eq. 8: its BER over the exact one for 64QAM at 30 dB",
                    1,
                    hcpaper::GetMeanBer(dense, FromDb(snrDb)) /
                        ClosedFormLink(dense).Evaluate(snrDb, 144).ber.value(),
                    0.05);

    const LinkSpec plain(MakeLink(OFDM, "qpsk", 0.01));
    const uint32_t bytes = GetFrameBytes(plain, 1);
    const CurvePoint point = MeasureWaveformPoint(plain,
                                                  20 - CNR_OFFSET_DB,
                                                  {bytes, 20000, 20000, study.program.GetSeed()});
    study.ClaimNear("Eq. 14: share of one-symbol ofdm QPSK packets that arrive at 20 dB",
                    GetArrivingShare(point.ber.value_or(NAN), 8 * bytes),
                    1 - point.per.value_or(NAN),
                    0.05);

    // Eq. 15 counts each copy as a bit.
    const LinkSpec repeated(MakeLink(RC, "16qam", 0.01));
    study.ClaimNear("Eq. 15: Eb/N0 of rc with 16QAM at a CNR of 30 dB (dB)",
                    30 - ToDb(repeated.GetConstellation().GetBits()),
                    snrDb + repeated.GetEbN0OffsetDb(),
                    0.1);
}

} // namespace

void
RunHermite(Study& study)
{
    StudyUncoded(study);
    StudyIndependentBranches(study);
    StudyEquations(study);
    StudyDoppler(study);
    StudyAdaptive(study);
}

} // namespace ns3::codedofdm::papers
