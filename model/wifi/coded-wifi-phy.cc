// SPDX-License-Identifier: GPL-2.0-only

#include "coded-wifi-phy.h"

#include "coded-phy-entity-impl.h"
#include "error-model/frame-judge-impl.h"
#include "frame-radiator-impl.h"
#include "mac-bridge-impl.h"
#include "ns3-releases-spectrum-impl.h"

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/boolean.h"
#include "ns3/coded-ofdm-error-rate-model.h"
#include "ns3/ipv4.h"
#include "ns3/log.h"
#include "ns3/mobility-model.h"
#include "ns3/multi-user-scheduler.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/script-error.h"
#include "ns3/spectrum-wifi-phy.h"
#include "ns3/tgn-propagation-loss-model.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-phy.h"

#include <utility>

namespace ns3::codedofdm
{

NS_LOG_COMPONENT_DEFINE("CodedOfdmPhy");

namespace
{

/** True when an HT, VHT or HE device with the same Data field is tuned over this PHY's carrier. */
bool
IsAmongHt(const WifiPhy& phy, const std::string& scheme)
{
    const bool isStandard = IsStandardScheme(scheme);
    for (const Radio* radio : SharedAir::Of(phy.GetChannel())->FindHtRadios())
    {
        StringValue other(STOCK_SCHEME);
        radio->phy->GetAttributeFailSafe("Scheme", other);
        const double apartMhz = std::abs(1.0 * radio->phy->GetFrequency() - phy.GetFrequency());
        if (2 * apartMhz < radio->phy->GetChannelWidth() &&
            (isStandard ? IsStandardScheme(other.Get()) : other.Get() == scheme))
        {
            return true;
        }
    }
    return false;
}

/** ns-3.37 sets a multi-link device's links up, and then drops its data. */
void
CheckLinks(const WifiPhy& phy)
{
    if (!release::SENDS_EHT && release::IsMultiLink(phy))
    {
        const Ptr<Node> node = phy.GetDevice()->GetNode();
        Require(node->GetNApplications() == 0 && !node->GetObject<Ipv4>(),
                "this release of ns-3 carries no data on a multi-link device; allowed: its "
                "association alone, one link, or ns-3.38 or later");
    }
}

template <typename StockPhy>
class SchemePhy : public release::TunablePhy<StockPhy>, public BridgedPhy, private EntityOwner
{
  public:
    SchemePhy()
        : m_bridge(*this, m_modes),
          m_guard(release::GuardAgainstLostAccessPoint(*this))
    {
        InstallSchemeAirtime();
    }

    void NotifyConstructionCompleted() override
    {
        StockPhy::NotifyConstructionCompleted();
        this->TraceConnectWithoutContext("PhyTxBegin",
                                         MakeCallback(&SchemePhy::OnPowerTraced, this));
    }

    static TypeId GetTypeId()
    {
        static const TypeId typeId =
            TypeId(std::is_same_v<StockPhy, YansWifiPhy> ? "ns3::CodedOfdmYansPhy"
                                                         : "ns3::CodedOfdmSpectrumPhy")
                .SetParent<StockPhy>()
                .SetGroupName("CodedOfdm")
                .template AddConstructor<SchemePhy>()
                .AddAttribute(
                    "Scheme",
                    "The scheme and any options, as in hc:rotation=best; stock keeps ns-3's modes.",
                    TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                    StringValue("ofdm"),
                    MakeStringAccessor(&SchemePhy::m_scheme),
                    MakeStringChecker())
                .AddAttribute("Ladder",
                              "The modes that rate managers choose from, as in "
                              "bpsk:bcc-1/2,qpsk:bcc-3/4; empty for the scheme's own.",
                              TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                              StringValue(""),
                              MakeStringAccessor(&SchemePhy::m_ladder),
                              MakeStringChecker())
                .AddAttribute("Spectrum",
                              "What a frame radiates on a Spectrum channel: mask, which is ns-3's, "
                              "or own. When empty: own, unless the transmitter is ideal. The "
                              "scheme stock always has the mask.",
                              TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                              StringValue(""),
                              MakeStringAccessor(&SchemePhy::m_spectrum),
                              MakeStringChecker())
                .AddAttribute("PathLoss",
                              "A TGn model, such as tgn-d, whose path loss takes the place of the "
                              "channel's loss models; empty to keep them.",
                              TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                              StringValue(""),
                              MakeStringAccessor(&SchemePhy::m_pathLoss),
                              MakeStringChecker())
                .AddAttribute("Shadowing",
                              "Whether that path loss has TGn's log-normal shadowing.",
                              TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                              BooleanValue(true),
                              MakeBooleanAccessor(&SchemePhy::m_hasShadowing),
                              MakeBooleanChecker())
                .AddAttribute(
                    "ChannelModel",
                    "What gives the channels, where the error rate model's Channel is matrix.",
                    TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                    PointerValue(),
                    MakePointerAccessor(&SchemePhy::m_channelModel),
                    MakePointerChecker<MatrixBasedChannelModel>())
                .AddAttribute("CodedOfdmErrorRateModel",
                              "The error rate model, for its attributes and its trace source.",
                              TypeId::ATTR_GET,
                              PointerValue(),
                              MakePointerAccessor(&SchemePhy::GetModel),
                              MakePointerChecker<CodedOfdmErrorRateModel>());
        return typeId;
    }

  private:
    void OnTuned() override
    {
        InScriptTerms(Surface::HELPER, m_isRunning ? this : nullptr, [this] {
            PhySetting setting = m_modes.GetSetting();
            setting.scheme = m_scheme;
            setting.ladder = m_ladder;
            setting.widthMhz = release::GetWidthMhz(*this);
            setting.streams = this->GetMaxSupportedTxSpatialStreams();
            setting.classes.clear();
            for (const auto& entry : this->m_phyEntities)
            {
                setting.classes.insert(entry.first);
            }
            TakeSetting(setting);
            SetPathLoss();
            GetModel()->Attach(this);
            m_radio = &SharedAir::Of(this->GetChannel())->GetRadio(this);
            ChooseSpectrum();
        });
    }

    void ChooseSpectrum()
    {
        constexpr bool HAS_SPECTRUM = std::is_same_v<StockPhy, SpectrumWifiPhy>;
        const bool isOwn = m_spectrum.empty() ? HAS_SPECTRUM && m_radio->transmitter != nullptr
                                              : IsOwnSpectrum(m_spectrum, HAS_SPECTRUM);
        m_radiator.reset();
        if (isOwn && m_scheme != STOCK_SCHEME)
        {
            m_radiator.emplace(*this);
        }
    }

    void SetPathLoss()
    {
        if (m_channelModel)
        {
            SharedAir::Of(this->GetChannel())->SetChannelModel(m_channelModel);
        }
        if (!m_pathLoss.empty() && !m_isRunning)
        {
            TgnPropagationLossModel::Install(this->GetChannel(), m_pathLoss, m_hasShadowing);
        }
    }

    void DoInitialize() override
    {
        StockPhy::DoInitialize();
        InScriptTerms(Surface::HELPER, this, [this] {
            PhySetting setting = m_modes.GetSetting();
            for (const auto& mac : release::GetMacs(*this))
            {
                release::GuardAgainstExpiryAtAck(*mac);
                // By name, since the module does not link with mesh.
                setting.isInMesh =
                    mac->GetInstanceTypeId().GetName() == "ns3::MeshWifiInterfaceMac";
            }
            setting.streams = this->GetMaxSupportedTxSpatialStreams();
            setting.isAmongHt = m_modes.HasScheme() && !m_modes.HasSchemeMcs() &&
                                setting.widthMhz == 20 && IsAmongHt(*this, m_scheme);
            if (setting.isAmongHt && !IsStandardScheme(m_scheme))
            {
                Warn("non-HT devices send plain OFDM among newer devices of "
                     "scheme " +
                     m_scheme + ", whose non-HT frames are the standard's");
            }
            TakeSetting(setting);
            SetPathLoss();
            m_isRunning = true;
            m_bridge.Connect(m_hasNewModes);
            GetModel()->Attach(this);
            ChooseSpectrum();
            GetModel()->Start();
            CheckLinks(*this);
        });
    }

    /** ns-3 makes new entities for a new band, and keeps them for a new width. So does this. */
    void TakeSetting(const PhySetting& setting)
    {
        bool isNew = !(setting == m_modes.GetSetting());
        if (isNew)
        {
            m_hasNewModes = m_modes.HasScheme();
            m_modes = PhyModes(setting);
        }
        for (const WifiModulationClass modulationClass : setting.classes)
        {
            if (FindSchemeEntity(modulationClass))
            {
                continue;
            }
            // The two DSSS classes share an entity.
            if (const auto entity =
                    modulationClass == WIFI_MOD_CLASS_HR_DSSS
                        ? this->m_phyEntities.at(WIFI_MOD_CLASS_DSSS)
                        : CreateSchemeEntity(modulationClass, setting.widthMhz, *this))
            {
                this->m_phyEntities.erase(modulationClass);
                this->AddPhyEntity(modulationClass, entity);
                isNew = true;
            }
        }
        if (!isNew)
        {
            return;
        }
        for (const WifiModulationClass modulationClass : setting.classes)
        {
            if (SchemeEntity* entity = FindSchemeEntity(modulationClass))
            {
                entity->TakeModes();
            }
        }
        NS_LOG_INFO("scheme " << m_scheme << " at " << setting.widthMhz
                              << " MHz: " << this->GetModeList().size() << " non-HT modes from "
                              << this->GetDefaultMode() << ", and " << this->GetNMcs() << " MCSs");
        // ns-3 itself sets up the links that a multi-link device's PHY moves between.
        if (m_isRunning && !release::IsMultiLink(*this))
        {
            m_bridge.Connect(m_hasNewModes);
        }
    }

    SchemeEntity* FindSchemeEntity(WifiModulationClass modulationClass) const
    {
        return dynamic_cast<SchemeEntity*>(&*this->m_phyEntities.at(modulationClass));
    }

    const MacBridge& GetBridge() const override
    {
        return m_bridge;
    }

    const PhyModes& GetModes() const override
    {
        return m_modes;
    }

    void OnTransmission(const WifiPsdu& psdu, const WifiTxVector& txVector) override
    {
        if constexpr (release::HIDES_CHANNEL_SWITCH)
        {
            Require(release::GetWidthMhz(*this) == m_modes.GetSetting().widthMhz,
                    "WifiPhy::SetOperatingChannel(): on this release it changes the width and not "
                    "the modes; allowed: SetChannelNumber() or SetFrequency()");
        }
        const double offsetDb = m_radio->judge->BeginTransmission(psdu, txVector);
        NS_LOG_DEBUG("sends " << txVector << ", " << offsetDb << " dB above the transmit power");
        // ns-3 now works out the power for its traces, from settings alone. The first listener to
        // those traces puts the gain back, so that no code of the script's ever sees it changed.
        if (offsetDb != 0)
        {
            m_ownGainDb = this->GetTxGain();
            this->SetTxGain(*m_ownGainDb + offsetDb);
        }
    }

    void OnPowerTraced(Ptr<const Packet> /* packet */, double /* powerW */)
    {
        if (const auto gainDb = std::exchange(m_ownGainDb, std::nullopt))
        {
            this->SetTxGain(*gainDb);
        }
    }

    double GetPowerOffsetDb() const override
    {
        return m_radio->powerOffsetDb;
    }

    void OnSpectrum(SpectrumValue& psd,
                    double powerW,
                    const Ptr<const WifiPpdu>& ppdu,
                    const WifiTxVector& txVector) override
    {
        const double factor = FromDb(GetPowerOffsetDb());
        psd *= factor;
        if (m_radiator)
        {
            InScriptTerms(Surface::HELPER, this, [&] {
                m_radiator->Radiate(psd, factor * powerW, ppdu, txVector, m_radio->transmitter);
            });
        }
    }

    void OnReception(const WifiPpdu& ppdu) override
    {
        m_bridge.OnReception(ppdu);
    }

    Ptr<CodedOfdmErrorRateModel> GetModel() const
    {
        const auto model = DynamicCast<CodedOfdmErrorRateModel>(release::GetErrorRateModel(*this));
        Require(PeekPointer(model) != nullptr,
                "ErrorRateModel: ns-3's own models know neither scheme ",
                m_scheme,
                " nor its channel; allowed: ns3::CodedOfdmErrorRateModel, which the helper sets");
        return model;
    }

    std::string m_scheme;
    std::string m_ladder;
    std::string m_spectrum;
    std::string m_pathLoss;
    bool m_hasShadowing{true};
    Ptr<MatrixBasedChannelModel> m_channelModel;
    std::optional<FrameRadiator> m_radiator; ///< unset for ns-3's mask
    PhyModes m_modes;
    MacBridge m_bridge;
    std::shared_ptr<void> m_guard;
    const Radio* m_radio{nullptr};
    std::optional<double> m_ownGainDb; ///< from OnTransmission() to OnPowerTraced()
    bool m_hasNewModes{false};         ///< since the device was installed
    bool m_isRunning{false};
};

// Scripts may name the types before any helper is made.
[[maybe_unused]] const TypeId YANS_TYPE = GetYansPhyTypeId();
[[maybe_unused]] const TypeId SPECTRUM_TYPE = GetSpectrumPhyTypeId();

} // namespace

TypeId
GetYansPhyTypeId()
{
    return SchemePhy<YansWifiPhy>::GetTypeId();
}

TypeId
GetSpectrumPhyTypeId()
{
    return SchemePhy<SpectrumWifiPhy>::GetTypeId();
}

} // namespace ns3::codedofdm
