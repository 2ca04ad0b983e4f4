// SPDX-License-Identifier: GPL-2.0-only

// The layered LDPC decoder, one check at a time. A test holds the vector kernels equal to it.

#include "kernel-sets-impl.h"
#include "ldpc-steps-impl.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{

namespace
{

class PlainLdpc : LdpcSteps
{
  public:
    PlainLdpc(const LdpcGraph& graph, const float* llrs)
        : m_graph(graph)
    {
        for (size_t i = 0; i < LdpcGraph::COLUMNS * graph.blockSize; ++i)
        {
            const float clipped =
                std::min<float>(LIMIT, std::max<float>(-LIMIT, llrs[i] * -PER_UNIT));
            m_sums[i] = static_cast<int>(clipped + 256.5F) - 256;
        }
    }

    void Iterate()
    {
        for (size_t layer = 0; layer < m_graph.layers; ++layer)
        {
            for (size_t check = 0; check < m_graph.blockSize; ++check)
            {
                Update(m_graph.layerStarts[layer], m_graph.layerStarts[layer + 1], check);
            }
        }
    }

    bool HoldsAllChecks()
    {
        for (size_t layer = 0; layer < m_graph.layers; ++layer)
        {
            for (size_t check = 0; check < m_graph.blockSize; ++check)
            {
                bool isOdd = false;
                for (size_t b = m_graph.layerStarts[layer]; b < m_graph.layerStarts[layer + 1]; ++b)
                {
                    isOdd ^= GetSum(b, check) < 0;
                }
                if (isOdd)
                {
                    return false;
                }
            }
        }
        return true;
    }

    void Decide(uint8_t* bits) const
    {
        std::transform(m_sums.begin(),
                       m_sums.begin() + LdpcGraph::COLUMNS * m_graph.blockSize,
                       bits,
                       [](int sum) { return sum < 0; });
    }

  private:
    static int Saturate(int value)
    {
        return std::clamp(value, INT8_MIN, INT8_MAX);
    }

    static int Join(int a, int b)
    {
        const auto bend = [](int x) { return std::max(0, KNEE - x / 4); };
        return std::max(0, std::min(a, b) + bend(a + b) - bend(std::abs(a - b)));
    }

    int& GetSum(size_t block, size_t check)
    {
        const size_t size = m_graph.blockSize;
        return m_sums[m_graph.columns[block] * size + (check + m_graph.shifts[block]) % size];
    }

    void Update(size_t first, size_t end, size_t check)
    {
        std::array<int, LdpcGraph::COLUMNS> sizes{};
        bool isOdd = false;
        for (size_t block = first; block < end; ++block)
        {
            int& input = GetSum(block, check);
            input = Saturate(input - m_messages[block][check]);
            sizes[block - first] = std::abs(input);
            isOdd ^= input < 0;
        }
        std::partial_sort(sizes.begin(), sizes.begin() + 3, sizes.begin() + (end - first));
        const int rest = Join(sizes[1], sizes[2]);
        for (size_t block = first; block < end; ++block)
        {
            int& sum = GetSum(block, check);
            const int input = sum;
            const int size =
                std::min<int>(MESSAGE_LIMIT,
                              std::abs(input) == sizes[0] ? rest : Join(sizes[0], rest));
            sum = Saturate(isOdd != (input < 0) ? input - size : input + size);
            m_messages[block][check] = sum - input;
        }
    }

    const LdpcGraph& m_graph;
    std::array<int, LdpcGraph::COLUMNS * LdpcGraph::MAX_BLOCK_SIZE> m_sums{};
    std::array<std::array<int, LdpcGraph::MAX_BLOCK_SIZE>, LdpcGraph::MAX_BLOCKS> m_messages{};
};

} // namespace

bool
DecodePlainLdpc(const LdpcGraph& graph, const float* llrs, unsigned iterations, uint8_t* bits)
{
    PlainLdpc decoder(graph, llrs);
    for (unsigned i = 0; i < iterations && !decoder.HoldsAllChecks(); ++i)
    {
        decoder.Iterate();
    }
    decoder.Decide(bits);
    return decoder.HoldsAllChecks();
}

} // namespace ns3::codedofdm
