// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RADIOTAP_FILE_H
#define CODED_OFDM_RADIOTAP_FILE_H

#include "ns3/file-access.h"

#include <cstdint>
#include <vector>

namespace ns3::codedofdm
{

/** How an MPDU came over the air. */
struct RadiotapInfo
{
    double timeS;
    bool isFcsGood;
    double rateMbps;            ///< of a non-HT frame
    std::optional<uint8_t> mcs; ///< of an HT frame: mixed format, 20 MHz, BCC
    bool hasShortGuard;
};

/** A pcap file of 802.11 frames with radiotap headers, which appears whole or not at all. */
class RadiotapFile
{
  public:
    explicit RadiotapFile(const std::string& path);

    /** \param mpdu with its FCS */
    void Add(const RadiotapInfo& info, const std::vector<uint8_t>& mpdu);
    void Commit();

  private:
    AtomicFile m_file;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RADIOTAP_FILE_H
