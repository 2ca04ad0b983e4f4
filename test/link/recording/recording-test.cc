// SPDX-License-Identifier: GPL-2.0-only

#include "../../annex-g-data.h"
#include "../../coded-ofdm-test.h"
#include "../../link-words.h"

#include "ns3/batch-fft.h"
#include "ns3/iq-file.h"
#include "ns3/recording-reader.h"
#include "ns3/recording-writer.h"
#include "ns3/sample-conditioner.h"

#include <algorithm>

using namespace ns3::codedofdm;
namespace annexg = test::annexg;

namespace
{

using Samples = std::vector<Complex>;

std::vector<RecordedMpdu>
Decode(const Samples& samples, const LinkOptions& options = {}, double rateHz = 20e6)
{
    std::vector<RecordedMpdu> mpdus;
    RecordingReader reader(options, rateHz, [&](const RecordedMpdu& mpdu) {
        mpdus.push_back(mpdu);
    });
    for (size_t first = 0; first < samples.size(); first += SampleConditioner::BLOCK_SAMPLES)
    {
        const size_t end = std::min(first + SampleConditioner::BLOCK_SAMPLES, samples.size());
        reader.Add({samples.data() + first, samples.data() + end});
    }
    reader.Finish();
    return mpdus;
}

bool
IsAnnexMessage(const RecordedMpdu& mpdu)
{
    return mpdu.bytes == Octets(annexg::MESSAGE.begin(), annexg::MESSAGE.end());
}

/** The standard's own samples, with unit power on a subcarrier. */
Samples
GetAnnexFrame()
{
    Samples frame;
    for (const auto& sample : annexg::PACKET)
    {
        frame.emplace_back(8.0 * sample.Get());
    }
    return frame;
}

/** Frames of this link, and the MPDUs in them. */
struct Written
{
    Written(const LinkOptions& link, const RecordingOptions& options, uint64_t frames)
    {
        RecordingWriter writer(link, options);
        for (uint64_t frame = 0; frame < frames; ++frame)
        {
            const Samples more = writer.GetFrame(frame);
            samples.insert(samples.end(), more.begin(), more.end());
        }
        while (mpdus.size() < frames * options.mpdus)
        {
            mpdus.push_back(writer.GetMpdu(mpdus.size()));
        }
    }

    bool IsWhole(const std::vector<RecordedMpdu>& read) const
    {
        return std::equal(
            read.begin(),
            read.end(),
            mpdus.begin(),
            mpdus.end(),
            [](const auto& got, const Octets& sent) { return got.isFcsGood && got.bytes == sent; });
    }

    Samples samples;
    std::vector<Octets> mpdus;
};

CODED_OFDM_TEST("iq", "Annex G's samples give its message, back to back and with a late start")
{
    for (const size_t lost : {0, 40, 80})
    {
        Samples samples;
        for (int i = 0; i < 50; ++i)
        {
            const Samples frame = GetAnnexFrame();
            samples.insert(samples.end(), frame.begin() + (i == 0 ? lost : 0), frame.end() - 1);
        }
        const auto mpdus = Decode(samples);
        CHECK(mpdus.size() == 50, lost, ": ", mpdus.size());
        for (size_t i = 0; i < mpdus.size(); ++i)
        {
            CHECK(IsAnnexMessage(mpdus[i]) && mpdus[i].rateMbps == 36 && !mpdus[i].mcs, i);
            CHECK(!mpdus[i].isFcsGood, "the example's last four bytes are no FCS");
            CHECK(mpdus[i].startSample == (i == 0 ? 0 : 880 * i - lost), mpdus[i].startSample);
        }
    }
}

CODED_OFDM_TEST("iq", "another transmitter's frames decode as often as the link says")
{
    // Annex G's samples through a channel that is written here, with an offset of 0.2 spacings.
    constexpr size_t FRAMES = 4000;
    const Samples frame = GetAnnexFrame();
    for (const auto& [taps, snrDb] : {std::pair<size_t, double>{1, 11.5}, {4, 18}})
    {
        Random random(taps);
        Samples samples(FRAMES * 1300);
        for (size_t f = 0; f < FRAMES; ++f)
        {
            Samples gains(taps, taps == 1 ? 1 : 0);
            if (taps > 1)
            {
                random.AddNoise(gains.data(), taps, 1.0F / static_cast<float>(taps));
            }
            const size_t start = 1300 * f + random.GetIndex(200);
            for (size_t n = 0; n < frame.size() * taps; ++n)
            {
                samples[start + n / taps + n % taps] += gains[n % taps] * frame[n / taps];
            }
        }
        for (size_t n = 0; n < samples.size(); ++n)
        {
            samples[n] *= Phasor(0.2 / 64 * static_cast<double>(n));
        }
        random.AddNoise(samples.data(), samples.size(), static_cast<float>(FromDb(-snrDb)));
        const auto mpdus = Decode(samples);
        const double per =
            1 -
            static_cast<double>(std::count_if(mpdus.begin(), mpdus.end(), IsAnnexMessage)) / FRAMES;

        LinkOptions options =
            test::MakeLink("--modulation=16qam --fec=bcc-3/4 --cfo=0.2").GetOptions();
        options.Set("estimator", "practical");
        std::vector<ChannelPath> paths;
        for (size_t tap = 0; tap < taps; ++tap)
        {
            paths.push_back(
                {50e-9 * static_cast<double>(tap), taps == 1 ? 0.0 : 1, taps == 1 ? 1 : 0.0});
        }
        options.profile = std::make_shared<DelayProfile>("equal", paths);
        const double linkPer =
            MeasureWaveformPoint(LinkSpec(options), snrDb, test::Frames(FRAMES, 100))
                .per.value_or(0);
        CHECK(linkPer > 0.05 && linkPer < 0.5, linkPer);
        CHECK_NEAR(per,
                   linkPer,
                   3.5 * std::sqrt(2 * linkPer * (1 - linkPer) / FRAMES),
                   taps,
                   " taps");
    }
}

CODED_OFDM_TEST("iq", "every listed frame of a real access point has a good FCS")
{
    const auto folder = test::FindSharedFile("reference/recordings/");
    if (!folder)
    {
        return;
    }
    const std::string list = ReadFileBytes(*folder + "frames.csv");
    const auto lines = Split(Trim(list), '\n');
    CHECK(lines.size() > 120, lines.size());
    std::map<std::string, std::vector<RecordedMpdu>> files;
    for (size_t line = 1; line < lines.size(); ++line)
    {
        const auto fields = Split(Trim(lines[line]), ',');
        const std::string name(fields[0]);
        if (files.count(name) == 0)
        {
            Samples samples;
            IqReader(*folder + name).Read(1000000, samples);
            files[name] = Decode(samples);
        }
        const auto isListed = [&](const RecordedMpdu& mpdu) {
            return mpdu.isFcsGood &&
                   std::abs(static_cast<double>(mpdu.startSample) -
                            ParseNumber(fields[1]).value_or(NAN)) <= 4 &&
                   fields[2] == (mpdu.mcs ? "ht" : "non-ht") &&
                   fields[3] == (mpdu.mcs ? Concat(*mpdu.mcs) : Concat(mpdu.rateMbps)) &&
                   fields[4] == Concat(mpdu.bytes.size());
        };
        CHECK(std::count_if(files[name].begin(), files[name].end(), isListed) == 1, lines[line]);
    }
}

CODED_OFDM_TEST("iq", "every scheme's frames come back, in both formats")
{
    Random random(1);
    for (const std::string& scheme : GetSchemeNames())
    {
        for (const bool isHt : {false, true})
        {
            LinkOptions link;
            link.scheme = scheme;
            const LinkOptions told = link;
            link.fec = "bcc-1/2";
            link.numerology = isHt ? "802.11n" : "802.11a";
            const Written written(
                link,
                {14 + random.GetIndex(1000), isHt ? 1 + random.GetIndex(3) : 1, 25},
                3);
            CHECK(written.IsWhole(Decode(written.samples, told)), scheme, " ", link.numerology);
        }
    }
}

CODED_OFDM_TEST("iq", "SIGNAL alone tells the standard's rates, the MCS and the guard")
{
    const std::vector<std::string> modes{"bpsk --fec=bcc-1/2",
                                         "qpsk --fec=bcc-1/2",
                                         "qpsk --fec=bcc-3/4",
                                         "16qam --fec=bcc-1/2",
                                         "16qam --fec=bcc-3/4",
                                         "64qam --fec=bcc-2/3",
                                         "64qam --fec=bcc-3/4",
                                         "64qam --fec=bcc-5/6"};
    const std::vector<double> ratesMbps{6, 12, 18, 24, 36, 48, 54};
    for (unsigned mcs = 0; mcs < modes.size(); ++mcs)
    {
        for (const std::string format : {"802.11a", "802.11n", "802.11n --guard=8"})
        {
            const bool isHt = format != "802.11a";
            if (isHt || mcs < ratesMbps.size())
            {
                const LinkSpec spec =
                    test::MakeLink(Concat("--modulation=", modes[mcs], " --numerology=", format));
                const Written written(spec.GetOptions(), {3001, isHt ? 4U : 1, 30}, 2);
                const auto mpdus = Decode(written.samples);
                CHECK(written.IsWhole(mpdus), format, " ", mcs);
                CHECK(isHt ? mpdus.at(0).mcs == mcs : mpdus.at(0).rateMbps == ratesMbps[mcs], mcs);
                CHECK(mpdus.at(0).hasShortGuard == EndsWith(format, "=8"), format);
                // Twice 52 tones give the noise to 0.6 dB. The estimate's error adds to the EVM.
                CHECK_NEAR(mpdus.at(0).snrDb, 30, 2.1, format);
                CHECK_NEAR(mpdus.at(0).evmDb.value_or(0), -29.5, 1, format);
            }
        }
    }
}

CODED_OFDM_TEST("iq", "a radio's scale, DC offset, IQ imbalance and glitches cost no frame")
{
    const LinkSpec spec = test::MakeLink("--modulation=64qam --fec=bcc-3/4 --cfo=0.6");
    const Written written(spec.GetOptions(), {500, 1, 28}, 40);
    const std::map<std::string, std::function<Complex(Complex, size_t)>> flaws{
        {"tiny", [](Complex y, size_t) { return y * 1e-30F; }},
        {"huge", [](Complex y, size_t) { return y * 1e36F; }},
        {"DC", [](Complex y, size_t) { return y + Complex(0.3F, -0.2F); }},
        {"image", [](Complex y, size_t) { return y + Complex(0.1F, 0.12F) * std::conj(y); }},
        {"glitch", [](Complex y, size_t n) { return n == 10 ? 3e38F : y; }}};
    for (const auto& [name, flaw] : flaws)
    {
        Samples samples = written.samples;
        for (size_t n = 0; n < samples.size(); ++n)
        {
            samples[n] = flaw(samples[n], n);
        }
        const auto mpdus = Decode(samples);
        CHECK(written.IsWhole(mpdus), name, ": ", mpdus.size());
        CHECK_NEAR(mpdus.at(0).cfoHz, 0.6 * 312500, 1000, name);
    }
}

CODED_OFDM_TEST("iq", "a weak frame is found when its short training overlaps a strong one's end")
{
    const Written strong(test::MakeLink("--fec=bcc-1/2").GetOptions(), {100, 1, 60, 0}, 1);
    Samples samples = strong.samples;
    const size_t start = samples.size() - 100;
    const Samples weak = GetAnnexFrame();
    samples.resize(start + weak.size());
    for (size_t n = 0; n < weak.size(); ++n)
    {
        samples[start + n] += weak[n] / 50.0F;
    }
    const auto mpdus = Decode(samples);
    CHECK(mpdus.size() == 2 && mpdus[0].isFcsGood && IsAnnexMessage(mpdus[1]), mpdus.size());
}

CODED_OFDM_TEST("iq", "a recording at a higher sample rate gives the same frames")
{
    Written written(test::MakeLink("--modulation=64qam --fec=bcc-3/4").GetOptions(),
                    {300, 1, 35},
                    10);
    constexpr size_t SIZE = 32000;
    CHECK(written.samples.size() < SIZE, written.samples.size());
    written.samples.resize(SIZE);
    const uint64_t lastStart = Decode(written.samples).at(9).startSample;
    Samples spectrum(SIZE);
    Fft(FftDirection::FORWARD, SIZE, 1, written.samples.data(), spectrum.data());
    for (const double ratio : {1.25, 1.536, 4.0})
    {
        Samples padded = spectrum;
        padded.insert(padded.begin() + SIZE / 2, std::lround((ratio - 1) * SIZE), 0);
        Samples samples(padded.size());
        Fft(FftDirection::INVERSE, padded.size(), 1, padded.data(), samples.data());
        const auto mpdus = Decode(samples, {}, ratio * 20e6);
        CHECK(written.IsWhole(mpdus), ratio);
        CHECK_NEAR(mpdus.at(9).startSample, ratio * lastStart, ratio, ratio);
    }
}

CODED_OFDM_TEST("iq", "noise, silence and a tone hold no frame, and a cut frame no good one")
{
    Random random(1);
    Samples samples(4000000);
    CHECK(Decode(samples).empty(), "silence");
    random.AddNoise(samples.data(), samples.size(), 1);
    CHECK(Decode(samples).empty(), "noise");
    samples.resize(200000);
    for (size_t n = 0; n < samples.size(); ++n)
    {
        samples[n] += 10.0F * Phasor(0.05 * static_cast<double>(n));
    }
    const auto isGood = [](const RecordedMpdu& mpdu) { return mpdu.isFcsGood; };
    CHECK(Decode(samples).empty(), "a tone");

    const Written written(test::MakeLink("--fec=bcc-1/2 --numerology=802.11n").GetOptions(),
                          {200, 1, 30, 0},
                          1);
    for (size_t size = 0; size + 200 < written.samples.size(); size += 37)
    {
        const auto mpdus = Decode({written.samples.data(), written.samples.data() + size});
        CHECK(std::none_of(mpdus.begin(), mpdus.end(), isGood), size);
        CHECK(size < 1000 || mpdus.size() == 1, size);
    }
}

} // namespace
