// SPDX-License-Identifier: GPL-2.0-only

#include "coded-phy-entity-impl.h"
#include "mode/frame-users-impl.h"
#include "ns3-releases-spectrum-impl.h"

#include "ns3/dsss-phy.h"
#include "ns3/erp-ofdm-phy.h"
#include "ns3/he-phy.h"
#include "ns3/he-ppdu.h"
#include "ns3/ht-ppdu.h"
#include "ns3/log.h"
#include "ns3/script-error.h"
#include "ns3/vht-ppdu.h"

namespace ns3::codedofdm
{

namespace
{

/** It carries its TXVECTOR and duration, where a stock PPDU works them out from its signal fields.
 */
template <typename StockPpdu>
class SchemePpdu : public StockPpdu
{
  public:
    SchemePpdu(const StockPpdu& stock, const WifiTxVector& txVector, const Time& duration)
        : StockPpdu(stock),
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

/** A stock entity, but for the airtime of the schemes' modes. */
template <typename StockEntity>
class AirtimeEntity : public StockEntity
{
  public:
    using StockEntity::StockEntity;

    /** \param spentNs ns-3 keeps it for this call from MPDU to MPDU, and so needs no unit */
    Time GetPayloadDuration(uint32_t size,
                            const WifiTxVector& txVector,
                            WifiPhyBand band,
                            MpduType mpduType,
                            bool isCounted,
                            uint32_t& spentBytes,
                            double& spentNs,
                            uint16_t staId) const override
    {
        const LinkSpec* spec = FindSchemeLink(GuessUserMode(txVector, staId), txVector, staId);
        if (!spec)
        {
            return StockEntity::GetPayloadDuration(size,
                                                   txVector,
                                                   band,
                                                   mpduType,
                                                   isCounted,
                                                   spentBytes,
                                                   spentNs,
                                                   staId);
        }
        const auto getWholeNs = [&](size_t bytes) {
            // Trigger frames and L-SIG tell a multi-user frame's length in the standard's symbols.
            const double stepNs = txVector.IsMu() ? 12800 + release::GetGuardNs(txVector) : 1;
            return stepNs * std::ceil(std::round(1e9 * spec->GetDurationS(bytes)) / stepNs);
        };
        if (mpduType == FIRST_MPDU_IN_AGGREGATE || mpduType == MIDDLE_MPDU_IN_AGGREGATE)
        {
            // An MPDU within an aggregate ends where its bits do, and the last takes the padding.
            const uint32_t serviceBits = mpduType == FIRST_MPDU_IN_AGGREGATE ? 16 : 0;
            const double ns = std::floor(1e9 * (8.0 * size + serviceBits) / spec->GetDataRateBps());
            if (isCounted)
            {
                spentBytes += size;
                spentNs += ns;
            }
            return NanoSeconds(std::llround(ns));
        }
        const bool isLast = mpduType == LAST_MPDU_IN_AGGREGATE;
        const double ns = isLast ? getWholeNs(spentBytes + size) - spentNs : getWholeNs(size);
        NS_ASSERT_MSG(ns > 0, "the MPDUs before the last outlast their A-MPDU");
        if (isLast && isCounted)
        {
            spentBytes = 0;
            spentNs = 0;
        }
        return NanoSeconds(std::llround(ns)) + this->GetSignalExtension(band);
    }
};

/** \tparam StockPpdu void for DSSS, which carries no scheme */
template <typename StockEntity, typename StockPpdu>
class OwnedEntity : public StockEntity, public SchemeEntity
{
  public:
    template <typename... Arguments>
    OwnedEntity(WifiModulationClass modulationClass, EntityOwner& owner, Arguments... arguments)
        : StockEntity(arguments...),
          m_class(modulationClass),
          m_owner(owner),
          m_stockModes(this->m_modeList)
    {
    }

    void TakeModes() override
    {
        if (m_class == WIFI_MOD_CLASS_HT)
        {
            const auto stock = GetStockMcsList(m_class, m_owner.GetModes().GetSetting().streams);
            m_stockModes.assign(stock.begin(), stock.end());
        }
        if (!release::SENDS_EHT && m_class == release::CLASS_EHT)
        {
            Warn("this release of ns-3 cannot send EHT frames, so its devices send HE frames");
            this->m_modeList.clear();
            return;
        }
        const auto* list = m_owner.GetModes().FindList(m_class);
        this->m_modeList = list ? std::list<WifiMode>(list->begin(), list->end()) : m_stockModes;
    }

    /** A stock mode counts, since the PHY sends its own in that one's place. WAVE asks this. */
    bool IsModeSupported(WifiMode mode) const override
    {
        return FindScheme(mode)
                   ? mode.GetModulationClass() == m_class && m_owner.GetModes().Owns(mode)
                   : std::count(m_stockModes.begin(), m_stockModes.end(), mode) > 0 ||
                         StockEntity::IsModeSupported(mode);
    }

    Ptr<WifiPpdu> BuildPpdu(const WifiConstPsduMap& psdus,
                            const WifiTxVector& txVector,
                            Time duration) override
    {
        InScriptTerms(Surface::HELPER, PeekPointer(this->m_wifiPhy), [&] {
            if (txVector.IsMu())
            {
                CheckMultiUserFrame(*this->m_wifiPhy, psdus, txVector);
            }
            else if (!m_owner.GetModes().Owns(txVector.GetMode()))
            {
                Fail("mode ",
                     txVector.GetMode(),
                     ": a PHY of scheme ",
                     m_owner.GetModes().GetSetting().scheme,
                     " at ",
                     this->m_wifiPhy->GetChannelWidth(),
                     " MHz cannot send it; allowed: its own modes, such as ",
                     this->m_modeList.front());
            }
            m_owner.OnTransmission(*psdus.begin()->second, txVector);
        });
        if constexpr (std::is_same_v<StockPpdu, release::BarePpdu>)
        {
            if (FindScheme(txVector.GetMode()))
            {
                const StockPpdu bare(psdus.begin()->second,
                                     txVector,
                                     *this->m_wifiPhy,
                                     this->ObtainNextUid(txVector));
                return Create<SchemePpdu<StockPpdu>>(bare, txVector, duration);
            }
        }
        else if constexpr (!std::is_void_v<StockPpdu>)
        {
            if (!txVector.IsMu() && FindScheme(txVector.GetMode()))
            {
                const auto stock = StockEntity::BuildPpdu(psdus, txVector, duration);
                return Create<SchemePpdu<StockPpdu>>(static_cast<const StockPpdu&>(*stock),
                                                     txVector,
                                                     duration);
            }
        }
        return StockEntity::BuildPpdu(psdus, txVector, duration);
    }

  private:
    bool IsConfigSupported(Ptr<const WifiPpdu> ppdu) const override
    {
        const WifiTxVector& txVector = ppdu->GetTxVector();
        if (!txVector.IsMu() && !m_owner.GetModes().Owns(txVector.GetMode()))
        {
            NS_LOG_STATIC_TEMPLATE_DEFINE("CodedOfdmPhy");
            NS_LOG_DEBUG("defers to a frame in " << txVector.GetMode()
                                                 << ", which it cannot decode");
            return false;
        }
        return StockEntity::IsConfigSupported(ppdu);
    }

    void DoEndReceivePayload(Ptr<const WifiPpdu> ppdu) override
    {
        StockEntity::DoEndReceivePayload(ppdu);
        m_owner.OnReception(*ppdu);
    }

    WifiModulationClass m_class;
    EntityOwner& m_owner;
    std::list<WifiMode> m_stockModes;
};

/** One whose frames are OFDM, and may have a spectrum of their own. */
template <typename StockEntity, typename StockPpdu>
class RadiatingEntity : public release::ShapingEntity<OwnedEntity<StockEntity, StockPpdu>>
{
  public:
    template <typename... Arguments>
    RadiatingEntity(WifiModulationClass modulationClass, EntityOwner& owner, Arguments... arguments)
        : RadiatingEntity::ShapingEntity(modulationClass, owner, arguments...),
          m_radiator(owner)
    {
    }

  private:
    void Shape(SpectrumValue& psd,
               double powerW,
               const Ptr<const WifiPpdu>& ppdu,
               const WifiTxVector& txVector) const override
    {
        m_radiator.OnSpectrum(psd, powerW, ppdu, txVector);
    }

    EntityOwner& m_radiator;
};

} // namespace

void
InstallSchemeAirtime()
{
    [[maybe_unused]] static const bool isInstalled = [] {
        auto& entities = release::GetStaticEntities();
        entities[WIFI_MOD_CLASS_OFDM] = release::CreateEntity<AirtimeEntity<OfdmPhy>>();
        entities[WIFI_MOD_CLASS_ERP_OFDM] = release::CreateEntity<AirtimeEntity<ErpOfdmPhy>>();
        entities[WIFI_MOD_CLASS_HT] = release::CreateEntity<AirtimeEntity<HtPhy>>();
        entities[WIFI_MOD_CLASS_VHT] = release::CreateEntity<AirtimeEntity<VhtPhy>>();
        entities[WIFI_MOD_CLASS_HE] = release::CreateEntity<AirtimeEntity<HePhy>>();
        entities[release::CLASS_EHT] = release::CreateEntity<AirtimeEntity<release::EhtPhy>>();
        return true;
    }();
}

release::EntityPointer
CreateSchemeEntity(WifiModulationClass modulationClass, uint32_t widthMhz, EntityOwner& owner)
{
    using release::BarePpdu;
    using release::CreateEntity;
    switch (modulationClass)
    {
    case WIFI_MOD_CLASS_DSSS:
    case WIFI_MOD_CLASS_HR_DSSS:
        return CreateEntity<OwnedEntity<DsssPhy, void>>(modulationClass, owner);
    case WIFI_MOD_CLASS_ERP_OFDM:
        return CreateEntity<RadiatingEntity<ErpOfdmPhy, BarePpdu>>(modulationClass, owner);
    case WIFI_MOD_CLASS_OFDM:
        return CreateEntity<RadiatingEntity<release::OfdmEntity, BarePpdu>>(
            modulationClass,
            owner,
            widthMhz == 5    ? OFDM_PHY_5_MHZ
            : widthMhz == 10 ? OFDM_PHY_10_MHZ
                             : OFDM_PHY_DEFAULT);
    case WIFI_MOD_CLASS_HT:
        return CreateEntity<RadiatingEntity<HtPhy, HtPpdu>>(
            modulationClass,
            owner,
            static_cast<uint8_t>(owner.GetModes().GetSetting().streams));
    case WIFI_MOD_CLASS_VHT:
        return CreateEntity<RadiatingEntity<VhtPhy, VhtPpdu>>(modulationClass, owner);
    case WIFI_MOD_CLASS_HE:
        return CreateEntity<RadiatingEntity<release::MultiUserEntity<HePhy>, HePpdu>>(
            modulationClass,
            owner);
    default:
        using EhtEntity =
            RadiatingEntity<release::MultiUserEntity<release::EhtPhy>, release::EhtPpdu>;
        return modulationClass == release::CLASS_EHT
                   ? CreateEntity<EhtEntity>(modulationClass, owner)
                   : nullptr;
    }
}

} // namespace ns3::codedofdm
