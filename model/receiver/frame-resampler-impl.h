// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_RESAMPLER_IMPL_H
#define CODED_OFDM_FRAME_RESAMPLER_IMPL_H

#include "channel-trainer-impl.h"
#include "phase-tracker-impl.h"

#include "ns3/low-pass-filter.h"

namespace ns3::codedofdm
{

/** Brings a frame's samples to the transmitter's clock and carrier. */
class FrameResampler
{
  public:
    FrameResampler(const Numerology& numerology, size_t antennas);

    /**
     * Writes `count` samples for each antenna.
     * \param origin the place among them at which the data starts
     */
    void Resample(const ChannelTrainer& trainer,
                  const PhaseTracker& phases,
                  double origin,
                  size_t count,
                  std::vector<Complex>& heard);

  private:
    size_t m_antennas;
    LowPassFilter m_interpolator;
    std::vector<Complex> m_cut;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_RESAMPLER_IMPL_H
