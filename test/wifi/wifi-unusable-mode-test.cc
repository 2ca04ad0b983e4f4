// SPDX-License-Identifier: GPL-2.0-only

// A suite of its own, and the last: the scheme that it registers would fail tests of every scheme.

#include "../coded-ofdm-test.h"

#include "ns3/scheme-modes.h"
#include "ns3/scheme-registry.h"
#include "ns3/subchannel-scheme.h"

#include <algorithm>

using namespace ns3::codedofdm;

namespace
{

/** Plain OFDM whose points are clipped: inside 16QAM's outer cells, but not inside 64QAM's. */
class ClippedScheme : public SubchannelScheme
{
  public:
    explicit ClippedScheme(const SchemeSettings& settings)
        : SubchannelScheme(settings,
                           GetRepeatedFormat(settings, 1),
                           SubchannelPlan::Repeated(48, 1, settings.constellation->IsReal()))
    {
    }

  private:
    void MapSymbol(const Label* labels, Complex* values) override
    {
        SubchannelScheme::MapSymbol(labels, values);
        const auto clip = [](float value) { return std::clamp(value, -0.75F, 0.75F); };
        std::transform(values, values + GetFormat().labelsPerSymbol, values, [&](Complex value) {
            return Complex(clip(value.real()), clip(value.imag()));
        });
    }
};

CODED_OFDM_TEST("wifi-unusable-mode", "a mode that has an error floor on AWGN stays off the ladder")
{
    RegisterScheme(
        {"clipped", "clipped points", {"mmse"}, {}, {}, true, CreateScheme<ClippedScheme>});
    CHECK(GetSchemeMode("clipped", "64qam", "bcc-2/3", 20).GetDataRate(20) == 48000000,
          "the mode exists");
    const auto ladder = GetLadder("clipped");
    CHECK(ladder.size() == 6 && ladder.back().GetDataRate(20) == 36000000, ladder.size(), " modes");
}

} // namespace
