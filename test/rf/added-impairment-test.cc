// SPDX-License-Identifier: GPL-2.0-only

// The manual's example of a new impairment, iq-imbalance.cc.

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/table-store.h"

using namespace ns3::codedofdm;

namespace
{

CODED_OFDM_TEST("rf", "an impairment added in one file has a flag, and reaches the cache key")
{
    // BPSK's image, of amplitude 1/2, adds to or takes from each point with equal chance.
    const LinkSpec spec = test::MakeLink("--modulation=bpsk --iqImage=-6.0206");
    const double ber = (std::erfc(1.5) + std::erfc(0.5)) / 4;
    CHECK_NEAR(MeasureWaveformPoint(spec, 0, test::Frames(200, 600)).ber.value_or(0),
               ber,
               4 * std::sqrt(ber / 960000),
               "BER");

    CHECK(spec.Describe().at("iqImage") == "-6.0206", "label");
    CHECK(GetStoredName(spec) != GetStoredName(spec.OnAwgn()), "a table of its own");
    CHECK(!spec.IsCircular() && spec.OnAwgn().IsCircular(), "no shortcut");
    CHECK_REFUSES("out of range", test::MakeLink("--iqImage=3"));
}

} // namespace
