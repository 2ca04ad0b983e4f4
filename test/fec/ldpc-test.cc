// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/abstraction-measurement.h"
#include "ns3/closed-form-link.h"
#include "ns3/ldpc-code.h"
#include "ns3/ldpc-layout.h"
#include "ns3/waveform-link.h"
#include "ns3/wifi-interleaver.h"

#include <algorithm>
#include <array>
#include <boost/crc.hpp>

namespace ns3::codedofdm::test
{
namespace
{

std::vector<std::pair<std::string, const LdpcCode*>>
ListLdpcCodes()
{
    std::vector<std::pair<std::string, const LdpcCode*>> codes;
    for (const size_t bits : {648, 1296, 1944})
    {
        for (const uint32_t k : {1, 2, 3, 5})
        {
            codes.emplace_back(Concat(bits, "-", k, "-", k + 1), &LdpcCode::Get(bits, k));
        }
    }
    return codes;
}

std::vector<uint8_t>
DrawLdpcWord(const LdpcCode& code, Random& random)
{
    std::vector<uint8_t> word(code.GetWordBits());
    random.FillBits(word.data(), word.size());
    code.Encode(word.data());
    return word;
}

size_t
CountFailedChecks(const LdpcGraph& graph, const uint8_t* word)
{
    size_t failed = 0;
    for (size_t layer = 0; layer < graph.layers; ++layer)
    {
        for (size_t i = 0; i < graph.blockSize; ++i)
        {
            uint8_t sum = 0;
            for (size_t b = graph.layerStarts[layer]; b < graph.layerStarts[layer + 1]; ++b)
            {
                sum ^= word[graph.columns[b] * graph.blockSize +
                            (i + graph.shifts[b]) % graph.blockSize];
            }
            failed += sum;
        }
    }
    return failed;
}

FrameShape
GetShapeOf(const LinkSpec& spec, size_t bytes)
{
    return spec.GetFormat().GetFrameShape(spec.GetNumerology(), 8 * bytes);
}

CODED_OFDM_TEST("ldpc", "the twelve codes have the standard's matrices")
{
    // The CRC-32 of each base matrix of IEEE 802.11-2020, annex F: a byte an entry, row by row,
    // with 255 for a zero block. Taken of the copy in github.com/tavildar/LDPC, commit 05ee7f4a.
    const std::vector<uint32_t> published{0x105e87ea,
                                          0x2831c787,
                                          0x12ad0609,
                                          0x133f9f73,
                                          0xa55d8ea5,
                                          0x91d6648f,
                                          0x7d06ddf8,
                                          0xc4364384,
                                          0x45373ae9,
                                          0x8825fdb2,
                                          0xb21eff07,
                                          0x834d3038};
    auto expected = published.begin();
    for (const auto& [name, code] : ListLdpcCodes())
    {
        const LdpcGraph& graph = code->GetGraph();
        std::vector<uint8_t> shifts(24 * graph.layers, 255);
        for (size_t layer = 0; layer < graph.layers; ++layer)
        {
            for (size_t b = graph.layerStarts[layer]; b < graph.layerStarts[layer + 1]; ++b)
            {
                shifts[24 * layer + graph.columns[b]] = graph.shifts[b];
            }
        }
        boost::crc_32_type crc;
        crc.process_bytes(shifts.data(), shifts.size());
        CHECK(crc.checksum() == *expected++, name);
    }
}

CODED_OFDM_TEST("ldpc", "every encoded word satisfies its parity checks")
{
    Random random(1);
    for (const auto& [name, code] : ListLdpcCodes())
    {
        for (int draw = 0; draw < 20; ++draw)
        {
            auto word = DrawLdpcWord(*code, random);
            CHECK(CountFailedChecks(code->GetGraph(), word.data()) == 0, name);
            word[random.GetIndex(word.size())] ^= 1;
            CHECK(CountFailedChecks(code->GetGraph(), word.data()) >= 2, name);
        }
    }
}

CODED_OFDM_TEST("ldpc", "every kernel decodes to the very bits of the plain one, right or wrong")
{
    Random random(2);
    size_t outcomes[2] = {};
    for (const auto& [name, code] : ListLdpcCodes())
    {
        for (unsigned draw = 0; draw < 24; ++draw)
        {
            // Some are far too sure of themselves, which saturates the sums.
            const double snr = FromDb(9 * random.GetUniform());
            const double scale = draw % 4 == 0 ? 30 : 2;
            std::vector<float> llrs;
            for (const uint8_t bit : DrawLdpcWord(*code, random))
            {
                llrs.push_back(scale * (snr * (2 * bit - 1) + std::sqrt(snr) * random.GetNormal()));
            }
            llrs[draw] = 0;
            llrs[100 + draw] *= 1e30F;
            std::vector<uint8_t> expected(llrs.size());
            const auto& sets = GetAvailableKernels();
            const bool holds =
                sets[0].decodeLdpc(code->GetGraph(), llrs.data(), draw, expected.data());
            CHECK(holds == (CountFailedChecks(code->GetGraph(), expected.data()) == 0), name);
            ++outcomes[holds];
            for (size_t set = 1; set < sets.size(); ++set)
            {
                std::vector<uint8_t> bits(llrs.size());
                CHECK(sets[set].decodeLdpc(code->GetGraph(), llrs.data(), draw, bits.data()) ==
                              holds &&
                          bits == expected,
                      name,
                      " with ",
                      sets[set].name);
            }
        }
    }
    CHECK(outcomes[0] > 50 && outcomes[1] > 50, outcomes[0], " ", outcomes[1]);
}

CODED_OFDM_TEST("ldpc", "frames are cut into words as the standard's equations say")
{
    struct Example
    {
        const char* flags;
        size_t bytes;
        std::array<size_t, 6> expected; ///< symbols, words, length; shortened, punctured, repeated
    };

    // Worked from 19.3.11.7.5 and the padding rules. The first is also annex I's example.
    for (const auto& [flags, bytes, expected] : std::vector<Example>{
             {"802.11n --modulation=16qam --fec=ldpc-3/4", 100, {6, 1, 1944, 642, 54, 0}},
             // One stream of 64QAM 3/4 at 40 MHz: 1136 bits in 3 x 648.
             {"802.11n --width=40 --modulation=64qam --fec=ldpc-3/4",
              140,
              {3, 1, 1944, 322, 0, 322}},
             {"802.11n --modulation=bpsk --fec=ldpc-1/2", 14, {6, 1, 648, 196, 140, 0}},
             {"802.11n --modulation=bpsk --fec=ldpc-1/2", 1458, {450, 13, 1944, 956, 916, 0}},
             // 22 symbols would puncture 144 bits, over a tenth of the parity, and shorten few.
             {"802.11n --modulation=qpsk --fec=ldpc-1/2", 140, {23, 2, 1296, 160, 40, 0}},
             // 802.11ac pads 816 bits to 936, and 802.11ax 656 to three parts of 240.
             {"802.11ac --width=80 --modulation=16qam --fec=ldpc-1/2",
              100,
              {2, 1, 1944, 36, 36, 0}},
             {"802.11ax --width=40 --modulation=16qam --fec=ldpc-1/2",
              80,
              {1, 1, 1944, 252, 0, 180}},
             // Four parts lose too much to puncturing, so one part of a further symbol follows.
             {"802.11ax --modulation=16qam --fec=ldpc-1/2", 56, {2, 1, 1296, 180, 0, 60}}})
    {
        const LinkSpec spec = MakeLink(Concat("--numerology=", flags));
        const LdpcLayout l(spec.GetFec(), GetShapeOf(spec, bytes));
        const std::array found{spec.GetSymbols(bytes),
                               l.words,
                               l.wordBits,
                               l.shortenedBits,
                               l.puncturedBits,
                               l.repeatedBits};
        for (size_t i = 0; i < found.size(); ++i)
        {
            CHECK_NEAR(found[i], expected[i], 0, flags, ", ", bytes, " bytes, figure ", i);
        }
    }
}

CODED_OFDM_TEST("ldpc", "a frame of any shape sends words of the code, and gets its data back")
{
    Random random(3);
    for (int draw = 0; draw < 600; ++draw)
    {
        const FecInfo& fec =
            GetFec(std::array{"ldpc-1/2", "ldpc-2/3", "ldpc-3/4", "ldpc-5/6"}[draw % 4]);
        const auto labels = static_cast<uint32_t>(std::pow(2000, random.GetUniform()));
        const uint32_t bits = 1 + random.GetIndex(10);
        const FrameShape shape{8 * static_cast<size_t>(std::pow(2000, random.GetUniform())),
                               labels * bits,
                               bits,
                               1,
                               1 + random.GetIndex(2),
                               1 + random.GetIndex(20),
                               bits * std::array{0U, labels, labels / 4}[draw % 3]};
        const auto codec = fec.create(fec, shape);
        const std::string note =
            Concat(fec.name, ", ", shape.dataBits, " bits in symbols of ", labels, " x ", bits);
        auto order = codec->GetSendOrder();
        std::sort(order.begin(), order.end());
        CHECK(order.size() == fec.GetSymbols(shape) * labels * bits &&
                  order.back() + 1 == codec->GetWordBits() &&
                  std::adjacent_find(order.begin(), order.end()) == order.end(),
              note);

        std::vector<uint8_t> data(shape.dataBits);
        std::vector<uint8_t> stream(codec->GetWordBits());
        random.FillBits(data.data(), data.size());
        codec->Encode(data.data(), random, stream.data());
        const LdpcLayout layout(fec, shape);
        const LdpcCode& code = LdpcCode::Get(layout.wordBits, fec.rateNumerator);
        const uint8_t* sent = stream.data();
        for (size_t index = 0; index < layout.words; ++index)
        {
            const auto [dataBits, parityBits, repeatedBits] = layout.GetWord(index);
            std::vector<uint8_t> word(sent, sent + dataBits);
            word.resize(layout.wordBits);
            code.Encode(word.data());
            CHECK(std::equal(sent + dataBits,
                             sent + dataBits + parityBits,
                             &word[code.GetDataBits()]) &&
                      std::equal(sent, sent + repeatedBits, sent + dataBits + parityBits),
                  note);
            sent += dataBits + parityBits + repeatedBits;
        }
        CHECK(sent == stream.data() + layout.sentBits, note);

        std::vector<float> llrs(stream.size());
        std::transform(stream.begin(), stream.end(), llrs.begin(), [](uint8_t bit) {
            return bit == 1 ? 8 : -8;
        });
        // Symbols of a few bits can leave a short frame next to no parity to correct this with.
        llrs[0] *= 2 * layout.puncturedBits < layout.words * layout.parityBits ? -0.5F : 1;
        std::vector<uint8_t> decoded(data.size());
        codec->Decode(llrs.data(), decoded.data());
        CHECK(decoded == data, note);
    }
}

CODED_OFDM_TEST("ldpc", "the tone mapper and the padding have each standard's figures")
{
    for (const auto& [flags, tones, distance, segments, shortTones] :
         {std::tuple{"802.11n --width=40", 108U, 1U, 1U, 0U},
          {"802.11ac", 52U, 4U, 1U, 52U},
          {"802.11ac --width=40", 108U, 6U, 1U, 108U},
          {"802.11ac --width=80", 234U, 9U, 1U, 234U},
          {"802.11ac --width=160", 234U, 9U, 2U, 468U},
          {"802.11ax", 234U, 9U, 1U, 60U},
          {"802.11ax --width=40", 468U, 12U, 1U, 120U},
          {"802.11ax --width=80", 980U, 20U, 1U, 240U},
          {"802.11ax --width=160", 980U, 20U, 2U, 492U},
          {"802.11ax --scheme=dcm", 117U, 9U, 1U, 30U},
          {"802.11ax --scheme=dcm --width=40", 234U, 9U, 1U, 60U},
          {"802.11ax --scheme=dcm --width=80", 490U, 14U, 1U, 120U},
          {"802.11ax --scheme=dcm --width=160", 490U, 14U, 2U, 246U}})
    {
        const FrameShape shape =
            GetShapeOf(MakeLink(Concat("--modulation=16qam --numerology=", flags)), 1);
        std::vector<uint32_t> expected(4 * tones * segments);
        for (uint32_t segment = 0; segment < segments; ++segment)
        {
            for (uint32_t bit = 0; bit < 4 * tones; ++bit)
            {
                const uint32_t k = bit / 4;
                const uint32_t t = distance * (k % (tones / distance)) + k * distance / tones;
                expected[2 * segments * (bit / 2) + 2 * segment + bit % 2] =
                    4 * (segment * tones + t) + bit % 4;
            }
        }
        CHECK(GetToneMapperPlaces(shape) == expected, flags);
        CHECK(shape.paddingBits == 4 * shortTones, flags);
    }
}

CODED_OFDM_TEST("ldpc", "on AWGN it is no worse than ns-3's table, and within 0.3 dB of IT++")
{
    // The SNRs in dB at which 10% of 1458-byte frames are lost; IT++ has 50 rounds of flooding.
    constexpr uint64_t FRAMES = 300;
    for (const auto& [modulation, rate, ns3Db, itppDb] : {std::tuple{"bpsk", "1/2", -0.67, 0.0},
                                                          {"qpsk", "1/2", 2.34, 1.5},
                                                          {"qpsk", "3/4", 4.81, 0.0},
                                                          {"16qam", "1/2", 7.87, 6.8},
                                                          {"16qam", "3/4", 10.89, 10.6},
                                                          {"64qam", "2/3", 15.08, 0.0},
                                                          {"64qam", "3/4", 16.46, 0.0},
                                                          {"64qam", "5/6", 17.99, 17.6},
                                                          {"256qam", "3/4", 21.64, 0.0},
                                                          {"256qam", "5/6", 23.47, 0.0},
                                                          {"1024qam", "3/4", 26.78, 0.0},
                                                          {"1024qam", "5/6", 28.86, 0.0}})
    {
        const LinkSpec spec = MakeLink(
            Concat("--numerology=802.11ax --modulation=", modulation, " --fec=ldpc-", rate));
        const auto getPer = [&](double snrDb) {
            return MeasureWaveformPoint(spec, snrDb, Frames(FRAMES, 1458)).per.value_or(NAN);
        };
        CHECK(getPer(ns3Db) < 0.1, modulation, rate);
        CHECK(itppDb == 0 || (getPer(itppDb + 0.3) < 0.1 && getPer(itppDb - 0.3) > 0.1),
              modulation,
              rate);
    }
}

CODED_OFDM_TEST("ldpc", "the abstraction and the closed form follow each frame's own words")
{
    // Most of a word shortened, most of it repeated, whole words, and a long frame that fades.
    for (const auto& [flags, bytes, withinDb] :
         {std::tuple{"802.11n --modulation=qpsk --fec=ldpc-3/4", 14U, 0.3},
          {"802.11ac --width=80 --modulation=16qam --fec=ldpc-3/4", 30U, 0.5},
          {"802.11ax --scheme=rc --modulation=64qam --fec=ldpc-5/6", 800U, 0.3},
          {"802.11ax --width=40 --modulation=16qam --fec=ldpc-1/2 --channel=tgn-d", 300U, 0.5}})
    {
        const LinkSpec spec = MakeLink(Concat("--numerology=", flags));
        const MeasureOptions effort = Frames(600, bytes);
        double snrDb = -5;
        while (MeasureAbstractionPoint(spec, snrDb, effort).per > 0.3)
        {
            snrDb += 0.25;
        }
        const auto below = MeasureWaveformPoint(spec, snrDb - withinDb, effort);
        const auto above = MeasureWaveformPoint(spec, snrDb + withinDb, effort);
        const auto per = MeasureAbstractionPoint(spec, snrDb, effort).per;
        CHECK(per < below.per && per > above.per, flags);
        // The closed form has channel draws of its own.
        const auto formula = ClosedFormLink(spec).Evaluate(snrDb, bytes).per;
        CHECK(formula < below.perHigh && formula > above.perLow, flags);
    }
}

} // namespace
} // namespace ns3::codedofdm::test
