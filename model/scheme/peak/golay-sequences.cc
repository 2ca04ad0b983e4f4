// SPDX-License-Identifier: GPL-2.0-only

#include "golay-sequences.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

/** The permutation of a coset. One and its reverse give the same sequences, so the ends ascend. */
std::vector<uint32_t>
GetPermutation(uint32_t order, uint32_t coset)
{
    std::vector<uint32_t> left(order);
    std::iota(left.begin(), left.end(), 0);
    if (order == 1)
    {
        return left;
    }
    const uint32_t endPairs = order * (order - 1) / 2;
    uint32_t first = coset % endPairs;
    uint32_t last = 1;
    while (first >= last)
    {
        first -= last++;
    }
    left.erase(left.begin() + last);
    left.erase(left.begin() + first);

    std::vector<uint32_t> permutation{first};
    for (size_t rank = coset / endPairs; !left.empty();)
    {
        const auto next = left.begin() + static_cast<std::ptrdiff_t>(rank % left.size());
        rank /= left.size();
        permutation.push_back(*next);
        left.erase(next);
    }
    permutation.push_back(last);
    return permutation;
}

} // namespace

uint32_t
CountGolayCosets(uint32_t order)
{
    uint32_t count = 1;
    for (uint32_t factor = 3; factor <= order; ++factor)
    {
        count *= factor;
    }
    return count;
}

Phases
GetGolaySequence(uint32_t phaseBits, uint32_t coset, const Phases& coefficients)
{
    const auto order = static_cast<uint32_t>(coefficients.size() - 1);
    const std::vector<uint32_t> permutation = GetPermutation(order, coset);
    Phases phases(size_t{1} << order);
    for (uint32_t i = 0; i < phases.size(); ++i)
    {
        const auto x = [&](uint32_t k) { return (i >> (order - 1 - k)) & 1; };
        uint32_t phase = coefficients[0];
        for (uint32_t k = 0; k < order; ++k)
        {
            phase += coefficients[k + 1] * x(k);
        }
        for (uint32_t k = 1; k < order; ++k)
        {
            phase += (x(permutation[k - 1]) * x(permutation[k])) << (phaseBits - 1);
        }
        phases[i] = static_cast<uint8_t>(phase & ((1U << phaseBits) - 1));
    }
    return phases;
}

} // namespace ns3::codedofdm
