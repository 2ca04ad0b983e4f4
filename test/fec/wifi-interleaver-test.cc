// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/ofdm-numerology.h"
#include "ns3/wifi-interleaver.h"

#include <set>

namespace ns3::codedofdm::test
{
namespace
{

CODED_OFDM_TEST("interleaver", "every width has the standard's segment parser and interleaver")
{
    for (const auto& [name, widthMhz, columns, rows] : {std::tuple{"802.11a", 20U, 16U, 3U},
                                                        {"802.11n", 20U, 13U, 4U},
                                                        {"802.11n", 40U, 18U, 6U},
                                                        {"802.11ac", 20U, 13U, 4U},
                                                        {"802.11ac", 40U, 18U, 6U},
                                                        {"802.11ac", 80U, 26U, 9U},
                                                        {"802.11ac", 160U, 26U, 9U},
                                                        {"802.11ax", 20U, 26U, 9U}})
    {
        const Numerology numerology = GetStandardNumerology(name, widthMhz);
        for (const uint32_t bits : {1, 2, 4, 6, 8})
        {
            const auto total = static_cast<uint32_t>(numerology.dataTones.size()) * bits;
            const auto places = GetInterleaverPlaces(
                {0, total, bits, numerology.interleaverColumns, numerology.segments});
            // IEEE 802.11-2020, 21.3.10.7 and 21.3.10.8, for bit k of segment l.
            const uint32_t s = std::max(1U, bits / 2);
            const uint32_t size = columns * rows * bits;
            const uint32_t segments = widthMhz == 160 ? 2 : 1;
            std::vector<uint32_t> expected(segments * size);
            for (uint32_t l = 0; l < segments; ++l)
            {
                for (uint32_t k = 0; k < size; ++k)
                {
                    const uint32_t i = rows * bits * (k % columns) + k / columns;
                    const uint32_t j = s * (i / s) + (i + size - columns * i / size) % s;
                    expected[segments * s * (k / s) + l * s + k % s] = l * size + j;
                }
            }
            CHECK(places == expected, name, " at ", widthMhz, " MHz with ", bits, " bits");
        }
    }
}

CODED_OFDM_TEST("interleaver",
                "neighbours take turns on the weak bits, whatever the number of labels")
{
    for (const uint32_t labels : {53, 116, 490, 980})
    {
        for (const uint32_t bits : {4, 6, 8, 10})
        {
            const auto places = GetInterleaverPlaces(labels * bits, bits, 26);
            CHECK(std::set(places.begin(), places.end()).size() == places.size(),
                  labels,
                  " of ",
                  bits);
            // The first rows share an axis with the end of the column before.
            const uint32_t s = bits / 2;
            for (uint32_t k = 26 * s; k < places.size(); ++k)
            {
                CHECK((places[k] + k % 26) % s == k / 26 % s, labels, " of ", bits, " at ", k);
            }
        }
    }
}

} // namespace
} // namespace ns3::codedofdm::test
