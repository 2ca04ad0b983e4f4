// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_KNOWN_ERROR_IMPL_H
#define CODED_OFDM_KNOWN_ERROR_IMPL_H

#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/** By how much the abstraction is known to misjudge the effective SINR of a link's frames. */
class KnownError
{
  public:
    explicit KnownError(const LinkSpec& spec);

    /** At most, in either direction, up to this many seconds into the data. 0 where it is trusted.
     */
    double GetDb(const FrameChannel& channel, double endS) const;

  private:
    double GetMotionDb(const FrameChannel& channel, double endS) const;
    double GetInterferenceDb(const FrameChannel& channel) const;

    LinkSpec m_spec;
    double m_steadyDb{0};
    bool m_detectsJointly; ///< its points share subcarriers
    double m_distortion;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_KNOWN_ERROR_IMPL_H
