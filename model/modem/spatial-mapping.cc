// SPDX-License-Identifier: GPL-2.0-only

#include "spatial-mapping.h"

#include <array>

namespace ns3::codedofdm
{

SpatialMapping::SpatialMapping(const SymbolFormat& tones,
                               uint32_t txAntennas,
                               uint32_t streams,
                               bool shiftsAll)
    : m_streams(streams)
{
    // Table 19-9: from one antenna to the next, by their number.
    constexpr std::array<double, MAX_ANTENNAS> STEPS_S{0, -200e-9, -100e-9, -50e-9};
    for (uint32_t antenna = 0; antenna < txAntennas; ++antenna)
    {
        m_shifts.push_back(antenna < streams && !shiftsAll
                               ? 0
                               : antenna * STEPS_S.at(txAntennas - 1) * tones.sampleRateHz);
        std::vector<Complex>& turns = m_turns.emplace_back();
        for (size_t t = 0; t < tones.tones.size(); ++t)
        {
            const double tone = tones.hasPairs ? tones.tones[t - t % 2] + 0.5 : tones.tones[t];
            turns.push_back(Phasor(-tone * m_shifts.back() / tones.fftSize));
        }
    }
}

float
SpatialMapping::GetAmplitude(size_t antenna) const
{
    const size_t sharers = DivideRoundingUp(m_shifts.size() - antenna % m_streams, m_streams);
    return 1 / std::sqrt(static_cast<float>(sharers * m_streams));
}

void
SpatialMapping::AddToStream(size_t antenna, const Complex* gains, Complex* streams) const
{
    const std::vector<Complex>& turns = m_turns[antenna];
    const float amplitude = GetAmplitude(antenna);
    Complex* stream = streams + antenna % m_streams * turns.size();
    for (size_t t = 0; t < turns.size(); ++t)
    {
        stream[t] += amplitude * turns[t] * gains[t];
    }
}

} // namespace ns3::codedofdm
