// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-ofdm-error.h"
#include "ns3/pair-imbalance.h"
#include "ns3/scheme-registry.h"
#include "ns3/subchannel-scheme.h"

#include <algorithm>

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

SymbolFormat
GetPairedFormat(const SchemeSettings& settings)
{
    const Numerology& numerology = settings.numerology;
    const std::vector<int> occupied = numerology.GetOccupiedTones();
    RequireSetting(!numerology.name.empty() || occupied.size() % 2 == 0,
                   "subcarriers",
                   occupied.size(),
                   "this scheme sends on pairs of subcarriers",
                   "allowed: an even number");

    // Each pair by its lower tone. A run of odd length, as 802.11n at 40 MHz has, leaves one
    // unused.
    std::vector<int> pairs;
    for (size_t i = 0; i + 1 < occupied.size(); ++i)
    {
        if (occupied[i + 1] == occupied[i] + 1)
        {
            pairs.push_back(occupied[i++]);
        }
    }
    // The pairs that hold the outer one of every two pilots become the pilots.
    std::vector<int> pilotPairs;
    const size_t pilots = numerology.pilotTones.size();
    for (size_t i = 0; i + 1 < pilots; i += 2)
    {
        const int tone = numerology.pilotTones[2 * i < pilots ? i : i + 1];
        const auto pair = std::lower_bound(pairs.begin(), pairs.end() - 1, tone - 1);
        pilotPairs.push_back(*pair);
        pairs.erase(pair);
    }

    SymbolFormat format = SymbolFormat::WithTiming(numerology);
    format.hasPairs = true;
    format.labelsPerSymbol = static_cast<uint32_t>(pairs.size());
    format.bitsPerLabel = settings.constellation->GetBits();
    for (const int lower : pairs)
    {
        format.tones.insert(format.tones.end(), {lower, lower + 1});
    }
    for (const int lower : pilotPairs)
    {
        const auto place = static_cast<uint32_t>(format.tones.size());
        format.pilots.insert(format.pilots.end(), {{place, 1.0F}, {place + 1, -1.0F}});
        format.tones.insert(format.tones.end(), {lower, lower + 1});
    }
    return format;
}

SubchannelPlan
GetPairedPlan(uint32_t pairs, bool real)
{
    SubchannelPlan plan{{}, {1.0F, -1.0F}, false, real};
    for (uint32_t i = 0; i < pairs; ++i)
    {
        plan.tones.push_back({2 * i, 2 * i + 1});
    }
    return plan;
}

} // namespace ns3::codedofdm
