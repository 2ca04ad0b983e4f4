// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_UWB_CHANNEL_H
#define CODED_OFDM_UWB_CHANNEL_H

#include "ns3/delay-profile.h"

namespace ns3::codedofdm
{

constexpr unsigned UWB_MODELS = 4;

/**
 * The IEEE 802.15.3a channel CM1 ... CM4: clusters of rays with log-normal amplitudes, and 3 dB of
 * shadowing, scaled to unit mean power. Each draw has rays of its own, which it sums on a grid of
 * delays. The grid is a quarter of a sample or finer, unless that takes more than MAX_PATHS paths.
 *
 * The published rms delay spread is the mean over draws. That of the mean profile is larger.
 */
DelayProfile GetUwbProfile(unsigned model, double sampleRateHz);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_UWB_CHANNEL_H
