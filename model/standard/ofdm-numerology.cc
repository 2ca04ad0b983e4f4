// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-numerology.h"

#include "../base/value-checks-impl.h"

#include <algorithm>
#include <boost/range/algorithm/merge.hpp>

namespace ns3::codedofdm
{
namespace
{

void
AddTones(const TonePlan& plan, int centre, Numerology& numerology)
{
    for (int tone = -plan.last; tone <= plan.last; ++tone)
    {
        if (std::abs(tone) >= plan.first)
        {
            const bool isPilot =
                std::count(plan.pilots.begin(), plan.pilots.end(), std::abs(tone)) > 0;
            (isPilot ? numerology.pilotTones : numerology.dataTones).push_back(centre + tone);
        }
    }
}

} // namespace

std::vector<int>
Numerology::GetOccupiedTones() const
{
    std::vector<int> tones(dataTones.size() + pilotTones.size());
    boost::merge(dataTones, pilotTones, tones.begin());
    return tones;
}

Numerology
GetStandardNumerology(const std::string& name, uint32_t widthMhz)
{
    const OfdmStandard& standard = FindByName(GetOfdmStandards(), name, "numerology");
    std::vector<std::string> allowed;
    for (const TonePlan& plan : standard.plans)
    {
        allowed.push_back(Concat(plan.widthMhz));
        if (widthMhz != 0 && plan.widthMhz != widthMhz)
        {
            continue;
        }
        Numerology numerology{standard.name,
                              plan.widthMhz * 1e6,
                              plan.fftSize,
                              plan.fftSize / standard.guardDivisor,
                              {},
                              {},
                              plan.interleaverColumns,
                              plan.segments,
                              plan.toneDistance,
                              plan.paddingTones,
                              &standard};
        for (uint32_t segment = 0; segment < plan.segments; ++segment)
        {
            const uint32_t centre = (2 * segment + 1) * plan.fftSize / (2 * plan.segments);
            AddTones(plan,
                     static_cast<int>(centre) - static_cast<int>(plan.fftSize / 2),
                     numerology);
        }
        return numerology;
    }
    Refuse("width",
           widthMhz,
           "{} has no such channel",
           "allowed, in MHz: {}",
           standard.name,
           Join(allowed));
}

Numerology
GetResourceUnitNumerology(uint32_t tones, const std::string& name)
{
    struct Unit
    {
        uint32_t tones;
        uint32_t widthMhz;
        /** From either edge. The standard's places differ from unit to unit, by one at most. */
        std::vector<int> pilots;
        uint32_t interleaverColumns;
        uint32_t toneDistance;
        uint32_t paddingTones;
    };

    // 802.11ax, 27.3.2.2, 27.3.2.4 and 27.3.12.
    static const std::vector<Unit> units{
        {26, 20, {6}, 8, 1, 6},
        {52, 20, {6, 19}, 16, 3, 12},
        {106, 20, {6, 32}, 17, 6, 24},
        {242, 40, {6, 32, 74, 100}, 26, 9, 60},
        {484, 80, {6, 32, 74, 100, 140, 166, 208, 234}, 26, 12, 120},
        {996, 160, {}, 26, 20, 240},
        {1992, 320, {}, 26, 20, 492}};
    const auto unit = std::find_if(units.begin(), units.end(), [tones](const Unit& known) {
        return known.tones == tones;
    });
    RequireSetting(unit != units.end(),
                   "ru",
                   tones,
                   "there is no such resource unit",
                   "allowed: 26, 52, 106, 242, 484, 996, 1992");
    const OfdmStandard& standard = name.empty()
                                       ? GetOfdmStandard(FrameFormat::HE)
                                       : FindByName(GetOfdmStandards(), name, "numerology");
    RequireSetting(standard.format >= FrameFormat::HE,
                   "ru",
                   tones,
                   "{} has no resource units",
                   "allowed with: {}",
                   name,
                   NameStandards(FrameFormat::HE));
    Numerology numerology = GetStandardNumerology(standard.name, unit->widthMhz);
    // The largest have the tones of a channel of half that width, gap and all.
    const Numerology own = unit->pilots.empty()
                               ? GetStandardNumerology(standard.name, unit->widthMhz / 2)
                               : Numerology();
    numerology.dataTones = own.dataTones;
    numerology.pilotTones = own.pilotTones;
    const auto count = static_cast<int>(unit->pilots.empty() ? 0 : tones);
    for (int i = 0; i < count; ++i)
    {
        const bool isPilot =
            std::count(unit->pilots.begin(), unit->pilots.end(), std::min(i, count - 1 - i)) > 0;
        (isPilot ? numerology.pilotTones : numerology.dataTones).push_back(i - count / 2);
    }
    numerology.interleaverColumns = unit->interleaverColumns;
    numerology.segments = own.segments;
    numerology.toneDistance = unit->toneDistance;
    numerology.paddingTones = unit->paddingTones;
    return numerology;
}

Numerology
Widen(Numerology numerology, uint32_t tones)
{
    RequireSetting(numerology.Is(FrameFormat::NON_HT),
                   "tones",
                   tones,
                   "newer standards already fill their mask",
                   "allowed with: {}",
                   NameStandards(FrameFormat::NON_HT, FrameFormat::NON_HT));
    RequireSetting(tones == 52 || tones == 56 || tones == 60,
                   "tones",
                   tones,
                   "pairs of subcarriers would not fit",
                   "allowed: 52, 56, 60");
    for (int tone = numerology.dataTones.back() + 1; 2 * tone <= static_cast<int>(tones); ++tone)
    {
        numerology.dataTones.insert(numerology.dataTones.begin(), -tone);
        numerology.dataTones.push_back(tone);
        numerology.interleaverColumns = static_cast<uint32_t>(numerology.dataTones.size() / 4);
    }
    return numerology;
}

Numerology
GetContiguousNumerology(uint32_t fftSize, uint32_t subcarriers, double sampleRateHz)
{
    RequireInRange("fft", fftSize, 2, MAX_FFT_SIZE);
    RequireSetting(subcarriers >= 1 && subcarriers <= fftSize,
                   "subcarriers",
                   subcarriers,
                   "must fit in the FFT",
                   "allowed with {fft=}: 1 to {}",
                   fftSize,
                   fftSize);
    RequireSetting(sampleRateHz >= 1e3 && sampleRateHz <= 1e11,
                   "sampleRate",
                   sampleRateHz / 1e6,
                   "out of range",
                   "allowed: 0.001 to 100000 MHz");
    Numerology numerology{"", sampleRateHz, fftSize, fftSize / 4, {}, {}};
    for (uint32_t i = 0; i < subcarriers; ++i)
    {
        numerology.dataTones.push_back(static_cast<int>(i) - static_cast<int>(subcarriers / 2));
    }
    return numerology;
}

} // namespace ns3::codedofdm
