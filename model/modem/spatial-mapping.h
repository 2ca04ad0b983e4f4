// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SPATIAL_MAPPING_H
#define CODED_OFDM_SPATIAL_MAPPING_H

#include "ns3/symbol-format.h"

namespace ns3::codedofdm
{

constexpr uint32_t MAX_ANTENNAS = 4;

/**
 * How streams reach the transmit antennas: antenna t sends stream t mod streams. Each stream has an
 * equal share of the power, and an antenna that repeats one shifts it cyclically.
 */
class SpatialMapping
{
  public:
    /**
     * \param tones the format of the symbols, which need not be the data's
     * \param shiftsAll for the legacy fields, which every antenna sends alike
     */
    SpatialMapping(const SymbolFormat& tones,
                   uint32_t txAntennas,
                   uint32_t streams,
                   bool shiftsAll = false);

    /** The long training symbols that tell this many streams apart. */
    static size_t GetTrainingSymbols(uint32_t streams)
    {
        return streams == 3 ? 4 : streams;
    }

    /** IEEE 802.11, eq. 19-27. */
    static float GetTrainingSign(size_t stream, size_t symbol)
    {
        return (stream + 1) % 4 == symbol ? -1 : 1;
    }

    float GetAmplitude(size_t antenna) const;

    double GetShiftSamples(size_t antenna) const
    {
        return m_shifts[antenna];
    }

    /** What the antenna's shift does to each tone. The two tones of a pair turn together. */
    const std::vector<Complex>& GetTurns(size_t antenna) const
    {
        return m_turns[antenna];
    }

    /** Adds the antenna's gains on each tone, with its amplitude and shift, to its stream's. */
    void AddToStream(size_t antenna, const Complex* gains, Complex* streams) const;

  private:
    uint32_t m_streams;
    std::vector<double> m_shifts;
    std::vector<std::vector<Complex>> m_turns;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SPATIAL_MAPPING_H
