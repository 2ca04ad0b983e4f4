// SPDX-License-Identifier: GPL-2.0-only

// Plain OFDM, and OFDM with every label sent twice.

#include "ns3/scheme-registry.h"
#include "ns3/subchannel-scheme.h"

namespace ns3::codedofdm
{
namespace
{

/** Each label on COPIES evenly spaced subcarriers, which the receiver joins by maximum ratio. */
template <uint32_t COPIES>
class RepetitionScheme : public SubchannelScheme
{
  public:
    explicit RepetitionScheme(const SchemeSettings& settings)
        : RepetitionScheme(settings, GetRepeatedFormat(settings, COPIES))
    {
    }

    std::optional<double> GetAwgnGain() const override
    {
        return COPIES;
    }

    std::optional<Combining> GetCombining() const override
    {
        const SymbolFormat& format = GetFormat();
        Combining combining{std::vector<std::vector<int>>(format.labelsPerSymbol), 1.0};
        for (uint32_t place = 0; place < COPIES * format.labelsPerSymbol; ++place)
        {
            combining.tones[place % format.labelsPerSymbol].push_back(format.tones[place]);
        }
        return combining;
    }

  private:
    RepetitionScheme(const SchemeSettings& settings, const SymbolFormat& format)
        : SubchannelScheme(settings,
                           format,
                           SubchannelPlan::Repeated(format.labelsPerSymbol,
                                                    COPIES,
                                                    settings.constellation->IsReal()))
    {
    }
};

// With one tap and unbiased decisions, the three receivers are one.
const bool OFDM_REGISTERED = RegisterScheme({"ofdm",
                                             "plain OFDM with a cyclic prefix",
                                             {"mmse", "zf", "ml"},
                                             {},
                                             {},
                                             true,
                                             CreateScheme<RepetitionScheme<1>>});
const bool RC_REGISTERED = RegisterScheme({"rc",
                                           "repetition, copies half a band apart",
                                           {"mmse", "zf", "ml"},
                                           {},
                                           {},
                                           true,
                                           CreateScheme<RepetitionScheme<2>>});

} // namespace
} // namespace ns3::codedofdm
