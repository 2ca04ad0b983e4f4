// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PEAK_CODEBOOK_H
#define CODED_OFDM_PEAK_CODEBOOK_H

#include "ns3/codebook-search.h"
#include "ns3/word-code.h"

namespace ns3::codedofdm
{

/**
 * The book that a search finds, as a code. It uses the largest power of two of its words. A
 * message's lowest h bits are the Gray code of a turn of the whole word, and the rest count through
 * the words that start with phase 0, in the order of ListCodebook().
 */
class Codebook : public WordCode
{
  public:
    /** The decoder tries every word, so a larger book is refused. */
    static constexpr uint64_t MAX_WORDS = uint64_t{1} << 16;

    /** Searches exhaustively. Refuses limits that no word meets. */
    explicit Codebook(const CodebookQuery& query);

    void Encode(uint64_t message, Complex* word) const override;
    void Decode(const Complex* matched, size_t words, float* llrs) const override;

  private:
    uint32_t m_phaseBits;
    std::vector<Complex> m_points;
    std::vector<Phases> m_words; ///< those in use that start with phase 0
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PEAK_CODEBOOK_H
