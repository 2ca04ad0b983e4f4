// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SPATIAL_MAPPING_H
#define CODED_OFDM_SPATIAL_MAPPING_H

#include "ns3/symbol-format.h"

namespace ns3::codedofdm
{

constexpr uint32_t MAX_ANTENNAS = 4;

/**
 * How streams reach the transmit antennas: antenna t sends stream t mod streams. Each stream has an
 * equal share of the power, and an antenna that repeats one shifts it cyclically. Symbols that
 * overlap cannot be shifted one by one, so there such an antenna delays the whole frame.
 */
class SpatialMapping
{
  public:
    enum class Field
    {
        LEGACY,   ///< every antenna sends it alike, with a shift of its own
        TRAINING, ///< each stream has signs of its own, but on pilots the first stream's
        DATA,
    };

    /** \param field the format of the symbols \param data that of the frame's data, with its
     * antennas */
    SpatialMapping(const SymbolFormat& field, const SymbolFormat& data, Field kind = Field::DATA);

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

    /**
     * The label that comes first on the air among a stream's `labels` in a symbol: the frequency
     * rotation of IEEE 802.11, 19.3.11.8.3. Its step is the standard's (Tables 21-17 and 27-35)
     * on the standard's tones, and 11 in 52 on any others.
     */
    static size_t GetRotation(size_t stream, size_t labels)
    {
        const size_t step = labels == 234                    ? 58
                            : labels >= 102 && labels <= 117 ? 29
                                                             : 11 * labels / 52;
        return (2 * stream % 3 + stream / 3 * 3) * step % labels;
    }

    /** The place on the air, within its stream, of a symbol's label. Each stream has `labels`. */
    static size_t GetPlace(size_t label, size_t labels)
    {
        return (label + labels - GetRotation(label / labels, labels)) % labels;
    }

    float GetAmplitude(size_t antenna) const;

    /** The cyclic shift and the delay together. */
    double GetShiftSamples(size_t antenna) const
    {
        return m_shifts[antenna];
    }

    size_t GetDelaySamples(size_t antenna) const
    {
        return antenna < m_streams ? 0 : antenna * m_delayStep;
    }

    /** What that shift does to each tone. The two tones of a pair turn together. */
    const std::vector<Complex>& GetTurns(size_t antenna) const
    {
        return m_turns[antenna];
    }

    /** The antenna's rows before its amplitude and delay: `rows` itself, or the start of `buffer`.
     */
    const Complex* Map(size_t antenna,
                       const Complex* rows,
                       size_t symbols,
                       std::vector<Complex>& buffer) const;

    /** Adds the antenna's gains on each tone, with its amplitude and shift, to its stream's. */
    void AddToStream(size_t antenna, const Complex* gains, Complex* streams) const;

  private:
    uint32_t m_streams;
    Field m_kind;
    std::vector<SymbolFormat::Pilot> m_pilots;
    size_t m_delayStep{0};
    std::vector<double> m_shifts;
    std::vector<std::vector<Complex>> m_turns;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SPATIAL_MAPPING_H
