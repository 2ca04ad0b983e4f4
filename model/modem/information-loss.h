// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_INFORMATION_LOSS_H
#define CODED_OFDM_INFORMATION_LOSS_H

#include "ns3/gray-constellation.h"

#include <vector>

namespace ns3::codedofdm
{

/**
 * What a coded bit loses on a subchannel, as a function of the subchannel's SINR. Subchannels with
 * the same mean loss are taken to be equally good, which defines their effective SINR.
 *
 * The loss is Gallager's: the mean over the label's bits of (2^(rho - E0(rho)) - 1) / (2^rho - 1).
 * At rho = 0 that is one minus the bit's mutual information, and at rho = 1 its Bhattacharyya
 * parameter. As rho grows it turns into the error rate of hard decisions.
 */
class InformationLoss
{
  public:
    /** \param rho from 0, or infinity for hard decisions. Any thread may call this. */
    static const InformationLoss& Get(const Constellation& constellation, double rho);

    /** The same for one bit of the label; by default its Bhattacharyya parameter. */
    static const InformationLoss& GetOfBit(const Constellation& constellation,
                                           unsigned bit,
                                           double rho = 1);

    /** The loss's integrand, where the two values of a bit have these densities. */
    static double GetDensity(double zero, double one, double rho);

    /** From 1 at an SINR of zero down to 0. */
    double GetLoss(float sinr) const;

    /** The loss that is factor times this one to the power. */
    InformationLoss Reshape(double factor, double power) const;

    /** The SINR whose loss is the mean of theirs. It is exact when they are equal. */
    double GetEffectiveSinr(const std::vector<float>& sinrs) const;

  private:
    /** \param bitMask the bits of an axis's label that the mean is over */
    InformationLoss(const Constellation& constellation, double rho, unsigned bitMask);
    static const InformationLoss& Find(const Constellation& constellation,
                                       double rho,
                                       unsigned bitMask);

    std::vector<double> m_losses; ///< falling, at SINRs that are evenly spaced in each octave
    float m_highestSinr;
};

/** Several losses of the same SINRs, looked up at once. */
class LossLanes
{
  public:
    /** \param least that any is given */
    LossLanes(const std::vector<InformationLoss>& losses, float least);

    /** At least the number of losses. */
    size_t GetLanes() const
    {
        return m_lanes;
    }

    /** Loss k of SINR i goes to losses[i * GetLanes() + k]. */
    void Get(const std::vector<float>& sinrs, float* losses) const;

  private:
    size_t m_lanes;
    float m_highestSinr;
    std::vector<float> m_table; ///< the lanes at each of an InformationLoss's SINRs
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_INFORMATION_LOSS_H
