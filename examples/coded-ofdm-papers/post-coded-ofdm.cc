// SPDX-License-Identifier: GPL-2.0-only

// Shah and Tewfik's paper on spreading codes and detectors for post-coded OFDM, EUSIPCO 2007.

#include "paper-curves.h"

namespace ns3::codedofdm::papers
{
namespace
{

/** Figs. 3 and 4: BPSK, N = 16, L = 2, five Rayleigh taps of equal power. */
CurvePlan
PlanFiveTaps(const Study& study,
             const std::string& label,
             const std::string& spreading,
             const std::string& receiver)
{
    LinkOptions link;
    link.scheme = "pc";
    link.modulation = "bpsk";
    link.fft = 32;
    link.Set("spreading", spreading);
    link.receiver = receiver;
    link.profile = MakeEqualTaps("five-equal", 5);
    return {label,
            link,
            Steps(-2, 2, study.Pick(12, 16)),
            {8,
             study.Pick(1000U, 2000U),
             (receiver == "zf-sic" ? 4 : 1) * study.Pick(uint64_t{30000}, uint64_t{1000000})},
            0};
}

LinePlot
MakeBerPlot(const std::string& title, std::vector<PlotSeries> series)
{
    return {title, {"SNR on a subcarrier (dB)"}, {"bit error rate", true}, std::move(series)};
}

void
StudyFiveTaps(Study& study)
{
    const auto curves = MeasureCurves(study,
                                      {PlanFiveTaps(study, "linear phase", "linear", "zf-sic"),
                                       PlanFiveTaps(study, "Costas", "costas", "zf-sic"),
                                       PlanFiveTaps(study, "Chu", "chu", "zf-sic"),
                                       PlanFiveTaps(study, "zf", "chu", "polyphase"),
                                       PlanFiveTaps(study, "mmse", "chu", "mmse"),
                                       PlanFiveTaps(study, "q-ml", "chu", "q-ml"),
                                       PlanFiveTaps(study, "ml", "chu", "ml")});
    const PlotSeries& linear = curves[0];
    const PlotSeries& costas = curves[1];
    const PlotSeries& chu = curves[2];
    const PlotSeries& zf = curves[3];
    const PlotSeries& quasiMl = curves[5];
    const PlotSeries& ml = curves[6];
    study.AddFigure("fig3",
                    MakeBerPlot("Fig. 3: spreading codes, ZF-SIC, N = 16, L = 2, five taps",
                                {linear, costas, chu}));
    study.AddFigure("fig4",
                    MakeBerPlot("Fig. 4: receivers, Chu code, N = 16, L = 2, five taps",
                                {zf,
                                 curves[4],
                                 {"zf-sic", chu.points},
                                 {quasiMl.label, quasiMl.points, LineStyle::MARKERS},
                                 {ml.label, ml.points, LineStyle::LINE}}));

    const double low = study.Pick(1e-4, 1e-5);
    study.ClaimAbove("Fig. 3: gain of Chu over the linear-phase code at BER 1e-3 (dB)",
                     "Chu and Costas are best",
                     GetGain(chu, linear, 1e-3),
                     0.25);
    study.ClaimNear("Fig. 3: Costas is like Chu: its gain at BER 1e-3 (dB)",
                    0,
                    GetGain(costas, chu, 1e-3),
                    0.5);
    study.ClaimAbove(Concat("Fig. 3: gain of Costas over Chu at BER ", low, " (dB)"),
                     "better at high SNR",
                     GetGain(costas, chu, low),
                     0.25);
    study.ClaimAbove("Sec. 4.2: gain of q-ml over zf at BER 1e-3 (dB)",
                     "ZF is quite poor",
                     GetGain(quasiMl, zf, 1e-3),
                     1);
    study.ClaimBelow("Fig. 4: gain of q-ml over zf-sic at BER 1e-3 (dB)",
                     "slight",
                     GetGain(quasiMl, chu, 1e-3),
                     1.5);
    study.ClaimNear("Sec. 4.2: q-ml approximates ml: its loss at BER 1e-3 (dB)",
                    0,
                    GetGain(ml, quasiMl, 1e-3),
                    0.25);
}

/** Fig. 5. The paper names neither the model nor the band: this is one 528 MHz band of MB-OFDM. */
void
StudyUwb(Study& study, int model)
{
    std::vector<CurvePlan> plans;
    for (const char* scheme : {"precoded", "pc", "pulsed"})
    {
        LinkOptions link;
        link.scheme = scheme;
        link.modulation = "bpsk";
        link.receiver = link.scheme == "pulsed" ? "ml" : "q-ml";
        link.fft = 256;
        link.guard = 128;
        link.sampleRate = 528;
        link.channel = Concat("uwb-cm", model);
        const double lastDb = link.scheme == "pulsed" ? 18 : study.Pick(10, 12);
        plans.push_back({scheme,
                         link,
                         Steps(0, 2, lastDb),
                         {64, study.Pick(500U, 2000U), study.Pick(500U, 10000U)},
                         0});
    }
    const auto curves = MeasureCurves(study, plans);
    study.AddFigure(
        Concat("fig5-cm", model),
        MakeBerPlot(Concat("Fig. 5: UWB channel CM", model, ", N = 128, L = 2, Q-ML"), curves));
    study.ClaimNear(Concat("Fig. 5: pc loses nothing against precoded: its loss at BER 1e-3 on CM",
                           model,
                           " (dB)"),
                    0,
                    GetGain(curves[0], curves[1], 1e-3),
                    0.5);
    study.ClaimAbove(Concat("Fig. 5: gain of pc over pulsed at BER 1e-3 on CM", model, " (dB)"),
                     "pulsed lacks diversity",
                     GetGain(curves[1], curves[2], 1e-3),
                     1);
}

} // namespace

void
RunPostCoded(Study& study)
{
    StudyFiveTaps(study);
    for (const int model : study.Pick<std::vector<int>>({3}, {1, 2, 3, 4}))
    {
        StudyUwb(study, model);
    }
}

} // namespace ns3::codedofdm::papers
