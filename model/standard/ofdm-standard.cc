// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-standard.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

TonePlan
GetLegacyPlan(uint32_t widthMhz)
{
    return {widthMhz, 64, 1, 26, {7, 21}, 16};
}

TonePlan
Doubled(TonePlan plan, uint32_t paddingTones)
{
    plan.widthMhz *= 2;
    plan.fftSize *= 2;
    plan.paddingTones = paddingTones;
    plan.segments *= 2;
    return plan;
}

// Tone plans: IEEE 802.11-2020, 17.3.5.10, 19.3.11.10 and 21.3.7.2; 802.11ax, 27.3.2.2;
// 802.11be, 36.3.2.
// Masks: 17.3.9.3, 19.3.18.1, 21.3.17.1 and 27.3.19.1.
std::vector<OfdmStandard>
MakeStandards()
{
    const Complex j(0, 1);
    const std::vector<MaskCorner> mask{{0.5, 1, -20}, {1, 0, -28}, {1.5, 0, -40}};
    const std::vector<MaskCorner> heMask{{0.5, 0.5, -20}, {1, 0, -28}, {1.5, 0, -40}};
    // 802.11p, Annex I.2.3: the class of a vehicle's transmit power.
    const std::vector<MaskCorner> classC{{0.5, 0, -26}, {0.5, 1, -32}, {1, 0, -40}, {1.5, 0, -50}};
    const EquipmentTraits indoor{5.18, "practical", 4};
    const TonePlan vht80{80, 256, 2, 122, {11, 39, 75, 103}, 26, 9, 234};
    // 802.11ax has no BCC above 242 tones; its wider plans keep that interleaver's 26 columns.
    const TonePlan he80{80, 1024, 3, 500, {24, 92, 158, 226, 266, 334, 400, 468}, 26, 20, 240, 0.5};
    const TonePlan he20{20, 256, 2, 122, {22, 48, 90, 116}, 26, 9, 60, 0.25};
    const TonePlan he40{40, 512, 3, 244, {10, 36, 78, 104, 144, 170, 212, 238}, 26, 12, 120, 0.5};
    TonePlan eht80 = he80;
    eht80.pilots = {18, 86, 152, 220, 266, 334, 400, 468};
    const TonePlan eht160 = Doubled(eht80, 492);
    return {{"802.11a",
             FrameFormat::NON_HT,
             4,
             {GetLegacyPlan(20), GetLegacyPlan(10), GetLegacyPlan(5)},
             0,
             {{1}, 1},
             mask,
             indoor},
            {"802.11p",
             FrameFormat::NON_HT,
             4,
             {GetLegacyPlan(10), GetLegacyPlan(5), GetLegacyPlan(20)},
             0,
             {{1}, 1},
             classC,
             {5.9, "tracking", 12}},
            {"802.11n",
             FrameFormat::HT,
             4,
             {{20, 64, 1, 28, {7, 21}, 13}, {40, 128, 2, 58, {11, 25, 53}, 18}},
             8,
             {{1, j, j}, 3},
             mask,
             indoor},
            {"802.11ac",
             FrameFormat::VHT,
             4,
             {{20, 64, 1, 28, {7, 21}, 13, 4, 52},
              {40, 128, 2, 58, {11, 25, 53}, 18, 6, 108},
              vht80,
              Doubled(vht80, 468)},
             10,
             {{1, 1, j}, 4},
             mask,
             indoor},
            {"802.11ax",
             FrameFormat::HE,
             16,
             {he20, he40, he80, Doubled(he80, 492)},
             12,
             {{1, 1, 1, 1}, 4},
             heMask,
             indoor},
            {"802.11be",
             FrameFormat::EHT,
             16,
             {he20, he40, eht80, eht160, Doubled(eht160, 984)},
             14,
             {{1, 1, 1, 1, 1, 1}, 6},
             heMask,
             indoor}};
}

} // namespace

const std::vector<OfdmStandard>&
GetOfdmStandards()
{
    static const std::vector<OfdmStandard> standards = MakeStandards();
    return standards;
}

const OfdmStandard&
GetOfdmStandard(FrameFormat format, uint32_t widthMhz)
{
    const auto getRank = [&](const OfdmStandard& standard) {
        return std::pair{standard.format != format,
                         (standard.plans.front().widthMhz < 20) != (widthMhz < 20)};
    };
    return *std::min_element(
        GetOfdmStandards().begin(),
        GetOfdmStandards().end(),
        [&](const OfdmStandard& a, const OfdmStandard& b) { return getRank(a) < getRank(b); });
}

std::string
NameStandards(FrameFormat oldest, FrameFormat newest)
{
    std::string names;
    for (const OfdmStandard& standard : GetOfdmStandards())
    {
        if (standard.format >= oldest && standard.format <= newest)
        {
            names += (names.empty() ? "" : ", ") + standard.name;
        }
    }
    return names;
}

uint32_t
GetMaxWidthMhz()
{
    return GetOfdmStandards().back().plans.back().widthMhz;
}

} // namespace ns3::codedofdm
