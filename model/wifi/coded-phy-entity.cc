// SPDX-License-Identifier: GPL-2.0-only

#include "coded-phy-entity-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"
#include "ns3/scheme-modes.h"

namespace ns3::codedofdm
{

template struct release::StaticEntityAccess<CODED_OFDM_STATIC_ENTITIES>;

namespace
{

/** It carries its TXVECTOR and duration, where a stock PPDU works them out from its L-SIG. */
class SchemePpdu : public release::BarePpdu
{
  public:
    SchemePpdu(const Ptr<const WifiPsdu>& psdu,
               const WifiTxVector& txVector,
               const WifiPhy& phy,
               uint64_t uid,
               const Time& duration)
        : BarePpdu(psdu, txVector, phy, uid),
          m_vector(txVector),
          m_duration(duration)
    {
    }

    Time GetTxDuration() const override
    {
        return m_duration;
    }

    Ptr<WifiPpdu> Copy() const override
    {
        return Create<SchemePpdu>(*this);
    }

  private:
    WifiTxVector DoGetTxVector() const override
    {
        return m_vector;
    }

    WifiTxVector m_vector;
    Time m_duration;
};

/** The stock OFDM entity, but for the airtime of the schemes' modes. */
class AirtimeEntity : public release::OfdmEntity
{
  public:
    using OfdmEntity::OfdmEntity;

    Time GetPayloadDuration(uint32_t size,
                            const WifiTxVector& txVector,
                            WifiPhyBand band,
                            MpduType mpduType,
                            bool incFlag,
                            uint32_t& totalAmpduSize,
                            double& totalAmpduNumSymbols,
                            uint16_t staId) const override
    {
        if (const LinkSpec* spec = FindSchemeLink(txVector.GetMode()))
        {
            return NanoSeconds(std::llround(1e9 * spec->GetDurationS(size))) +
                   GetSignalExtension(band);
        }
        return OfdmPhy::GetPayloadDuration(size,
                                           txVector,
                                           band,
                                           mpduType,
                                           incFlag,
                                           totalAmpduSize,
                                           totalAmpduNumSymbols,
                                           staId);
    }
};

class SchemeEntity : public AirtimeEntity
{
  public:
    SchemeEntity(std::string scheme, const std::vector<WifiMode>& ladder)
        : AirtimeEntity(OFDM_PHY_DEFAULT, false),
          m_scheme(std::move(scheme))
    {
        m_modeList.assign(ladder.begin(), ladder.end());
    }

    /** Every mode of the scheme at this width, on the ladder or not. */
    bool IsModeSupported(WifiMode mode) const override
    {
        const auto [known, isNew] = m_supported.try_emplace(mode.GetUid(), false);
        if (const LinkSpec* spec = FindSchemeLink(mode); isNew && spec)
        {
            const LinkOptions& options = spec->GetOptions();
            known->second =
                options.width == FindSchemeLink(m_modeList.front())->GetOptions().width &&
                StartsWith(mode.GetUniqueName(), m_scheme + "-" + options.modulation + "-");
        }
        return known->second;
    }

    Ptr<WifiPpdu> BuildPpdu(const WifiConstPsduMap& psdus,
                            const WifiTxVector& txVector,
                            Time ppduDuration) override
    {
        if (!IsModeSupported(txVector.GetMode()))
        {
            Fail("mode ",
                 txVector.GetMode(),
                 ": a PHY of scheme ",
                 m_scheme,
                 " at ",
                 m_wifiPhy->GetChannelWidth(),
                 " MHz cannot send it; allowed: the modes of CodedOfdmHelper::GetMode(), such as ",
                 m_modeList.front());
        }
        return Create<SchemePpdu>(psdus.begin()->second,
                                  txVector,
                                  *m_wifiPhy,
                                  ObtainNextUid(txVector),
                                  ppduDuration);
    }

  private:
    std::string m_scheme;
    mutable std::map<uint32_t, bool> m_supported; ///< by the mode's UID
};

} // namespace

void
InstallSchemeAirtime()
{
    static bool isInstalled = false;
    if (!std::exchange(isInstalled, true))
    {
        release::GetStaticEntities()[WIFI_MOD_CLASS_OFDM] = release::CreateEntity<AirtimeEntity>();
    }
}

release::EntityPointer
CreateSchemeEntity(const std::string& scheme, const std::vector<WifiMode>& ladder)
{
    return release::CreateEntity<SchemeEntity>(scheme, ladder);
}

} // namespace ns3::codedofdm
