// SPDX-License-Identifier: GPL-2.0-only

#include "spatial-mapping.h"

#include <array>

namespace ns3::codedofdm
{

SpatialMapping::SpatialMapping(const SymbolFormat& field, const SymbolFormat& data, Field kind)
    : m_streams(data.streams),
      m_kind(kind),
      m_pilots(kind == Field::TRAINING ? field.pilots : decltype(m_pilots)())
{
    // Table 19-9: from one antenna to the next, by their number.
    constexpr std::array<double, MAX_ANTENNAS> STEPS_S{0, -200e-9, -100e-9, -50e-9};
    const double step = STEPS_S.at(data.txAntennas - 1) * field.sampleRateHz;
    m_delayStep = data.Overlaps() ? static_cast<size_t>(std::ceil(-step - 1e-6)) : 0;
    for (uint32_t antenna = 0; antenna < data.txAntennas; ++antenna)
    {
        const uint32_t shifted = m_delayStep > 0 ? antenna % m_streams : antenna;
        m_shifts.push_back((shifted < m_streams && kind != Field::LEGACY ? 0 : shifted * step) +
                           static_cast<double>(GetDelaySamples(antenna)));
        std::vector<Complex>& turns = m_turns.emplace_back();
        for (size_t t = 0; t < field.tones.size(); ++t)
        {
            turns.push_back(Phasor(-field.GetValueCentre(t) * m_shifts.back() / field.fftSize));
        }
    }
}

float
SpatialMapping::GetAmplitude(size_t antenna) const
{
    const size_t sharers = DivideRoundingUp(m_shifts.size() - antenna % m_streams, m_streams);
    return 1 / std::sqrt(static_cast<float>(sharers * m_streams));
}

const Complex*
SpatialMapping::Map(size_t antenna,
                    const Complex* rows,
                    size_t symbols,
                    std::vector<Complex>& buffer) const
{
    if (m_turns.size() == 1)
    {
        return rows;
    }
    const std::vector<Complex>& turns = m_turns[m_delayStep > 0 ? antenna % m_streams : antenna];
    buffer.resize(symbols * turns.size());
    for (size_t s = 0, i = 0; s < symbols; ++s)
    {
        const float sign = m_kind == Field::TRAINING ? GetTrainingSign(antenna % m_streams, s) : 1;
        for (const Complex turn : turns)
        {
            buffer[i] = sign * turn * rows[i];
            ++i;
        }
        for (const SymbolFormat::Pilot& pilot : m_pilots)
        {
            buffer[s * turns.size() + pilot.index] *= sign * GetTrainingSign(0, s);
        }
    }
    return buffer.data();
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
