// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/hermite-rotation.h"
#include "ns3/waveform-measurement.h"

namespace ns3::codedofdm::test
{
namespace
{

/** The least distance between two words on one subcarrier alone, when its mirror has faded away. */
double
GetLoneDistance(const Constellation& constellation, double rotationDeg)
{
    const auto& points = constellation.GetPoints();
    std::vector<Complex> sums;
    for (const Complex a : points)
    {
        for (const Complex b : points)
        {
            sums.push_back(a + Phasor((90 + rotationDeg) / 360) * b);
        }
    }
    float least = HUGE_VALF;
    for (size_t i = 0; i < sums.size(); ++i)
    {
        for (size_t j = 0; j < i; ++j)
        {
            least = std::min(least, Power(sums[i] - sums[j]));
        }
    }
    return std::sqrt(least);
}

CODED_OFDM_TEST("rotation", "at the best angle either subcarrier alone tells both streams")
{
    for (const char* name : {"qpsk", "8psk", "16qam", "64qam"})
    {
        const Constellation& constellation = Constellation::Get(name);
        CHECK(GetLoneDistance(constellation, 0) < 1e-5, name);
        CHECK(GetLoneDistance(constellation, GetBestRotationDeg(constellation)) > 1e-3, name);
    }
    // Two real streams in quadrature do not meet.
    CHECK(GetBestRotationDeg(Constellation::Get("bpsk")) == 0, "");
}

CODED_OFDM_TEST("rotation", "the best angle halves the errors, and no other does better")
{
    for (const auto& [modulation, snrDb] : {std::pair{"qpsk", 20.0}, {"16qam", 28.0}})
    {
        LinkOptions link;
        link.scheme = "hc";
        link.receiver = "ml";
        link.modulation = modulation;
        link.channel = "tgn-e";
        // Every angle meets the same fades and noise.
        const auto measure = [&link, snr = snrDb](const std::string& rotation) {
            link.Set("rotation", rotation);
            return MeasureWaveformPoint(LinkSpec(link), snr, {24, 5000, 5000, 1, 1})
                .ber.value_or(NAN);
        };
        const double best = measure("best");
        CHECK(2 * best < measure("0"), modulation);
        // With 16QAM the least is broad, and a few hundred errors tell it to a tenth.
        for (const char* other : {"10", "45"})
        {
            CHECK(best < 1.1 * measure(other), modulation, " at ", other);
        }
    }
}

CODED_OFDM_TEST("rotation", "what is no angle is refused")
{
    for (const char* text : {"", "30deg", "nan", "361"})
    {
        CHECK_REFUSES("--rotation=", ParseRotationDeg(text, Constellation::Get("qpsk")));
    }
}

} // namespace
} // namespace ns3::codedofdm::test
