// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TONE_INTERPOLATOR_IMPL_H
#define CODED_OFDM_TONE_INTERPOLATOR_IMPL_H

#include "ns3/symbol-format.h"

namespace ns3::codedofdm
{

/**
 * Gives the gains that the long training does not show: on the tones that the 2x LTF skips, and
 * from VHT on, each stream's on the pilots, where all the streams are sent alike.
 */
class ToneInterpolator
{
  public:
    /** \param tones all of the data's, ascending */
    ToneInterpolator(const SymbolFormat& training,
                     const std::vector<int>& tones,
                     const SymbolFormat& data);

    /** From rows on the training's tones to rows on all. */
    void Fill(std::vector<Complex>& gains) const;

  private:
    struct Term
    {
        size_t from; ///< among the training's tones
        size_t to;
        int distance;
        float weight;
    };

    size_t m_trained;
    size_t m_tones;
    int m_step;
    std::vector<size_t> m_neighboured; ///< the shown tones whose next is shown too
    std::vector<Term> m_terms;         ///< empty where every gain is shown
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TONE_INTERPOLATOR_IMPL_H
