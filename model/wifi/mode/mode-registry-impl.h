// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_MODE_REGISTRY_IMPL_H
#define CODED_OFDM_MODE_REGISTRY_IMPL_H

#include "scheme-modes.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/wifi-tx-vector.h"

// What each of the schemes' WifiModes stands for. Like ns-3's registry of modes, of which it is the
// other half, it is process-wide, and holds only what follows from a mode's name.

namespace ns3::codedofdm
{

struct ModeName
{
    std::string scheme; ///< with its options
    std::string modulation;
    std::string fec;
};

/** What, beside its mode, decides the link of a frame or of one user's part of it. */
struct FrameKind
{
    static FrameKind Of(const WifiTxVector& txVector, uint16_t staId = SU_STA_ID);

    /** Equal for equal kinds. */
    uint64_t GetKey() const
    {
        return uint64_t{unitTones} << 28U | widthMhz << 16U | guardNs << 4U | streams << 1U |
               (isLdpc ? 1U : 0U);
    }

    uint32_t widthMhz{20};
    uint32_t guardNs{800};
    bool isLdpc{false};
    uint32_t streams{1};
    uint32_t unitTones{0}; ///< of a resource unit; 0 for the whole width
};

/** A non-HT mode. Nothing is checked until its link or rate is asked for. */
WifiMode RegisterMode(const ModeName& name, WifiModulationClass modulationClass, uint32_t widthMhz);
/** The scheme's mode in the place of a stock MCS, likewise. */
WifiMode RegisterMcs(const std::string& scheme, WifiMode stock);
/** Lets a script give any of the scheme's modes as text. */
void RegisterModes(const std::string& scheme);

/** The scheme with its options; null for one of ns-3's modes. */
const std::string* FindScheme(WifiMode mode);
/** The link, on AWGN, of a frame in a scheme's mode; null for one of ns-3's modes. */
const LinkSpec* FindSchemeLink(WifiMode mode,
                               const WifiTxVector& txVector,
                               uint16_t staId = SU_STA_ID);
/** DescribeMode() for a kind of frame, with an antenna for each stream. */
LinkOptions DescribeFrame(WifiMode mode, const FrameKind& kind);

/** Why the scheme or its receiver refuses a mode's own modulation and code; unset if neither does.
 */
std::optional<Error> FindModeObstacle(WifiMode mode);
/** True when a non-HT mode reaches a PER of 1% on AWGN. */
bool ReachesOnePercent(WifiMode mode);

/** ns-3's MCSs. Only 802.11n numbers those of further streams apart. */
std::vector<WifiMode> GetStockMcsList(WifiModulationClass modulationClass, uint32_t streams = 1);
/** Unset for a class that has no model here, such as DSSS. */
std::optional<FrameFormat> FindFrameFormat(WifiModulationClass modulationClass);

/** The modulations and codes of 802.11a, then 256QAM; 8PSK for 16QAM where a scheme lacks that. */
std::vector<ModeName> GetUsualModes(const std::string& scheme);

/** GetLadder() for the OFDM or the ERP-OFDM class. */
std::vector<WifiMode> GetLadder(const std::string& scheme,
                                WifiModulationClass modulationClass,
                                uint32_t widthMhz,
                                const std::string& modes);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_MODE_REGISTRY_IMPL_H
