// SPDX-License-Identifier: GPL-2.0-only

// The subchannel model's gains and leakage against formulas, and against the samples themselves.

#include "../../model/scheme/moving-response-impl.h"
#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/channel-draws.h"
#include "ns3/ofdm-air.h"
#include "ns3/subchannel-scheme.h"

#include <algorithm>
#include <ctime>

using namespace ns3::codedofdm;
using test::MakeLink;

namespace
{

std::vector<Complex>
DrawSymbols(const LinkSpec& spec, size_t symbols, Random& random)
{
    const SymbolFormat& format = spec.GetFormat();
    std::vector<Label> labels(symbols * format.labelsPerSymbol);
    std::generate(labels.begin(), labels.end(), [&] {
        return random.GetIndex(1U << format.bitsPerLabel);
    });
    std::vector<Complex> tones(symbols * format.tones.size());
    spec.CreateScheme()->Modulate(labels.data(), symbols, tones.data());
    return tones;
}

std::vector<double>
GetDelays(const LinkSpec& spec)
{
    return spec.GetProfile()->GetDelaysSamples(spec.GetFormat().sampleRateHz);
}

std::vector<float>
GetSinrs(const LinkSpec& spec, const FrameChannel& channel)
{
    ChannelState state;
    channel.GetState(spec.GetFormat(), 0, state);
    std::vector<float> sinrs;
    spec.CreateScheme()->GetSinrs(state, sinrs);
    return sinrs;
}

CODED_OFDM_TEST("scheme", "with an offset alone ofdm has the textbook SINR")
{
    for (const double cfo : {0.01, 0.1, -0.25, 0.45})
    {
        for (const double snr : {10.0, 1e4})
        {
            const LinkSpec spec = MakeLink(Concat("--fft=64 --subcarriers=64 --cfo=", cfo));
            const double kept = std::pow(std::sin(PI * cfo) / (64 * std::sin(PI * cfo / 64)), 2);
            Random random(1);
            ChannelDraws draws(spec);
            for (const float sinr : GetSinrs(spec, draws.Draw(snr, random)))
            {
                CHECK_NEAR(ToDb(sinr), ToDb(kept / (1 - kept + 1 / snr)), 0.01, "cfo ", cfo);
            }
        }
    }
}

CODED_OFDM_TEST("scheme", "Doppler leaks the textbook power between ofdm's subcarriers")
{
    constexpr int DRAWS = 2000;
    constexpr double SPACINGS = 0.02;
    const LinkSpec spec = MakeLink(
        Concat("--fft=64 --subcarriers=64 --channel=rayleigh --doppler=", SPACINGS * 312500));
    ChannelDraws draws(spec);
    const auto model =
        SubchannelModel::Create(spec.GetFormat(), {0}, SubchannelPlan::Repeated(64, 1, false));
    Random random(2);
    ChannelState state;
    double leakage = 0;
    for (int i = 0; i < DRAWS; ++i)
    {
        draws.Draw(1e9, random).GetState(spec.GetFormat(), 0, state);
        leakage += model->Update(state).noise[10] / DRAWS;
    }
    CHECK_NEAR(leakage / (PI * PI / 6 * SPACINGS * SPACINGS),
               1,
               4 / std::sqrt(DRAWS),
               "Li and Cimini");
}

CODED_OFDM_TEST("scheme",
                "the SINRs are those that the samples show, past the prefix and with an offset")
{
    constexpr size_t SYMBOLS = 3000;
    for (const auto& [scheme, rest] : {std::pair{"ofdm", "--guard=4 --channel=tgn-f"},
                                       {"ofdm", "--channel=etu --cfo=0.1"},
                                       {"rc", "--channel=eva --cfo=-0.2"},
                                       {"rc", "--channel=etu --cfo=0.1 --fft=128"},
                                       {"pcc", "--channel=tgn-e"},
                                       {"pcc", "--channel=etu --cfo=0.3"}})
    {
        const std::string name = scheme;
        const LinkSpec spec =
            MakeLink(Concat("--fft=64 --subcarriers=48 --scheme=", name, " ", rest));
        const SymbolFormat& format = spec.GetFormat();
        const uint32_t count = format.labelsPerSymbol;
        const auto model = SubchannelModel::Create(
            format,
            GetDelays(spec),
            name == "pcc" ? GetPairedPlan(count, false)
                          : SubchannelPlan::Repeated(count, 48 / count, false));
        Random random(3);
        ChannelDraws draws(spec);
        const FrameChannel channel = draws.Draw(1e4, random);
        OfdmAir air(format, GetDelays(spec));
        const auto sent = DrawSymbols(spec, air.GetLeadSymbols() + SYMBOLS, random);
        std::vector<Complex> received(SYMBOLS * 48);
        air.Propagate(sent.data(), SYMBOLS, channel, random);
        air.Demodulate(SYMBOLS, channel.cfo, received.data());

        ChannelState state;
        channel.GetState(format, 0, state);
        const SubchannelResponse& response = model->Update(state);
        std::vector<Complex> values(count);
        std::vector<double> errors(count);
        for (size_t s = 0; s < SYMBOLS; ++s)
        {
            model->Join(&received[s * 48], values.data());
            for (size_t k = 0; k < count; ++k)
            {
                const Complex value =
                    sent[(air.GetLeadSymbols() + s) * 48 + (name == "pcc" ? 2 * k : k)];
                errors[k] += Power(values[k] - response.gains[k] * value) / SYMBOLS;
            }
        }
        const auto sinrs = GetSinrs(spec, channel);
        for (size_t k = 0; k < count; ++k)
        {
            CHECK_NEAR(sinrs[k] * errors[k] / Power(response.gains[k]),
                       1,
                       4.5 / std::sqrt(SYMBOLS),
                       name,
                       " ",
                       rest,
                       ", subchannel ",
                       k);
        }
    }
}

CODED_OFDM_TEST("scheme",
                "the leakage of a wide band costs little more for a long echo than a short one")
{
    // Summed sample by sample, the longer echo's 672 samples would cost about ten times its 64.
    const auto getSeconds = [](const char* delay) {
        const LinkSpec spec =
            MakeLink(Concat("--numerology=802.11ax --width=160 --cfo=0.02 --channel=two-path:",
                            delay,
                            ",0.5"));
        const auto scheme = spec.CreateScheme();
        std::vector<float> sinrs;
        double least = INFINITY;
        for (int turn = 0; turn < 3; ++turn)
        {
            const std::clock_t start = std::clock();
            scheme->GetSinrs({{1, 0.5}, {}, 0.02, 1e-3F}, sinrs);
            least = std::min(least, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
        }
        return least;
    };
    const double ratio = getSeconds("5000ns") / getSeconds("1200ns");
    CHECK(ratio < 4, ratio);
}

CODED_OFDM_TEST("scheme", "between its nodes a moving response is the one that each symbol has")
{
    constexpr size_t SYMBOLS = 150;
    for (const char* link : {"--channel=eva --doppler=500",
                             "--channel=etu --doppler=2000",
                             "--channel=tgn-d --doppler=100 --cfo=0.05",
                             "--channel=etu --doppler=500 --scheme=pcc",
                             "--channel=etu --doppler=500 --scheme=pcc --modulation=bpsk",
                             "--channel=etu --doppler=500 --scheme=rc --modulation=bpsk",
                             "--channel=etu --doppler=500 --scheme=rc"})
    {
        const LinkSpec spec = MakeLink(link);
        const SymbolFormat& format = spec.GetFormat();
        const SubchannelPlan plan = *spec.CreateScheme()->GetSubchannelPlan();
        const auto exact = SubchannelModel::Create(format, GetDelays(spec), plan);
        const auto model = SubchannelModel::Create(format, GetDelays(spec), plan);
        ChannelDraws draws(spec);
        Random random(6);
        MovingResponse moving;
        ChannelState state;
        double worstToneGap = 0;
        double gainGaps = 0;
        double noiseGapsDb = 0;
        double count = 0;
        for (size_t frame = 0; frame < 5; ++frame)
        {
            const FrameChannel channel = draws.Draw(1e4, random);
            const KnownChannel known(channel);
            moving.Start(*model, format, known, SYMBOLS, 1);
            for (size_t s = 0; s < SYMBOLS; ++s)
            {
                channel.GetState(format, s, state);
                const SubchannelResponse& wanted = exact->Update(state);
                const SubchannelResponse& got = moving.Update(s);
                const auto& gotGains = plan.maximumRatio ? model->toneGains : got.gains;
                const auto& wantedGains = plan.maximumRatio ? exact->toneGains : wanted.gains;
                for (size_t t = 0; t < gotGains.size(); ++t)
                {
                    worstToneGap =
                        std::max<double>(worstToneGap, Power(gotGains[t] - wantedGains[t]));
                }
                for (size_t k = 0; k < got.gains.size(); ++k, ++count)
                {
                    gainGaps += Power(got.gains[k] - wanted.gains[k]) / wanted.noise[k];
                    noiseGapsDb += std::abs(ToDb(got.noise[k] / wanted.noise[k]));
                }
            }
        }
        CHECK(worstToneGap > 0 && ToDb(worstToneGap) < -74, link, ": ", ToDb(worstToneGap));
        // A hundredth of a dB in noise, and in the weight of a soft bit a tenth.
        CHECK_NEAR(ToDb(1 + gainGaps / count), 0, 0.01, link);
        CHECK_NEAR(noiseGapsDb / count, 0, 0.1, link);
    }
}

CODED_OFDM_TEST("scheme", "within the prefix the frequency domain gives what the samples give")
{
    constexpr size_t SYMBOLS = 5;
    for (const char* name : {"tgn-d", "epa", "two-path:800ns,0.9", "two-path:333ns,1"})
    {
        const LinkSpec spec = MakeLink(Concat("--channel=", name));
        Random random(4);
        ChannelDraws draws(spec);
        const FrameChannel channel = draws.Draw(1e20, random);
        OfdmAir air(spec.GetFormat(), GetDelays(spec));
        const size_t row = spec.GetFormat().tones.size();
        const auto sent = DrawSymbols(spec, air.GetLeadSymbols() + SYMBOLS, random);
        std::vector<Complex> fast(SYMBOLS * row);
        std::vector<Complex> slow(SYMBOLS * row);
        CHECK(air.IsCircular(channel), name);
        air.PassTones(&sent[air.GetLeadSymbols() * row], SYMBOLS, channel, random, fast.data());
        air.Propagate(sent.data(), SYMBOLS, channel, random);
        air.Demodulate(SYMBOLS, 0, slow.data());
        for (size_t i = 0; i < fast.size(); ++i)
        {
            CHECK_NEAR(std::abs(fast[i] - slow[i]), 0, 1e-4, name);
        }
    }
}

CODED_OFDM_TEST("scheme", "ISI by its moments or by whole paths gives the SINRs that its rows give")
{
    const std::string wide = " --numerology=802.11ax --width=40 --channel=tgn-e";
    for (const std::string& link :
         {"--scheme=pcc --modulation=bpsk" + wide,
          "--scheme=pcc --modulation=16qam" + wide,
          "--scheme=rc --guard=0" + wide,
          std::string("--numerology=802.11ax --width=40 --channel=tgn-f --guard=0"),
          std::string("--channel=etu --doppler=3000"),
          std::string("--channel=eva --scheme=rc --modulation=bpsk")})
    {
        const LinkSpec spec = test::MakeLink(link);
        Random random(5);
        const FadingProcess fading(spec.GetProfile(), FadingProcess::Kind::GAUSSIAN, random);
        ChannelState state;
        FrameChannel{&fading, 0, spec.GetDopplerHz(), 0, 300}.GetState(spec.GetFormat(), 0, state);
        std::vector<float> fromMoments;
        std::vector<float> fromRows;
        spec.CreateScheme()->GetSinrs(state, fromMoments);
        state.cfo = 1e-7; // any offset takes the rows
        spec.CreateScheme()->GetSinrs(state, fromRows);
        for (size_t i = 0; i < fromRows.size(); ++i)
        {
            CHECK_NEAR(ToDb(fromMoments[i]), ToDb(fromRows[i]), 1e-3, link, " ", i);
        }
    }
}

} // namespace
