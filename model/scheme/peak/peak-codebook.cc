// SPDX-License-Identifier: GPL-2.0-only

#include "peak-codebook.h"

#include "../../base/value-checks-impl.h"
#include "word-lanes-impl.h"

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

} // namespace

Codebook::Codebook(const CodebookQuery& query)
    : m_phaseBits(WordFamily(query.family, query.length, query.modulation).GetPhaseBits()),
      m_points(GetPskPoints(m_phaseBits))
{
    std::vector<ListedWord> book = ListCodebook(query, MAX_WORDS);
    RequireThat(!book.empty(),
                "{maxPar}, {maxPicr}: no {} word of length {} lies below both limits; allowed: "
                "limits for which coded-ofdm-codebook counts some words",
                query.modulation,
                query.length);
    book.resize(size_t{1} << (GetWholeBits(book.size()) - m_phaseBits));
    for (ListedWord& word : book)
    {
        m_words.push_back(std::move(word.phases));
    }
    m_length = query.length;
    m_bits = m_phaseBits + GetWholeBits(m_words.size());
}

void
Codebook::Encode(uint64_t message, Complex* word) const
{
    const uint32_t turn = TakePhase(message, m_phaseBits);
    if (message >= m_words.size())
    {
        Fail("a message of this codebook has ", GetBits(), " bits at most");
    }
    const size_t mask = m_points.size() - 1;
    std::transform(m_words[message].begin(), m_words[message].end(), word, [&](uint8_t phase) {
        return m_points[(phase + turn) & mask];
    });
}

void
Codebook::Decode(const Complex* matched, size_t words, float* llrs) const
{
    const auto decode = [&](auto search) { DecodeInLanes(*this, matched, words, llrs, search); };
    m_phaseBits == 1   ? decode(BookSearch<1>(m_words, m_points.data()))
    : m_phaseBits == 2 ? decode(BookSearch<2>(m_words, m_points.data()))
                       : decode(BookSearch<3>(m_words, m_points.data()));
}

} // namespace ns3::codedofdm
