// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-ofdm-error.h"
#include "ns3/scheme-registry.h"
#include "ns3/subchannel-scheme.h"

namespace ns3::codedofdm
{
namespace
{

/** Symmetric cancellation: +d on a subcarrier, and -d on its mirror image in the band. */
class SccScheme : public SubchannelScheme
{
  public:
    explicit SccScheme(const SchemeSettings& settings)
        : SubchannelScheme(settings, GetRepeatedFormat(settings, 2), GetPlan(settings))
    {
    }

    /** On AWGN the two copies are worth a factor of two, so OFDM's tables serve. */
    std::optional<double> GetAwgnGain() const override
    {
        return 2;
    }

  private:
    static SubchannelPlan GetPlan(const SchemeSettings& settings)
    {
        const auto tones = static_cast<uint32_t>(settings.numerology.dataTones.size());
        SubchannelPlan plan;
        plan.signs = {1, settings.options.GetNumber("copySign") == 1.0 ? 1.0F : -1.0F};
        plan.maximumRatio = true;
        plan.real = settings.constellation->IsReal();
        for (uint32_t place = 0; place < tones / 2; ++place)
        {
            plan.tones.push_back({place, tones - 1 - place});
        }
        return plan;
    }
};

const bool SIGN_REGISTERED = RegisterSchemeOption(
    {"copySign", "-1, or 1 for plain repetition", OptionInfo::Form::COUNT, -1, 1});
const bool SCC_REGISTERED = RegisterScheme({"scc",
                                            "symmetric cancellation",
                                            {"mmse"},     // its receivers, the default first
                                            {},           // every modulation
                                            {"copySign"}, // its options
                                            true,         // with a prefix
                                            CreateScheme<SccScheme>});

} // namespace
} // namespace ns3::codedofdm
