// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-interleaver.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

uint32_t
GetAxisBits(uint32_t bitsPerLabel)
{
    return bitsPerLabel % 2 == 0 ? bitsPerLabel / 2 : bitsPerLabel;
}

/** Deals a symbol's bits to its segments, an axis at a time, and places each segment's. */
template <typename Place>
std::vector<uint32_t>
ParseSegments(const FrameShape& shape, const Place& place)
{
    // A scheme may leave an odd number of labels, which are then one segment.
    const uint32_t labels = shape.codedBitsPerSymbol / shape.bitsPerLabel;
    const uint32_t segments = labels % shape.segments == 0 ? shape.segments : 1;
    const uint32_t streams = std::min(shape.streams, segments);
    const uint32_t segmentBits = shape.codedBitsPerSymbol / segments;
    const uint32_t axisBits = GetAxisBits(shape.bitsPerLabel);
    const std::vector<uint32_t> within = place(segmentBits);
    std::vector<uint32_t> places(shape.codedBitsPerSymbol);
    for (uint32_t bit = 0; bit < places.size(); ++bit)
    {
        const uint32_t block = bit / axisBits;
        // The stream parser deals first, and then each stream's segment parser.
        const uint32_t part = block % streams * (segments / streams) + block % segments / streams;
        places[bit] = part * segmentBits + within[block / segments * axisBits + bit % axisBits];
    }
    return places;
}

} // namespace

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
    const uint32_t axisBits = GetAxisBits(bitsPerLabel);
    std::vector<uint32_t> places(codedBits);
    for (uint32_t i = 0; i < codedBits; ++i)
    {
        const uint32_t first = i - i % axisBits;
        // Only in the standard's own shapes does every column start with a whole axis.
        const uint32_t row = read[first] / columns;
        const uint32_t turn = (read[first] % columns + axisBits - row % axisBits) % axisBits;
        places[read[i]] = first + (i + axisBits - turn) % axisBits;
    }
    return places;
}

std::vector<uint32_t>
GetInterleaverPlaces(const FrameShape& shape)
{
    return ParseSegments(shape, [&shape](uint32_t bits) {
        return GetInterleaverPlaces(bits, shape.bitsPerLabel, shape.interleaverColumns);
    });
}

std::vector<uint32_t>
GetToneMapperPlaces(const FrameShape& shape)
{
    return ParseSegments(shape, [&shape](uint32_t bits) {
        std::vector<uint32_t> places;
        for (uint32_t round = 0; round < shape.toneDistance; ++round)
        {
            for (uint32_t label = round; label < bits / shape.bitsPerLabel;
                 label += shape.toneDistance)
            {
                for (uint32_t bit = 0; bit < shape.bitsPerLabel; ++bit)
                {
                    places.push_back(label * shape.bitsPerLabel + bit);
                }
            }
        }
        return places;
    });
}

} // namespace ns3::codedofdm
