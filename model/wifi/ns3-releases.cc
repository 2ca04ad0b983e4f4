// SPDX-License-Identifier: GPL-2.0-only

#include "ns3-releases-impl.h"
#include "private-access-impl.h"

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/object-ptr-container.h"
#include "ns3/rng-stream.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::codedofdm::release
{

CODED_OFDM_EXPOSE(PhyInterference, WifiPhy::m_interference);
CODED_OFDM_EXPOSE(PhyReception, WifiPhy::m_currentEvent);
CODED_OFDM_EXPOSE(PhyRandom, WifiPhy::m_random);
CODED_OFDM_EXPOSE(RandomStream, RandomVariableStream::Peek);
CODED_OFDM_EXPOSE(NoiseFigure, InterferenceHelper::m_noiseFigure);
#if CODED_OFDM_NS3_MINOR <= 38
CODED_OFDM_EXPOSE(PowerSteps, InterferenceHelper::m_niChangesPerBand);
#elif CODED_OFDM_NS3_MINOR <= 48
CODED_OFDM_EXPOSE(PowerSteps, InterferenceHelper::m_niChanges);
#else
CODED_OFDM_EXPOSE(PowerSteps, InterferenceHelper::m_bandStates);
#endif
#if CODED_OFDM_NS3_MINOR <= 35
CODED_OFDM_EXPOSE(StaticEntities, WifiPhy::m_staticPhyEntities);
#else
CODED_OFDM_EXPOSE(StaticEntities, WifiPhy::GetStaticPhyEntities);
#endif

namespace
{

/** What a container attribute holds. The module does not link with WAVE, whose device has two. */
template <typename Item>
std::vector<Ptr<Item>>
GetItems(const NetDevice& device, const std::string& attribute)
{
    ObjectPtrContainerValue value;
    std::vector<Ptr<Item>> items;
    if (device.GetAttributeFailSafe(attribute, value))
    {
        for (auto entry = value.Begin(); entry != value.End(); ++entry)
        {
            items.push_back(DynamicCast<Item>(entry->second));
        }
    }
    return items;
}

const InterferenceHelper&
GetInterference(const WifiPhy& phy)
{
#if CODED_OFDM_NS3_MINOR <= 35
    return phy.*PhyInterference();
#else
    return *(phy.*PhyInterference());
#endif
}

/** To 8 b/s, since ns-3 takes a rate that ends in the bits of 121 to 127 for a BSS selector. */
uint64_t
RoundRate(double bps)
{
    return 8 * static_cast<uint64_t>(std::llround(bps / 8));
}

/** ns-3.35 makes no callback of a lambda. */
template <typename Result, typename... Arguments>
Callback<Result, Arguments...>
ToCallback(std::function<Result(Arguments...)> function)
{
    struct Holder : SimpleRefCount<Holder>
    {
        Result Call(Arguments... arguments)
        {
            return held(arguments...);
        }

        std::function<Result(Arguments...)> held;
    };

    const auto holder = Create<Holder>();
    holder->held = std::move(function);
    return MakeCallback(&Holder::Call, holder);
}

} // namespace

EntityMap&
GetStaticEntities()
{
#if CODED_OFDM_NS3_MINOR <= 35
    return *StaticEntities();
#else
    return StaticEntities()();
#endif
}

std::vector<Ptr<WifiPhy>>
GetPhys(const Ptr<NetDevice>& device)
{
    const auto wifi = DynamicCast<WifiNetDevice>(device);
#if CODED_OFDM_NS3_MINOR <= 35
    return wifi && wifi->GetPhy() ? std::vector{wifi->GetPhy()}
                                  : GetItems<WifiPhy>(*device, "PhyEntities");
#else
    return wifi ? wifi->GetPhys() : std::vector<Ptr<WifiPhy>>();
#endif
}

std::vector<Ptr<Mac>>
GetMacs(const WifiPhy& phy)
{
    const Ptr<NetDevice> device = phy.GetDevice();
    auto macs = device ? GetItems<Mac>(*device, "MacEntities") : std::vector<Ptr<Mac>>();
    if (const auto wifi = DynamicCast<WifiNetDevice>(device);
        macs.empty() && wifi && wifi->GetMac())
    {
        macs.push_back(DynamicCast<Mac>(wifi->GetMac()));
    }
    return macs;
}

Ptr<ErrorRateModel>
GetErrorRateModel(const WifiPhy& phy)
{
    const auto& interference = phy.*PhyInterference();
#if CODED_OFDM_NS3_MINOR <= 35
    return interference.GetErrorRateModel();
#else
    return interference ? interference->GetErrorRateModel() : nullptr;
#endif
}

double
PeekDraw(const WifiPhy& phy)
{
    RngStream copy(*((*(phy.*PhyRandom())).*RandomStream())());
    return copy.RandU01();
}

bool
IsPunctured([[maybe_unused]] const WifiTxVector& txVector)
{
#if CODED_OFDM_NS3_MINOR <= 35
    return false;
#else
    const std::vector<bool>& isInactive = txVector.GetInactiveSubchannels();
    return std::count(isInactive.begin(), isInactive.end(), true) > 0;
#endif
}

const Ptr<Event>&
GetReception(const WifiPhy& phy)
{
    return phy.*PhyReception();
}

double
GetNoiseDensity(const WifiPhy& phy)
{
    return 1.3803e-23 * 290 * 1e6 * (GetInterference(phy).*NoiseFigure());
}

void
ListSignals(const WifiPhy& phy, const Event& reception, std::vector<const Event*>& signals)
{
#if CODED_OFDM_NS3_MINOR <= 42
    const auto& bands = reception.GetRxPowerWPerBand();
#else
    const auto& bands = reception.GetRxPowerPerBand();
#endif
    // Each band lists every signal, and keeps its end where it has forgotten its start.
    signals.clear();
    const auto& band = (GetInterference(phy).*PowerSteps()).at(bands.begin()->first);
#if CODED_OFDM_NS3_MINOR <= 48
    for (const auto& [time, step] : band)
#else
    for (const auto& [time, step] : band.niChanges)
#endif
    {
        if (const Event* signal = PeekPointer(step.GetEvent());
            signal != nullptr && time == signal->GetEndTime() && time > signal->GetStartTime())
        {
            signals.push_back(signal);
        }
    }
}

UnitPlace
GetUnitPlace(const WifiTxVector& txVector, uint16_t staId, uint8_t primaryIndex)
{
    auto unit = txVector.GetRu(staId);
    const auto width = txVector.GetChannelWidth();
#if CODED_OFDM_NS3_MINOR <= 37
    unit.SetPhyIndex(width, primaryIndex);
    const auto runs = HeRu::GetSubcarrierGroup(width, unit.GetRuType(), unit.GetPhyIndex());
#elif CODED_OFDM_NS3_MINOR <= 44
    const auto runs =
        HeRu::GetSubcarrierGroup(width, unit.GetRuType(), unit.GetPhyIndex(width, primaryIndex));
#else
    const auto runs = WifiRu::GetSubcarrierGroup(width,
                                                 WifiRu::GetRuType(unit),
                                                 WifiRu::GetPhyIndex(unit, width, primaryIndex),
                                                 txVector.GetModulationClass());
#endif
    UnitPlace place{runs.front().first, runs.back().second, 0};
    for (const auto& [first, last] : runs)
    {
        place.tones += last - first + 1;
    }
    return place;
}

WifiMode
CreateMcs([[maybe_unused]] const std::string& name,
          WifiMode stock,
          [[maybe_unused]] const std::function<WifiMode()>& getLikeMode,
          [[maybe_unused]] const std::function<uint16_t()>& getConstellationSize,
          [[maybe_unused]] const std::function<double(const WifiTxVector&, uint16_t)>& getDataBps)
{
#if CODED_OFDM_NS3_MINOR <= 35
    return stock;
#else
    using Rate = std::function<uint64_t(const WifiTxVector&, uint16_t)>;
    const Rate getData = [=](const WifiTxVector& txVector, uint16_t staId) {
        return RoundRate(getDataBps(txVector, staId));
    };
    const Rate getCoded = [=](const WifiTxVector& txVector, uint16_t staId) {
        const WifiMode like = getLikeMode();
        return RoundRate(getDataBps(txVector, staId) * static_cast<double>(like.GetPhyRate(40)) /
                         static_cast<double>(like.GetDataRate(40)));
    };
    return WifiModeFactory::CreateWifiMcs(
        name,
        stock.GetMcsValue(),
        stock.GetModulationClass(),
        false,
        ToCallback(std::function([=] { return getLikeMode().GetCodeRate(); })),
        ToCallback(getConstellationSize),
        ToCallback(getCoded),
        ToCallback(getData),
        ToCallback(std::function([=] { return getLikeMode().GetNonHtReferenceRate(); })),
        // Managers tell a valid MCS by its name, and would miss one that this forbade.
        MakeCallback(&OfdmPhy::IsAllowed));
#endif
}

WifiMode
CreateOfdmMode(const std::string& name,
               WifiModulationClass modulationClass,
               bool isMandatory,
               WifiCodeRate codeRate,
               uint16_t constellationSize,
               double codeRatio,
               const std::function<double()>& getDataBps)
{
    const auto getData = [=](auto&&...) { return RoundRate(getDataBps()); };
    const auto getCoded = [=](auto&&...) { return RoundRate(getDataBps() / codeRatio); };
    using Rate = std::function<uint64_t(const WifiTxVector&, uint16_t)>;
#if CODED_OFDM_NS3_MINOR <= 35
    using RateAt = std::function<uint64_t(uint16_t, uint16_t, uint8_t)>;
#endif
    return WifiModeFactory::CreateWifiMode(
        name,
        modulationClass,
        isMandatory,
        ToCallback(std::function([=] { return codeRate; })),
        ToCallback(std::function([=] { return constellationSize; })),
#if CODED_OFDM_NS3_MINOR <= 35
        ToCallback(RateAt(getCoded)),
        ToCallback(Rate(getCoded)),
        ToCallback(RateAt(getData)),
        ToCallback(Rate(getData)),
        MakeCallback(&OfdmPhy::IsModeAllowed));
#else
        ToCallback(Rate(getCoded)),
        ToCallback(Rate(getData)),
        MakeCallback(&OfdmPhy::IsAllowed));
#endif
}

} // namespace ns3::codedofdm::release
