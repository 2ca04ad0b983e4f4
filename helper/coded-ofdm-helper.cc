// SPDX-License-Identifier: GPL-2.0-only

#include "coded-ofdm-helper.h"

#include "../model/base/value-checks-impl.h"
#include "../model/wifi/coded-phy-entity-impl.h"
#include "../model/wifi/error-model/device-radio-impl.h"
#include "../model/wifi/error-model/error-method-impl.h"
#include "../model/wifi/fading/channel-recorder-impl.h"
#include "../model/wifi/fading/shared-air-impl.h"
#include "../model/wifi/frame-radiator-impl.h"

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
using release::HelperAccess;

template <typename StockHelper>
BasicCodedOfdmHelper<StockHelper>::BasicCodedOfdmHelper(const std::string& scheme, uint8_t links)
    : m_scheme(scheme)
{
    ExitOnUncaughtScriptError();
    CheckLinks("CodedOfdmHelper", links);
    if (scheme != STOCK_SCHEME)
    {
        InScriptTerms(Surface::HELPER, nullptr, [&] { ParseScheme(scheme); });
        InstallSchemeAirtime();
        RegisterModes(scheme);
    }
    HelperAccess::GetPhyFactory(*this).SetTypeId(std::is_same_v<StockHelper, YansWifiPhyHelper>
                                                     ? GetYansPhyTypeId()
                                                     : GetSpectrumPhyTypeId());
    HelperAccess::GetErrorModelFactory(*this) = ObjectFactory();
    HelperAccess::GetErrorModelFactory(*this).SetTypeId(CodedOfdmErrorRateModel::GetTypeId());
    this->Set("Scheme", StringValue(scheme));
    this->DisablePreambleDetectionModel();
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::CheckLinks(const char* call, unsigned links)
{
    InScriptTerms(Surface::HELPER, nullptr, [&] {
        Require(links == 1,
                call,
                "(): a multi-link device has no model here; allowed: one link, whose number is 0");
    });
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
        RequireBetween(Concat(call, "(): ", attribute, "="), value, min, max);
    });
    HelperAccess::GetErrorModelFactory(*this).Set(attribute, DoubleValue(value));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetFading(const std::string& channel, double kFactor)
{
    SetNumber("SetFading", "KFactor", kFactor, 0, 1e9);
    InScriptTerms(Surface::HELPER, nullptr, [&] { ReadProfile(channel, kFactor, 20); });
    HelperAccess::GetErrorModelFactory(*this).Set("Channel", StringValue(channel));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetFading(const Ptr<MatrixBasedChannelModel>& model)
{
    Require(PeekPointer(model) != nullptr, "SetFading(): the channel model is null");
    SetNumber("SetFading", "KFactor", 0, 0, 0);
    HelperAccess::GetErrorModelFactory(*this).Set("Channel", StringValue(MATRIX_CHANNEL));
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
    HelperAccess::GetErrorModelFactory(*this).Set("Correlation", StringValue(correlation));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetInterference(const std::string& name)
{
    InScriptTerms(Surface::HELPER, nullptr, [&] { IsFlatInterference(name); });
    HelperAccess::GetErrorModelFactory(*this).Set("Interference", StringValue(name));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetRadio(const std::string& radio)
{
    InScriptTerms(Surface::HELPER, nullptr, [&] {
        const DeviceRadio checked(radio.empty() ? "typical" : radio);
    });
    HelperAccess::GetErrorModelFactory(*this).Set("Radio", StringValue(radio));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetErrorModel(const std::string& method)
{
    InScriptTerms(Surface::HELPER, nullptr, [&] { GetErrorMethod(method); });
    HelperAccess::GetErrorModelFactory(*this).Set("Method", StringValue(method));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetTable(const std::string& file)
{
    HelperAccess::GetErrorModelFactory(*this).Set("Table", StringValue(file));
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
GetCodedOfdmErrorRateModel(const Ptr<NetDevice>& device)
{
    const auto phys = release::GetPhys(device);
    PointerValue model;
    Require(!phys.empty() && phys.front()->GetAttributeFailSafe("CodedOfdmErrorRateModel", model),
            "GetCodedOfdmErrorRateModel(): the device was not installed with CodedOfdmHelper");
    return model.Get<CodedOfdmErrorRateModel>();
}

} // namespace ns3
