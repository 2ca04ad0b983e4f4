// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/scheme-modes.h"
#include "ns3/scheme-registry.h"
#include "ns3/subchannel-scheme.h"

#include <algorithm>

using namespace ns3::codedofdm;

namespace
{

/** Plain OFDM, whose points the option `clip` limits. Without it, tests of every scheme pass it. */
class ClippedScheme : public SubchannelScheme
{
  public:
    explicit ClippedScheme(const SchemeSettings& settings)
        : SubchannelScheme(settings,
                           GetRepeatedFormat(settings, 1),
                           SubchannelPlan::Repeated(settings.numerology.dataTones.size(),
                                                    1,
                                                    settings.constellation->IsReal())),
          m_limit(static_cast<float>(settings.options.GetNumber("clip").value_or(10)))
    {
    }

  private:
    void MapSymbol(const Label* labels, Complex* values) override
    {
        SubchannelScheme::MapSymbol(labels, values);
        const auto clip = [this](float value) { return std::clamp(value, -m_limit, m_limit); };
        std::transform(values, values + GetFormat().labelsPerSymbol, values, [&](Complex value) {
            return Complex(clip(value.real()), clip(value.imag()));
        });
    }

    float m_limit;
};

const bool CLIP_REGISTERED =
    RegisterSchemeOption({"clip", "the limit on each axis", OptionInfo::Form::NUMBER, 0, 10});
const bool CLIPPED_REGISTERED = RegisterScheme(
    {"clipped", "clipped points", {"mmse"}, {}, {"clip"}, true, CreateScheme<ClippedScheme>});

CODED_OFDM_TEST("wifi-unusable-mode", "a mode that has an error floor on AWGN stays off the ladder")
{
    // Inside 16QAM's outer cells, but not inside 64QAM's.
    CHECK(GetSchemeMode("clipped:clip=0.75", "64qam", "bcc-2/3", 20).GetDataRate(20) == 48000000,
          "the mode exists");
    const auto ladder = GetLadder("clipped:clip=0.75");
    CHECK(ladder.size() == 6 && ladder.back().GetDataRate(20) == 36000000, ladder.size(), " modes");
}

} // namespace
