// SPDX-License-Identifier: GPL-2.0-only

// Panta, Suraweera and Armstrong, "The Performance of PCC-OFDM in Multipath Fading Channels".

#include "paper-curves.h"

#include "ns3/closed-form-link.h"
#include "ns3/link-spectrum.h"

#include <algorithm>

namespace ns3::codedofdm::papers
{
namespace
{

constexpr uint32_t TWO_PATH_FFT = 128;
/** Whole symbols and whole Reed-Solomon words, for both schemes. */
constexpr uint32_t TWO_PATH_FRAME_BYTES = 704;

/** Section VII: 16QAM on 128 subcarriers, and an echo of amplitude sqrt(3/4). */
LinkOptions
GetTwoPathLink(const std::string& scheme, int delaySamples, const std::string& fec = "none")
{
    LinkOptions link;
    link.scheme = scheme;
    link.modulation = "16qam";
    link.fec = fec;
    link.fft = TWO_PATH_FFT;
    link.guard = scheme == "ofdm" ? 30 : 0;
    link.channel = Concat("two-path:", 50 * delaySamples, "ns,", std::sqrt(0.75));
    return link;
}

/** The four curves at one delay. */
struct TwoPathCurves
{
    PlotSeries ofdm;
    PlotSeries pcc;
    PlotSeries codedOfdm;
    PlotSeries codedPcc;
};

TwoPathCurves
MeasureTwoPath(const Study& study, int delaySamples, LinePlot& plot)
{
    const MeasureOptions effort{TWO_PATH_FRAME_BYTES,
                                study.Pick(300U, 3000U),
                                study.Pick(600U, 20000U)};
    std::vector<CurvePlan> plans;
    for (const char* fec : {"none", "rs-15-11"})
    {
        for (const char* scheme : {"ofdm", "pcc"})
        {
            plans.push_back(
                {Concat(scheme, plans.size() < 2 ? "" : " + RS", ", delay ", delaySamples),
                 GetTwoPathLink(scheme, delaySamples, fec),
                 Steps(4, 1, 34),
                 effort,
                 {},
                 &CurvePoint::ser});
        }
    }
    const auto curves = MeasureCurves(study, plans);
    const size_t group = plot.series.size() / 2;
    for (size_t i = 0; i < curves.size(); ++i)
    {
        plot.series.push_back({curves[i].label,
                               curves[i].points,
                               i < 2 ? LineStyle::DASHED : LineStyle::LINE_AND_MARKERS,
                               group + i % 2});
    }
    return {curves[0], curves[1], curves[2], curves[3]};
}

void
StudyTwoPathErrors(Study& study)
{
    LinePlot fig4{"Fig. 4: echo at 30 samples, the length of OFDM's prefix",
                  {"Eb/N0 (dB)"},
                  {"symbol error rate", true, 1e-5, 1}};
    LinePlot fig5{"Fig. 5: echoes at 20 and 35 samples", fig4.x, fig4.y};
    const TwoPathCurves equal = MeasureTwoPath(study, 30, fig4);
    const TwoPathCurves shorter = MeasureTwoPath(study, 20, fig5);
    const TwoPathCurves longer = MeasureTwoPath(study, 35, fig5);
    study.AddFigure("fig4", fig4);
    study.AddFigure("fig5", fig5);

    const auto getFall = [](const PlotSeries& series) {
        return GetValue(series, 18) / GetValue(series, 28);
    };
    study.ClaimNear("Fig. 4: gain of coded pcc at SER 1e-3 with the echo at 30 samples (dB)",
                    2,
                    GetGain(equal.codedPcc, equal.codedOfdm, 1e-3),
                    0.5);
    study.ClaimBelow("Fig. 4: factor by which uncoded ofdm's SER falls from 18 to 28 dB",
                     "almost flat",
                     getFall(equal.ofdm),
                     3);
    study.ClaimNear("Fig. 5: gain of coded pcc at SER 1e-3 with the echo at 20 samples (dB)",
                    3,
                    GetGain(shorter.codedPcc, shorter.codedOfdm, 1e-3),
                    0.5);
    study.ClaimBelow("Fig. 5: factor by which uncoded ofdm's SER falls from 18 to 28 dB with the "
                     "echo at 35 samples",
                     "falls very slowly",
                     getFall(longer.ofdm),
                     3);
    study.ClaimAbove(
        "Fig. 5: coded ofdm's SER over coded pcc's at 20 dB with the echo at 35 samples",
        "pcc is much less sensitive",
        GetValue(longer.codedOfdm, 20) / GetValue(longer.codedPcc, 20),
        10);

    LinePlot formulas{"Uncoded pcc: eq. 7-10 (dashed) beside the waveform", fig4.x, fig4.y};
    for (const auto& [delay, measured] : {std::pair{20, shorter.pcc}, {35, longer.pcc}})
    {
        const LinkSpec spec(GetTwoPathLink("pcc", delay));
        ClosedFormLink formula(spec, "pcc-paper");
        PlotSeries line =
            Tabulate(Concat("eq. 7-10, delay ", delay), Steps(4, 0.5, 34), [&](double ebn0Db) {
                return formula.Evaluate(ebn0Db - spec.GetEbN0OffsetDb(), TWO_PATH_FRAME_BYTES)
                    .ser.value_or(NAN);
            });
        study.ClaimNear(
            Concat("Eq. 7-10: Eb/N0 by which they miss pcc at SER 0.03 with the echo at ",
                   delay,
                   " samples (dB)"),
            0,
            GetGain(line, measured, 0.03),
            0.5);
        line.style = LineStyle::DASHED;
        line.group = formulas.series.size() / 2;
        formulas.series.push_back(
            {measured.label, measured.points, LineStyle::MARKERS, line.group});
        formulas.series.push_back(line);
    }
    study.AddFigure("formula", formulas);
}

/** Sections IV and V, on what joining a pair does to a fade. */
void
StudyPairFading(Study& study)
{
    std::vector<float> sinrs;
    const Complex gain = std::sqrt(0.5F);
    LinkSpec(GetTwoPathLink("pcc", 16))
        .CreateScheme()
        ->GetSinrs({{gain, gain}, {}, 0, 1e-3F}, sinrs);
    study.ClaimAbove("Sec. IV: SINR of pcc's worst subchannel between equal paths 16 samples apart "
                     "at 30 dB (dB)",
                     "no complete notch",
                     ToDb(*std::min_element(sinrs.begin(), sinrs.end())),
                     0);

    // Two Rayleigh paths of equal power, 30 samples apart.
    Random random(study.program.GetSeed());
    const Complex turn = Phasor(-30.0 / TWO_PATH_FFT);
    std::vector<double> squares(study.Pick(100000, 1000000));
    double mean = 0;
    for (double& square : squares)
    {
        std::array<Complex, 2> paths{};
        random.AddNoise(paths.data(), paths.size(), 1);
        square = std::pow(std::abs(paths[0] + paths[1]) + std::abs(paths[0] + turn * paths[1]), 2);
        mean += square / static_cast<double>(squares.size());
    }
    const auto faded = std::count_if(squares.begin(), squares.end(), [mean](double square) {
        return square < mean / 10;
    });
    study.ClaimNear("Sec. V: lambda is Rayleigh: share of draws 10 dB below its mean square",
                    -std::expm1(-0.1),
                    static_cast<double>(faded) / static_cast<double>(squares.size()),
                    0.01);
}

void
StudyPccSpectrum(Study& study)
{
    const uint64_t seed = study.program.GetSeed();
    const LinkSpectrum ofdm(LinkSpec(GetTwoPathLink("ofdm", 30, "rs-15-11")), seed);
    const LinkSpectrum pcc(LinkSpec(GetTwoPathLink("pcc", 30, "rs-15-11")), seed);
    LinePlot plot{"The edge of the spectrum, 128 subcarriers",
                  {"frequency (subcarrier spacings)"},
                  {"power density (dB)", false, -70, 10}};
    for (const auto& [name, spectrum] : {std::pair{"ofdm", &ofdm}, {"pcc", &pcc}})
    {
        plot.series.push_back(
            Tabulate(name, Steps(48.05, 0.1, 100), [of = spectrum](double frequency) {
                return ToDb(of->GetDensity(frequency));
            }));
    }
    study.AddFigure("spectrum", plot);
    study.ClaimAbove("Sec. IV: pcc's spectral roll-off less ofdm's (dB a decade)",
                     "much more rapid",
                     pcc.GetRollOffDbPerDecade() - ofdm.GetRollOffDbPerDecade(),
                     10);
    for (const double share : {0.99, 0.999})
    {
        study.ClaimAbove(Concat("Sec. VII: pcc's spectral efficiency over ofdm's in the band with ",
                                100 * share,
                                "% of the power"),
                         "comparable",
                         pcc.GetSpectralEfficiency(share) / ofdm.GetSpectralEfficiency(share),
                         0.8);
    }
}

} // namespace

void
RunPccMultipath(Study& study)
{
    StudyTwoPathErrors(study);
    StudyPairFading(study);
    StudyPccSpectrum(study);
}

} // namespace ns3::codedofdm::papers
