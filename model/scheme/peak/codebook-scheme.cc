// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/made-once-impl.h"
#include "../../base/value-checks-impl.h"
#include "word-lanes-impl.h"

#include "ns3/codebook-search.h"
#include "ns3/scheme-registry.h"
#include "ns3/word-code.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/** Correlates with each word in turn, and keeps the sums over what it shares with the one before.
 */
template <uint32_t PHASE_BITS>
class BookSearch
{
  public:
    BookSearch(const std::vector<Phases>& words, const Complex* points)
        : m_words(words),
          m_points(points),
          m_turned(words.front().size() * PHASES),
          m_sums(words.front().size()),
          m_bestOfWord(words.size())
    {
    }

    void operator()(const ComplexLanes* received, Scores* llrs)
    {
        for (size_t i = 0; i < m_turned.size(); ++i)
        {
            m_turned[i] = received[i / PHASES].Derotate(m_points[i % PHASES]);
        }
        std::array<Scores, PHASES> bestOfTurn{};
        bestOfTurn.fill(Scores(NO_SCORE));
        m_sums[0] = received[0];
        for (size_t w = 0; w < m_words.size(); ++w)
        {
            const uint8_t* word = m_words[w].data();
            size_t k = 1;
            while (w > 0 && word[k] == m_words[w - 1][k])
            {
                ++k;
            }
            ComplexLanes sum = m_sums[k - 1];
            for (; k < m_sums.size(); ++k)
            {
                const ComplexLanes& term = m_turned[k * PHASES + word[k]];
                m_sums[k] = sum = {sum.re + term.re, sum.im + term.im};
            }
            const auto scores = ScorePhases<PHASE_BITS>(sum);
            UpdateMaxima(scores, Scores(0.0F), bestOfTurn.data());
            m_bestOfWord[w] = GetBestScore(scores);
        }
        GetIndexLlrs(m_bestOfWord.data(),
                     GetWholeBits(m_words.size()),
                     GetPhaseLlrs<PHASE_BITS>(bestOfTurn.data(), llrs));
    }

  private:
    static constexpr uint32_t PHASES = 1U << PHASE_BITS;

    const std::vector<Phases>& m_words;
    const Complex* m_points;
    std::vector<ComplexLanes> m_turned; ///< each received value under each phase
    std::vector<ComplexLanes> m_sums;   ///< up to and with each value
    std::vector<Scores> m_bestOfWord;
};

class Codebook : public WordCode
{
  public:
    /** The decoder tries every word, so a larger book is refused. */
    static constexpr uint64_t MAX_WORDS = uint64_t{1} << 16;

    explicit Codebook(const CodebookQuery& query)
        : m_phaseBits(Constellation::Get(query.modulation).GetBits()),
          m_points(GetPskPoints(m_phaseBits))
    {
        std::vector<ListedWord> book = ListCodebook(query, MAX_WORDS);
        RequireThat(!book.empty(),
                    "{maxPar}, {maxPicr}: no {} word of length {} lies below both limits; allowed: "
                    "limits for which coded-ofdm-codebook counts some words",
                    query.modulation,
                    query.length);
        book.resize(size_t{1} << (GetWholeBits(book.size()) - m_phaseBits));
        m_words = MapEach(book, std::mem_fn(&ListedWord::phases));
        length = query.length;
        bits = m_phaseBits + GetWholeBits(m_words.size());
    }

    void Encode(uint64_t message, Complex* word) const override
    {
        const uint32_t turn = TakePhase(message, m_phaseBits);
        const size_t mask = m_points.size() - 1;
        std::transform(m_words[message].begin(), m_words[message].end(), word, [&](uint8_t phase) {
            return m_points[(phase + turn) & mask];
        });
    }

    void Decode(const Complex* matched, size_t words, float* llrs) const override
    {
        const auto decode = [&](auto search) {
            DecodeInLanes(*this, matched, words, llrs, search);
        };
        m_phaseBits == 1   ? decode(BookSearch<1>(m_words, m_points.data()))
        : m_phaseBits == 2 ? decode(BookSearch<2>(m_words, m_points.data()))
                           : decode(BookSearch<3>(m_words, m_points.data()));
    }

  private:
    uint32_t m_phaseBits;
    std::vector<Complex> m_points;
    std::vector<Phases> m_words; ///< those in use that start with phase 0
};

// The paper's example.
constexpr uint32_t DEFAULT_UNCODED_BITS = 16;
constexpr double DEFAULT_MAX_PAR_DB = 4;
constexpr double DEFAULT_MAX_PICR_DB = -12;
/** A search of this many bits takes about a second. */
constexpr uint32_t MAX_UNCODED_BITS = 24;

CodebookQuery
MakeQuery(const SchemeSettings& settings)
{
    const SchemeOptions& options = settings.options;
    const uint32_t phaseBits = settings.constellation->GetBits();
    const auto tones = static_cast<uint32_t>(settings.numerology.dataTones.size());
    RequireSetting(tones >= 2,
                   "subcarriers",
                   tones,
                   "too few for a word of scheme codebook",
                   "allowed: 2 or more");
    CodebookQuery query;
    query.modulation = settings.constellation->GetName();
    query.length =
        static_cast<uint32_t>(options.GetNumber("wordLength")
                                  .value_or(std::min(tones, DEFAULT_UNCODED_BITS / phaseBits)));
    query.maxPar = options.GetNumber("maxPar").value_or(DEFAULT_MAX_PAR_DB);
    query.maxPicr = options.GetNumber("maxPicr").value_or(DEFAULT_MAX_PICR_DB);
    query.cfo = options.GetNumber("designCfo").value_or(query.cfo);

    const uint32_t searchable = MAX_UNCODED_BITS / phaseBits;
    const auto require = [&](bool holds, const std::string& cause) {
        RequireSetting(holds,
                       "wordLength",
                       query.length,
                       "{}",
                       "allowed here: 2 to {}",
                       cause,
                       std::min(tones, searchable));
    };
    require(query.length >= 2, "too short");
    require(query.length <= searchable,
            "an exhaustive search with " + query.modulation +
                " would take too long, and the scheme golay has longer words");
    require(query.length <= tones, Concat("longer than the ", tones, " data subcarriers"));
    RequireSetting(std::abs(query.cfo) < 1,
                   "designCfo",
                   query.cfo,
                   "out of range",
                   "allowed: above -1 and below 1 subcarrier spacing");
    return query;
}

/** Sathananthan and Tellambura, section III: only words below both limits, side by side. */
std::unique_ptr<Scheme>
CreateCodebookScheme(const SchemeSettings& settings)
{
    const auto book = CreateCodebook(MakeQuery(settings));
    const std::vector<int> dataTones = KeepWholeWords(settings.numerology.dataTones, book->length);
    return CreateWordScheme(settings,
                            GetRepeatedFormat(settings, 1),
                            dataTones,
                            SubchannelPlan::Repeated(static_cast<uint32_t>(dataTones.size()),
                                                     1,
                                                     settings.constellation->IsReal()),
                            book);
}

const bool LIMITS_REGISTERED =
    RegisterSchemeOption({"maxPar", "the limit on a word's PAR, dB", OptionInfo::Form::NUMBER}) &&
    RegisterSchemeOption({"maxPicr", "the limit on a word's PICR, dB", OptionInfo::Form::NUMBER}) &&
    RegisterSchemeOption(
        {"designCfo", "the offset at which PICR is taken", OptionInfo::Form::NUMBER});
const bool CODEBOOK_REGISTERED =
    RegisterScheme({"codebook",
                    "words that a search finds below limits on PAR and PICR",
                    {"ml"},
                    {"bpsk", "qpsk", "8psk"},
                    {"wordLength", "maxPar", "maxPicr", "designCfo"},
                    true,
                    CreateCodebookScheme});

} // namespace

std::shared_ptr<const WordCode>
CreateCodebook(const CodebookQuery& query)
{
    // Every thread and station makes its own scheme, and all of them share one search.
    return MakeOnce(std::tuple(query.modulation,
                               query.length,
                               query.family,
                               query.cfo,
                               query.maxPar,
                               query.maxPicr,
                               query.oversampling),
                    [&] { return std::make_shared<const Codebook>(query); });
}

} // namespace ns3::codedofdm
