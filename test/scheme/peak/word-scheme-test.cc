// SPDX-License-Identifier: GPL-2.0-only

#include "../../coded-ofdm-test.h"

#include "ns3/closed-form-link.h"
#include "ns3/codebook-search.h"
#include "ns3/waveform-link.h"

#include <algorithm>
#include <set>

using namespace ns3::codedofdm;

namespace
{

LinkOptions
MakeWordLink(const std::string& scheme,
             const std::string& modulation,
             std::optional<uint32_t> band = {},
             std::optional<uint32_t> wordLength = {})
{
    LinkOptions options;
    options.scheme = scheme;
    options.modulation = modulation;
    options.fft = band;
    if (wordLength)
    {
        options.named["wordLength"] = Concat(*wordLength);
    }
    return options;
}

/** Max-log soft bits by their definition. */
std::vector<double>
TryEveryWord(const WordCode& code, const Complex* matched)
{
    std::vector<double> best(size_t{2} * code.bits, -1e30);
    std::vector<Complex> word(code.length);
    for (uint64_t message = 0; message >> code.bits == 0; ++message)
    {
        code.Encode(message, word.data());
        double score = 0;
        for (size_t k = 0; k < word.size(); ++k)
        {
            score += (matched[k] * std::conj(word[k])).real();
        }
        for (size_t bit = 0; bit < code.bits; ++bit)
        {
            double& entry = best[2 * bit + ((message >> bit) & 1)];
            entry = std::max(entry, score);
        }
    }
    std::vector<double> llrs;
    for (size_t bit = 0; bit < code.bits; ++bit)
    {
        llrs.push_back(best[2 * bit + 1] - best[2 * bit]);
    }
    return llrs;
}

CODED_OFDM_TEST("golay", "the soft decoders equal a search of every word")
{
    std::vector<std::shared_ptr<const WordCode>> codes;
    for (const auto& [order, bits] :
         {std::pair{1U, 1U}, {2U, 1U}, {3U, 1U}, {5U, 1U}, {1U, 2U}, {3U, 2U}, {4U, 2U}, {3U, 3U}})
    {
        codes.push_back(CreateGolayCode(order, bits));
    }
    for (const auto& [length, modulation] :
         {std::pair{2U, "bpsk"}, {16U, "bpsk"}, {8U, "qpsk"}, {5U, "8psk"}})
    {
        codes.push_back(CreateCodebook(CodebookQuery{length, modulation, "all", 0.1, 4, -12, 4}));
    }
    Random random(1);
    for (const auto& code : codes)
    {
        constexpr size_t WORDS = 7;
        std::vector<Complex> matched(WORDS * code->length);
        random.AddNoise(matched.data(), matched.size(), 4);
        std::vector<float> llrs(WORDS * code->bits);
        code->Decode(matched.data(), WORDS, llrs.data());
        for (size_t w = 0; w < WORDS; ++w)
        {
            const std::vector<double> expected = TryEveryWord(*code, &matched[w * code->length]);
            for (size_t bit = 0; bit < expected.size(); ++bit)
            {
                CHECK_NEAR(llrs[w * expected.size() + bit],
                           expected[bit],
                           1e-4,
                           "length ",
                           code->length,
                           ", bit ",
                           bit,
                           " of ",
                           expected.size());
            }
        }
    }
}

CODED_OFDM_TEST("golay", "a codebook sends distinct words that lie below its limits")
{
    const WordCode& book = *CreateCodebook({16, "bpsk", "all", 0.1, 4, -12, 4});
    CHECK(book.bits == 8, "320 words carry ", book.bits);
    std::set<std::vector<bool>> distinct;
    std::vector<Complex> word(16);
    for (uint64_t message = 0; message < 256; ++message)
    {
        book.Encode(message, word.data());
        const std::vector<std::complex<double>> values(word.begin(), word.end());
        CHECK(ToDb(GetPar(values)) < 4 && ToDb(GetPicr(values, 0.1)) < -12, message);
        std::vector<bool> signs(word.size());
        std::transform(word.begin(), word.end(), signs.begin(), [](Complex value) {
            return value.real() > 0;
        });
        distinct.insert(signs);
    }
    CHECK(distinct.size() == 256, distinct.size());
}

CODED_OFDM_TEST("golay", "without noise, frames of any length come back on every band")
{
    std::vector<LinkOptions> links;
    for (const char* scheme : {"golay", "codebook"})
    {
        for (const char* modulation : {"bpsk", "qpsk", "8psk"})
        {
            for (const char* numerology : {"802.11a", "802.11n", "802.11ax"})
            {
                links.push_back(MakeWordLink(scheme, modulation));
                links.back().numerology = numerology;
            }
            links.push_back(MakeWordLink(scheme, modulation, 4));
            links.push_back(MakeWordLink(scheme, modulation, 54));
        }
    }
    links.push_back(MakeWordLink("golay", "bpsk", 256, 256));
    links.push_back(MakeWordLink("golay", "qpsk", 128, 128));
    links.push_back(MakeWordLink("golay", "8psk", 64, 64));
    Random random(2);
    for (LinkOptions options : links)
    {
        for (const FecInfo& fec : GetFecs())
        {
            options.fec = fec.name;
            const size_t bytes = 1 + random.GetIndex(options.GetText("wordLength") ? 8 : 100);
            CHECK(WaveformLink(LinkSpec(options)).Send(1e9, bytes, random).bits == 0,
                  options.scheme,
                  " ",
                  options.modulation,
                  " ",
                  fec.name,
                  " ",
                  bytes,
                  " bytes");
        }
    }
}

CODED_OFDM_TEST("golay", "the rate on the 802.11a mask is that of three words a symbol")
{
    for (const auto& [modulation, bits] : {std::pair{"bpsk", 5}, {"qpsk", 9}, {"8psk", 13}})
    {
        const LinkSpec spec(MakeWordLink("golay", modulation));
        CHECK_NEAR(spec.GetDataRateBps(), 3 * bits / 3.2e-6, 1e-3, modulation);
        CHECK_NEAR(spec.GetEbN0OffsetDb(), ToDb(16.0 / bits), 1e-9, modulation);
        CHECK(spec.GetFormat().tones.size() == 52, modulation);
    }
}

CODED_OFDM_TEST("golay", "with 8 subcarriers the word error rate is that of a biorthogonal code")
{
    // Four pairs carry one of 8 words; each correlation has the mean sqrt(2 * 8 snr) or 0.
    const double snr = FromDb(-2);
    const double mean = std::sqrt(16 * snr);
    double success = 0;
    for (int step = 0; step < 2000; ++step)
    {
        const double x = (step + 0.5) * 0.01;
        success += 0.01 * std::exp(-(x - mean) * (x - mean) / 2) / std::sqrt(2 * PI) *
                   std::pow(std::erf(x / std::sqrt(2)), 3);
    }
    const double expected = 1 - std::pow(success, 8);
    WaveformLink link{LinkSpec(MakeWordLink("golay", "bpsk", 8))};
    Random random(3);
    constexpr int FRAMES = 20000;
    double errors = 0;
    for (int frame = 0; frame < FRAMES; ++frame)
    {
        errors += link.Send(snr, 3, random).bits > 0 ? 1 : 0;
    }
    CHECK_NEAR(errors / FRAMES,
               expected,
               3.5 * std::sqrt(expected * (1 - expected) / FRAMES),
               "8 words a frame");
}

CODED_OFDM_TEST("golay",
                "each word keeps a PAR of 6 dB around the pilots and nulls of 802.11a and n")
{
    Random random(4);
    for (const auto& [numerology, length] :
         {std::pair{"802.11a", 16U}, {"802.11a", 32U}, {"802.11n", 16U}, {"802.11n", 32U}})
    {
        LinkOptions options = MakeWordLink("golay", "qpsk", {}, length);
        options.numerology = numerology;
        const auto scheme = LinkSpec(options).CreateScheme();
        const SymbolFormat& format = scheme->GetFormat();
        std::vector<Label> bits(format.labelsPerSymbol);
        std::vector<Complex> row(format.tones.size());
        for (size_t first = 0; first + length <= row.size(); first += length)
        {
            PeakMeter meter({&format.tones[first], &format.tones[first + length]}, 64, 4, 0);
            for (int symbol = 0; symbol < 100; ++symbol)
            {
                std::generate(bits.begin(), bits.end(), [&] { return random.GetIndex(2); });
                scheme->Modulate(bits.data(), 1, row.data());
                CHECK(meter.GetPar(&row[first]) < 4.0001, numerology, ", length ", length);
            }
        }
    }
}

CODED_OFDM_TEST("golay", "the effective SNR of a faded draw tells where its frames start to fail")
{
    // The SNR of half the frames lost, by a staircase.
    const auto findEdgeDb = [](WaveformLink& link, FrameChannel channel, Random& random) {
        double snrDb = 6;
        double sum = 0;
        for (int trial = 0; trial < 20; ++trial)
        {
            channel.snr = FromDb(snrDb);
            const double stepDb = std::max(0.2, 6 * std::pow(0.65, trial));
            snrDb += link.Send(channel, 100, random).bits > 0 ? stepDb : -stepDb;
            sum += trial >= 10 ? snrDb : 0;
        }
        return sum / 10;
    };
    const std::vector<std::array<const char*, 3>> modes{{"golay", "bpsk", "bcc-1/2"},
                                                        {"golay", "qpsk", "bcc-3/4"},
                                                        {"golay", "8psk", "bcc-3/4"},
                                                        {"golay", "qpsk", "none"},
                                                        {"codebook", "bpsk", "bcc-1/2"}};
    for (const auto& mode : modes)
    {
        const auto getMeanSinrDb = [&](const char* channelName, int count) {
            LinkOptions options = MakeWordLink(mode[0], mode[1]);
            options.fec = mode[2];
            options.channel = channelName;
            const LinkSpec spec(options);
            const auto scheme = spec.CreateScheme();
            WaveformLink link(spec);
            ChannelDraws draws(spec);
            ChannelState state;
            std::vector<float> sinrs;
            double sum = 0;
            for (int draw = 0; draw < count; ++draw)
            {
                Random random(11, draw);
                FrameChannel channel = draws.Draw(1, random);
                channel.snr = FromDb(findEdgeDb(link, channel, random));
                channel.GetState(spec.GetFormat(), 0, state);
                scheme->GetSinrs(state, sinrs);
                sum += ToDb(sinrs.at(0));
            }
            return sum / count;
        };
        CHECK_NEAR(getMeanSinrDb("tgn-e", 40),
                   getMeanSinrDb("awgn", 20),
                   0.5,
                   mode[0],
                   " ",
                   mode[1],
                   " ",
                   mode[2]);
    }
}

CODED_OFDM_TEST("golay", "a word that cannot work is refused")
{
    CHECK_REFUSES("power of two", LinkSpec(MakeWordLink("golay", "bpsk", {}, 12)));
    CHECK_REFUSES("48 data subcarriers", LinkSpec(MakeWordLink("golay", "bpsk", {}, 64)));
    CHECK_REFUSES("would not finish", LinkSpec(MakeWordLink("golay", "8psk", 128, 128)));
    CHECK_REFUSES("--subcarriers=2", LinkSpec(MakeWordLink("golay", "bpsk", 2)));
    CHECK_REFUSES("even", LinkSpec(MakeWordLink("golay", "bpsk", 17)));
    CHECK_REFUSES("bpsk, qpsk, 8psk", LinkSpec(MakeWordLink("golay", "16qam")));
    CHECK_REFUSES("the scheme golay", LinkSpec(MakeWordLink("codebook", "bpsk", 64, 64)));
    LinkOptions options = MakeWordLink("codebook", "bpsk", {}, 20);
    options.Set("maxPar", "0");
    CHECK_REFUSES("no bpsk word", LinkSpec{options});
    options.Set("maxPar", "20");
    options.Set("maxPicr", "20");
    CHECK_REFUSES("too many words", LinkSpec{options});
    for (const char* scheme : {"golay", "codebook"})
    {
        CHECK_REFUSES("waveform", ClosedFormLink(LinkSpec(MakeWordLink(scheme, "bpsk"))));
    }
}

} // namespace
