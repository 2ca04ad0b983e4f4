// SPDX-License-Identifier: GPL-2.0-only

// Plain OFDM, and OFDM with every label sent twice.

#include "ns3/scheme-registry.h"
#include "ns3/subchannel-scheme.h"

namespace ns3::codedofdm
{
namespace
{

class RepetitionScheme : public SubchannelScheme
{
  public:
    RepetitionScheme(const SchemeSettings& settings, uint32_t copies)
        : SubchannelScheme(settings,
                           GetRepeatedFormat(settings, copies),
                           SubchannelPlan::Repeated(settings.numerology.dataTones.size() / copies,
                                                    copies,
                                                    settings.constellation->IsReal()))
    {
    }

    std::optional<double> GetAwgnGain() const override
    {
        return GetSubchannelPlan()->signs.size();
    }

    std::optional<Combining> GetCombining() const override
    {
        const auto getTone = [this](uint32_t place) { return GetFormat().tones[place]; };
        const auto getTones = [&](const auto& places) { return MapEach(places, getTone); };
        return Combining{MapEach(GetSubchannelPlan()->tones, getTones), 1.0};
    }
};

template <uint32_t COPIES>
std::unique_ptr<Scheme>
CreateRepeated(const SchemeSettings& settings)
{
    return CreateRepetitionScheme(settings, COPIES);
}

// With one tap and unbiased decisions, the three receivers are one.
const bool OFDM_REGISTERED = RegisterScheme({"ofdm",
                                             "plain OFDM with a cyclic prefix",
                                             {"mmse", "zf", "ml"},
                                             {},
                                             {},
                                             true,
                                             CreateRepeated<1>});
const bool RC_REGISTERED = RegisterScheme({"rc",
                                           "repetition, copies half a band apart",
                                           {"mmse", "zf", "ml"},
                                           {},
                                           {},
                                           true,
                                           CreateRepeated<2>});

} // namespace

std::unique_ptr<Scheme>
CreateRepetitionScheme(const SchemeSettings& settings, uint32_t copies)
{
    return std::make_unique<RepetitionScheme>(settings, copies);
}

} // namespace ns3::codedofdm
