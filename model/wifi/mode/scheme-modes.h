// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SCHEME_MODES_H
#define CODED_OFDM_SCHEME_MODES_H

#include "ns3/link-spec.h"
#include "ns3/wifi-mode.h"

// The Wi-Fi modes of the schemes. A scheme is given as its name and any options, each after a
// colon: "pcc", "hc:rotation=best:receiver=ml" or "ofdm:guard=32".

namespace ns3::codedofdm
{

/** The scheme that stands for ns-3's own modes. */
constexpr const char* STOCK_SCHEME = "stock";

/** The link options that a scheme and its options give. */
LinkOptions ParseScheme(const std::string& scheme);

/**
 * The mode of a scheme on the 802.11a mask, made on first use, with its true rate and airtime.
 * \param widthMhz 20, 10 or 5
 */
WifiMode GetSchemeMode(const std::string& scheme,
                       const std::string& modulation,
                       const std::string& fec,
                       uint32_t widthMhz = 20);

/**
 * The scheme's mode with the modulation and code rate of a stock HT, VHT or HE MCS. Its rate and
 * airtime follow each frame's width and guard interval.
 */
WifiMode GetSchemeMcs(const std::string& scheme, WifiMode stock);

/**
 * The non-HT modes that rate managers choose from, slowest first.
 *
 * \param modes pairs such as "bpsk:turbo-1/2,qpsk:turbo-1/2". When it is empty: 802.11a's eight
 * pairs, then 256QAM as far as 802.11a's top rate, less those that the scheme cannot carry or
 * that never reach a PER of 1% on AWGN.
 */
std::vector<WifiMode> GetLadder(const std::string& scheme,
                                uint32_t widthMhz = 20,
                                const std::string& modes = "");

/** The link, on AWGN, of a scheme's mode (of an MCS, at 20 MHz); null for ns-3's modes. */
const LinkSpec* FindSchemeLink(WifiMode mode);

/**
 * The link, on AWGN, of any OFDM mode. ns-3's own modes are plain OFDM on their standard's
 * numerology. The width and guard interval matter only to them and to a scheme's MCSs.
 */
LinkOptions DescribeMode(WifiMode mode, uint32_t widthMhz = 20, uint32_t guardNs = 800);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SCHEME_MODES_H
