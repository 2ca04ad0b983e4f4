// SPDX-License-Identifier: GPL-2.0-only

#include "golay-sequences.h"

#include "../../base/value-checks-impl.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

constexpr uint32_t MAX_SEQUENCE_ORDER = 12;
constexpr uint32_t MAX_PHASE_BITS = 8;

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

GolaySequences::GolaySequences(uint32_t order, uint32_t phaseBits)
    : m_order(order),
      m_phaseBits(phaseBits)
{
    RequireBetween("a Golay sequence of order ", order, 1, MAX_SEQUENCE_ORDER);
    RequireBetween("Golay phase bits ", phaseBits, 1, MAX_PHASE_BITS);
}

uint32_t
GolaySequences::GetCosetCount() const
{
    uint32_t count = 1;
    for (uint32_t factor = 3; factor <= m_order; ++factor)
    {
        count *= factor;
    }
    return count;
}

Phases
GolaySequences::Get(uint32_t coset, const Phases& coefficients) const
{
    RequireBetween("Golay coset ", coset, 0, GetCosetCount() - 1);
    RequireThat(coefficients.size() == m_order + 1,
                "a Golay sequence of order {} has {} coefficients, not {}",
                m_order,
                m_order + 1,
                coefficients.size());
    const std::vector<uint32_t> permutation = GetPermutation(m_order, coset);
    Phases phases(size_t{1} << m_order);
    for (uint32_t i = 0; i < phases.size(); ++i)
    {
        const auto x = [&](uint32_t k) { return (i >> (m_order - 1 - k)) & 1; };
        uint32_t phase = coefficients[0];
        for (uint32_t k = 0; k < m_order; ++k)
        {
            phase += coefficients[k + 1] * x(k);
        }
        for (uint32_t k = 1; k < m_order; ++k)
        {
            phase += (x(permutation[k - 1]) * x(permutation[k])) << (m_phaseBits - 1);
        }
        phases[i] = static_cast<uint8_t>(phase & ((1U << m_phaseBits) - 1));
    }
    return phases;
}

} // namespace ns3::codedofdm
