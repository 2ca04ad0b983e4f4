// SPDX-License-Identifier: GPL-2.0-only

#include "effective-snr-wifi-manager.h"

#include "error-model/frame-judge-impl.h"
#include "ns3-releases-impl.h"

#include "ns3/script-error.h"
#include "ns3/traced-value.h"
#include "ns3/wifi-remote-station-manager.h"

#include <algorithm>
#include <utility>

namespace ns3::codedofdm
{

namespace
{

class EffectiveSnrManager : public release::RateManager<WifiRemoteStationManager>
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId typeId =
            TypeId("ns3::EffectiveSnrWifiManager")
                .SetParent<WifiRemoteStationManager>()
                .SetGroupName("CodedOfdm")
                .AddConstructor<EffectiveSnrManager>()
                .AddTraceSource("Rate",
                                "The rate of the last data frame, in b/s.",
                                MakeTraceSourceAccessor(&EffectiveSnrManager::m_rateBps),
                                "ns3::TracedValueCallback::Uint64");
        return typeId;
    }

  private:
    struct Peer : WifiRemoteStation
    {
        const Radio* radio{nullptr};
        uint32_t mpdus{1}; ///< in the last A-MPDU
        /** The MAC asks several times for one frame. */
        std::optional<std::pair<Time, uint32_t>> asked;
        WifiTxVector answer;
    };

    void DoInitialize() override
    {
        InScriptTerms(Surface::HELPER, PeekPointer(GetPhy()), [this] {
            m_air = PeekPointer(SharedAir::Of(GetPhy()->GetChannel()));
            m_radio = &m_air->GetRadio(GetPhy());
            Require(m_radio->judge != nullptr,
                    "EffectiveSnrWifiManager: needs to see the channel; allowed: a PHY from "
                    "CodedOfdmHelper");
            m_radio->wantsFeedback = true;
        });
        WifiRemoteStationManager::DoInitialize();
    }

    WifiTxVector MakeVector(WifiRemoteStation* peer,
                            WifiMode mode,
                            uint32_t widthMhz,
                            uint8_t streams = 1) const
    {
        const WifiModulationClass modulationClass = mode.GetModulationClass();
        WifiTxVector txVector;
        txVector.SetMode(mode);
        txVector.SetPreambleType(
            GetPreambleForTransmission(modulationClass, GetShortPreambleEnabled()));
        txVector.SetTxPowerLevel(GetDefaultTxPowerLevel());
        txVector.SetNss(streams);
        txVector.SetNTx(GetNumberOfAntennas());
        txVector.SetAggregation(GetAggregation(peer));
        txVector.SetChannelWidth(modulationClass < WIFI_MOD_CLASS_ERP_OFDM ? 22
                                 : modulationClass < WIFI_MOD_CLASS_HT     ? std::min(widthMhz, 20U)
                                 : modulationClass == WIFI_MOD_CLASS_HT    ? std::min(widthMhz, 40U)
                                                                           : widthMhz);
        const bool isShort = modulationClass >= WIFI_MOD_CLASS_HT &&
                             GetShortGuardIntervalSupported() &&
                             GetShortGuardIntervalSupported(peer);
        release::SetGuardNs(
            txVector,
            modulationClass >= WIFI_MOD_CLASS_HE
                ? release::ToNs(std::max(GetGuardInterval(peer), GetGuardInterval()))
            : isShort ? 400
                      : 800);
        txVector.SetLdpc(modulationClass >= WIFI_MOD_CLASS_HT &&
                         UseLdpcForDestination(GetAddress(peer)));
        return txVector;
    }

    /** The modes of the newest kind that both ends have, fastest first. */
    std::vector<WifiTxVector> ListChoices(WifiRemoteStation* peer, uint32_t widthMhz) const
    {
        const bool hasMcs = (GetHtSupported() && GetHtSupported(peer)) ||
                            (GetHeSupported() && GetHeSupported(peer));
        std::vector<WifiMode> modes;
        WifiModulationClass newest = WIFI_MOD_CLASS_UNKNOWN;
        for (uint8_t i = 0; i < (hasMcs ? GetNMcsSupported(peer) : GetNSupported(peer)); ++i)
        {
            modes.push_back(hasMcs ? GetMcsSupported(peer, i) : GetSupported(peer, i));
            newest = std::max(newest, modes.back().GetModulationClass());
        }
        const uint8_t most =
            hasMcs ? std::min(GetMaxNumberOfTransmitStreams(), GetNumberOfSupportedStreams(peer))
                   : 1;
        std::map<std::pair<uint64_t, int>, WifiTxVector, std::greater<>> byRate;
        for (const WifiMode mode : modes)
        {
            for (uint8_t streams = 1; streams <= most && mode.GetModulationClass() == newest;
                 ++streams)
            {
                if (const WifiTxVector txVector = MakeVector(peer, mode, widthMhz, streams);
                    txVector.IsValid() &&
                    (newest != WIFI_MOD_CLASS_HT || mode.GetMcsValue() / 8 + 1 == streams))
                {
                    byRate.emplace(std::pair{mode.GetDataRate(txVector), -streams}, txVector);
                }
            }
        }
        std::vector<WifiTxVector> choices;
        for (const auto& [rank, txVector] : byRate)
        {
            choices.push_back(txVector);
        }
        return choices;
    }

    WifiTxVector Choose(Peer& peer, uint32_t widthMhz) const
    {
        const auto choices = ListChoices(&peer, widthMhz);
        peer.radio = peer.radio ? peer.radio : m_air->FindRadio(GetAddress(&peer));
        if (peer.radio && !peer.radio->judge)
        {
            Warn("EffectiveSnrWifiManager cannot see the channel of a node from ns-3's own helper, "
                 "and sends to it in the slowest mode");
        }
        WifiTxVector best = choices.back();
        if (!peer.radio || !peer.radio->judge ||
            best.GetModulationClass() < WIFI_MOD_CLASS_ERP_OFDM)
        {
            return best;
        }
        double most = 0;
        for (const WifiTxVector& txVector : choices)
        {
            const auto bps = static_cast<double>(txVector.GetMode().GetDataRate(txVector));
            // An A-MPDU of as many MPDUs as the last, if they fit in the longest PPDU.
            const double mpdus = std::clamp(std::floor(5.4e-3 * bps / (8 * FULL_FRAME_BYTES)),
                                            1.0,
                                            1.0 * peer.mpdus);
            const double flawless =
                mpdus / (8 * FULL_FRAME_BYTES * mpdus / bps + EXCHANGE_OVERHEAD_S);
            if (flawless <= most)
            {
                break;
            }
            const double expected =
                flawless *
                peer.radio->judge->Predict(*m_radio, txVector, static_cast<size_t>(mpdus));
            // Where every mode fails, the slowest stays.
            if (expected > std::max(most, 1e-3 * flawless))
            {
                most = expected;
                best = txVector;
            }
        }
        return best;
    }

    WifiTxVector ChooseDataVector(WifiRemoteStation* station, uint32_t allowedMhz) override
    {
        auto& peer = *static_cast<Peer*>(station);
        const std::pair question{
            Simulator::Now(),
            std::min(allowedMhz, static_cast<uint32_t>(GetChannelWidth(station)))};
        if (std::exchange(peer.asked, question) != question)
        {
            peer.answer = InScriptTerms(Surface::HELPER, PeekPointer(GetPhy()), [&] {
                return Choose(peer, question.second);
            });
            m_rateBps = peer.answer.GetMode().GetDataRate(peer.answer);
        }
        return peer.answer;
    }

    WifiTxVector DoGetRtsTxVector(WifiRemoteStation* station) override
    {
        return MakeVector(station, GetDefaultMode(), release::GetWidthMhz(*GetPhy()));
    }

    WifiRemoteStation* DoCreateStation() const override
    {
        return new Peer;
    }

    void DoReportAmpduTxStatus(WifiRemoteStation* station,
                               uint16_t received,
                               uint16_t lost,
                               double /* rxSnr */,
                               double /* dataSnr */,
                               release::Width /* width */,
                               uint8_t /* streams */) override
    {
        // One more, so that a faster mode is credited with the longer aggregate that it allows.
        static_cast<Peer*>(station)->mpdus = received + lost + 1;
    }

    // clang-format off
    void DoReportRxOk(WifiRemoteStation*, double, WifiMode) override {}
    void DoReportRtsOk(WifiRemoteStation*, double, WifiMode, double) override {}
    void DoReportDataOk(WifiRemoteStation*, double, WifiMode, double, release::Width, uint8_t) override {}
    void DoReportRtsFailed(WifiRemoteStation*) override {}
    void DoReportDataFailed(WifiRemoteStation*) override {}
    void DoReportFinalRtsFailed(WifiRemoteStation*) override {}
    void DoReportFinalDataFailed(WifiRemoteStation*) override {}

    // clang-format on

    SharedAir* m_air{nullptr};
    Radio* m_radio{nullptr};
    TracedValue<uint64_t> m_rateBps{0};
};

[[maybe_unused]] const TypeId EFFECTIVE_SNR_TYPE = GetEffectiveSnrManagerTypeId();

} // namespace

TypeId
GetEffectiveSnrManagerTypeId()
{
    return EffectiveSnrManager::GetTypeId();
}

} // namespace ns3::codedofdm
