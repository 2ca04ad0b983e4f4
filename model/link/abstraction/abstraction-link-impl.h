// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ABSTRACTION_LINK_IMPL_H
#define CODED_OFDM_ABSTRACTION_LINK_IMPL_H

#include "modem-loss-impl.h"

namespace ns3::codedofdm
{

/** What is expected of a part of a frame. */
struct Forecast
{
    double per;
    double doubt{0};   ///< by which that may be wrong
    double doubtDb{0}; ///< the same as a shift of the curve; infinite where no shift describes it
    double effectiveSnrDb{0}; ///< at which the ideal radio does as well on AWGN
};

/**
 * Predicts a link's frames: the ideal radio's effective SNR, less the loss that the modem has shown
 * on frames of the same class. A class is measured when it is first needed. One for each thread.
 */
class AbstractionLink
{
  public:
    /** \param effort as MeasureModemLoss() takes it */
    explicit AbstractionLink(const LinkSpec& spec, size_t effort = 1);

    IdealLink& GetIdeal()
    {
        return m_ideal;
    }

    /** \param state IdealLink::Evaluate() of this part, or a line between its neighbours' */
    Forecast Predict(const FrameChannel& channel,
                     const FramePart& part,
                     Failure failure,
                     const IdealState& state);

    Forecast Predict(const FrameChannel& channel,
                     const FramePart& part,
                     Failure failure = Failure::ANY)
    {
        return Predict(channel, part, failure, m_ideal.Evaluate(channel, part));
    }

    /** Of the part's class, as it is before the estimate ages. The channel needs no paths. */
    const ModemLoss& GetLoss(const FrameChannel& channel, const FramePart& part, Failure failure);

  private:
    FrameClass Classify(const FrameChannel& channel, const FramePart& part, Failure failure);
    const ModemLoss& GetLoss(const FrameClass& frames);
    /** Between the classes whose estimates are younger and older. */
    ModemLoss GetAgedLoss(FrameClass frames, double staleShare);
    /** By which a receiver may feel these interferers otherwise than as noise of their power. */
    double GetInterferenceDoubtDb(const FrameChannel& channel, const FramePart& part) const;

    LinkSpec m_spec;
    size_t m_effort;
    IdealLink m_ideal;
    bool m_isIdeal; ///< the link is the ideal one itself
    bool m_isTable; ///< and on a flat channel, where the AWGN table is the modem's own curve
    std::map<FrameClass, ModemLoss> m_losses;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ABSTRACTION_LINK_IMPL_H
