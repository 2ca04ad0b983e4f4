// SPDX-License-Identifier: GPL-2.0-only

#include "coded-ofdm-helper.h"

#include "../model/base/value-checks-impl.h"
#include "../model/wifi/coded-phy-entity-impl.h"
#include "../model/wifi/error-model/device-radio-impl.h"
#include "../model/wifi/error-model/error-method-impl.h"
#include "../model/wifi/fading/channel-recorder-impl.h"
#include "../model/wifi/fading/shared-air-impl.h"
#include "../model/wifi/frame-radiator-impl.h"
#include "helper-factories-impl.h"

#include "ns3/boolean.h"
#include "ns3/coded-wifi-phy.h"
#include "ns3/double.h"
#include "ns3/plain-text.h"
#include "ns3/pointer.h"
#include "ns3/script-error.h"
#include "ns3/tgn-propagation-loss-model.h"

namespace ns3
{

using namespace codedofdm;

namespace
{

template <typename StockHelper>
StockHelper
MakeStockHelper(uint8_t links)
{
    constexpr bool HAS_LINKS = std::is_constructible_v<StockHelper, uint8_t>;
    InScriptTerms(Surface::HELPER, nullptr, [&] {
        Require(links == 1 || (HAS_LINKS && links > 1),
                "the helper cannot have ",
                +links,
                " links; allowed: one, or more with CodedOfdmSpectrumHelper from ns-3.37 on");
    });
    if constexpr (HAS_LINKS)
    {
        return StockHelper(links);
    }
    else
    {
        return StockHelper();
    }
}

} // namespace

template <typename StockHelper>
BasicCodedOfdmHelper<StockHelper>::BasicCodedOfdmHelper(const std::string& scheme, uint8_t links)
    : StockHelper(MakeStockHelper<StockHelper>(links)),
      m_scheme(scheme)
{
    ExitOnUncaughtScriptError();

    if (scheme != STOCK_SCHEME)
    {
        InScriptTerms(Surface::HELPER, nullptr, [&] { ParseScheme(scheme); });
        InstallSchemeAirtime();
        RegisterModes(scheme);
    }
    for (ObjectFactory* phy : HelperFactories::OfPhys(*this))
    {
        phy->SetTypeId(std::is_same_v<StockHelper, YansWifiPhyHelper> ? GetYansPhyTypeId()
                                                                      : GetSpectrumPhyTypeId());
    }
    for (ObjectFactory* model : HelperFactories::OfErrorModels(*this))
    {
        *model = ObjectFactory(CodedOfdmErrorRateModel::GetTypeId().GetName());
    }
    this->Set("Scheme", StringValue(scheme));
    this->DisablePreambleDetectionModel();
}

template <typename StockHelper>
ObjectFactory&
BasicCodedOfdmHelper<StockHelper>::GetPhy(const char* call, size_t link)
{
    const auto phys = HelperFactories::OfPhys(*this);
    InScriptTerms(Surface::HELPER, nullptr, [&] {
        Require(link < phys.size(),
                call,
                "(): the helper has no link ",
                link,
                "; allowed: 0 to ",
                phys.size() - 1,
                ", or more links in its constructor");
    });
    return *phys[link];
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetModel(const std::string& attribute,
                                            const AttributeValue& value)
{
    for (ObjectFactory* model : HelperFactories::OfErrorModels(*this))
    {
        model->Set(attribute, value);
    }
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::WatchChannel(Ptr<Channel> channel)
{
    if (channel)
    {
        SharedAir::Of(channel)->WatchStreams();
    }
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetNumber(const char* call,
                                             const std::string& attribute,
                                             double value,
                                             double min,
                                             double max)
{
    InScriptTerms(Surface::HELPER, nullptr, [&] {
        RequireThat(value >= min && value <= max,
                    "{}(): {}={}: out of range; allowed: {} to {}",
                    call,
                    attribute,
                    value,
                    min,
                    max);
    });
    SetModel(attribute, DoubleValue(value));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetFading(const std::string& channel, double kFactor)
{
    SetNumber("SetFading", "KFactor", kFactor, 0, 1e9);
    InScriptTerms(Surface::HELPER, nullptr, [&] { ReadProfile(channel, kFactor, 20); });
    SetModel("Channel", StringValue(channel));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetFading(uint8_t link,
                                             const std::string& channel,
                                             double kFactor)
{
    GetPhy("SetFading", link);
    BasicCodedOfdmHelper all = *this;
    all.SetFading(channel, kFactor);
    *HelperFactories::OfErrorModels(*this)[link] = *HelperFactories::OfErrorModels(all)[link];
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetFading(const Ptr<MatrixBasedChannelModel>& model)
{
    Require(PeekPointer(model) != nullptr, "SetFading(): the channel model is null");
    SetNumber("SetFading", "KFactor", 0, 0, 0);
    SetModel("Channel", StringValue(MATRIX_CHANNEL));
    this->Set("ChannelModel", PointerValue(model));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::EnableChannelTrace(const std::string& path,
                                                      const NetDeviceContainer& devices,
                                                      const Time& interval)
{
    RecordChannels(path, devices, interval);
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetPathLoss(const std::string& model, bool hasShadowing)
{
    InScriptTerms(Surface::HELPER, nullptr, [&] { TgnPropagationLossModel::CheckModel(model); });
    this->Set("PathLoss", StringValue(model));
    this->Set("Shadowing", BooleanValue(hasShadowing));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetTgnModel(const std::string& model)
{
    SetPathLoss(model);
    SetFading(EndsWith(model, "-los") ? model : model + "-auto");
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetSpectrum(const std::string& spectrum)
{
    InScriptTerms(Surface::HELPER, nullptr, [&] {
        IsOwnSpectrum(spectrum, std::is_same_v<StockHelper, SpectrumWifiPhyHelper>);
    });
    this->Set("Spectrum", StringValue(spectrum));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetEnvironmentSpeed(double speed)
{
    SetNumber("SetEnvironmentSpeed", "MinSpeed", speed, 0, 2000);
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetAntennaCorrelation(const std::string& correlation)
{
    SetModel("Correlation", StringValue(correlation));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetInterference(const std::string& name)
{
    InScriptTerms(Surface::HELPER, nullptr, [&] { IsFlatInterference(name); });
    SetModel("Interference", StringValue(name));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetRadio(const std::string& radio)
{
    InScriptTerms(Surface::HELPER, nullptr, [&] {
        const DeviceRadio checked(radio.empty() ? "typical" : radio);
    });
    SetModel("Radio", StringValue(radio));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetRadio(uint8_t link, const std::string& radio)
{
    GetPhy("SetRadio", link);
    BasicCodedOfdmHelper all = *this;
    all.SetRadio(radio);
    *HelperFactories::OfErrorModels(*this)[link] = *HelperFactories::OfErrorModels(all)[link];
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::EnableSubcarrierGains()
{
    SetModel("TraceChannel", BooleanValue(true));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetErrorModel(const std::string& method)
{
    InScriptTerms(Surface::HELPER, nullptr, [&] { GetErrorMethod(method); });
    SetModel("Method", StringValue(method));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetTable(const std::string& file)
{
    SetModel("Table", StringValue(file));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetOscillatorError(double ppm, double tolerancePpm)
{
    SetNumber("SetOscillatorError", "OscillatorError", ppm, -1000, 1000);
    SetNumber("SetOscillatorError", "OscillatorTolerance", tolerancePpm, 0, 1000);
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetCfoResidual(double share)
{
    SetNumber("SetCfoResidual", "CfoResidual", share, 0, 1);
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetLadder(const std::string& modes)
{
    this->Set("Ladder", StringValue(modes));
}

template <typename StockHelper>
WifiMode
BasicCodedOfdmHelper<StockHelper>::GetMode(const std::string& modulation,
                                           const std::string& fec,
                                           uint32_t widthMhz) const
{
    Require(m_scheme != STOCK_SCHEME,
            "GetMode(): the scheme stock has ns-3's own modes; allowed: their names, such as "
            "OfdmRate54Mbps");
    return GetSchemeMode(m_scheme, modulation, fec, widthMhz);
}

template class BasicCodedOfdmHelper<YansWifiPhyHelper>;
template class BasicCodedOfdmHelper<SpectrumWifiPhyHelper>;

Ptr<CodedOfdmErrorRateModel>
GetCodedOfdmErrorRateModel(const Ptr<NetDevice>& device, uint8_t phy)
{
    const auto phys = release::GetPhys(device);
    PointerValue model;
    Require(phy < phys.size() && phys[phy]->GetAttributeFailSafe("CodedOfdmErrorRateModel", model),
            "GetCodedOfdmErrorRateModel(): the device has no such PHY from CodedOfdmHelper");
    return model.Get<CodedOfdmErrorRateModel>();
}

} // namespace ns3
