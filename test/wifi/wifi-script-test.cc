// SPDX-License-Identifier: GPL-2.0-only

// What a script may do with ns-3's own PHY helper, and in what order.

#include "wifi-fixture.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/file-access.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/scheme-modes.h"
#include "ns3/script-error.h"
#include "ns3/sta-wifi-mac.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-remote-station-manager.h"

#include <algorithm>

namespace ns3::codedofdm::test
{
namespace
{

CODED_OFDM_TEST("wifi-script", "a table or a profile that is rewritten between runs is read again")
{
    const std::string path = CreateTempDirFilename("sweep.csv");
    const auto run = [&](const std::string& text, const std::string& method) {
        WriteFileAtomically(path, text);
        Testbed bed(2);
        bed.SetSnr(0, 1, 20);
        CodedOfdmHelper phy("stock");
        phy.SetErrorModel(method);
        method == "table" ? phy.SetTable(path) : phy.SetFading("file:" + path);
        bed.Install(phy, 2);
        bed.Broadcast(0, 0.001);
        bed.Run(0.01);
        return bed.frames[1].at(0);
    };
    CHECK_NEAR(run("snr,per\n10,0.9\n20,0.3\n30,0.01\n", "table").per, 0.3, 1e-3, "first");
    CHECK_NEAR(run("snr,per\n10,0.9\n20,0.6\n30,0.01\n", "table").per, 0.6, 1e-3, "second");
    const auto getSpread = [&](const std::string& text) {
        const auto sinrs = run(text, "fading").subchannelSinrs;
        return *std::max_element(sinrs.begin(), sinrs.end()) /
               *std::min_element(sinrs.begin(), sinrs.end());
    };
    CHECK_NEAR(getSpread("delay_ns,power_db\n0,0\n"), 1, 1e-3, "flat");
    CHECK(getSpread("delay_ns,power_db\n0,0\n200,0\n") > 1.5, "selective");
    // One path of Rayleigh fading loses 6 Mb/s at 20 dB about once in a hundred; eight hardly ever.
    const double flatPer = run("delay_ns,power_db\n0,0\n", "closed-form").per;
    CHECK(run("delay_ns,power_db\n0,0\n200,0\n400,0\n", "closed-form").per < flatPer / 3, flatPer);
}

CODED_OFDM_TEST("wifi-script",
                "the script's loss model is left as it was, for other channels and runs")
{
    Ptr<MatrixPropagationLossModel> kept;
    {
        Testbed bed(2);
        bed.SetSnr(0, 1, 30);
        kept = bed.loss;
        CodedOfdmHelper phy("stock");
        phy.SetFading("rayleigh");
        bed.Install(phy, 2);
        bed.Broadcast(0, 0.001);
        bed.Run(0.01);
        CHECK(std::abs(bed.frames[1].at(0).snrDb - 30) > 0.01, "its channel fades");
        CHECK_NEAR(kept->CalcRxPower(0, bed.GetMobility(0), bed.GetMobility(1)),
                   -79.9866,
                   1e-9,
                   "itself");
    }
    CHECK(!kept->GetNext(), "nothing is appended");

    Testbed bed(1);
    CodedOfdmHelper phy("pcc");
    bed.Install(phy, 1);
    PointerValue first;
    bed.channel->GetAttribute("PropagationLossModel", first);
    CHECK(first.Get<MatrixPropagationLossModel>() == bed.loss,
          "without fading the channel keeps it");
}

CODED_OFDM_TEST("wifi-script", "the channel's streams reach the fading before Install as after it")
{
    const auto getSnrDb = [](int64_t stream, bool isBefore) {
        Testbed bed(2);
        bed.SetSnr(0, 1, 40);
        CodedOfdmHelper phy("pcc");
        phy.SetChannel(bed.channel);
        if (isBefore)
        {
            bed.channel->AssignStreams(stream);
        }
        phy.SetFading("rayleigh");
        bed.Install(phy, 2);
        if (!isBefore)
        {
            bed.channel->AssignStreams(stream);
        }
        bed.Broadcast(0, 0.001);
        bed.Run(0.01);
        return bed.frames[1].at(0).snrDb;
    };
    CHECK(getSnrDb(5, true) == getSnrDb(5, false), "the same stream");
    CHECK(getSnrDb(5, true) != getSnrDb(6, true), "another");
}

CODED_OFDM_TEST("wifi-script", "a node from ns-3's helper fades too, whenever it is installed")
{
    for (const double installS : {0.0, 0.005})
    {
        Testbed bed(2);
        bed.SetSnr(0, 1, 40);
        CodedOfdmHelper ours("stock");
        ours.SetFading("tgn-d");
        ours.SetEnvironmentSpeed(0);
        YansWifiPhyHelper theirs;
        bed.Install(ours, 1);
        bed.Run(installS);
        bed.Install(theirs, 1);
        bed.Broadcast(1, 0.001, 2, 0.005);
        bed.Run(0.03);
        const auto& frames = bed.frames[0];
        CHECK(frames.size() == 2 && frames.at(0).senderNodeId == 1, installS);
        CHECK(frames.at(0).subchannelSinrs == frames.at(1).subchannelSinrs,
              "its first frame as its second");
    }
}

CODED_OFDM_TEST("wifi-script",
                "a width that changes after Install brings its own modes and airtime")
{
    for (const bool isRunning : {false, true})
    {
        for (const char* manager :
             {"ns3::ConstantRateWifiManager", "ns3::IdealWifiManager", "ns3::MinstrelWifiManager"})
        {
            Testbed bed(2);
            bed.SetSnr(0, 1, 30);
            bed.wifi.SetStandard(WIFI_STANDARD_80211p);
            bed.wifi.SetRemoteStationManager(manager);
            CodedOfdmHelper phy("pcc");
            bed.Install(phy, 2);
            if (isRunning)
            {
                bed.Run(0.001);
            }
            for (uint32_t node = 0; node < 2; ++node)
            {
                release::Tune(*bed.GetPhy(node), 171, 5, WIFI_PHY_BAND_5GHZ);
            }
            bed.Unicast(0, 1, 0.01, 5, 0.02, 100);
            bed.Run(0.2);
            CHECK(bed.receivedS[1].size() == 5, manager, " ", isRunning);
            for (const Sent& frame : bed.sent[0])
            {
                // 24 pairs in 12.8 us, behind a preamble of 80 us
                const auto& link = *FindSchemeLink(frame.txVector.GetMode());
                const double bits =
                    24 * link.GetConstellation().GetBits() * link.GetFec().GetRate();
                CHECK_NEAR(frame.durationUs, 80 + 12.8 * std::ceil(822 / bits), 1e-3, manager);
            }
        }
    }
}

#if CODED_OFDM_NS3_MINOR <= 35
CODED_OFDM_TEST("wifi-script", "a width that changes without notice is refused")
{
    Testbed bed(1);
    bed.wifi.SetStandard(WIFI_STANDARD_80211p);
    CodedOfdmHelper phy("pcc");
    bed.Install(phy, 1);
    bed.GetPhy(0)->SetOperatingChannel(171, 0, 5);
    bed.Broadcast(0, 0.01);
    CHECK_REFUSES("SetChannelNumber()", bed.Run(0.1));
}
#else // ns-3.35 cannot change a PHY's band
CODED_OFDM_TEST("wifi-script",
                "after a change of band the waveform's noise still follows from the run")
{
    const auto getFates = [](uint64_t run) {
        Testbed bed(2);
        RngSeedManager::SetRun(run);
        bed.wifi.SetStandard(release::STANDARD_N);
        bed.SetSnr(0, 1, 8); // where 16QAM at rate 1/2 loses some frames of 100 bytes
        CodedOfdmHelper phy("stock");
        phy.SetErrorModel("waveform");
        release::SetChannelWidth(phy, 20);
        bed.SetMode(WifiMode("HtMcs3"));
        bed.Install(phy, 2);
        bed.Run(0.001);
        for (uint32_t node = 0; node < 2; ++node)
        {
            release::Tune(*bed.GetPhy(node), 6, 20, WIFI_PHY_BAND_2_4GHZ);
        }
        bed.Broadcast(0, 0.01, 60, 0.001, 100);
        bed.Run(0.1);
        std::vector<double> fates;
        for (const CodedOfdmFrameInfo& frame : bed.frames[1])
        {
            fates.push_back(frame.per);
        }
        return fates;
    };
    CHECK(getFates(1).size() == 60 && getFates(1) == getFates(1), "the same run");
    CHECK(getFates(1) != getFates(2), "another");
}
#endif

CODED_OFDM_TEST("wifi-script", "a scheme's mode can be given as text, before any helper is made")
{
    CHECK(WifiMode("pulsed-16qam-bcc-3/4-10MHz").GetDataRate(10) == 9000000, "half of 18 Mb/s");
    const CodedOfdmHelper phy("hc:rotation=17");
    CHECK(WifiMode("hc:rotation=17-8psk-turbo-1/2") == phy.GetMode("8psk", "turbo-1/2"),
          "any, after");
}

CODED_OFDM_TEST("wifi-script", "stock names become the scheme's modes at any time")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 40);
    CodedOfdmHelper phy("pcc");
    bed.Install(phy, 2);
    bed.Unicast(0, 1, 0.001, 3, 0.01);
    bed.Broadcast(0, 0.04);
    release::Schedule(Seconds(0.008), [&bed] {
        bed.GetManager(0)->SetAttribute("DataMode", StringValue("OfdmRate54Mbps"));
        bed.GetManager(1)->AddBasicMode(WifiMode("OfdmRate36Mbps"));
    });
    release::Schedule(Seconds(0.018), [&bed] {
        bed.GetManager(0)->SetAttribute("ControlMode", StringValue("OfdmRate12Mbps"));
        bed.GetManager(0)->SetAttribute("RtsCtsThreshold", UintegerValue(0));
    });
    release::Schedule(Seconds(0.038), [&bed] {
        bed.GetManager(0)->SetAttribute("NonUnicastMode", StringValue("OfdmRate18Mbps"));
    });
    bed.Run(0.05);
    CHECK(bed.receivedS[1].size() == 4 && bed.sent[0].size() == 5, "each once, and one RTS");
    const auto getMode = [&bed](uint32_t node, size_t frame) {
        return bed.sent[node].at(frame).txVector.GetMode();
    };
    CHECK(getMode(0, 1) == phy.GetMode("64qam", "bcc-3/4"), "DataMode");
    CHECK_NEAR(bed.sent[0].at(1).durationUs, 20 + 114 * 3.2, 1e-3, "at its airtime");
    CHECK(getMode(1, 1) == phy.GetMode("16qam", "bcc-3/4"), "the ACK in the new basic mode");
    CHECK(getMode(0, 2) == phy.GetMode("qpsk", "bcc-1/2"), "ControlMode");
    CHECK(getMode(0, 4) == phy.GetMode("qpsk", "bcc-3/4"), "NonUnicastMode");
}

CODED_OFDM_TEST("wifi-script",
                "a station that hears beacons but gets no frame through does not crash ns-3")
{
    // ns-3.37 crashes on half of these runs with its own helper and no preamble detection.
    for (uint64_t run = 1; run <= 6; ++run)
    {
        Testbed bed(2);
        RngSeedManager::SetRun(run);
        bed.wifi.SetStandard(release::STANDARD_N);
        bed.wifi.SetRemoteStationManager("ns3::IdealWifiManager");
        CodedOfdmHelper phy("stock");
        release::SetChannelWidth(phy, 20);
        bed.mac.SetType("ns3::ApWifiMac");
        bed.Install(phy, 1);
        bed.mac.SetType("ns3::StaWifiMac", "MaxMissedBeacons", UintegerValue(2));
        bed.Install(phy, 1);
        bed.SetSnr(0, 1, 30);
        bed.Unicast(1, 0, 0.3, 2000, 0.005);
        release::Schedule(Seconds(0.5), [&bed] { bed.SetSnr(0, 1, -0.8); });
        release::Schedule(Seconds(8), [&bed] { bed.SetSnr(0, 1, 30); });
        bed.Run(10.5);
        const auto station = DynamicCast<WifiNetDevice>(bed.devices.Get(1))->GetMac();
        CHECK(DynamicCast<StaWifiMac>(station)->IsAssociated(), "it comes back in run ", run);
    }
#if CODED_OFDM_NS3_MINOR >= 37 && CODED_OFDM_NS3_MINOR <= 39
    // These releases' other crash: its PHY goes off while an expired frame waits to be wiped.
    Testbed bed(2);
    CodedOfdmHelper phy("stock");
    bed.Install(phy, 2);
    const auto queue =
        DynamicCast<WifiNetDevice>(bed.devices.Get(0))->GetMac()->GetTxop()->GetWifiMacQueue();
    queue->SetMaxDelay(MicroSeconds(1));
    bed.Unicast(0, 1, 0);
    bed.Run(5e-6);
    queue->ExtractAllExpiredMpdus();
    CHECK(queue->GetNPackets() == 1, "expired, and still counted");
    bed.GetPhy(0)->SetOffMode();
    CHECK(queue->IsEmpty(), "flushed");
#endif
}

CODED_OFDM_TEST("wifi-script", "frames that expire as another is acknowledged do not crash ns-3")
{
    // An aggregate fails. Its frames are then sent again one by one, until their lifetime ends.
    for (const int lifetimeMs : {20, 21})
    {
        Testbed bed(2);
        bed.SetSnr(0, 1, 40);
        bed.wifi.SetStandard(release::STANDARD_N);
        bed.wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                         "DataMode",
                                         StringValue("HtMcs7"));
        CodedOfdmHelper phy("stock");
        release::SetChannelWidth(phy, 20);
        bed.Install(phy, 2);
        const auto mac = DynamicCast<WifiNetDevice>(bed.devices.Get(0))->GetMac();
        PointerValue txop;
        mac->GetAttribute("BE_Txop", txop);
        txop.Get<Txop>()->GetWifiMacQueue()->SetMaxDelay(MilliSeconds(lifetimeMs));
        bed.Unicast(0, 1, 0.001, 5);
        bed.Unicast(0, 1, 0.1, 25);
        bed.Unicast(0, 1, 0.2, 5);
        release::Schedule(Seconds(0.05), [&] { bed.SetSnr(0, 1, 13); });
        release::Schedule(Seconds(0.102), [&] {
            bed.GetManager(0)->SetAttribute("DataMode", StringValue("HtMcs0"));
            mac->SetAttribute("BE_MaxAmpduSize", UintegerValue(0));
        });
        bed.Run(0.3);
        // The aggregate takes 5 ms, and each frame 2.1 ms.
        CHECK_NEAR(static_cast<double>(bed.receivedS[1].size()),
                   10 + (lifetimeMs - 5) / 2.1,
                   1.5,
                   lifetimeMs);
    }
}

CODED_OFDM_TEST("wifi-script", "on 802.11p the Ideal manager sends RTS no faster than it can")
{
    for (const char* scheme : {"stock", "pcc"})
    {
        // From 3 dB below each mandatory mode's threshold up to it.
        for (const double snrDb : {-3.0, -1.5, 0.0, 3.0, 4.5, 6.0})
        {
            Testbed bed(2);
            bed.SetSnr(0, 1, snrDb + (scheme == std::string("stock") ? 3 : 0));
            bed.wifi.SetStandard(WIFI_STANDARD_80211p);
            bed.wifi.SetRemoteStationManager("ns3::IdealWifiManager",
                                             "RtsCtsThreshold",
                                             UintegerValue(0));
            CodedOfdmHelper phy(scheme);
            phy.SetRadio("ideal");
            bed.Install(phy, 2);
            bed.Unicast(0, 1, 0.001, 50, 0.02, 500);
            bed.Run(1.1);
            const auto count =
                std::count_if(bed.sent[0].begin(), bed.sent[0].end(), [](const Sent& frame) {
                    return frame.header.IsRts() && frame.txVector.GetChannelWidth() == 10;
                });
            // The thresholds allow a loss of 1% at this length.
            CHECK(bed.receivedS[1].size() == 50 && count >= 50 && count <= 53,
                  scheme,
                  " ",
                  snrDb,
                  ": ",
                  count);
        }
    }
}

CODED_OFDM_TEST("wifi-script", "EIFS allows for the scheme's own ACK")
{
    // After a frame that it cannot decode, a node waits SIFS, the slowest ACK and DIFS.
    for (const auto& [scheme, ackUs] :
         {std::pair{"ofdm", 44.0}, {"pcc", 20 + 12 * 3.2}, {"rc", 20 + 12 * 4.0}})
    {
        Testbed bed(2);
        bed.SetSnr(0, 1, 30);
        CodedOfdmHelper phy(scheme);
        const std::string path = CreateTempDirFilename("lost.csv");
        WriteFileAtomically(path, "snr,per\n50,1\n60,0.5\n");
        phy.SetTable(path);
        bed.Install(phy, 2);
        bed.Broadcast(0, 0.001, 100, 0.01, 100);
        bed.Broadcast(1, 0.0011, 100, 0.01, 100);
        bed.Run(1.1);
        double leastUs = HUGE_VAL;
        for (size_t i = 0; i < 100; ++i)
        {
            const Sent& first = bed.sent[0].at(i);
            leastUs = std::min(leastUs,
                               1e6 * (bed.sent[1].at(i).startS - first.startS) - first.durationUs);
        }
        CHECK_NEAR(leastUs, 16 + ackUs + 34, 0.01, scheme);
    }
}

CODED_OFDM_TEST("wifi-script",
                "errors name the call or the attribute, and at run time the node and the time")
{
    CHECK_REFUSES("SetFading(\"tgn-z\"): unknown name", CodedOfdmHelper("pcc").SetFading("tgn-z"));
    CHECK_REFUSES("SetErrorModel(\"fast\")", CodedOfdmHelper("pcc").SetErrorModel("fast"));
    CHECK_REFUSES("SetEnvironmentSpeed()", CodedOfdmHelper("pcc").SetEnvironmentSpeed(-1));
    CHECK_REFUSES("Channel=tgn-z: unknown name",
                  CreateObjectWithAttributes<PairFadingLossModel>("Channel", StringValue("tgn-z"))
                      ->GetProfile());
    const auto getError = [](const std::function<void()>& action) {
        try
        {
            action();
        }
        catch (const ScriptError& error)
        {
            return error;
        }
        return ScriptError({Setting{"none"}, "was refused"}, Setting::AsFlag);
    };
    for (const char* scheme :
         {"pcx", "hc:receiver=none", "pcc:rotation=3", "ofdm:guard=99", "pc:upsampling=7"})
    {
        const ScriptError error = getError([scheme] {
            Testbed bed(1);
            CodedOfdmHelper phy(scheme);
            phy.SetFading("tgn-b");
            bed.Install(phy, 1);
        });
        CHECK(std::string(error.what()).find("--") == std::string::npos, error.what());
        CHECK(GetFlagMessage(error).find("--") != std::string::npos, GetFlagMessage(error));
    }

    Testbed bed(2);
    bed.SetSnr(0, 1, 30);
    bed.wifi.SetStandard(WIFI_STANDARD_80211p);
    CodedOfdmHelper phy("pcc");
    phy.SetFading("rayleigh");
    phy.SetEnvironmentSpeed(2000);
    release::SetChannelWidth(phy, 5);
    bed.Install(phy, 2);
    bed.Broadcast(0, 0.25);
#ifdef CODED_OFDM_SANITIZE
    const __lsan::ScopedDisabler leakAllowed; // ns-3 does not free an event that throws
#endif
    const std::string message = getError([&bed] { bed.Run(1); }).what();
    CHECK(message.find("node 1 at 0.25") == 0 &&
              message.find("SetEnvironmentSpeed()") != std::string::npos,
          message);
}

} // namespace
} // namespace ns3::codedofdm::test
