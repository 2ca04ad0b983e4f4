// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TRAINING_SEQUENCES_IMPL_H
#define CODED_OFDM_TRAINING_SEQUENCES_IMPL_H

#include <string>

namespace ns3::codedofdm
{

/** HE-STF or EHT-STF, as +, - and 0 on every fourth legacy tone, for this many times 20 MHz. */
std::string GetHeShortSigns(size_t subchannels);

/** The 2x or 4x HE-LTF or EHT-LTF that fills this many tones; empty where there is none. */
std::string GetHeLongSigns(size_t ltfSize, size_t tones);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TRAINING_SEQUENCES_IMPL_H
