// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ERROR_METHOD_IMPL_H
#define CODED_OFDM_ERROR_METHOD_IMPL_H

#include "../mode/mode-link-impl.h"

namespace ns3::codedofdm
{

class FrameJudge;
struct Arrival;
struct Stretch;

/** A value of the attribute Method: how a receiver gets from a frame to its chance of success. */
class ErrorMethod
{
  public:
    virtual ~ErrorMethod() = default;

    /** True where it follows each pair's channel in time, and false where it has the mean SNR. */
    virtual bool FollowsChannel() const = 0;

    virtual double Judge(FrameJudge& judge,
                         ModeLink& link,
                         const Arrival& arrival,
                         const Stretch& stretch) const = 0;

    /** For a rate manager, of a full frame or a Block Ack. A link on mean SNR has its own offset
     * and Doppler. */
    virtual ModeLink::Threshold GetThreshold(ModeLink& link,
                                             double cfo,
                                             double dopplerHz,
                                             bool isData) const = 0;

    /** What it has for a frame of which only the SNR is known. */
    virtual ModeLink::MeanCurve GetMeanCurve() const
    {
        return &ModeLink::GetTablePer;
    }

    /** Refuses a link that it cannot evaluate. */
    virtual void Check(ModeLink& /* link */) const
    {
    }

    /** Refuses several antennas on a channel that fades, where it has no model for them. */
    virtual void CheckAntennas() const
    {
    }

    /** True where a user's table can take the place of the module's. */
    virtual bool ReadsTable() const
    {
        return false;
    }

    /** True where it works out each frame's effective SNR. */
    virtual bool Predicts() const
    {
        return false;
    }

    /** The PER of a frame that has not been sent, for a rate manager. */
    virtual double Foretell(FrameJudge& judge,
                            ModeLink& link,
                            const Arrival& arrival,
                            const Stretch& stretch) const = 0;
};

const ErrorMethod& GetErrorMethod(const std::string& name);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ERROR_METHOD_IMPL_H
