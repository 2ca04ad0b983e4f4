// SPDX-License-Identifier: GPL-2.0-only

#include "ldpc-code.h"

#include "../base/made-once-impl.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{

namespace
{

constexpr size_t LDPC_RATES = 4;
constexpr size_t SHORTEST_LDPC_WORD = 648;

/** IEEE 802.11-2020, tables F-1 to F-3: the cyclic shift of each block that is not zero. */
constexpr std::array<const char*, 3 * LDPC_RATES> BASE_MATRICES{
    // 648 bits, rate 1/2
    " 0  -  -  -  0  0  -  -  0  -  -  0  1  0  -  -  -  -  -  -  -  -  -  - "
    "22  0  -  - 17  -  0  0 12  -  -  -  -  0  0  -  -  -  -  -  -  -  -  - "
    " 6  -  0  - 10  -  -  - 24  -  0  -  -  -  0  0  -  -  -  -  -  -  -  - "
    " 2  -  -  0 20  -  -  - 25  0  -  -  -  -  -  0  0  -  -  -  -  -  -  - "
    "23  -  -  -  3  -  -  -  0  -  9 11  -  -  -  -  0  0  -  -  -  -  -  - "
    "24  - 23  1 17  -  3  - 10  -  -  -  -  -  -  -  -  0  0  -  -  -  -  - "
    "25  -  -  -  8  -  -  -  7 18  -  -  0  -  -  -  -  -  0  0  -  -  -  - "
    "13 24  -  -  0  -  8  -  6  -  -  -  -  -  -  -  -  -  -  0  0  -  -  - "
    " 7 20  - 16 22 10  -  - 23  -  -  -  -  -  -  -  -  -  -  -  0  0  -  - "
    "11  -  -  - 19  -  -  - 13  -  3 17  -  -  -  -  -  -  -  -  -  0  0  - "
    "25  -  8  - 23 18  - 14  9  -  -  -  -  -  -  -  -  -  -  -  -  -  0  0 "
    " 3  -  -  - 16  -  -  2 25  5  -  -  1  -  -  -  -  -  -  -  -  -  -  0 ",
    // 648 bits, rate 2/3
    "25 26 14  - 20  -  2  -  4  -  -  8  - 16  - 18  1  0  -  -  -  -  -  - "
    "10  9 15 11  -  0  -  1  -  - 18  -  8  - 10  -  -  0  0  -  -  -  -  - "
    "16  2 20 26 21  -  6  -  1 26  -  7  -  -  -  -  -  -  0  0  -  -  -  - "
    "10 13  5  0  -  3  -  7  -  - 26  -  - 13  - 16  -  -  -  0  0  -  -  - "
    "23 14 24  - 12  - 19  - 17  -  -  - 20  - 21  -  0  -  -  -  0  0  -  - "
    " 6 22  9 20  - 25  - 17  -  8  - 14  - 18  -  -  -  -  -  -  -  0  0  - "
    "14 23 21 11 20  - 24  - 18  - 19  -  -  -  - 22  -  -  -  -  -  -  0  0 "
    "17 11 11 20  - 21  - 26  -  3  -  - 18  - 26  -  1  -  -  -  -  -  -  0 ",
    // 648 bits, rate 3/4
    "16 17 22 24  9  3 14  -  4  2  7  - 26  -  2  - 21  -  1  0  -  -  -  - "
    "25 12 12  3  3 26  6 21  - 15 22  - 15  -  4  -  - 16  -  0  0  -  -  - "
    "25 18 26 16 22 23  9  -  0  -  4  -  4  -  8 23 11  -  -  -  0  0  -  - "
    " 9  7  0  1 17  -  -  7  3  -  3 23  - 16  -  - 21  -  0  -  -  0  0  - "
    "24  5 26  7  1  -  - 15 24 15  -  8  - 13  - 13  - 11  -  -  -  -  0  0 "
    " 2  2 19 14 24  1 15 19  - 21  -  2  - 24  -  3  -  2  1  -  -  -  -  0 ",
    // 648 bits, rate 5/6
    "17 13  8 21  9  3 18 12 10  0  4 15 19  2  5 10 26 19 13 13  1  0  -  - "
    " 3 12 11 14 11 25  5 18  0  9  2 26 26 10 24  7 14 20  4  2  -  0  0  - "
    "22 16  4  3 10 21 12  5 21 14 19  5  -  8  5 18 11  5  5 15  0  -  0  0 "
    " 7  7 14 14  4 16 16 24 24 10  1  7 15  6 10 26  8 18 21 14  1  -  -  0 ",
    // 1296 bits, rate 1/2
    "40  -  -  - 22  - 49 23 43  -  -  -  1  0  -  -  -  -  -  -  -  -  -  - "
    "50  1  -  - 48 35  -  - 13  - 30  -  -  0  0  -  -  -  -  -  -  -  -  - "
    "39 50  -  -  4  -  2  -  -  -  - 49  -  -  0  0  -  -  -  -  -  -  -  - "
    "33  -  - 38 37  -  -  4  1  -  -  -  -  -  -  0  0  -  -  -  -  -  -  - "
    "45  -  -  -  0 22  -  - 20 42  -  -  -  -  -  -  0  0  -  -  -  -  -  - "
    "51  -  - 48 35  -  -  - 44  - 18  -  -  -  -  -  -  0  0  -  -  -  -  - "
    "47 11  -  -  - 17  -  - 51  -  -  -  0  -  -  -  -  -  0  0  -  -  -  - "
    " 5  - 25  -  6  - 45  - 13 40  -  -  -  -  -  -  -  -  -  0  0  -  -  - "
    "33  -  - 34 24  -  -  - 23  -  - 46  -  -  -  -  -  -  -  -  0  0  -  - "
    " 1  - 27  -  1  -  -  - 38  - 44  -  -  -  -  -  -  -  -  -  -  0  0  - "
    " - 18  -  - 23  -  -  8  0 35  -  -  -  -  -  -  -  -  -  -  -  -  0  0 "
    "49  - 17  - 30  -  -  - 34  -  - 19  1  -  -  -  -  -  -  -  -  -  -  0 ",
    // 1296 bits, rate 2/3
    "39 31 22 43  - 40  4  - 11  -  - 50  -  -  -  6  1  0  -  -  -  -  -  - "
    "25 52 41  2  6  - 14  - 34  -  -  - 24  - 37  -  -  0  0  -  -  -  -  - "
    "43 31 29  0 21  - 28  -  -  2  -  -  7  - 17  -  -  -  0  0  -  -  -  - "
    "20 33 48  -  4 13  - 26  -  - 22  -  - 46 42  -  -  -  -  0  0  -  -  - "
    "45  7 18 51 12 25  -  -  - 50  -  -  5  -  -  -  0  -  -  -  0  0  -  - "
    "35 40 32 16  5  -  - 18  -  - 43 51  - 32  -  -  -  -  -  -  -  0  0  - "
    " 9 24 13 22 28  -  - 37  -  - 25  -  - 52  - 13  -  -  -  -  -  -  0  0 "
    "32 22  4 21 16  -  -  - 27 28  - 38  -  -  -  8  1  -  -  -  -  -  -  0 ",
    // 1296 bits, rate 3/4
    "39 40 51 41  3 29  8 36  - 14  -  6  - 33  - 11  -  4  1  0  -  -  -  - "
    "48 21 47  9 48 35 51  - 38  - 28  - 34  - 50  - 50  -  -  0  0  -  -  - "
    "30 39 28 42 50 39  5 17  -  6  - 18  - 20  - 15  - 40  -  -  0  0  -  - "
    "29  0  1 43 36 30 47  - 49  - 47  -  3  - 35  - 34  -  0  -  -  0  0  - "
    " 1 32 11 23 10 44 12  7  - 48  -  4  -  9  - 17  - 16  -  -  -  -  0  0 "
    "13  7 15 47 23 16 47  - 43  - 29  - 52  -  2  - 53  -  1  -  -  -  -  0 ",
    // 1296 bits, rate 5/6
    "48 29 37 52  2 16  6 14 53 31 34  5 18 42 53 31 45  - 46 52  1  0  -  - "
    "17  4 30  7 43 11 24  6 14 21  6 39 17 40 47  7 15 41 19  -  -  0  0  - "
    " 7  2 51 31 46 23 16 11 53 40 10  7 46 53 33 35  - 25 35 38  0  -  0  0 "
    "19 48 41  1 10  7 36 47  5 29 52 52 31 10 26  6  3  2  - 51  1  -  -  0 ",
    // 1944 bits, rate 1/2
    "57  -  -  - 50  - 11  - 50  - 79  -  1  0  -  -  -  -  -  -  -  -  -  - "
    " 3  - 28  -  0  -  -  - 55  7  -  -  -  0  0  -  -  -  -  -  -  -  -  - "
    "30  -  -  - 24 37  -  - 56 14  -  -  -  -  0  0  -  -  -  -  -  -  -  - "
    "62 53  -  - 53  -  -  3 35  -  -  -  -  -  -  0  0  -  -  -  -  -  -  - "
    "40  -  - 20 66  -  - 22 28  -  -  -  -  -  -  -  0  0  -  -  -  -  -  - "
    " 0  -  -  -  8  - 42  - 50  -  -  8  -  -  -  -  -  0  0  -  -  -  -  - "
    "69 79 79  -  -  - 56  - 52  -  -  -  0  -  -  -  -  -  0  0  -  -  -  - "
    "65  -  -  - 38 57  -  - 72  - 27  -  -  -  -  -  -  -  -  0  0  -  -  - "
    "64  -  -  - 14 52  -  - 30  -  - 32  -  -  -  -  -  -  -  -  0  0  -  - "
    " - 45  - 70  0  -  -  - 77  9  -  -  -  -  -  -  -  -  -  -  -  0  0  - "
    " 2 56  - 57 35  -  -  -  -  - 12  -  -  -  -  -  -  -  -  -  -  -  0  0 "
    "24  - 61  - 60  -  - 27 51  -  - 16  1  -  -  -  -  -  -  -  -  -  -  0 ",
    // 1944 bits, rate 2/3
    "61 75  4 63 56  -  -  -  -  -  -  8  -  2 17 25  1  0  -  -  -  -  -  - "
    "56 74 77 20  -  -  - 64 24  4 67  -  7  -  -  -  -  0  0  -  -  -  -  - "
    "28 21 68 10  7 14 65  -  -  - 23  -  -  - 75  -  -  -  0  0  -  -  -  - "
    "48 38 43 78 76  -  -  -  -  5 36  - 15 72  -  -  -  -  -  0  0  -  -  - "
    "40  2 53 25  - 52 62  - 20  -  - 44  -  -  -  -  0  -  -  -  0  0  -  - "
    "69 23 64 10 22  - 21  -  -  -  -  - 68 23 29  -  -  -  -  -  -  0  0  - "
    "12  0 68 20 55 61  - 40  -  -  - 52  -  -  - 44  -  -  -  -  -  -  0  0 "
    "58  8 34 64 78  -  - 11 78 24  -  -  -  -  - 58  1  -  -  -  -  -  -  0 ",
    // 1944 bits, rate 3/4
    "48 29 28 39  9 61  -  -  - 63 45 80  -  -  - 37 32 22  1  0  -  -  -  - "
    " 4 49 42 48 11 30  -  -  - 49 17 41 37 15  - 54  -  -  -  0  0  -  -  - "
    "35 76 78 51 37 35 21  - 17 64  -  -  - 59  7  -  - 32  -  -  0  0  -  - "
    " 9 65 44  9 54 56 73 34 42  -  -  - 35  -  -  - 46 39  0  -  -  0  0  - "
    " 3 62  7 80 68 26  - 80 55  - 36  - 26  -  9  - 72  -  -  -  -  -  0  0 "
    "26 75 33 21 69 59  3 38  -  -  - 35  - 62 36 26  -  -  1  -  -  -  -  0 ",
    // 1944 bits, rate 5/6
    "13 48 80 66  4 74  7 30 76 52 37 60  - 49 73 31 74 73 23  -  1  0  -  - "
    "69 63 74 56 64 77 57 65  6 16 51  - 64  - 68  9 48 62 54 27  -  0  0  - "
    "51 15  0 80 24 25 42 54 44 71 71  9 67 35  - 58  - 29  - 53  0  -  0  0 "
    "16 29 36 41 44 56 59 37 50 24  - 65  4 65 52  -  4  - 73 52  1  -  -  0 ",
};

/** sum[i] ^= block[(i + shift) mod size] */
void
AddShifted(const uint8_t* __restrict block, size_t shift, size_t size, uint8_t* __restrict sum)
{
    for (size_t i = shift; i < size; ++i)
    {
        sum[i - shift] ^= block[i];
    }
    for (size_t i = 0; i < shift; ++i)
    {
        sum[size - shift + i] ^= block[i];
    }
}

} // namespace

LdpcCode::LdpcCode(size_t wordBits, const char* matrix)
{
    m_graph.blockSize = wordBits / LdpcGraph::COLUMNS;
    std::istringstream entries(matrix);
    std::string entry;
    uint8_t blocks = 0;
    for (size_t i = 0; entries >> entry; ++i)
    {
        if (entry != "-")
        {
            m_graph.columns[blocks] = static_cast<uint8_t>(i % LdpcGraph::COLUMNS);
            m_graph.shifts[blocks++] = static_cast<uint8_t>(std::stoi(entry));
        }
        m_graph.layers = i / LdpcGraph::COLUMNS + 1;
        m_graph.layerStarts[m_graph.layers] = blocks;
    }
}

const LdpcCode&
LdpcCode::Get(size_t wordBits, uint32_t rateNumerator)
{
    const size_t index = (wordBits / SHORTEST_LDPC_WORD - 1) * LDPC_RATES +
                         std::min<size_t>(rateNumerator, LDPC_RATES) - 1;
    return MakeOnce(index, [&] { return LdpcCode(wordBits, BASE_MATRICES.at(index)); });
}

void
LdpcCode::Encode(uint8_t* word) const
{
    const size_t size = m_graph.blockSize;
    const size_t firstParity = LdpcGraph::COLUMNS - m_graph.layers;
    // Summed over the layers, the checks hold the data and the first parity block alone: the other
    // blocks lie on a double diagonal, and cancel.
    uint8_t sums[LdpcGraph::MAX_LAYERS][LdpcGraph::MAX_BLOCK_SIZE] = {};
    uint8_t* parity = word + firstParity * size;
    std::fill_n(parity, m_graph.layers * size, 0);
    for (size_t layer = 0; layer < m_graph.layers; ++layer)
    {
        for (size_t b = m_graph.layerStarts[layer]; m_graph.columns[b] < firstParity; ++b)
        {
            AddShifted(word + m_graph.columns[b] * size, m_graph.shifts[b], size, sums[layer]);
        }
        AddShifted(sums[layer], 0, size, parity);
    }
    // Each layer then has one unknown block, its last.
    for (size_t layer = 0; layer + 1 < m_graph.layers; ++layer)
    {
        for (size_t b = m_graph.layerStarts[layer]; b + 1 < m_graph.layerStarts[layer + 1]; ++b)
        {
            if (m_graph.columns[b] >= firstParity)
            {
                AddShifted(word + m_graph.columns[b] * size, m_graph.shifts[b], size, sums[layer]);
            }
        }
        std::copy_n(sums[layer], size, parity + (layer + 1) * size);
    }
}

} // namespace ns3::codedofdm
