// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_EFFECTIVE_SINR_IMPL_H
#define CODED_OFDM_EFFECTIVE_SINR_IMPL_H

#include "ns3/information-loss.h"
#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/**
 * The one SINR that is as good, for a link's decoder, as those of its subchannels. One for each
 * thread.
 *
 * For the convolutional code, "as good" means the same union bound on error events, with each coded
 * bit on the subchannel and the place in its label that the interleaver gives it. A mean over the
 * subchannels cannot tell whether their fades strike neighbouring bits. For any other code it means
 * the same mean InformationLoss.
 */
class EffectiveSinr
{
  public:
    explicit EffectiveSinr(const LinkSpec& spec);

    /** \param sinrs the last that this scheme's GetSinrs() gave */
    double Get(Scheme& scheme, const std::vector<float>& sinrs);

  private:
    /** For labels whose errors are independent and Gaussian. */
    double Join(const std::vector<float>& sinrs);
    void LayOutTrellis(const LinkSpec& spec);
    /** The logarithm of the bound on error events in one trellis step. */
    double BoundEvents(const std::vector<float>& sinrs);

    const InformationLoss& m_meanLoss;
    size_t m_labels;
    std::vector<InformationLoss> m_bitLosses; ///< of each kind of bit in a label
    std::vector<uint32_t>
        m_sources; ///< in m_losses, of each bit of the rate-1/2 code; empty for other codes
    std::vector<float> m_losses; ///< each kind of bit on each subchannel, then a punctured bit
    std::vector<float> m_trellisLosses;
    float m_marginPower{0}; ///< of the distance from a point to the nearest boundary
    std::vector<float> m_correlations;
    std::vector<float> m_kurtoses;
    std::vector<float> m_adjusted;
    std::vector<double> m_evenBounds; ///< BoundEvents() of equal SINRs, at even steps in dB
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_EFFECTIVE_SINR_IMPL_H
