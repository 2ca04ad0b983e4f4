// SPDX-License-Identifier: GPL-2.0-only

#include "antenna-correlation.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"

namespace ns3::codedofdm
{

AntennaCorrelation::AntennaCorrelation(const std::string& name,
                                       const DelayProfile& /* profile */,
                                       std::array<uint32_t, 2> antennas)
    : m_antennas(antennas)
{
    const double coefficient = ParseNumber(name).value_or(-1);
    Require(coefficient >= 0 && coefficient <= 1,
            "--correlation=",
            name,
            ": out of range; allowed: 0 to 1");
    for (size_t end = 0; end < 2 && coefficient > 0; ++end)
    {
        // Each antenna is its neighbour times the coefficient, plus a part of its own.
        std::vector<Complex>& root = m_roots[end].emplace_back(antennas[end] * antennas[end]);
        for (uint32_t i = 0; i < antennas[end]; ++i)
        {
            for (uint32_t j = 0; j <= i; ++j)
            {
                root[i * antennas[end] + j] =
                    static_cast<float>(std::pow(coefficient, i - j) *
                                       (j == 0 ? 1 : std::sqrt(1 - coefficient * coefficient)));
            }
        }
    }
}

} // namespace ns3::codedofdm
