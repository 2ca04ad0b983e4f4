// SPDX-License-Identifier: GPL-2.0-only

// Interference by subcarrier and in time.

#include "../link-words.h"
#include "wifi-fixture.h"

#include "ns3/abstraction-measurement.h"
#include "ns3/double.h"
#include "ns3/vht-phy.h"
#include "ns3/waveform-generator.h"
#include "ns3/waveform-measurement.h"

#include <algorithm>

namespace ns3::codedofdm::test
{
namespace
{

/** A node that radiates noise between two frequencies, given from 5.18 GHz, with a PHY's 16 dBm. */
Ptr<WaveformGenerator>
AddJammer(Testbed& bed, uint32_t node, double lowMhz, double highMhz, double startS, double endS)
{
    const double lowHz = 5.18e9 + 1e6 * lowMhz;
    const double highHz = 5.18e9 + 1e6 * highMhz;
    const auto density =
        Create<SpectrumValue>(Create<SpectrumModel>(Bands{{lowHz, (lowHz + highHz) / 2, highHz}}));
    *density = 0.04 / (highHz - lowHz);
    const auto jammer = CreateObject<WaveformGenerator>();
    jammer->SetMobility(bed.GetMobility(node));
    jammer->SetChannel(bed.spectrum);
    jammer->SetDevice(bed.devices.Get(node));
    jammer->SetTxPowerSpectralDensity(density);
    jammer->SetPeriod(Seconds(endS - startS));
    jammer->SetDutyCycle(1);
    Simulator::Schedule(Seconds(startS), &WaveformGenerator::Start, jammer);
    Simulator::Schedule(Seconds(startS + 1e-6), &WaveformGenerator::Stop, jammer);
    return jammer;
}

/** Node 0 sends to node 1 at 30 dB, and node 2 is heard only there. */
void
SetUpVictim(Testbed& bed, CodedOfdmSpectrumHelper& phy, double otherSnrDb)
{
    phy.SetRadio("ideal");

    bed.SetSnr(0, 1, 30);
    bed.SetSnr(2, 1, otherSnrDb);
    bed.Install(phy, 3);
}

CODED_OFDM_TEST("wifi-interference",
                "a narrow jammer costs what it costs a link, and far less than flat noise")
{
    // It is 2 dB under the frame, all on a tenth of the subcarriers.
    constexpr uint32_t FRAMES = 300;
    const auto getPer = [](const char* method, const char* interference) {
        Testbed bed(3);
        bed.SetMode(OfdmPhy::GetOfdmRate24Mbps());
        CodedOfdmSpectrumHelper phy("stock");
        phy.SetErrorModel(method);
        phy.SetInterference(interference);
        SetUpVictim(bed, phy, 10.5);
        bed.SetSnr(0, 1, 12.5);
        const auto jammer = AddJammer(bed, 2, 2.5, 4.125, 0.0005, 1);
        bed.Broadcast(0, 0.001, FRAMES, 0.001);
        bed.Run(0.4);
        return 1 - 1.0 * bed.receivedS[1].size() / FRAMES;
    };
    const LinkSpec spec =
        MakeLink("--modulation=16qam --fec=bcc-1/2 --interferer=2.5:4.125 --sir=-8");
    const double link = MeasureWaveformPoint(spec, 12.5, Frames(2000, 1536)).per.value();
    CHECK(link > 0.1 && link < 0.9, link);
    for (const char* method : {"waveform", "fading"})
    {
        CHECK_NEAR(getPer(method, "subcarrier"),
                   link,
                   4 * std::sqrt(link * (1 - link) / FRAMES),
                   method);
    }
    CHECK(getPer("fading", "flat") == 1, "");
}

CODED_OFDM_TEST("wifi-interference", "an interferer comes through its own channel")
{
    for (const bool isWifi : {true, false})
    {
        Testbed bed(3);
        bed.SetMode(OfdmPhy::GetOfdmRate24Mbps());
        CodedOfdmSpectrumHelper phy("stock");
        phy.SetFading("exponential:50ns");
        phy.SetEnvironmentSpeed(0);
        SetUpVictim(bed, phy, 18);
        bed.Broadcast(0, 0.001);
        const auto jammer = isWifi ? nullptr : AddJammer(bed, 2, -8.125, 8.125, 0.0011, 0.002);
        bed.Broadcast(2, 0.0011, isWifi ? 1 : 0);
        bed.Run(0.01);
        const std::vector<int> tones = GetStandardNumerology("802.11a").dataTones;
        const auto own = GetToneGains(bed, 0, 1, 0, tones, 312500);
        const auto other = GetToneGains(bed, 2, 1, 0, tones, 312500);
        const std::vector<float>& sinrs = bed.frames[1].at(0).subchannelSinrs;
        // The receiver's window spreads a quarter of each subcarrier's share over its neighbours.
        double squares = 0;
        double flatSquares = 0;
        for (size_t t = 0; t < tones.size(); ++t)
        {
            squares +=
                std::pow(ToDb(sinrs.at(t) * (1 + FromDb(18) * other[t]) / (FromDb(30) * own[t])),
                         2);
            flatSquares += std::pow(ToDb(other[t]), 2);
        }
        CHECK(squares < flatSquares / 8, isWifi, ": ", squares, " of ", flatSquares);
    }
}

CODED_OFDM_TEST("wifi-interference", "a 20 MHz frame spoils a quarter of an 80 MHz one")
{
    Testbed bed(3);
    bed.SetSnr(0, 1, 46);
    bed.SetSnr(2, 1, 20);
    bed.wifi.SetStandard(WIFI_STANDARD_80211ac);
    bed.SetMode(VhtPhy::GetVhtMcs(3));
    CodedOfdmSpectrumHelper phy("stock");
    phy.SetFading("awgn");
    phy.SetRadio("ideal");
    release::SetChannelWidth(phy, 80);
    bed.Install(phy, 2);
    bed.SetMode(VhtPhy::GetVhtMcs(0));
    release::SetChannelWidth(phy, 20);
    bed.Install(phy, 1);
    release::Tune(*bed.GetPhy(2), 44, 20, WIFI_PHY_BAND_5GHZ);
    bed.Broadcast(2, 0.001);
    bed.Unicast(0, 1, 0.0015);
    bed.Run(0.01);
    const std::vector<float>& sinrs = bed.frames[1].at(0).subchannelSinrs;
    // 40 dB over the noise of 80 MHz, and 20 dB less the ratio of the frames' bands on the
    // third 20.
    CHECK_NEAR(ToDb(sinrs.at(135)), 46 - ToDb(4 * (1 + 100.0 * 242 / 4 / 56)), 0.5, "");
    CHECK_NEAR(ToDb(sinrs.at(10)), 40, 1, "");
    const auto spoilt =
        std::count_if(sinrs.begin(), sinrs.end(), [](float sinr) { return ToDb(sinr) < 23; });
    CHECK_NEAR(spoilt, 54, 3, "");
}

CODED_OFDM_TEST("wifi-interference", "a burst takes only the MPDUs that it covers")
{
    for (const char* method : {"fading", "waveform"})
    {
        Testbed bed(3);
        bed.wifi.SetStandard(WIFI_STANDARD_80211ac);
        bed.SetMode(VhtPhy::GetVhtMcs(4));
        CodedOfdmSpectrumHelper phy("stock");
        phy.SetErrorModel(method);
        release::SetChannelWidth(phy, 20);
        SetUpVictim(bed, phy, 35);
        bed.Unicast(0, 1, 0.001, 4);
        bed.Run(0.02);
        bed.frames[1].clear();
        bed.Unicast(0, 1, 0, 15);
        const auto jammer = AddJammer(bed, 2, -8, 2, 0.002, 0.003);
        bed.Run(0.03);
        const auto aggregate = std::find_if(bed.sent[0].begin(),
                                            bed.sent[0].end(),
                                            [](const Sent& frame) { return frame.mpdus > 10; });
        const size_t first =
            bed.frames[1].at(0).bytes == bed.frames[1].at(1).bytes && aggregate->mpdus < 15
                ? 15 - aggregate->mpdus
                : 0;
        const double mpduS = (1e-6 * aggregate->durationUs - 40e-6) / aggregate->mpdus;
        for (size_t i = 0; i < aggregate->mpdus; ++i)
        {
            const double startS = aggregate->startS + 40e-6 + i * mpduS;
            const bool isHit = startS + mpduS > 0.022 && startS < 0.023;
            CHECK_NEAR(bed.frames[1].at(first + i).per, isHit ? 1 : 0, 1e-3, method, ", MPDU ", i);
        }
    }
}

CODED_OFDM_TEST("wifi-interference", "two jammers that start together keep their own bands")
{
    Testbed bed(4);
    bed.SetSnr(0, 1, 40);
    bed.SetSnr(2, 1, 20);
    bed.SetSnr(3, 1, 10);
    CodedOfdmSpectrumHelper phy("stock");
    phy.SetRadio("ideal");
    phy.SetFading("awgn");
    bed.Install(phy, 4);
    const auto low = AddJammer(bed, 2, -7, -3, 0.0005, 0.01);
    const auto high = AddJammer(bed, 3, 3, 7, 0.0005, 0.01);
    bed.Broadcast(0, 0.001);
    bed.Run(0.01);
    const std::vector<float>& sinrs = bed.frames[1].at(0).subchannelSinrs;
    CHECK_NEAR(ToDb(sinrs.at(9)), 40 - ToDb(1 + 100 * 16.25 / 4), 0.3, "at -5 MHz");
    CHECK_NEAR(ToDb(sinrs.at(38)), 40 - ToDb(1 + 10 * 16.25 / 4), 0.5, "at 5 MHz");
}

CODED_OFDM_TEST("wifi-interference",
                "the waveform loses as many frames to a hidden node as the abstraction")
{
    constexpr uint32_t FRAMES = 600;
    const auto getPer = [](const std::string& scheme, const char* method) {
        Testbed bed(3);
        bed.SetSnr(0, 1, 28);
        bed.SetSnr(2, 1, 19);
        bed.SetMode(OfdmPhy::GetOfdmRate24Mbps());
        CodedOfdmHelper phy(scheme);
        phy.SetErrorModel(method);
        phy.SetFading("tgn-d");
        phy.SetRadio("ideal");
        bed.Install(phy, 3);
        bed.Broadcast(0, 0.001, FRAMES, 0.1, 500);
        bed.Broadcast(2, 0.0011, FRAMES, 0.1, 500);
        CaptureWarnings([&bed] { bed.Run(0.1 * FRAMES); });
        return 1 - 1.0 * bed.receivedS[1].size() / FRAMES;
    };
    for (const char* scheme : {"ofdm", "pcc"})
    {
        // Half a dB moves it by 0.04 here, and the same channels leave less chance than that.
        const double truth = getPer(scheme, "waveform");
        CHECK(truth > 0.1 && truth < 0.9, scheme, ": ", truth);
        CHECK_NEAR(getPer(scheme, "fading"), truth, 0.04, scheme);
    }
}

CODED_OFDM_TEST("wifi-interference", "a name that is not known is refused")
{
    CHECK_REFUSES("SetInterference(\"white\")", CodedOfdmHelper("pcc").SetInterference("white"));
}

} // namespace
} // namespace ns3::codedofdm::test
