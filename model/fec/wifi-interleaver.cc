// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-interleaver.h"

#include <algorithm>

namespace ns3::codedofdm
{

std::vector<uint32_t>
GetInterleaverPlaces(uint32_t codedBits, uint32_t bitsPerLabel, uint32_t columns)
{
    // Written by rows and read by columns, which puts neighbouring bits on distant subcarriers.
    std::vector<uint32_t> read;
    for (uint32_t column = 0; column < columns; ++column)
    {
        for (uint32_t bit = column; bit < codedBits; bit += columns)
        {
            read.push_back(bit);
        }
    }
    // Each axis's bits rotate with the column, so neighbours take turns on the weak bits.
    const uint32_t axisBits = bitsPerLabel % 2 == 0 ? bitsPerLabel / 2 : bitsPerLabel;
    std::vector<uint32_t> places(codedBits);
    for (uint32_t i = 0; i < codedBits; ++i)
    {
        const uint32_t first = i - i % axisBits;
        const uint32_t turn = read[first] % columns % axisBits;
        places[read[i]] = first + (i + axisBits - turn) % axisBits;
    }
    return places;
}

} // namespace ns3::codedofdm
