// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_EFFECTIVE_SINR_IMPL_H
#define CODED_OFDM_EFFECTIVE_SINR_IMPL_H

#include "ns3/information-loss.h"
#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/** Zero for no values. */
float GetMean(const std::vector<float>& values);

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
    /** \param labels of a symbol: the link's, or those of its ToneSample */
    EffectiveSinr(const LinkSpec& spec, size_t labels);

    /** \param sinrs the last that this scheme's GetSinrs() gave */
    double Get(Scheme& scheme, const std::vector<float>& sinrs);

    const InformationLoss& GetMeanLoss() const
    {
        return m_meanLoss;
    }

    /**
     * In dB, the even SINR at which the bound loses about one full frame in ten. Between two links
     * it tells what their interleavers cost. Zero where there is no such bound.
     */
    double FindWaterfallDb();

  private:
    /** The SINRs of labels whose errors are independent and Gaussian that would do as well. */
    const std::vector<float>& Adjust(Scheme& scheme, const std::vector<float>& sinrs);
    /** Sets m_evenBounds, unless that has been done. */
    void BoundEvenSinrs();

    double Join(const std::vector<float>& sinrs);
    void LayOutTrellis(const LinkSpec& spec);
    /** The logarithm of the bound on error events in one trellis step. */
    double BoundEvents(const std::vector<float>& sinrs);

    const InformationLoss& m_meanLoss;
    size_t m_labels;
    size_t m_kinds{0};            ///< of bit in a label
    LossLanes m_bitLosses{{}, 1}; ///< of each kind
    /** The places in m_losses of the rate-1/2 code's bits. Empty for other codes. */
    std::vector<uint32_t> m_trellis;
    float m_correlationCost{0};
    std::vector<float> m_losses; ///< the lanes of each label, then a punctured bit
    std::vector<float> m_trellisLosses;
    float m_marginPower{0}; ///< of the distance from a point to the nearest boundary
    std::vector<float> m_correlations;
    std::vector<float> m_kurtoses;
    std::vector<float> m_adjusted;
    double m_highestEven{0};          ///< the SINR of the last of these
    std::vector<double> m_evenBounds; ///< BoundEvents() of equal SINRs, at even steps in dB
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_EFFECTIVE_SINR_IMPL_H
