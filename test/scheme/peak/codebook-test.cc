// SPDX-License-Identifier: GPL-2.0-only

#include "../../coded-ofdm-test.h"

#include "ns3/codebook-search.h"
#include "ns3/frame-random.h"
#include "ns3/rate-interval.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <set>

using namespace ns3::codedofdm;

namespace
{

CodebookQuery
MakeQuery(uint32_t length,
          const std::string& family = "all",
          const std::string& modulation = "bpsk")
{
    CodebookQuery query;
    query.length = length;
    query.family = family;
    query.modulation = modulation;
    return query;
}

CodebookQuery
WithLimits(CodebookQuery query, double maxPar, double maxPicr)
{
    query.maxPar = maxPar;
    query.maxPicr = maxPicr;
    return query;
}

CODED_OFDM_TEST("codebook", "both measures give Table I of Sathananthan and Tellambura")
{
    // PICR at offsets 0.05 and 0.1, and PAR; the kind of each word from 0000 to 1111.
    const std::array<std::array<double, 3>, 4> published{{{-28.06, -21.87, 6.02},
                                                          {-20.97, -14.76, 3.73},
                                                          {-18.56, -12.49, 6.02},
                                                          {-18.56, -12.49, 2.32}}};
    const std::array<size_t, 16> kinds{2, 3, 3, 1, 3, 0, 1, 3, 3, 1, 0, 3, 1, 3, 3, 2};
    const std::vector<ListedWord> words = ListCodebook(MakeQuery(4));
    CHECK(words.size() == 16, words.size());
    for (size_t w = 0; w < words.size(); ++w)
    {
        const auto values = GetPskValues(words[w].phases, 1);
        const auto [small, large, par] = published.at(kinds.at(w));
        CHECK_NEAR(ToDb(GetPicr(values, 0.05)), small, 0.005, "word ", w);
        CHECK_NEAR(ToDb(GetPicr(values, 0.1)), large, 0.005, "word ", w);
        CHECK_NEAR(ToDb(GetPar(values)), par, 0.005, "word ", w);
        CHECK_NEAR(words[w].picrDb, large, 0.005, "word ", w);
        CHECK_NEAR(words[w].parDb, par, 0.005, "word ", w);
    }
    CHECK_NEAR(GetPar({1, 1, 1, -1}, 1), 1, 1e-12, "without oversampling the peak is missed");
}

CODED_OFDM_TEST("codebook", "each family at N = 16 has its known size and peaks")
{
    struct Known
    {
        CodebookQuery query;
        uint64_t words;
        double rate;
        double parDb;
        double picrDb;
    };

    for (const Known& known :
         std::vector<Known>{{MakeQuery(16), 65536, 1, 12.04, -7.06},
                            {MakeQuery(16, "golay"), 384, 0.537, 3.01, -8.40},
                            {MakeQuery(16, "repetition"), 256, 0.5, 12.04, -13.80},
                            {MakeQuery(16, "golay-repetition"), 48, 0.349, 6.02, -14.17},
                            {WithLimits(MakeQuery(4), 4, -14), 4, 0.5, 3.73, -14.76}})
    {
        const SearchResult result = SearchCodebook(known.query);
        CHECK(result.kept == known.words, known.query.family, ": ", result.kept);
        CHECK_NEAR(result.GetRate(result.GetShare()).value_or(0),
                   known.rate,
                   0.0005,
                   known.query.family);
        CHECK_NEAR(result.levels.par.GetMaxDb(), known.parDb, 0.01, known.query.family);
        CHECK_NEAR(result.levels.picr.GetMaxDb(), known.picrDb, 0.01, known.query.family);
    }
    CHECK(SearchCodebook(MakeQuery(16, "golay-repetition", "qpsk")).kept == 768, "QPSK");
    const SearchResult book = SearchCodebook(WithLimits(MakeQuery(16), 4, -12));
    CHECK(book.kept == 320, book.kept);
    CHECK_NEAR(book.GetRate(book.GetShare()).value_or(0), 0.520, 0.0005, "the paper's book");
}

CODED_OFDM_TEST("codebook", "the search keeps what the definitions keep, on any number of threads")
{
    Random random(3);
    for (const auto& [modulation, bits, length] : {std::tuple{"bpsk", 1U, 2U},
                                                   {"bpsk", 1U, 7U},
                                                   {"bpsk", 1U, 12U},
                                                   {"qpsk", 2U, 6U},
                                                   {"8psk", 3U, 3U}})
    {
        CodebookQuery query = WithLimits(MakeQuery(length, "all", modulation),
                                         3.5 + 2 * random.GetUniform(),
                                         -4 - 4 * random.GetUniform());
        query.cfo = random.GetIndex(2) == 0 ? 0.15 : -0.17;
        query.oversampling = 1 + random.GetIndex(5);
        std::vector<Phases> expected;
        for (uint32_t number = 0; number < 1U << (bits * length); ++number)
        {
            Phases word;
            for (uint32_t k = length; k-- > 0;)
            {
                word.push_back(static_cast<uint8_t>((number >> (bits * k)) % (1U << bits)));
            }
            const auto values = GetPskValues(word, bits);
            if (ToDb(GetPar(values, query.oversampling)) < query.maxPar &&
                ToDb(GetPicr(values, query.cfo)) < query.maxPicr)
            {
                expected.push_back(word);
            }
        }
        SearchOptions options;
        options.threads = 3;
        const std::vector<ListedWord> found = ListCodebook(query, MAX_LISTED_WORDS, options);
        CHECK(!expected.empty() &&
                  std::equal(found.begin(),
                             found.end(),
                             expected.begin(),
                             expected.end(),
                             [](const ListedWord& a, const Phases& b) { return a.phases == b; }),
              modulation,
              " N = ",
              length,
              ": ",
              found.size(),
              " for ",
              expected.size());
        CHECK(SearchCodebook(query).kept == expected.size(), modulation, " N = ", length);
    }
}

CODED_OFDM_TEST("codebook", "a limit is strict, and holds finer than single precision")
{
    // Only the constant and the alternating words reach a PAR of N.
    CHECK(SearchCodebook(WithLimits(MakeQuery(10), 10, 100)).kept == 1020, "at the limit");
    CHECK(SearchCodebook(WithLimits(MakeQuery(10), 10 + 1e-8, 100)).kept == 1024, "just above");
    const SearchResult none = SearchCodebook(WithLimits(MakeQuery(10), 0, 100));
    CHECK(none.kept == 0 && !none.GetRate(none.GetShare()), "an empty book has no rate");
}

CODED_OFDM_TEST("codebook", "a sample's interval holds the exhaustive count at N = 20")
{
    const CodebookQuery query = WithLimits(MakeQuery(20), 5, -10);
    const SearchResult whole = SearchCodebook(query);
    CHECK(whole.tried == 1U << 20, whole.tried);
    SearchOptions options;
    options.samples = 2000;
    int covered = 0;
    for (options.seed = 1; options.seed <= 40; ++options.seed)
    {
        const SearchResult sample = SearchCodebook(query, options);
        const RateInterval share = GetBinomialInterval(static_cast<double>(sample.kept),
                                                       static_cast<double>(sample.tried));
        covered += share.low <= whole.GetShare() && whole.GetShare() <= share.high ? 1 : 0;
    }
    // Fewer than 34 of 40 has a probability of 0.003.
    CHECK(covered >= 34, covered);
    const uint64_t alone = SearchCodebook(query, options).kept;
    options.threads = 4;
    CHECK(SearchCodebook(query, options).kept == alone, "threads");
}

CODED_OFDM_TEST("codebook", "Davis and Jedwab's sequences are distinct, and each has a complement")
{
    for (const auto& [modulation, bits, length, count] : {std::tuple{"bpsk", 1U, 2U, 4U},
                                                          {"bpsk", 1U, 32U, 3840U},
                                                          {"qpsk", 2U, 16U, 12288U},
                                                          {"8psk", 3U, 8U, 12288U}})
    {
        std::set<Phases> distinct;
        for (const ListedWord& word : ListCodebook(MakeQuery(length, "golay", modulation)))
        {
            distinct.insert(word.phases);
            CHECK(word.parDb < 3.0104, modulation, ": ", word.parDb);
        }
        CHECK(distinct.size() == count, modulation, ": ", distinct.size());
    }
    Random random(4);
    for (uint32_t bits = 1; bits <= 8; ++bits)
    {
        constexpr uint32_t ORDER = 6;

        const uint32_t coset = random.GetIndex(CountGolayCosets(ORDER));
        Phases coefficients(ORDER + 1);
        std::generate(coefficients.begin(), coefficients.end(), [&] {
            return random.GetIndex(1U << bits);
        });
        const auto a = GetPskValues(GetGolaySequence(bits, coset, coefficients), bits);
        // Half a turn on either end of the permutation gives a complement.
        int complements = 0;
        for (uint32_t k = 1; k <= ORDER; ++k)
        {
            Phases changed = coefficients;
            changed[k] ^= 1U << (bits - 1);
            const auto b = GetPskValues(GetGolaySequence(bits, coset, changed), bits);
            double sidelobes = 0;
            for (size_t lag = 1; lag < a.size(); ++lag)
            {
                std::complex<double> sum;
                for (size_t i = lag; i < a.size(); ++i)
                {
                    sum += a[i] * std::conj(a[i - lag]) + b[i] * std::conj(b[i - lag]);
                }
                sidelobes += std::abs(sum);
            }
            complements += sidelobes < 1e-9 ? 1 : 0;
        }
        CHECK(complements >= 2, "h = ", bits, ": ", complements);
    }
}

CODED_OFDM_TEST("codebook", "the meter agrees with the direct sums")
{
    Random random(5);
    for (const uint32_t size : {2U, 9U, 64U})
    {
        std::vector<int> tones(size);
        std::iota(tones.begin(), tones.end(), -static_cast<int>(size / 2));
        std::vector<Complex> word(size);
        random.AddNoise(word.data(), size, 3);
        word[1] = 0;
        const std::vector<std::complex<double>> exact(word.begin(), word.end());
        PeakMeter meter(tones, size, 3, -0.3);
        CHECK_NEAR(meter.GetPar(word.data()) / GetPar(exact, 3), 1, 1e-5, size);
        CHECK_NEAR(meter.GetPicr(word.data()),
                   GetPicr(exact, -0.3),
                   1e-5 * GetPicr(exact, -0.3) + 1e-12,
                   size);
        CHECK(GetPicr(exact, 0) == 0 && PeakMeter(tones, size, 1, 0).GetPicr(word.data()) == 0,
              "no offset");
    }
}

CODED_OFDM_TEST("codebook", "level counts give shares and quantiles")
{
    LevelCounts counts;
    for (int db = -4; db <= 5; ++db)
    {
        counts.Add(FromDb(db));
    }
    CHECK_NEAR(counts.GetShareAbove(2), 0.3, 1e-12, "a value at the level is not above it");
    CHECK_NEAR(counts.GetShareAbove(-500), 1, 1e-12, "below every step");
    CHECK_NEAR(counts.GetLevelDb(0.1), 4, 1e-9, "a tenth");
    CHECK_NEAR(counts.GetLevelDb(0.95), -4, 1e-9, "nearly all");
    CHECK_NEAR(counts.GetLevelDb(0), 5, 1e-9, "none");
}

CODED_OFDM_TEST("codebook", "a search that cannot finish or makes no sense is refused")
{
    CHECK_REFUSES("--samples", SearchCodebook(MakeQuery(64)));
    CHECK_REFUSES("--samples", SearchCodebook(MakeQuery(32)));
    CodebookQuery fine = MakeQuery(28);
    fine.oversampling = 64;
    CHECK_REFUSES("--oversampling=64", SearchCodebook(fine));
    CHECK_REFUSES("--samples", SearchCodebook(MakeQuery(12, "all", "8psk")));
    CHECK_REFUSES("--samples", SearchCodebook(MakeQuery(1024, "golay")));
    CHECK_REFUSES("too many words", ListCodebook(MakeQuery(30)));
    CHECK_REFUSES("power of two", SearchCodebook(MakeQuery(12, "golay")));
    CHECK_REFUSES("even", SearchCodebook(MakeQuery(7, "repetition")));
    CHECK_REFUSES("--length=0", SearchCodebook(MakeQuery(0)));
    CHECK_REFUSES("--family=x", SearchCodebook(MakeQuery(4, "x")));
    CHECK_REFUSES("--modulation=16qam", SearchCodebook(MakeQuery(4, "all", "16qam")));
    CHECK_REFUSES("--maxPar", SearchCodebook(WithLimits(MakeQuery(4), std::nan(""), 0)));
    CHECK_REFUSES("--cfo=1", GetPicr({1, 1}, 1));
    CHECK_REFUSES("--oversampling=0", GetPar({1, 1}, 0));
    CHECK_REFUSES("no power", GetPar({}));
    CHECK_REFUSES("no power", GetPicr({0, 0}, 0.1));
}

} // namespace
