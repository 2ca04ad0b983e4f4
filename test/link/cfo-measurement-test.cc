// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/cfo-measurement.h"
#include "ns3/pair-imbalance.h"
#include "ns3/waveform-measurement.h"

namespace ns3::codedofdm
{
namespace
{

CfoStatistics
TryEstimator(const std::string& scheme, double cfo, double ebn0Db, const CfoTrials& trials)
{
    LinkOptions options;
    options.scheme = scheme;
    options.fft = 128;
    options.cfo = cfo;
    const LinkSpec spec(options);
    return MeasureCfoEstimator(spec, ebn0Db - spec.GetEbN0OffsetDb(), trials);
}

CODED_OFDM_TEST("blind-cfo", "has an independent simulator's mean and variance")
{
    // Three standard deviations of 4000 trials, and the rounding of the reference's two digits.
    const CfoTrials trials{"plain", 512, 4000, 1};
    const CfoStatistics overlapped = TryEstimator("overlap-pcc", 0.1, 10, trials);
    CHECK_NEAR(overlapped.mean, 0.0998, 0.0018, "");
    CHECK_NEAR(overlapped.variance, 1.3e-3, 0.14e-3, "");
    const CfoStatistics plain = TryEstimator("pcc", 0.1, 10, trials);
    CHECK_NEAR(plain.mean, 0.0999, 0.0004, "");
    CHECK_NEAR(plain.variance, 6.1e-5, 0.46e-5, "");
    CHECK_NEAR(TryEstimator("overlap-pcc", 0, 200, {"plain", 512, 500, 1}).imbalanceVariance,
               7.5,
               0.15,
               "");
}

CODED_OFDM_TEST("blind-cfo", "sees the imbalance (4 over N) cot(pi over N) sin(pi offset)")
{
    for (const double cfo : {-0.8, -0.3, 0.5})
    {
        const double expected = std::sin(PI * cfo) / (32 * std::tan(PI / 128));
        CHECK_NEAR(TryEstimator("overlap-pcc", cfo, 5, {"plain", 500, 400, 1}).imbalance,
                   expected,
                   0.025,
                   cfo);
    }
}

CODED_OFDM_TEST("blind-cfo", "varies less with more pairs, after the equaliser and on lone symbols")
{
    const auto getVariance = [this](const std::string& estimator, uint32_t pairs) {
        const CfoStatistics result =
            TryEstimator("overlap-pcc", -0.1, 10, {estimator, pairs, 1000, 1});
        CHECK_NEAR(result.mean, -0.1, 0.004, estimator);
        return result.variance;
    };
    const double plain = getVariance("plain", 512);
    CHECK_NEAR(getVariance("plain", 2048) / plain, 0.25, 0.05, "");
    CHECK(getVariance("equalised", 512) < plain / 5, "");
    CHECK_NEAR(getVariance("pilots", 512), 6.1e-5, 0.9e-5, "as pcc");
}

CODED_OFDM_TEST("blind-cfo", "lets a link work at an offset that breaks it otherwise")
{
    for (const auto& [scheme, modulation] : {std::pair{"pcc", "256qam"}, {"overlap-pcc", "16qam"}})
    {
        LinkOptions options;
        options.scheme = scheme;
        options.modulation = modulation;
        options.fec = "bcc-3/4";
        options.channel = "two-path:100ns,0.3";
        options.cfo = -0.4;
        const MeasureOptions effort{1458, 30, 30, 1, 1};
        CHECK(*MeasureWaveformPoint(LinkSpec(options), 34, effort).per > 0.9, scheme);
        options.Set("cfoCorrection", "blind");
        CHECK(*MeasureWaveformPoint(LinkSpec(options), 34, effort).per < 0.1, scheme);
    }
}

CODED_OFDM_TEST("blind-cfo", "refuses what it cannot estimate from")
{
    CHECK_REFUSES("allowed: overlap-pcc, pcc", TryEstimator("ofdm", 0, 10, {}));
    CHECK_REFUSES("--pairs=0", TryEstimator("pcc", 0, 10, {"plain", 0, 10, 1}));
    CHECK_REFUSES("--trials=1", TryEstimator("pcc", 0, 10, {"plain", 10, 1, 1}));
    CHECK_REFUSES("allowed: plain", TryEstimator("pcc", 0, 10, {"best", 10, 10, 1}));
    CHECK_REFUSES("no pairs", PairImbalanceEstimator(64).GetCfo(1));
    CHECK_REFUSES("--fft=2", PairImbalanceEstimator(2));
}

} // namespace
} // namespace ns3::codedofdm
