// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WORD_BLOCKS_IMPL_H
#define CODED_OFDM_WORD_BLOCKS_IMPL_H

#include "ns3/codebook-search.h"

#include <memory>

namespace ns3::codedofdm
{

/** The words that a search tries, in numbered blocks. One for each thread. */
class WordBlocks
{
  public:
    virtual ~WordBlocks() = default;

    virtual uint64_t GetCount() const = 0;
    /** Makes a block the current one, and measures its words in single precision. */
    virtual void Measure(uint64_t block, std::vector<float>& pars, std::vector<float>& picrs) = 0;
    /** A word of the current block. */
    virtual Phases GetWord(size_t i) const = 0;
};

/** The sample that the options ask for, or else every word of the family that starts with phase 0.
 */
std::unique_ptr<WordBlocks> CreateWordBlocks(const CodebookQuery& query,
                                             const SearchOptions& options);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_WORD_BLOCKS_IMPL_H
