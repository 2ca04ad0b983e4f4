// SPDX-License-Identifier: GPL-2.0-only

#include "peers.h"

#include <itpp/comm/ldpc.h>

namespace ns3::codedofdm
{

WordDecoder
MakeItppLdpcDecoder(const LdpcCode& code, const std::vector<std::vector<float>>& llrs)
{
    const LdpcGraph& graph = code.GetGraph();
    itpp::imat base(graph.layers, LdpcGraph::COLUMNS);
    base = -1;
    for (size_t layer = 0; layer < graph.layers; ++layer)
    {
        for (size_t b = graph.layerStarts[layer]; b < graph.layerStarts[layer + 1]; ++b)
        {
            base(layer, graph.columns[b]) = graph.shifts[b];
        }
    }
    const itpp::BLDPC_Parity parity(base, graph.blockSize);
    const auto decoder = std::make_shared<itpp::LDPC_Code>(&parity);
    decoder->set_exit_conditions(50);
    std::vector<itpp::QLLRvec> words;
    for (const auto& word : llrs)
    {
        itpp::QLLRvec& soft = words.emplace_back(word.size());
        for (int i = 0; i < soft.size(); ++i)
        {
            soft(i) = decoder->get_llrcalc().to_qllr(-word[i]);
        }
    }
    return [decoder, words](size_t word, uint8_t* bits) {
        itpp::QLLRvec sums;
        decoder->bp_decode(words[word], sums);
        for (int i = 0; i < sums.size(); ++i)
        {
            bits[i] = sums(i) < 0 ? 1 : 0;
        }
    };
}

} // namespace ns3::codedofdm
