// SPDX-License-Identifier: GPL-2.0-only

#include "../../coded-ofdm-test.h"
#include "../../link-words.h"

#include "ns3/frame-preamble.h"
#include "ns3/frame-transmitter.h"
#include "ns3/iq-file.h"
#include "ns3/ofdm-modulator.h"
#include "ns3/recording-reader.h"
#include "ns3/recording-writer.h"
#include "ns3/sample-window.h"
#include "ns3/wifi-scrambler.h"

#include <algorithm>
#include <cstring>

using namespace ns3::codedofdm;

namespace
{

const std::vector<std::string> MCS_WORDS{"bpsk --fec=bcc-1/2",
                                         "qpsk --fec=bcc-1/2",
                                         "qpsk --fec=bcc-3/4",
                                         "16qam --fec=bcc-1/2",
                                         "16qam --fec=bcc-3/4",
                                         "64qam --fec=bcc-2/3",
                                         "64qam --fec=bcc-3/4",
                                         "64qam --fec=bcc-5/6",
                                         "256qam --fec=bcc-3/4"};

std::vector<Complex>
LoadSamples(const std::string& path)
{
    std::vector<Complex> samples;
    IqReader(path).Read(100000, samples);
    return samples;
}

Octets
LoadOctets(const std::string& path)
{
    const std::string bytes = ReadFileBytes(path);
    return {bytes.begin(), bytes.end()};
}

struct Heard
{
    Heard(const std::vector<Complex>& samples, const LinkOptions& options, double rateHz = 20e6)
    {
        RecordingReader reader(options, rateHz, [&](const RecordedMpdu& mpdu) {
            mpdus.push_back(mpdu);
        });
        reader.Add(samples);
        reader.Finish();
        unread = reader.GetUnreadFrames();
    }

    size_t CountGood(const Octets& sent) const
    {
        return std::count_if(mpdus.begin(), mpdus.end(), [&](const RecordedMpdu& mpdu) {
            return mpdu.isFcsGood && mpdu.bytes == sent;
        });
    }

    std::vector<RecordedMpdu> mpdus;
    std::map<std::string, uint64_t> unread;
};

/** Each chain to each antenna, directly or with echoes, crosstalk, an offset of 90 kHz and noise.
 */
std::vector<Complex>
Mix(const std::vector<std::vector<Complex>>& chains, bool hasEchoes)
{
    const size_t count = chains.size();
    std::vector<Complex> heard(count * (chains[0].size() + 400));
    for (size_t pair = 0; pair < count * count; ++pair)
    {
        const auto turns = static_cast<double>(pair);
        const float gain = pair / count == pair % count ? 1 : hasEchoes ? 0.4F : 0;
        const std::vector<Complex> taps{gain * Phasor(0.13 * turns),
                                        0.4F * gain * Phasor(0.3 + 0.4 * turns),
                                        0,
                                        0.2F * gain * Phasor(0.7 * turns)};
        for (size_t tap = 0; tap < (hasEchoes ? taps.size() : 1); ++tap)
        {
            for (size_t n = 0; n < chains[0].size(); ++n)
            {
                heard[count * (200 + n + tap) + pair / count] +=
                    taps[tap] * chains[pair % count][n] *
                    Phasor(hasEchoes ? 90e3 / 20e6 * static_cast<double>(n + tap) : 0);
            }
        }
    }
    const double power = GetEnergy(heard.data(), heard.size()) / static_cast<double>(heard.size());
    Random(1).AddNoise(heard.data(),
                       hasEchoes ? heard.size() : 0,
                       static_cast<float>(power * FromDb(-35)));
    return heard;
}

CODED_OFDM_TEST("frames", "two other transmitters' HT and VHT frames decode, through echoes too")
{
    const auto folder = test::FindSharedFile("reference/waveforms/");
    if (!folder)
    {
        return;
    }
    for (const bool hasEchoes : {false, true})
    {
        for (const auto& [format, count] : {std::pair<std::string, size_t>{"ht", 8}, {"vht", 9}})
        {
            const Heard heard(
                Mix({LoadSamples(Concat(*folder, "lib80211-", format, ".cf32"))}, hasEchoes),
                {});
            CHECK(heard.CountGood(LoadOctets(*folder + "lib80211-psdu.bin")) == 2 * count &&
                      heard.mpdus.size() == 2 * count,
                  format,
                  hasEchoes);
            for (size_t i = 0; i < heard.mpdus.size(); ++i)
            {
                const RecordedMpdu& mpdu = heard.mpdus[i];
                CHECK(GetFormatName(mpdu.header.format) == format && mpdu.mcs == i % count &&
                          mpdu.hasShortGuard == (i >= count),
                      format,
                      i);
            }
        }
        for (const auto& [name, mcs, streams] : {std::tuple{"ht20-mcs12-2ss", 12U, 2U},
                                                 {"vht20-mcs4-2ss", 4, 2},
                                                 {"vht20-mcs8-1ss", 8, 1}})
        {
            std::vector<std::vector<Complex>> chains;
            while (chains.size() < streams)
            {
                chains.push_back(
                    LoadSamples(Concat(*folder, "gr-", name, "-tx", chains.size(), ".cf32")));
            }
            LinkOptions options;
            options.Set("rxAntennas", Concat(streams));
            const Heard heard(Mix(chains, hasEchoes), options);
            CHECK(heard.CountGood(LoadOctets(*folder + "gr-mpdu.bin")) == 1 &&
                      heard.mpdus.at(0).mcs == mcs && heard.mpdus.at(0).header.streams == streams,
                  name,
                  hasEchoes);
            const Heard alone(Mix({chains[0]}, hasEchoes), {});
            CHECK(streams == 1 ||
                      (alone.mpdus.empty() &&
                       alone.unread.count(GetFormatName(heard.mpdus.at(0).header.format) +
                                          ": 2 streams, in a recording of 1 channel(s)") == 1),
                  name);
        }
    }
}

CODED_OFDM_TEST("frames", "from the same PSDU and seed, the VHT samples are lib80211's")
{
    const auto folder = test::FindSharedFile("reference/waveforms/");
    if (!folder)
    {
        return;
    }
    const std::vector<Complex> theirs = LoadSamples(*folder + "lib80211-vht.cf32");
    const Octets psdu = LoadOctets(*folder + "lib80211-psdu.bin");
    uint64_t seed = 0;
    while (1 + Random(seed).GetIndex(SCRAMBLER_PERIOD) != 0x5d)
    {
        ++seed;
    }
    const std::string list = ReadFileBytes(*folder + "lib80211-vht.csv");
    const auto lines = Split(Trim(list), '\n');
    CHECK(lines.size() == 19, lines.size());
    for (size_t line = 1; line < lines.size(); ++line)
    {
        const auto cells = Split(Trim(lines[line]), ',');
        const LinkSpec spec =
            test::MakeLink(Concat("--numerology=802.11ac --estimator=practical --guard=",
                                  cells[1] == "400" ? 8 : 16,
                                  " --modulation=",
                                  MCS_WORDS.at(ParseCount(cells[0]).value_or(99))));
        FramePreamble preamble(spec.GetNumerology());
        FrameHeader header = MakeFrameHeader(spec, preamble.GetSamples(), psdu.size());
        header.group = 0;
        header.partialAid = 349;
        const SignalFields signal = MakeSignalFields(header);
        preamble.SetSignal(signal);
        std::vector<Complex> ours = preamble.Modulate(spec.GetFormat(), 0);
        const size_t symbols = spec.GetSymbols(psdu.size());
        ours.resize(ours.size() + symbols * spec.GetFormat().strideSamples);
        Random random(seed);
        OfdmModulator(spec.GetFormat())
            .Write(FrameTransmitter(spec)
                       .Encode(UnpackBits(psdu), 0, random, GetServiceCrc(signal))
                       .data(),
                   symbols,
                   &ours[preamble.GetSamples()]);
        CHECK(ParseCount(cells[3]).value_or(0) - ours.size() <= 1, lines[line]);

        // Their fields have a power of 1/64, and ours 56/64. Their window changes a symbol's first
        // sample.
        // Their frames with the long guard lack the first sample, and have one more at the end.
        const Complex* frame =
            &theirs.at(ParseCount(cells[2]).value_or(0) - (cells[1] == "800" ? 1 : 0));
        std::vector<FrameField> fields = preamble.GetFields();
        fields.push_back(
            {spec.GetFormat(), std::vector<Complex>(symbols * 56), preamble.GetSamples()});
        for (const FrameField& field : fields)
        {
            float worst = 0;
            for (size_t n = field.start; n < field.GetEnd(); ++n)
            {
                const bool isEdge = (n - field.start) % field.format.strideSamples == 0;
                worst = std::max(
                    worst,
                    isEdge ? 0 : std::abs(ours[n] * std::sqrt(64.0F / 56) - 8.0F * frame[n]));
            }
            CHECK_NEAR(worst, 0, 1e-4, lines[line], " at ", field.start);
        }
    }
}

CODED_OFDM_TEST("frames", "the SIGNAL fields alone give the format, code, guard and streams")
{
    for (const char* words :
         {"802.11n --width=40 --modulation=64qam --fec=bcc-5/6 --guard=16",
          "802.11n --fec=ldpc-3/4 --streams=3",
          "802.11n --width=40 --fec=bcc-1/2 --streams=4",
          "802.11ac --width=80 --modulation=256qam --fec=bcc-5/6 --guard=32",
          "802.11ac --width=40 --modulation=16qam --fec=ldpc-3/4 --streams=4",
          "802.11ac --width=160 --modulation=64qam --fec=ldpc-2/3 --streams=2",
          "802.11ac --modulation=bpsk --fec=ldpc-1/2 --guard=8",
          "802.11ax --modulation=16qam --fec=bcc-3/4",
          "802.11ax --modulation=1024qam --fec=ldpc-5/6 --guard=32",
          "802.11ax --width=80 --modulation=64qam --fec=ldpc-5/6 --guard=128 --streams=2",
          "802.11ax --width=160 --fec=ldpc-1/2 --guard=512",
          "802.11ax --scheme=dcm --modulation=bpsk --fec=bcc-1/2",
          "802.11ax --scheme=dcm --modulation=bpsk --fec=ldpc-1/2",
          "802.11be --modulation=16qam --fec=bcc-1/2 --streams=2",
          "802.11be --width=320 --modulation=4096qam --fec=ldpc-5/6"})
    {
        const char* streams = std::strstr(words, "--streams=");
        const std::string antennas = streams != nullptr ? streams + 10 : "1";
        const LinkSpec spec =
            test::MakeLink(Concat("--channel=exponential:20ns --cfo=0.2 --txAntennas=",
                                  antennas,
                                  " --rxAntennas=",
                                  antennas,
                                  " --numerology=",
                                  words));
        const double rateHz = spec.GetFormat().sampleRateHz;
        LinkOptions told;
        told.width = spec.GetOptions().width;
        told.Set("rxAntennas", antennas);
        Random random(2);
        for (uint32_t mpdus = 1; mpdus <= 3; ++mpdus)
        {
            RecordingWriter writer(spec.GetOptions(), {14 + random.GetIndex(600), mpdus, 60});
            const Heard heard(writer.GetFrame(0), told, rateHz);
            CHECK(heard.mpdus.size() == mpdus && heard.CountGood(writer.GetMpdu(mpdus - 1)) == 1,
                  words,
                  ": ",
                  mpdus);
            for (const RecordedMpdu& mpdu : heard.mpdus)
            {
                CHECK(mpdu.header.format == spec.GetNumerology().GetRules().format, words);
                CHECK_NEAR(mpdu.rateMbps, spec.GetDataRateBps() / 1e6, 1e-9, words);
            }
        }
    }
}

CODED_OFDM_TEST("frames", "a frame whose SIGNAL field is damaged is counted under its format")
{
    for (const FrameFormat format :
         {FrameFormat::HT, FrameFormat::VHT, FrameFormat::HE, FrameFormat::EHT})
    {
        const LinkSpec spec = test::MakeLink("--numerology=" + GetOfdmStandard(format).name);
        SignalFields signal = MakeSignalFields({format, 1, 100, 120});
        signal.extended.at(9) ^= 1;
        FramePreamble preamble(spec.GetNumerology());
        preamble.SetSignal(signal);
        const Heard heard(Mix({preamble.Modulate(spec.GetFormat(), 0)}, true), {});
        const std::map<std::string, uint64_t> counted{
            {GetFormatName(format) + ": a SIGNAL field fails its CRC", 1}};
        CHECK(heard.mpdus.empty() && heard.unread == counted, GetFormatName(format));
    }
}

CODED_OFDM_TEST("frames", "frames come back whose symbols hold no whole number of data bits")
{
    for (const char* scheme : {"pcc", "dcm", "codebook"})
    {
        for (const char* fec : {"bcc-1/2", "bcc-3/4", "ldpc-1/2"})
        {
            LinkOptions told;
            told.scheme = scheme;
            LinkOptions link = told;
            link.numerology = "802.11ax";
            link.modulation = told.scheme == "codebook" ? "qpsk" : "bpsk";
            link.fec = fec;
            for (uint32_t bytes = 14;
                 bytes < 100 && (told.scheme != "dcm" || link.fec != "bcc-3/4");
                 bytes += 4)
            {
                RecordingWriter writer(link, {bytes, 1, 25});
                told.modulation = link.modulation;
                told.fec = fec;
                CHECK(Heard(writer.GetFrame(0), told).CountGood(writer.GetMpdu(0)) == 1,
                      scheme,
                      " ",
                      fec,
                      " ",
                      bytes);
            }
        }
    }
}

CODED_OFDM_TEST("frames", "every scheme's VHT, HE and EHT frames come back at any length")
{
    Random random(3);
    for (const std::string& scheme : GetSchemeNames())
    {
        for (const char* numerology : {"802.11ac", "802.11ax", "802.11be"})
        {
            LinkOptions told;
            told.scheme = scheme;
            LinkOptions link = told;
            link.numerology = numerology;
            for (const char* fec : {"bcc-1/2", "ldpc-1/2"})
            {
                link.fec = fec;
                RecordingWriter writer(link, {14 + random.GetIndex(300), 1, 25});
                CHECK(Heard(writer.GetFrame(0), told).CountGood(writer.GetMpdu(0)) == 1,
                      scheme,
                      " ",
                      numerology,
                      " ",
                      fec);
            }
        }
    }
}

} // namespace
