// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RADIOTAP_FILE_H
#define CODED_OFDM_RADIOTAP_FILE_H

#include "ns3/file-access.h"
#include "ns3/recording-reader.h"

namespace ns3::codedofdm
{

/** A pcap file of 802.11 frames with radiotap headers, which appears whole or not at all. */
class RadiotapFile
{
  public:
    explicit RadiotapFile(const std::string& path);

    /** \param timeS since 1970 \param frequencyHz of the channel's centre */
    void Add(const RecordedMpdu& mpdu, double timeS, std::optional<double> frequencyHz);
    void Commit();

  private:
    AtomicFile m_file;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RADIOTAP_FILE_H
