// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RADIOTAP_FILE_H
#define CODED_OFDM_RADIOTAP_FILE_H

#include "ns3/recording-reader.h"

namespace ns3::codedofdm
{

/** The start of a pcap file of 802.11 frames with radiotap headers. */
std::string GetPcapHeader();

/** \param timeS since 1970 \param frequencyHz of the channel's centre, or 0 where it is not known
 */
std::string GetPcapRecord(const RecordedMpdu& mpdu, double timeS, double frequencyHz);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RADIOTAP_FILE_H
