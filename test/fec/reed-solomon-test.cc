// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/file-access.h"
#include "ns3/frame-random.h"
#include "ns3/plain-text.h"
#include "ns3/reed-solomon.h"
#include "ns3/waveform-measurement.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm::test
{
namespace
{

using RsWord = std::vector<ReedSolomon::Symbol>;

RsWord
DrawRsWord(const ReedSolomon& code, unsigned bits, size_t length, Random& random)
{
    RsWord word(length);
    std::generate(word.begin(), word.end(), [&] { return random.GetIndex(1U << bits); });
    code.Encode(word.data(), length);
    return word;
}

/** The Eb/N0 at which an AFF3CT curve's frame error rate passes this level. */
double
FindAff3ctEbN0Db(const std::string& path, double level)
{
    const std::string text = ReadFileBytes(path);
    double lastDb = NAN;
    double lastFer = NAN;
    for (const std::string_view line : Split(text, '\n'))
    {
        const auto fields = Split(line, '|');
        const auto fer = fields.size() > 7 ? ParseNumber(Trim(fields[7])) : std::nullopt;
        if (!fer)
        {
            continue;
        }
        const double db = ParseNumber(Trim(fields[1])).value_or(NAN);
        if (*fer < level)
        {
            return lastDb + (db - lastDb) * std::log(lastFer / level) / std::log(lastFer / *fer);
        }
        lastDb = db;
        lastFer = *fer;
    }
    return NAN;
}

CODED_OFDM_TEST("reed-solomon",
                "(15,11) has the textbook generator and corrects every pattern of two errors")
{
    ReedSolomon code(4, 4);
    RsWord word(15);
    word[10] = 1;
    code.Encode(word.data(), word.size());
    // x^4 + a^13 x^3 + a^6 x^2 + a^3 x + a^10, with a^4 = a + 1
    CHECK((RsWord(word.begin() + 10, word.end()) == RsWord{1, 13, 12, 8, 7}), "");

    Random random(1);
    size_t failures = 0;
    for (size_t second = 1; second < 15; ++second)
    {
        for (size_t first = 0; first < second; ++first)
        {
            const RsWord sent = DrawRsWord(code, 4, 15, random);
            for (unsigned errors = 0; errors < 256; ++errors)
            {
                word = sent;
                word[first] ^= errors % 16;
                word[second] ^= errors / 16;
                const size_t count = (errors % 16 != 0 ? 1 : 0) + (errors / 16 != 0 ? 1 : 0);
                failures += code.Decode(word.data(), 15) == count && word == sent ? 0 : 1;
            }
        }
    }
    CHECK(failures == 0, failures);
}

CODED_OFDM_TEST("reed-solomon",
                "any field corrects up to its limit, and past it gives a codeword or nothing")
{
    Random random(2);
    for (unsigned bits = 2; bits <= 16; ++bits)
    {
        for (int trial = 0; trial < 40; ++trial)
        {
            const uint32_t length = 3 + random.GetIndex(std::min((1U << bits) - 3, 300U));
            const uint32_t parity = 1 + random.GetIndex(std::min(length - 1, 24U));
            ReedSolomon code(bits, parity);
            const RsWord sent = DrawRsWord(code, bits, length, random);
            RsWord word = sent;
            std::vector<size_t> places(length);
            std::iota(places.begin(), places.end(), 0);
            for (uint32_t errors = 1; errors <= parity; ++errors)
            {
                std::swap(places[errors - 1],
                          places[errors - 1 + random.GetIndex(length - errors + 1)]);
                word[places[errors - 1]] ^= 1 + random.GetIndex((1U << bits) - 1);
                RsWord decoded = word;
                const auto changed = code.Decode(decoded.data(), length);
                RsWord encoded = decoded;
                code.Encode(encoded.data(), length);
                CHECK(2 * errors > parity || decoded == sent, "m=", bits, " errors=", errors);
                CHECK(changed ? encoded == decoded && 2 * *changed <= parity : decoded == word,
                      "m=",
                      bits);
            }
        }
    }
}

CODED_OFDM_TEST("reed-solomon", "word error rates are within 0.2 dB of AFF3CT's curves")
{
    for (const auto& [bits, parity, ebn0Db] :
         {std::tuple{3U, 2U, 6.0}, {4U, 4U, 6.0}, {5U, 8U, 5.5}, {8U, 16U, 6.0}})
    {
        const size_t length = (1U << bits) - 1;
        const auto path = FindSharedFile(
            Concat("reference/curves/aff3ct-rs-", length, "-", length - parity, ".txt"));
        if (!path)
        {
            return;
        }
        const double bitErrorRate =
            std::erfc(std::sqrt(FromDb(ebn0Db) * (1 - parity / static_cast<double>(length)))) / 2;
        ReedSolomon code(bits, parity);
        Random random(3);
        double words = 0;
        constexpr int WORD_ERRORS = 500;
        for (int errors = 0; errors < WORD_ERRORS; ++words)
        {
            const RsWord sent = DrawRsWord(code, bits, length, random);
            RsWord word = sent;
            for (size_t bit = 0; bit < length * bits; ++bit)
            {
                word[bit / bits] ^= (random.GetUniform() < bitErrorRate ? 1U : 0U) << bit % bits;
            }
            code.Decode(word.data(), length);
            errors += std::equal(sent.begin(), sent.end() - parity, word.begin()) ? 0 : 1;
        }
        CHECK_NEAR(FindAff3ctEbN0Db(*path, WORD_ERRORS / words), ebn0Db, 0.2, "length ", length);
    }
}

CODED_OFDM_TEST("reed-solomon", "a link with rs-15-11 is within 0.2 dB of AFF3CT's curve")
{
    const auto path = FindSharedFile("reference/curves/aff3ct-rs-15-11.txt");
    if (!path)
    {
        return;
    }
    LinkOptions link;
    link.modulation = "bpsk";
    link.fec = "rs-15-11";
    link.guard = 0;
    const LinkSpec spec(link);
    for (const double ebn0Db : {4.0, 5.5, 7.0})
    {
        // 44 bytes are eight words.
        const double per =
            MeasureWaveformPoint(spec, ebn0Db - spec.GetEbN0OffsetDb(), {44, 300, 100000, 1, 1})
                .per.value_or(NAN);
        CHECK_NEAR(FindAff3ctEbN0Db(*path, 1 - std::pow(1 - per, 1.0 / 8)), ebn0Db, 0.2, "");
    }
}

} // namespace
} // namespace ns3::codedofdm::test
