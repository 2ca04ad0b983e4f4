// SPDX-License-Identifier: GPL-2.0-only

// 802.11ax OFDMA, with ns-3's own scheduler.

#include "wifi-fixture.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/enum.h"
#include "ns3/he-phy.h"
#include "ns3/qos-txop.h"
#include "ns3/wifi-acknowledgment.h"
#include "ns3/wifi-mac.h"

#include <algorithm>

namespace ns3::codedofdm::test
{
namespace
{

#if CODED_OFDM_NS3_MINOR >= 37

/** An access point, node 0, and four stations that have associated with it. */
class Cell : public Testbed
{
  public:
    static constexpr uint32_t STATIONS = 4;
    static constexpr double READY_S = 0.5;

    /** \param beforeStation told each station's node */
    Cell(SpectrumWifiPhyHelper& phy,
         uint32_t widthMhz,
         double snrDb,
         const std::function<void(uint32_t)>& beforeStation = {},
         const std::string& manager = "")
        : Testbed(STATIONS + 1)
    {
        Config::SetDefault("ns3::WifiDefaultAckManager::DlMuAckSequenceType",
                           EnumValue(WifiAcknowledgment::DL_MU_AGGREGATE_TF));
        for (uint32_t a = 0; a <= STATIONS; ++a)
        {
            for (uint32_t b = 0; b < a; ++b)
            {
                SetSnr(a, b, snrDb);
            }
        }
        wifi.SetStandard(WIFI_STANDARD_80211ax);
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     StringValue("HeMcs3"),
                                     "ControlMode",
                                     StringValue("OfdmRate6Mbps"));
        if (!manager.empty())
        {
            wifi.SetRemoteStationManager(manager);
        }
        release::SetChannelWidth(phy, widthMhz);
        mac.SetType("ns3::ApWifiMac", "EnableBeaconJitter", BooleanValue(false));
        mac.SetMultiUserScheduler("ns3::RrMultiUserScheduler",
                                  "EnableUlOfdma",
                                  BooleanValue(true),
                                  "EnableBsrp",
                                  BooleanValue(true),
                                  "AccessReqInterval",
                                  TimeValue(MilliSeconds(5)));
        Install(phy, 1);
        mac.SetType("ns3::StaWifiMac");
        for (uint32_t node = 1; node <= STATIONS; ++node)
        {
            if (beforeStation)
            {
                beforeStation(node);
            }
            Install(phy, 1);
        }
        // The scheduler serves only those that have a Block Ack agreement.
        for (uint32_t node = 1; node <= STATIONS; ++node)
        {
            Unicast(0, node, 0.3 + 0.04 * node, 3, 0, 200);
            Unicast(node, 0, 0.32 + 0.04 * node, 3, 0, 200);
        }
        Run(READY_S);
        // From here on the stations leave the channel to the access point's triggers.
        for (uint32_t node = 1; node <= STATIONS; ++node)
        {
            const auto txop =
                DynamicCast<WifiNetDevice>(devices.Get(node))->GetMac()->GetQosTxop(AC_BE);
            txop->SetMuAifsn(0, 0);
            txop->SetMuEdcaTimer(Seconds(10), 0);
            txop->StartMuEdcaTimerNow(0);
        }
        for (uint32_t node = 0; node <= STATIONS; ++node)
        {
            sent[node].clear();
            receivedS[node].clear();
            frames[node].clear();
        }
    }

    ~Cell()
    {
        Config::SetDefault("ns3::WifiDefaultAckManager::DlMuAckSequenceType",
                           EnumValue(WifiAcknowledgment::DL_MU_BAR_BA_SEQUENCE));
    }

    Cell(const Cell&) = delete;
    Cell& operator=(const Cell&) = delete;

    /** The time that nine tenths of so many packets to and from each station take. */
    double Deliver(uint32_t down, uint32_t up)
    {
        for (uint32_t node = 1; node <= STATIONS; ++node)
        {
            Unicast(0, node, 0, down, 0, 800);
            Unicast(node, 0, 0, up, 0, 800);
        }
        Run(READY_S + 0.45);
        std::vector<double> timesS;
        for (const auto& own : receivedS)
        {
            timesS.insert(timesS.end(), own.begin(), own.end());
        }
        std::sort(timesS.begin(), timesS.end());
        const size_t most = STATIONS * (down + up) * 9 / 10;
        return timesS.size() >= most ? timesS[most - 1] - READY_S : HUGE_VAL;
    }

    /** Of data MPDUs that this node sent in multi-user frames. */
    size_t CountInUnits(uint32_t node) const
    {
        size_t mpdus = 0;
        for (const Sent& frame : sent[node])
        {
            mpdus += frame.txVector.IsMu() && frame.header.HasData() ? frame.mpdus : 0;
        }
        return mpdus;
    }
};

CODED_OFDM_TEST("wifi-ofdma", "at a high SNR it takes as long as with ns-3's own PHY, down and up")
{
    for (const uint32_t widthMhz : {20, 80})
    {
        const auto getTimeS = [&](SpectrumWifiPhyHelper& phy) {
            Cell cell(phy, widthMhz, 55);
            const double timeS = cell.Deliver(100, 100);
            CHECK(cell.CountInUnits(0) > 50 && cell.CountInUnits(1) > 50,
                  cell.CountInUnits(0),
                  " down and ",
                  cell.CountInUnits(1),
                  " up");
            return timeS;
        };
        SpectrumWifiPhyHelper own;
        CodedOfdmSpectrumHelper ours("stock");
        ours.SetFading("tgn-d");
        CHECK_NEAR(getTimeS(ours) / getTimeS(own), 1, 0.03, widthMhz, " MHz");
    }
}

CODED_OFDM_TEST("wifi-ofdma", "every scheme delivers on resource units, by each method")
{
    for (const auto& [scheme, method, radio] : {std::tuple{"pcc", "fading", "ideal"},
                                                {"pcc", "waveform", "ideal"},
                                                {"pcc", "table", "ideal"},
                                                {"ofdm", "waveform", "typical"},
                                                {"pcc", "fading", "typical"},
                                                {"overlap-pcc", "waveform", "ideal"},
                                                {"hc", "fading", "ideal"},
                                                {"rc", "waveform", "ideal"},
                                                {"pc", "fading", "ideal"},
                                                {"dcm", "fading", "typical"}})
    {
        CodedOfdmSpectrumHelper phy(scheme);
        phy.SetErrorModel(method);
        phy.SetRadio(radio);
        phy.SetFading(method == std::string("table") ? "awgn" : "tgn-b");
        Cell cell(phy, 20, 45);
        CHECK(std::isfinite(cell.Deliver(40, 40)), scheme, " by ", method);
        CHECK(cell.CountInUnits(0) > 0 && cell.CountInUnits(1) > 0, scheme, " by ", method);
        CHECK(cell.frames[1].back().mode.GetUniqueName() ==
                  (scheme == std::string("ofdm") ? "" : Concat(scheme, "-")) + "HeMcs3",
              cell.frames[1].back().mode);
    }
}

CODED_OFDM_TEST("wifi-ofdma",
                "a scheme's unit lasts as long as its symbols, padded to the standard's")
{
    CodedOfdmSpectrumHelper phy("pcc");
    Cell cell(phy, 20, 45);
    cell.Deliver(10, 0);
    const auto frame = std::find_if(cell.sent[0].begin(), cell.sent[0].end(), [](const Sent& sent) {
        return sent.txVector.IsDlMu() && sent.txVector.GetHeMuUserInfoMap().size() == 4;
    });
    // 52 tones are 24 pairs and 2 of pilots; 16QAM at rate 1/2 puts 48 bits on them, in 12.8 us.
    const double symbols = std::ceil((8.0 * frame->bytes + 22) / 48);
    const double stepUs = 12.8 + release::GetGuardNs(frame->txVector) / 1e3;
    const double preambleUs =
        1e6 * WifiPhy::CalculatePhyPreambleAndHeaderDuration(frame->txVector).GetSeconds();
    CHECK_NEAR(frame->durationUs - preambleUs,
               stepUs * std::ceil(12.8 * symbols / stepUs),
               1e-3,
               "");
}

CODED_OFDM_TEST("wifi-ofdma", "each user is judged on its own unit of its own channel")
{
    CodedOfdmSpectrumHelper phy("stock");
    phy.SetFading("tgn-e");
    phy.SetRadio("ideal");

    phy.SetEnvironmentSpeed(0);
    Cell cell(phy, 20, 45);
    cell.Deliver(10, 0);
    // 802.11ax, Table 27-7: the four units of 52 tones start at these.
    std::set<int> used;
    for (uint32_t node = 1; node <= Cell::STATIONS; ++node)
    {
        const auto frame =
            std::find_if(cell.frames[node].begin(), cell.frames[node].end(), [](const auto& info) {
                return info.subchannelSinrs.size() == 48;
            });
        for (const int first : {-121, -68, 17, 70})
        {
            const auto gains =
                GetToneGains(cell, 0, node, 0, {first, first + 25, first + 51}, 78125);
            // ns-3 takes the noise of 52 of 242 tones over 4 of 20 MHz.
            const auto fits = [&](size_t place, size_t tone) {
                return std::abs(ToDb(frame->subchannelSinrs[place] / gains[tone]) - 45 -
                                ToDb(52 / 242.0 * 5)) < 0.1;
            };
            if (frame != cell.frames[node].end() && fits(0, 0) && fits(23, 1) && fits(47, 2))
            {
                used.insert(first);
            }
        }
    }
    CHECK(used.size() == 4, used.size());
}

CODED_OFDM_TEST("wifi-ofdma",
                "a station that is off tune leaks into its neighbours, and pcc far less")
{
    // Station 1 alone is off, by a tenth of a spacing. The worst subcarrier of the others tells.
    const auto getWorstDb = [](const std::string& scheme, double cfo) {
        CodedOfdmSpectrumHelper phy(scheme);
        phy.SetFading("awgn");
        phy.SetRadio("ideal");

        Cell cell(phy, 20, 60, [&](uint32_t node) {
            phy.SetOscillatorError(node == 1 ? cfo * 78125 / 5180 : 0);
        });
        cell.Deliver(60, 60);
        double worstDb = 100;
        for (const CodedOfdmFrameInfo& frame : cell.frames[0])
        {
            const auto& sinrs = frame.subchannelSinrs;
            const bool isNeighbour =
                frame.senderNodeId != cell.nodes.Get(1)->GetId() && sinrs.size() <= 48;
            worstDb = isNeighbour
                          ? std::min(worstDb, ToDb(*std::min_element(sinrs.begin(), sinrs.end())))
                          : worstDb;
        }
        return worstDb;
    };
    // A null tone lies between the units: the sum of (sin(pi e) / pi / (d - e))^2 from d = 2 to 53.
    double leak = 0;
    for (int d = 2; d <= 53; ++d)
    {
        leak += std::pow(std::sin(0.1 * PI) / PI / (d - 0.1), 2);
    }
    const double ofdmDb = getWorstDb("ofdm", 0.1);
    CHECK_NEAR(ofdmDb, -ToDb(leak), 1, "");
    CHECK(getWorstDb("ofdm", 0) > 59, "in tune");
    CHECK(getWorstDb("pcc", 0.1) > ofdmDb + 15, "pcc");
}

CODED_OFDM_TEST("wifi-ofdma",
                "in deep fades the waveform loses as much as the abstraction, down and up")
{
    // Stations lose their part of a frame here while others answer it, which crashes ns-3's entity.
    const auto getPers = [](const char* method) {
        CodedOfdmSpectrumHelper phy("stock");
        phy.SetErrorModel(method);
        phy.SetFading("tgn-d");
        phy.SetEnvironmentSpeed(2);
        phy.SetOscillatorError(0, 0.5);
        Cell cell(phy, 20, 40);
        for (uint32_t node = 1; node <= Cell::STATIONS; ++node)
        {
            cell.SetSnr(0, node, 12);
        }
        cell.Deliver(300, 300);
        std::vector<CodedOfdmFrameInfo> down;
        for (uint32_t node = 1; node <= Cell::STATIONS; ++node)
        {
            down.insert(down.end(), cell.frames[node].begin(), cell.frames[node].end());
        }
        return std::pair{GetMeanPer(down), GetMeanPer(cell.frames[0])};
    };
    // Each run meets about a hundred fades, at other times.
    const auto [down, up] = getPers("waveform");
    const auto [modelDown, modelUp] = getPers("fading");
    CHECK(down > 0.05 && up > 0.05, down, " and ", up);
    CHECK_NEAR(modelDown, down, 3 * std::sqrt(2 * down * (1 - down) / 100), "down");
    CHECK_NEAR(modelUp, up, 3 * std::sqrt(2 * up * (1 - up) / 100), "up");
}

CODED_OFDM_TEST("wifi-ofdma", "under waveform, uplink users in tune do not disturb each other")
{
    const auto getTimeS = [](SpectrumWifiPhyHelper& phy) {
        return Cell(phy, 20, 45).Deliver(60, 60);
    };
    SpectrumWifiPhyHelper own;
    const double ownS = getTimeS(own);
    for (const char* radio :
         {"ideal:estimator=practical", "ideal:transmitFilter=low-pass", "typical"})
    {
        CodedOfdmSpectrumHelper phy("stock");
        phy.SetRadio(radio);
        phy.SetErrorModel("waveform");
        CHECK_NEAR(getTimeS(phy) / ownS, 1, 0.05, radio);
    }
}

CODED_OFDM_TEST("wifi-ofdma", "a gain that the script sets during a multi-user frame stays")
{
    CodedOfdmSpectrumHelper phy("stock");
    Cell cell(phy, 20, 45, {}, "ns3::IdealWifiManager");
    const auto accessPoint = cell.GetPhy(0);
    bool isSet = false;
    for (int step = 0; step < 400; ++step)
    {
        release::Schedule(MicroSeconds(50) * step, [&] {
            CHECK(accessPoint->GetTxGain() == (isSet ? -6 : 0), "the script's own");
            if (!isSet && accessPoint->IsStateTx() && cell.sent[0].back().txVector.IsDlMu())
            {
                accessPoint->SetTxGain(-6);
                isSet = true;
            }
        });
    }
    cell.Deliver(40, 0);
    CHECK(isSet && accessPoint->GetTxGain() == -6, accessPoint->GetTxGain());
}

CODED_OFDM_TEST("wifi-ofdma", "random cells with weak and hidden stations run to their end")
{
    constexpr int CELLS = 6;
    Random random(13);
    const auto pick = [&random](const auto& choices) {
        return *(choices.begin() + random.GetIndex(choices.size()));
    };
    for (int trial = 0; trial < CELLS; ++trial)
    {
        const char* scheme = pick(std::array{"stock", "pcc", "hc", "rc", "dcm"});
        const uint32_t antennas = 1 + random.GetIndex(2);
        CodedOfdmSpectrumHelper phy(scheme);
        phy.SetFading(pick(std::array{"tgn-b", "tgn-e", "rayleigh"}));
        phy.SetEnvironmentSpeed(3 * random.GetUniform());
        phy.SetRadio(pick(std::array{"ideal", "ideal", "typical"}));
        phy.Set("Antennas", UintegerValue(antennas));
        phy.Set("MaxSupportedTxSpatialStreams", UintegerValue(antennas));
        phy.Set("MaxSupportedRxSpatialStreams", UintegerValue(antennas));
        const uint32_t widthMhz = pick(std::array{20, 20, 40});
        const char* manager =
            pick(std::array{"", "", "ns3::MinstrelHtWifiManager", "ns3::EffectiveSnrWifiManager"});
        Cell cell(phy, widthMhz, 45, {}, manager);
        for (uint32_t node = 2; node <= Cell::STATIONS; ++node)
        {
            cell.SetSnr(0, node, 5 + 25 * random.GetUniform());
            cell.SetSnr(node - 1, node, 30 * random.GetUniform() - 10);
        }
        cell.Deliver(20, 20);
        CHECK(!cell.receivedS[1].empty() && !cell.receivedS[0].empty(),
              "trial ",
              trial,
              ", ",
              scheme,
              " ",
              manager);
    }
}

CODED_OFDM_TEST("wifi-ofdma", "multi-user MIMO is refused")
{
    CodedOfdmSpectrumHelper phy("stock");
    Cell cell(phy, 20, 45);
    cell.Deliver(10, 0);
    WifiTxVector txVector =
        std::find_if(cell.sent[0].begin(), cell.sent[0].end(), [](const Sent& sent) {
            return sent.txVector.IsDlMu() && sent.txVector.GetHeMuUserInfoMap().size() == 4;
        })->txVector;
    txVector.SetRu(txVector.GetRu(1), 2);
    const WifiConstPsduMap psdus{
        {1, Create<WifiPsdu>(Create<Packet>(100), WifiMacHeader(WIFI_MAC_QOSDATA))}};
    CHECK_REFUSES("multi-user MIMO",
                  cell.GetPhy(0)
                      ->GetPhyEntity(WIFI_MOD_CLASS_HE)
                      ->BuildPpdu(psdus, txVector, MilliSeconds(1)));
}

#endif

} // namespace
} // namespace ns3::codedofdm::test
