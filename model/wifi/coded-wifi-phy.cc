// SPDX-License-Identifier: GPL-2.0-only

#include "coded-wifi-phy.h"

#include "coded-phy-entity-impl.h"

#include "ns3/coded-ofdm-error-rate-model.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/pointer.h"
#include "ns3/scheme-modes.h"
#include "ns3/spectrum-wifi-phy.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/yans-wifi-phy.h"

namespace ns3::codedofdm
{

namespace
{

/** Gives a rate manager the scheme's mode for each stock mode that a script or a default names. */
void
MapStockModes(WifiRemoteStationManager& manager,
              const std::string& scheme,
              uint32_t widthMhz,
              WifiMode slowest)
{
    for (const std::string attribute : {"DataMode", "ControlMode", "NonUnicastMode"})
    {
        WifiModeValue value;
        if (!manager.GetAttributeFailSafe(attribute, value) || value.Get() == WifiMode() ||
            FindSchemeLink(value.Get()))
        {
            continue;
        }
        const WifiMode stock = value.Get();
        Require(stock.GetModulationClass() == WIFI_MOD_CLASS_OFDM,
                attribute,
                "=",
                stock,
                ": scheme ",
                scheme,
                " has no such mode; allowed: an 802.11a or 802.11p mode, or one from "
                "CodedOfdmHelper::GetMode()");
        const LinkOptions options = DescribeMode(stock);
        const bool isSlowest = options.modulation == "bpsk" && options.fec == "bcc-1/2";
        const WifiMode mode =
            isSlowest ? slowest : GetSchemeMode(scheme, options.modulation, options.fec, widthMhz);
        if (!isSlowest && mode.GetDataRate(widthMhz) != stock.GetDataRate(widthMhz))
        {
            Warn(Concat(attribute,
                        "=",
                        stock,
                        " is sent as ",
                        mode,
                        ", at ",
                        FindSchemeLink(mode)->GetDataRateBps() / 1e6,
                        " Mb/s"));
        }
        manager.SetAttribute(attribute, WifiModeValue(mode));
    }
}

template <typename StockPhy>
class SchemePhy : public release::ConfigurablePhy<StockPhy>
{
  public:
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
                .AddAttribute("CodedOfdmErrorRateModel",
                              "The error rate model, for its attributes and its trace source.",
                              TypeId::ATTR_GET,
                              PointerValue(),
                              MakePointerAccessor(&SchemePhy::GetModel),
                              MakePointerChecker<CodedOfdmErrorRateModel>());
        return typeId;
    }

  private:
    void OnStandardConfigured() override
    {
        if (m_scheme != STOCK_SCHEME)
        {
            Require(this->m_phyEntities.size() == 1 &&
                        this->m_phyEntities.count(WIFI_MOD_CLASS_OFDM) == 1,
                    "--standard: scheme ",
                    m_scheme,
                    " runs on the 802.11a mask; allowed: 802.11a or 802.11p "
                    "(WifiHelper::SetStandard), or the scheme stock");
            const auto ladder = GetLadder(m_scheme, GetWidthMhz(), m_ladder);
            this->m_phyEntities.clear();
            this->AddPhyEntity(WIFI_MOD_CLASS_OFDM, CreateSchemeEntity(m_scheme, ladder));
        }
        else if (release::STALLS_ON_NARROW_SPECTRUM && GetWidthMhz() < 20)
        {
            this->m_phyEntities.clear();
            this->AddPhyEntity(WIFI_MOD_CLASS_OFDM,
                               release::CreateEntity<release::OfdmEntity>(
                                   GetWidthMhz() == 10 ? OFDM_PHY_10_MHZ : OFDM_PHY_5_MHZ));
        }
        Require(m_scheme != STOCK_SCHEME || m_ladder.empty(),
                "--ladder=",
                m_ladder,
                ": the scheme stock keeps ns-3's modes; allowed: any other scheme, such as ofdm");
        GetModel()->Attach(this, this->m_currentEvent);
    }

    void DoInitialize() override
    {
        StockPhy::DoInitialize();
        const auto device =
            this->GetDevice() ? this->GetDevice()->template GetObject<WifiNetDevice>() : nullptr;
        if (m_scheme != STOCK_SCHEME && device && device->GetRemoteStationManager())
        {
            MapStockModes(*device->GetRemoteStationManager(),
                          m_scheme,
                          GetWidthMhz(),
                          this->GetDefaultMode());
        }
        GetModel()->Attach(this, this->m_currentEvent);
        GetModel()->Start();
    }

    Ptr<CodedOfdmErrorRateModel> GetModel() const
    {
        const auto model = DynamicCast<CodedOfdmErrorRateModel>(this->GetOwnErrorRateModel());
        Require(PeekPointer(model) != nullptr,
                "ErrorRateModel: ns-3's own models know neither scheme ",
                m_scheme,
                " nor its channel; allowed: ns3::CodedOfdmErrorRateModel, which the helper sets");
        return model;
    }

    uint32_t GetWidthMhz() const
    {
        return static_cast<uint32_t>(this->GetChannelWidth());
    }

    std::string m_scheme;
    std::string m_ladder;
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
