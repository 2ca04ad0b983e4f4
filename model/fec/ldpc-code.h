// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LDPC_CODE_H
#define CODED_OFDM_LDPC_CODE_H

#include "ns3/simd-kernels.h"

namespace ns3::codedofdm
{

/** One of the twelve LDPC codes of IEEE 802.11 (annex F). A word is its data, then its parity. */
class LdpcCode
{
  public:
    /** A layered iteration does the work of about two that flood. */
    static constexpr unsigned ITERATIONS = 30;

    /** 648, 1296 or 1944 bits, at rate 1/2, 2/3, 3/4 or 5/6. Any thread may use the code. */
    static const LdpcCode& Get(size_t wordBits, uint32_t rateNumerator);

    size_t GetWordBits() const
    {
        return LdpcGraph::COLUMNS * m_graph.blockSize;
    }

    size_t GetDataBits() const
    {
        return GetWordBits() - m_graph.layers * m_graph.blockSize;
    }

    const LdpcGraph& GetGraph() const
    {
        return m_graph;
    }

    /** Writes the parity behind the data. Bits are one a byte. */
    void Encode(uint8_t* word) const;

    /** \param llrs log P(1) / P(0) \return false when the result is not a word of the code */
    bool Decode(const float* llrs, uint8_t* word, unsigned iterations = ITERATIONS) const
    {
        return GetKernels().decodeLdpc(m_graph, llrs, iterations, word);
    }

  private:
    LdpcCode(size_t wordBits, const char* matrix);

    LdpcGraph m_graph{};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LDPC_CODE_H
