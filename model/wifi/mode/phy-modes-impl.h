// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PHY_MODES_IMPL_H
#define CODED_OFDM_PHY_MODES_IMPL_H

#include "mode-registry-impl.h"

#include <set>

namespace ns3::codedofdm
{

/** What decides a PHY's modes. */
struct PhySetting
{
    std::string scheme;
    std::string ladder;
    std::set<WifiModulationClass> classes; ///< of its standard, in its band
    uint32_t widthMhz{0};
    bool isInMesh{false};
    /** It shares its channel with HT devices of its scheme, whose non-HT frames are the standard's.
     */
    bool isAmongHt{false};
    uint32_t streams{1}; ///< that it can send

    bool operator==(const PhySetting& other) const
    {
        return std::tie(scheme, ladder, classes, widthMhz, isInMesh, isAmongHt, streams) ==
               std::tie(other.scheme,
                        other.ladder,
                        other.classes,
                        other.widthMhz,
                        other.isInMesh,
                        other.isAmongHt,
                        other.streams);
    }
};

/** True for stock, and for ofdm with the standard's guard interval. */
bool IsStandardScheme(const std::string& scheme);

/** The modes of one PHY: which kinds of frame carry its scheme, and what each mode name means. */
class PhyModes
{
  public:
    PhyModes() = default;
    /** Refuses a standard or a ladder that the scheme cannot have. */
    explicit PhyModes(PhySetting setting);

    const PhySetting& GetSetting() const
    {
        return m_setting;
    }

    /** The scheme's modes of this class; null where the PHY keeps ns-3's. */
    const std::vector<WifiMode>* FindList(WifiModulationClass modulationClass) const;

    bool HasScheme() const
    {
        return !m_lists.empty();
    }

    /** True when the Data field of HT, VHT or HE frames carries the scheme. */
    bool HasSchemeMcs() const
    {
        return HasScheme() && m_lists.rbegin()->first >= WIFI_MOD_CLASS_HT;
    }

    /** True for a mode that this PHY can send and receive as it is, on the ladder or not. */
    bool Owns(WifiMode mode) const;

    /**
     * This PHY's mode with the same modulation and code. Warns where the rate differs.
     * \param source how the script gave it, for messages
     * \param isControl on an HT PHY, a non-HT mode for control frames stays the standard's
     */
    WifiMode Map(WifiMode mode, const std::string& source, bool isControl) const;

    /**
     * True for a mode that ns-3 may mistake for a basic rate. Supported Rates holds 7 bits of
     * 500 kb/s and a flag for "basic", so a faster rate sets the flag, and two rates can look
     * alike.
     */
    bool LooksBasic(WifiMode mode) const;

  private:
    void AddLadder(WifiModulationClass modulationClass);
    void AddMcsLists();
    WifiMode FindLike(WifiMode mode, bool isControl) const;

    PhySetting m_setting;
    std::map<WifiModulationClass, std::vector<WifiMode>> m_lists;
    mutable std::vector<std::optional<bool>> m_isOwned; ///< by the mode's UID
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PHY_MODES_IMPL_H
