// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SYMBOL_BURSTS_IMPL_H
#define CODED_OFDM_SYMBOL_BURSTS_IMPL_H

#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/**
 * An amplifier spoils a few symbols much and most of them little, and a frame needs them all. This
 * is the distribution of a symbol's distortion, in a few classes.
 */
class SymbolBursts
{
  public:
    struct Class
    {
        double share;
        double distortion; ///< over the signal's power
    };

    explicit SymbolBursts(const LinkSpec& spec);

    double GetMean() const
    {
        return m_mean;
    }

    /** From the least distorted up. */
    const std::vector<Class>& GetClasses() const
    {
        return m_classes;
    }

    /** The data bits that share one class: a symbol's, or a word's where the code's are longer. */
    double GetBits() const
    {
        return m_bits;
    }

  private:
    double m_mean{0};
    double m_bits;
    std::vector<Class> m_classes;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SYMBOL_BURSTS_IMPL_H
