// SPDX-License-Identifier: GPL-2.0-only

#include "coded-ofdm-helper.h"

#include "../model/wifi/mode/mode-link-impl.h"
#include "../model/wifi/ns3-releases-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/coded-wifi-phy.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/scheme-modes.h"
#include "ns3/wifi-net-device.h"

namespace ns3
{

using namespace codedofdm;
using release::HelperAccess;

template <typename StockHelper>
BasicCodedOfdmHelper<StockHelper>::BasicCodedOfdmHelper(const std::string& scheme)
    : m_scheme(scheme)
{
    if (scheme != STOCK_SCHEME)
    {
        ParseScheme(scheme);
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
BasicCodedOfdmHelper<StockHelper>::SetNumber(const std::string& attribute,
                                             double value,
                                             double min,
                                             double max)
{
    Require(value >= min && value <= max,
            attribute,
            "=",
            value,
            ": out of range; allowed: ",
            min,
            " to ",
            max);
    HelperAccess::GetErrorModelFactory(*this).Set(attribute, DoubleValue(value));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetFading(const std::string& channel, double kFactor)
{
    SetNumber("KFactor", kFactor, 0, 1e9);
    GetSharedProfile(channel, kFactor, 20);
    HelperAccess::GetErrorModelFactory(*this).Set("Channel", StringValue(channel));
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetEnvironmentSpeed(double speed)
{
    SetNumber("MinSpeed", speed, 0, 2000);
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetErrorModel(const std::string& method)
{
    GetErrorMethod(method);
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
    SetNumber("OscillatorError", ppm, -1000, 1000);
    SetNumber("OscillatorTolerance", tolerancePpm, 0, 1000);
}

template <typename StockHelper>
void
BasicCodedOfdmHelper<StockHelper>::SetCfoResidual(double share)
{
    SetNumber("CfoResidual", share, 0, 1);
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
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    PointerValue model;
    Require(wifi && wifi->GetPhy() &&
                wifi->GetPhy()->GetAttributeFailSafe("CodedOfdmErrorRateModel", model),
            "GetCodedOfdmErrorRateModel(): the device was not installed with CodedOfdmHelper");
    return model.Get<CodedOfdmErrorRateModel>();
}

} // namespace ns3
