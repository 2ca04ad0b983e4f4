// SPDX-License-Identifier: GPL-2.0-only

// Sasamori and Handa, "Performance Analysis of Hermite-Symmetric Subcarrier Coding for OFDM Systems
// over Fading Channels": the tests of its equations. The figures are in the files beside this one.

#include "hermite-links.h"

#include "ns3/closed-form-link.h"
#include "ns3/hc-paper-formulas.h"

namespace ns3::codedofdm::papers::hermite
{
namespace
{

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
                         GetCnrOffsetDb()});
    }
    LinePlot plot{"QPSK on independent branches: eq. 13 and the receivers",
                  {"CNR (dB)"},
                  {"bit error rate", true},
                  MeasureCurves(study, plans)};
    const auto getBound = [](double cnrDb) {
        return hcpaper::GetIndependentBer(
            Constellation::Get("qpsk"),
            hcpaper::GetBranchSnr(hcpaper::System::HC, FromDb(cnrDb), GUARD_RATIO));
    };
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
    const double snrDb = 30 - GetCnrOffsetDb();
    study.ClaimNear("Eq. 8: its BER over the exact one for 64QAM at 30 dB",
                    1,
                    hcpaper::GetMeanBer(dense, FromDb(snrDb)) /
                        ClosedFormLink(dense).Evaluate(snrDb, 144).ber.value(),
                    0.05);

    const LinkSpec plain(MakeLink(OFDM, "qpsk", 0.01));
    const uint32_t bytes = GetFrameBytes(plain, 1);
    const CurvePoint point =
        MeasureWaveformPoint(plain,
                             20 - GetCnrOffsetDb(),
                             {bytes, 20000, 20000, study.GetProgram().GetSeed()});
    study.ClaimNear("Eq. 14: share of one-symbol ofdm QPSK packets that arrive at 20 dB",
                    hcpaper::GetThroughput(1, point.ber.value_or(NAN), 8 * bytes, 0),
                    1 - point.per.value_or(NAN),
                    0.05);

    const LinkSpec repeated(MakeLink(RC, "16qam", 0.01));
    study.ClaimNear("Eq. 15: Eb/N0 of rc with 16QAM at a CNR of 30 dB (dB)",
                    ToDb(hcpaper::GetEbN0(repeated.GetConstellation(), FromDb(30))),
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
    StudyTurbo(study);
}

} // namespace ns3::codedofdm::papers::hermite
