// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_GRAY_CONSTELLATION_H
#define CODED_OFDM_GRAY_CONSTELLATION_H

#include "ns3/coded-ofdm-types.h"

#include <string>
#include <vector>

namespace ns3::codedofdm
{

/** A Gray-labelled constellation of unit mean power. BPSK and QAM follow IEEE 802.11, 17.3.5.8. */
class Constellation
{
  public:
    /** bpsk, qpsk, 8psk, 16qam, 64qam, 256qam, 1024qam or 4096qam. */
    static const Constellation& Get(const std::string& name);
    static std::vector<std::string> GetNames();

    const std::string& GetName() const
    {
        return m_name;
    }

    unsigned GetBits() const
    {
        return m_bits;
    }

    /** Indexed by label. */
    const std::vector<Complex>& GetPoints() const
    {
        return m_points;
    }

    /** True for BPSK, whose receiver discards the imaginary axis. */
    bool IsReal() const
    {
        return m_bits == 1;
    }

    /** True when each axis is a set of levels of its own: every constellation but 8PSK. */
    bool IsSeparable() const
    {
        return m_bits != 3;
    }

    /** A separable constellation's levels are +-1, +-3, ... times this. */
    float GetLevelUnit() const
    {
        return m_levelUnit;
    }

    /** The label of the nearest point. */
    Label Decide(Complex point) const;

    /**
     * Max-log soft bits, log P(1) / P(0). Bit b of point i goes to llrs[b * stride + i].
     * \param points unbiased estimates
     * \param sinrs for each point, one over the variance of its complex error
     */
    void Demap(const Complex* points,
               const float* sinrs,
               size_t count,
               float* llrs,
               size_t stride) const;

  private:
    Constellation(std::string name, unsigned bits);
    static const std::vector<Constellation>& GetAll();

    std::string m_name;
    unsigned m_bits;
    float m_levelUnit{1};
    std::vector<Complex> m_points;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_GRAY_CONSTELLATION_H
