// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/pair-imbalance.h"
#include "ns3/scheme-registry.h"
#include "ns3/subcarrier-pairs.h"
#include "ns3/subchannel-scheme.h"

namespace ns3::codedofdm
{
namespace
{

/** Panta, Suraweera and Armstrong: (+d, -d) on neighbours, eq. 2's weighting and adding, one tap.
 */
class PccScheme : public SubchannelScheme
{
  public:
    explicit PccScheme(const SchemeSettings& settings)
        : PccScheme(settings, GetPairedFormat(settings))
    {
    }

    std::optional<double> GetAwgnGain() const override
    {
        return 2;
    }

    double EstimateCfo(const Complex* tones, size_t symbols) override
    {
        return EstimateCfoBlindly(GetFormat(), tones, symbols);
    }

  private:
    PccScheme(const SchemeSettings& settings, const SymbolFormat& format)
        : SubchannelScheme(settings,
                           format,
                           GetPairedPlan(format.labelsPerSymbol, settings.constellation->IsReal()))
    {
    }
};

const bool CORRECTION_REGISTERED =
    RegisterSchemeOption({"cfoCorrection", "none, or blind: estimate the offset and remove it"});
// With one tap and unbiased decisions, the three receivers are one.
const bool PCC_REGISTERED =
    RegisterScheme({"pcc",
                    "polynomial cancellation on adjacent subcarriers, no prefix",
                    {"mmse", "zf", "ml"},
                    {},
                    {"cfoCorrection"},
                    false,
                    CreateScheme<PccScheme>});

} // namespace
} // namespace ns3::codedofdm
