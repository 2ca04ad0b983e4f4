// SPDX-License-Identifier: GPL-2.0-only

// The delay lines against their definitions, sample by sample.

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/filtered-delay-line.h"
#include "ns3/frame-transmitter.h"
#include "ns3/ofdm-air.h"
#include "ns3/radio-impairment.h"
#include "ns3/transmit-limits.h"

#include <numeric>

using namespace ns3::codedofdm;

namespace
{

CODED_OFDM_TEST("channel",
                "seven copies of a full band stand for forty fractional delays to -80 dB")
{
    constexpr size_t SYMBOLS = 4;
    SymbolFormat format{20e6, 64, 2, 66, std::vector<int>(64), {}};
    std::iota(format.tones.begin(), format.tones.end(), -32);
    Random random(2);
    std::vector<ChannelPath> paths(40);
    for (ChannelPath& path : paths)
    {
        path = {250e-9 * random.GetUniform(), 1};
    }
    const auto profile = std::make_shared<DelayProfile>("forty", paths);
    const std::vector<double> delays = profile->GetDelaysSamples(format.sampleRateHz);
    CHECK(TappedDelayLine(format.sampleRateHz, delays).GetAdvances().size() == 7, "copies");
    const FadingProcess fading(profile, FadingProcess::Kind::FROZEN, random);
    std::vector<Complex> gains(delays.size());
    fading.GetGains(0, gains.data());
    OfdmAir air(format, delays);
    std::vector<Complex> sent((air.GetLeadSymbols() + SYMBOLS) * 64);
    random.AddNoise(sent.data(), sent.size(), 1);
    air.Propagate(sent.data(), SYMBOLS, {&fading, 0, 0, 0, 1e20}, random);
    double error = 0;
    double power = 0;
    for (size_t n = 0; n < SYMBOLS * 66; ++n)
    {
        Complex wanted;
        for (size_t p = 0; p < delays.size(); ++p)
        {
            const double time = static_cast<double>(air.GetLeadSamples() + n) - delays[p];
            const auto symbol = static_cast<size_t>(time / 66);
            for (size_t t = 0; t < 64; ++t)
            {
                wanted += gains[p] * sent[64 * symbol + t] / 8.0F *
                          Phasor(format.tones[t] * (time - 66.0 * symbol - 2) / 64);
            }
        }
        error += Power(air.GetSamples()[n] - wanted);
        power += Power(wanted);
    }
    CHECK(ToDb(error / power) < -80, ToDb(error / power));
}

/** Hides a stage's kind, so that it runs over every sample. */
struct OpaqueStage : SampleStage
{
    std::shared_ptr<const SampleStage> inner;

    void Apply(const StageSignal& signal, Random& random) const override
    {
        inner->Apply(signal, random);
    }
};

CODED_OFDM_TEST("channel",
                "the transmit filter at the symbols' edges is within -60 dB of it everywhere")
{
    constexpr size_t SYMBOLS = 12;
    for (const char* link : {"--scheme=ofdm",
                             "--scheme=pcc",
                             "--scheme=overlap-pcc",
                             "--numerology=802.11ax",
                             "--numerology=802.11ac --width=80"})
    {
        const LinkSpec spec = test::MakeLink(link);

        std::vector<Complex> none;
        const RadioStages quick =
            MakeRadioStages({{"transmitFilter", "low-pass"}}, spec.GetNumerology(), none);
        const auto opaque = std::make_shared<OpaqueStage>();
        opaque->inner = quick.transmitter.front();
        const FramePreamble preamble(spec.GetNumerology());
        for (const FramePreamble* lead : {&preamble, static_cast<const FramePreamble*>(nullptr)})
        {
            const auto send = [&](const RadioStages& stages) {
                Random random(3);
                const FadingProcess fading(spec.GetProfile(), FadingProcess::Kind::FROZEN, random);
                OfdmAir air(spec.GetFormat(),
                            {0},
                            {stages, lead, false, GetBandEdge(spec.GetNumerology())});
                FrameTransmitter transmitter(spec);
                const auto& rows = transmitter.DrawRows(air.GetLeadSymbols() + SYMBOLS, 0, random);
                air.Propagate(rows.data(), SYMBOLS, {&fading, 0, 0, 0, 1e20}, random);
                return std::vector(air.GetSamples() - air.GetLeadSamples(),
                                   air.GetSamples() + air.GetSampleCount());
            };
            const std::vector<Complex> got = send(quick);
            const std::vector<Complex> wanted = send({{opaque}, {}});
            double error = 0;
            double power = 0;
            for (size_t n = 0; n < wanted.size(); ++n)
            {
                error += Power(got[n] - wanted[n]);
                power += Power(wanted[n]);
            }
            CHECK(error > 0 && ToDb(error / power) < -60, link, ": ", ToDb(error / power));
        }
    }
}

CODED_OFDM_TEST("channel", "the filtered line is within -58 dB of taps made for every sample")
{
    constexpr double RATE_HZ = 20e6;
    constexpr double EDGE = 0.41;
    constexpr double LAG = 0.37;
    constexpr size_t COUNT = 3000;
    constexpr size_t ORIGIN = 400;
    constexpr int REACH = FilteredDelayLine::REACH_SAMPLES + 1;
    Random random(1);
    std::vector<Complex> signal(RADIO_OVERSAMPLING * COUNT);
    for (int tone = -26; tone <= 26; ++tone)
    {
        const double start = random.GetUniform();
        for (size_t n = 0; n < signal.size(); ++n)
        {
            signal[n] += Phasor(start + tone * static_cast<double>(n) / (64 * RADIO_OVERSAMPLING));
        }
    }
    const auto profile =
        std::make_shared<DelayProfile>("three",
                                       std::vector<ChannelPath>{{0, 1}, {33e-9, 1}, {410e-9, 0.5}});
    const std::vector<double> delays = profile->GetDelaysSamples(RATE_HZ);
    const LowPassFilter filter(EDGE, FilteredDelayLine::REACH_SAMPLES);
    FilteredDelayLine line(RATE_HZ, EDGE, delays);
    for (const auto& [ppm, dopplerHz] : {std::pair{0, 0},
                                         {3, 0},
                                         {-31, 0},
                                         {40, 0},
                                         {62, 0},
                                         {200, 0},
                                         {0, 190},
                                         {20, 90},
                                         {20, 3000}})
    {
        const FadingProcess fading(profile, FadingProcess::Kind::GAUSSIAN, random);
        const FrameChannel channel{&fading, 0, 1.0 * dopplerHz, 0, 1, 1.0 * ppm};
        std::vector<Complex> out(COUNT);
        line.Apply(signal, channel, ORIGIN, LAG, out.data(), COUNT);
        std::vector<Complex> gains(delays.size());
        double error = 0;
        double power = 0;
        for (size_t n = 30; n < COUNT - 30; ++n)
        {
            const double time = static_cast<double>(n) - ORIGIN;
            fading.GetGains(dopplerHz * time / RATE_HZ, gains.data());
            Complex wanted;
            for (size_t p = 0; p < delays.size(); ++p)
            {
                const double source = static_cast<double>(n) - delays[p] - LAG + 1e-6 * ppm * time;
                for (auto i = static_cast<size_t>(RADIO_OVERSAMPLING * (source - REACH));
                     i < RADIO_OVERSAMPLING * (source + REACH);
                     ++i)
                {
                    wanted +=
                        gains[p] * signal[i] *
                        (filter.Get(source - 1.0 * i / RADIO_OVERSAMPLING) / RADIO_OVERSAMPLING);
                }
            }
            error += Power(out[n] - wanted);
            power += Power(wanted);
        }
        CHECK(ToDb(error / power) < -58, ppm, " ppm, ", dopplerHz, " Hz: ", ToDb(error / power));
    }
}

} // namespace
