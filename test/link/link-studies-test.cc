// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/adaptive-modulation.h"
#include "ns3/label-errors.h"
#include "ns3/link-spectrum.h"

namespace ns3::codedofdm::test
{
namespace
{

LinkOptions
MakeStudiedLink(const std::string& scheme)
{
    LinkOptions link;
    link.scheme = scheme;
    link.subcarriers = 48;
    return link;
}

CODED_OFDM_TEST("link-studies",
                "ofdm's spectrum is a sum of squared sincs, and pcc's falls twice as fast")
{
    const LinkSpectrum ofdm{LinkSpec(MakeStudiedLink("ofdm"))};
    for (const double frequency : {0.0, 10.4, -24.5, 30.2, 100.0})
    {
        double expected = 0;
        for (int tone = -24; tone < 24; ++tone)
        {
            const double angle = 1.25 * PI * (frequency - tone) + 1e-9;
            expected += 1.25 * std::pow(std::sin(angle) / angle, 2);
        }
        CHECK_NEAR(ofdm.GetDensity(frequency) / expected, 1, 0.1, frequency);
    }
    const LinkSpectrum pcc{LinkSpec(MakeStudiedLink("pcc"))};
    CHECK_NEAR(ofdm.GetRollOffDbPerDecade(), 20, 1, "");
    CHECK_NEAR(pcc.GetRollOffDbPerDecade(), 40, 1.5, "");
    // The band is flat inside, so half its width holds half the power.
    CHECK_NEAR(ofdm.GetBandwidthHz(0.5) / 7.5e6, 1, 0.02, "");
    CHECK_NEAR(ofdm.GetSpectralEfficiency(0.5), 2 * 2 / 1.25, 0.06, "");
    CHECK_NEAR(pcc.GetSpectralEfficiency(0.5), 2, 0.04, "");
    CHECK_REFUSES("0.9999", ofdm.GetBandwidthHz(1));
}

CODED_OFDM_TEST("link-studies", "each subcarrier's BER is that of its own gain")
{
    LinkOptions link = MakeStudiedLink("ofdm");
    link.channel = "two-path:100ns,0.8";
    const LinkSpec spec(link);
    const auto errors = MeasureLabelErrors(spec, 3, {120, 500, 500, 1, 2});
    const auto tones = GetLabelTones(spec);
    for (int label = 0; label < 48; ++label)
    {
        const double gain = Power(1.0F + 0.8F * Phasor(-2.0 * (label - 24) / 64)) / 1.64;
        const double ber = std::erfc(std::sqrt(gain * FromDb(3) / 2)) / 2;
        CHECK(tones[label] == std::vector{label - 24} && errors[label].bits == 10000, label);
        CHECK_NEAR(errors[label].ber.rate, ber, 4 * std::sqrt(ber / 10000), label);
    }
    CHECK((GetLabelTones(LinkSpec(MakeStudiedLink("hc")))[2] == std::vector{-3, 3}), "");
    CHECK_REFUSES("from 12", MeasureLabelErrors(spec, 3, {11}));
    link.fec = "bcc-1/2";
    CHECK_REFUSES("allowed: none", MeasureLabelErrors(LinkSpec(link), 3, {}));
}

CODED_OFDM_TEST("link-studies", "adaptive modulation takes the most throughput")
{
    const AdaptiveModulation adaptive(MakeStudiedLink("ofdm"));
    std::map<std::string, double> pers{{"256qam", 1}, {"64qam", 0.5}, {"16qam", 0.1}};
    const auto getPer = [&pers](const LinkSpec& spec) {
        return pers.at(spec.GetOptions().modulation);
    };
    const auto choice = adaptive.Choose(getPer);
    CHECK(adaptive.GetLinks()[choice.link].GetOptions().modulation == "16qam", "");
    CHECK_NEAR(choice.throughput, 4 * 0.9 / 1.25, 1e-9, "");
    const auto hopeless = adaptive.Choose([](const LinkSpec&) { return 1.0; });
    CHECK(adaptive.GetLinks()[hopeless.link].GetOptions().modulation == "bpsk", "");
    pers["64qam"] = NAN;
    CHECK_REFUSES("0 to 1", adaptive.Choose(getPer));
}

} // namespace
} // namespace ns3::codedofdm::test
