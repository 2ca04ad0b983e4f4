// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-numerology.h"

#include "../base/value-checks-impl.h"

#include <algorithm>
#include <boost/range/algorithm/merge.hpp>

namespace ns3::codedofdm
{
namespace
{

/** The positive half of a symmetric tone plan (IEEE 802.11-2020, 17.3.5.10, 19.3.11.10, 21.3.7.2;
 * 802.11ax, 27.3.2.2). */
struct TonePlan
{
    uint32_t widthMhz;
    uint32_t fftSize;
    int first;
    int last;
    std::vector<int> pilots;
    uint32_t interleaverColumns;
    uint32_t toneDistance{1}; ///< 802.11n has no LDPC tone mapper
    uint32_t paddingTones{0};
};

struct Standard
{
    std::string name;
    uint32_t guardDivisor;
    std::vector<TonePlan> plans; ///< the usual width first
    uint32_t paddingTonesAt160;  ///< 160 MHz is two 80 MHz halves; 0 where there is none
};

const std::vector<Standard>&
GetStandards()
{
    const auto legacy = [](uint32_t widthMhz) {
        return TonePlan{widthMhz, 64, 1, 26, {7, 21}, 16};
    };
    // 802.11ax has no BCC above 242 tones; its wider plans keep that interleaver's 26 columns.
    static const std::vector<Standard> standards{
        {"802.11a", 4, {legacy(20), legacy(10), legacy(5)}, 0},
        {"802.11p", 4, {legacy(10), legacy(5), legacy(20)}, 0},
        {"802.11n", 4, {{20, 64, 1, 28, {7, 21}, 13}, {40, 128, 2, 58, {11, 25, 53}, 18}}, 0},
        {"802.11ac",
         4,
         {{20, 64, 1, 28, {7, 21}, 13, 4, 52},
          {40, 128, 2, 58, {11, 25, 53}, 18, 6, 108},
          {80, 256, 2, 122, {11, 39, 75, 103}, 26, 9, 234}},
         468},
        {"802.11ax",
         16,
         {{20, 256, 2, 122, {22, 48, 90, 116}, 26, 9, 60},
          {40, 512, 3, 244, {10, 36, 78, 104, 144, 170, 212, 238}, 26, 12, 120},
          {80, 1024, 3, 500, {24, 92, 158, 226, 266, 334, 400, 468}, 26, 20, 240}},
         492}};
    return standards;
}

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
    const Standard& standard = FindByName(GetStandards(), name, "--numerology");
    widthMhz = widthMhz == 0 ? standard.plans.front().widthMhz : widthMhz;
    const uint32_t halves = standard.paddingTonesAt160 > 0 && widthMhz == 160 ? 2 : 1;
    std::string allowed;
    for (const TonePlan& plan : standard.plans)
    {
        allowed += Concat(allowed.empty() ? "" : ", ", plan.widthMhz);
        if (plan.widthMhz * halves != widthMhz)
        {
            continue;
        }
        const uint32_t fftSize = plan.fftSize * halves;
        Numerology numerology{name,
                              widthMhz * 1e6,
                              fftSize,
                              fftSize / standard.guardDivisor,
                              {},
                              {},
                              plan.interleaverColumns,
                              halves,
                              plan.toneDistance,
                              halves == 1 ? plan.paddingTones : standard.paddingTonesAt160};
        const int centre = halves == 1 ? 0 : static_cast<int>(plan.fftSize / 2);
        AddTones(plan, -centre, numerology);
        if (halves == 2)
        {
            AddTones(plan, centre, numerology);
        }
        return numerology;
    }
    Fail(Format("--width={}: {} has no such channel; allowed, in MHz: {}{}",
                widthMhz,
                name,
                allowed,
                standard.paddingTonesAt160 > 0 ? ", 160" : ""));
}

Numerology
GetResourceUnitNumerology(uint32_t tones)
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
        {996, 160, {}, 26, 20, 240}};
    const auto unit = std::find_if(units.begin(), units.end(), [tones](const Unit& known) {
        return known.tones == tones;
    });
    RequireThat(unit != units.end(),
                "--ru={}: 802.11ax has no such resource unit; allowed: 26, 52, 106, 242, 484, 996",
                tones);
    Numerology numerology = GetStandardNumerology("802.11ax", unit->widthMhz);
    // The largest has the tones of an 80 MHz channel, gap and all.
    const Numerology own =
        unit->pilots.empty() ? GetStandardNumerology("802.11ax", 80) : Numerology();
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
    numerology.segments = 1;
    numerology.toneDistance = unit->toneDistance;
    numerology.paddingTones = unit->paddingTones;
    return numerology;
}

Numerology
GetContiguousNumerology(uint32_t fftSize, uint32_t subcarriers, double sampleRateHz)
{
    RequireInRange("--fft=", fftSize, 2, MAX_FFT_SIZE);
    RequireThat(subcarriers >= 1 && subcarriers <= fftSize,
                "--subcarriers={}: must fit in the FFT; allowed with --fft={}: 1 to {}",
                subcarriers,
                fftSize,
                fftSize);
    Require(sampleRateHz >= 1e3 && sampleRateHz <= 1e11,
            "--sampleRate=",
            sampleRateHz / 1e6,
            ": out of range; allowed: 0.001 to 100000 MHz");
    Numerology numerology{"", sampleRateHz, fftSize, fftSize / 4, {}, {}};
    for (uint32_t i = 0; i < subcarriers; ++i)
    {
        numerology.dataTones.push_back(static_cast<int>(i) - static_cast<int>(subcarriers / 2));
    }
    return numerology;
}

} // namespace ns3::codedofdm
