// SPDX-License-Identifier: GPL-2.0-only

#include "../link-words.h"
#include "wifi-fixture.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/radiated-spectrum.h"
#include "ns3/spectrum-wifi-phy.h"

#include <set>

namespace ns3::codedofdm::test
{
namespace
{

/**
 * The share of the power between two frequencies, in subcarrier spacings. Unrelated values add
 * their lobes' powers: for ofdm a squared sinc, and for pcc's (+d, -d) on k and k + 1 the square of
 * sin(pi x) / (pi x (1 - x)) at x = f - k. The pilots are related, and add their amplitudes.
 */
double
GetFormulaShare(const LinkSpec& spec, double low, double high)
{
    const SymbolFormat& format = spec.GetFormat();
    const double periods = 1.0 * format.strideSamples / format.fftSize;
    const auto getSinc = [periods](double x) {
        return std::sin(PI * periods * x) / (PI * periods * x);
    };
    std::set<int> tones(format.tones.begin(), format.tones.end());
    for (const auto& pilot : format.pilots)
    {
        tones.erase(format.tones[pilot.index]);
    }
    const std::vector<int> data(tones.begin(), tones.end());
    // Some standards turn the pilots' pattern by a place in each symbol.
    std::vector<std::vector<Complex>> pilotRows;
    for (size_t s = 0; s < format.pilots.size(); ++s)
    {
        format.SetPilots(s, pilotRows.emplace_back(format.tones.size()).data());
    }
    const int steps = static_cast<int>(4 * (high - low)) + 1;
    double sum = 0;
    for (int step = 0; step < steps; ++step)
    {
        const double frequency = low + (high - low) * (step + 0.5) / steps + 1e-7;
        for (size_t t = 0; t < data.size(); t += format.hasPairs ? 2 : 1)
        {
            const double x = frequency - data[t];
            sum += std::pow(getSinc(x) / (format.hasPairs ? 1 - x : 1), 2);
        }
        for (const auto& row : pilotRows)
        {
            std::complex<double> amplitude;
            for (const auto& pilot : format.pilots)
            {
                const int tone = format.tones[pilot.index];
                amplitude += std::complex<double>(row[pilot.index]) * getSinc(frequency - tone) *
                             std::polar(1.0, PI * tone * (2 - periods));
            }
            sum += std::norm(amplitude) / static_cast<double>(pilotRows.size());
        }
    }
    return sum * periods * (high - low) / steps / static_cast<double>(format.tones.size());
}

CODED_OFDM_TEST("wifi-spectrum", "ofdm radiates a sum of squared sincs, and pcc its own formula")
{
    for (const std::string standard :
         {"802.11a", "802.11p", "802.11n --width=40", "802.11ax", "802.11ac --width=160"})
    {
        for (const std::string scheme : {"ofdm", "pcc"})
        {
            const LinkSpec spec = MakeLink(Concat("--scheme=", scheme, " --numerology=", standard));
            const SymbolFormat& format = spec.GetFormat();
            const PowerShares& shares = GetRadiatedSpectrum(spec).data;
            const double size = format.fftSize;
            for (const auto& [low, high] :
                 {std::pair{-0.5, 0.5}, {0.1, 0.2}, {0.5, 1.5}, {-1.5, -0.5}, {1.4, 1.5}})
            {
                const double expected = GetFormulaShare(spec, low * size, high * size);
                // Far out, a symbol gives one random number: 3 deviations of 480 are 0.6 dB.
                CHECK_NEAR(
                    ToDb(shares.GetBetween(low * format.sampleRateHz, high * format.sampleRateHz) /
                         expected),
                    0,
                    low == -0.5 ? 0.01 : 0.6,
                    scheme,
                    " on ",
                    standard,
                    " from ",
                    low);
            }
        }
    }
    CHECK_REFUSES("named numerology", GetRadiatedSpectrum(MakeLink("--fft=64")));
    CHECK_REFUSES("lower edge", GetRadiatedSpectrum(MakeLink("")).data.GetBetween(1, NAN));
}

CODED_OFDM_TEST("wifi-spectrum", "an amplifier's regrowth falls with its back-off")
{
    const auto getLeakDb = [](const std::string& flags) {
        return ToDb(GetRadiatedSpectrum(MakeLink("--scheme=pcc --modulation=16qam " + flags))
                        .data.GetBetween(10e6, 30e6));
    };
    // Rapp's curve with P = 1 starts as x - x^3 / 2, so its third-order products fall 2 dB a dB.
    const std::string radio = "--transmitFilter=low-pass --amplifier=rapp:1 --backoff=";
    CHECK_NEAR(getLeakDb(radio + "12") - getLeakDb(radio + "15"), 6, 1.5, "");
    CHECK(getLeakDb(radio + "6") > getLeakDb("") + 10, "");
}

/** A sender on channel 36, and listeners on 36 and 40, all 40 dB apart on a Spectrum channel. */
struct Neighbours
{
    /** A signal as the channel took it. */
    struct Signal
    {
        Time duration;
        Ptr<SpectrumValue> psd;

        double GetPowerW(double lowMhz, double highMhz) const
        {
            double sum = 0;
            auto value = psd->ConstValuesBegin();
            for (auto band = psd->ConstBandsBegin(); band != psd->ConstBandsEnd(); ++band, ++value)
            {
                sum += *value * std::max(0.0,
                                         std::min(band->fh, 1e6 * highMhz) -
                                             std::max(band->fl, 1e6 * lowMhz));
            }
            return sum;
        }
    };

    Neighbours(const std::string& scheme, const std::string& spectrum, const char* radio = "ideal")
    {
        const auto channel = CreateObject<MultiModelSpectrumChannel>();
        const auto loss = CreateObject<MatrixPropagationLossModel>();
        loss->SetDefaultLoss(40);
        channel->AddPropagationLossModel(loss);
        channel->TraceConnectWithoutContext("TxSigParams",
                                            MakeBoundCallback(&NoteSignal, &signals));
        CodedOfdmSpectrumHelper phy(scheme);
        phy.SetRadio(radio);
        if (!spectrum.empty())
        {
            phy.SetSpectrum(spectrum);
        }
        phy.SetChannel(channel);
        WifiHelper wifi;
        wifi.SetStandard(WIFI_STANDARD_80211a);
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager");
        NodeContainer nodes;
        nodes.Create(3);
        for (uint32_t i = 0; i < 3; ++i)
        {
            const auto mobility = CreateObject<ConstantPositionMobilityModel>();
            mobility->SetPosition({1.0 * i, 0, 0});
            nodes.Get(i)->AggregateObject(mobility);
        }
        const auto devices = wifi.Install(phy, WifiMacHelper(), nodes);
        const auto getPhy = [&devices](uint32_t i) { return release::GetPhys(devices.Get(i))[0]; };
        release::Tune(*getPhy(2), 40, 20, WIFI_PHY_BAND_5GHZ);
        // Some releases sense a Wi-Fi frame on another channel from -82 dBm.
        getPhy(2)->SetAttributeFailSafe("CcaSensitivity", DoubleValue(-62));
        getPhy(1)->TraceConnectWithoutContext("PhyRxEnd",
                                              MakeBoundCallback(&CountPacket, &received));
        getPhy(2)->TraceConnectWithoutContext("PhyRxEnd",
                                              MakeBoundCallback(&CountPacket, &received));
        release::Schedule(Seconds(0.1), [&] {
            devices.Get(0)->Send(Create<Packet>(1000), devices.Get(0)->GetBroadcast(), 1);
        });
        // The frame starts within DIFS, and lasts more than a millisecond.
        for (int us = 0; us < 1000; ++us)
        {
            release::Schedule(Seconds(0.1) + MicroSeconds(us),
                              [&] { neighbourBusyUs += getPhy(2)->IsStateCcaBusy() ? 1 : 0; });
        }
        Simulator::Stop(Seconds(0.2));
        Simulator::Run();
        Simulator::Destroy();
    }

    static void NoteSignal(std::vector<Signal>* signals, Ptr<SpectrumSignalParameters> signal)
    {
        signals->push_back({signal->duration, signal->psd});
    }

    static void CountPacket(int* count, Ptr<const Packet> /* packet */)
    {
        ++*count;
    }

    std::vector<Signal> signals;
    int received{0};
    int neighbourBusyUs{0};
};

CODED_OFDM_TEST("wifi-spectrum", "a frame carries its scheme's spectrum to the next channel")
{
    const double powerW = FromDb(16.0206 - 30);
    const Neighbours ofdm("ofdm", "own");
    const Neighbours pcc("pcc", "own");

    for (const auto* run : {&ofdm, &pcc})
    {
        CHECK(run->received == 1 && run->signals.size() == 2, "");
        const auto& leak = run->signals.at(0);
        CHECK(leak.duration == MicroSeconds(20), leak.duration);
        CHECK(leak.GetPowerW(5170, 5190) < 1e-15 * powerW, "");
        CHECK_NEAR(ToDb(run->signals.at(1).GetPowerW(5170, 5190) / powerW), 0, 0.03, "");
    }
    const double ofdmW = ofdm.signals.at(1).GetPowerW(5190, 5210);
    const double pccW = pcc.signals.at(1).GetPowerW(5190, 5210);
    CHECK_NEAR(ToDb(ofdmW / powerW / GetFormulaShare(MakeLink("--scheme=ofdm"), 32, 96)),
               0,
               0.5,
               "");
    CHECK_NEAR(ToDb(pccW / powerW / GetFormulaShare(MakeLink("--scheme=pcc"), 32, 96)), 0, 0.5, "");
    // The preamble has four edges in 20 us where the data has five. Its fixed symbols leak more to
    // one side than to the other.
    const auto getLeakW = [](const Neighbours::Signal& signal) {
        return signal.GetPowerW(5150, 5170) + signal.GetPowerW(5190, 5210);
    };
    CHECK_NEAR(ToDb(getLeakW(pcc.signals.at(0)) / getLeakW(ofdm.signals.at(1))),
               ToDb(0.8),
               0.6,
               "");
}

CODED_OFDM_TEST("wifi-spectrum", "a neighbour senses pcc's preamble alone, and all of ofdm's frame")
{
    // 40 dB apart, ns-3's threshold of -62 dBm lies between the two schemes' leaks.
    CHECK(Neighbours("ofdm", "own").neighbourBusyUs > 900, "");
    CHECK_NEAR(Neighbours("pcc", "own").neighbourBusyUs, 20, 1, "");
}

CODED_OFDM_TEST("wifi-spectrum",
                "a real transmitter has its own spectrum, and stock has ns-3's mask")
{
    const Neighbours stock("stock", "own");
    const Neighbours pcc("pcc", "");
    CHECK(Neighbours("pcc", "", "typical").signals.at(0).duration == MicroSeconds(20), "own");
    CHECK(Neighbours("pcc", "mask", "typical").signals.size() == 1, "mask");
    CHECK(stock.signals.size() == 1 && pcc.signals.size() == 1, "");
    CHECK(stock.signals.at(0).GetPowerW(5190, 5210) == pcc.signals.at(0).GetPowerW(5190, 5210), "");
    CHECK_REFUSES("SetSpectrum(\"own\"): a Yans", CodedOfdmHelper("pcc").SetSpectrum("own"));
    CHECK_REFUSES("mask, own", CodedOfdmSpectrumHelper("pcc").SetSpectrum("sinc"));
}

} // namespace
} // namespace ns3::codedofdm::test
