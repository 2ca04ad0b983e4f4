// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/value-checks-impl.h"
#include "psk-phases-impl.h"

#include "ns3/golay-code.h"
#include "ns3/scheme-registry.h"
#include "ns3/subcarrier-pairs.h"
#include "ns3/word-scheme.h"

#include <algorithm>
#include <boost/range/algorithm/set_algorithm.hpp>
#include <iterator>
#include <map>
#include <set>

namespace ns3::codedofdm
{

namespace
{

/** The paper's N. */
constexpr uint32_t DEFAULT_WORD_LENGTH = 16;
constexpr uint32_t MIN_WORD_LENGTH = 4;

/** m, for words of 2^m pairs. */
uint32_t
GetOrder(const SchemeSettings& settings, uint32_t pairs)
{
    const uint32_t subcarriers = 2 * pairs;
    RequireSetting(subcarriers >= MIN_WORD_LENGTH,
                   "subcarriers",
                   subcarriers,
                   "too few for a word of scheme golay",
                   "allowed: {} or more",
                   MIN_WORD_LENGTH);
    const uint32_t fitting = 2U << GetWholeBits(pairs);
    const uint32_t decodable = 2U << GolayCode::GetMaxOrder(settings.constellation->GetBits());
    const uint32_t length = static_cast<uint32_t>(
        settings.options.GetNumber("wordLength").value_or(std::min(DEFAULT_WORD_LENGTH, fitting)));
    const auto require = [&](bool holds, const std::string& cause) {
        RequireSetting(holds,
                       "wordLength",
                       length,
                       "{}",
                       "allowed here: a power of two from {} to {}",
                       cause,
                       MIN_WORD_LENGTH,
                       std::min(fitting, decodable));
    };
    require(length >= MIN_WORD_LENGTH && (length & (length - 1)) == 0,
            "no Golay repetition word has this length");
    require(length <= fitting, Concat("longer than the ", subcarriers, " data subcarriers"));
    require(length <= decodable,
            "decoding it with " + settings.constellation->GetName() + " would not finish");
    return GetWholeBits(length / 2);
}

/** Joins sets of one shape two by two, each with the one half-way on; an odd one out is dropped. */
std::vector<std::vector<int>>
JoinLikeSets(const std::vector<std::vector<int>>& sets)
{
    std::map<std::vector<int>, std::vector<int>> startsByShape;
    for (std::vector<int> shape : sets)
    {
        const int start = shape.front();
        std::for_each(shape.begin(), shape.end(), [start](int& tone) { tone -= start; });
        startsByShape[shape].push_back(start);
    }
    std::vector<std::vector<int>> joined;
    for (const auto& [shape, starts] : startsByShape)
    {
        const size_t half = starts.size() / 2;
        for (size_t i = 0; i < half; ++i)
        {
            std::vector<int>& set = joined.emplace_back();
            for (const int offset : shape)
            {
                set.insert(set.end(), {starts[i] + offset, starts[half + i] + offset});
            }
        }
    }
    return joined;
}

/**
 * Orders tones word by word. A Golay sequence keeps its PAR on any tones t + x_1 d_1 + ... +
 * x_m d_m, so a word can span the band, for diversity, and step over pilots and nulls. Tones that
 * fit no such set are dealt out to the remaining words in turn.
 */
std::vector<int>
ArrangeWords(const std::vector<int>& tones, uint32_t order)
{
    std::vector<std::vector<int>> sets;
    std::transform(tones.begin(), tones.end(), std::back_inserter(sets), [](int tone) {
        return std::vector{tone};
    });
    for (uint32_t k = 0; k < order; ++k)
    {
        sets = JoinLikeSets(sets);
    }
    std::vector<int> arranged;
    for (const auto& set : sets)
    {
        arranged.insert(arranged.end(), set.begin(), set.end());
    }
    const std::set<int> taken(arranged.begin(), arranged.end());
    std::vector<int> rest;
    boost::set_difference(tones, taken, std::back_inserter(rest));
    const size_t words = rest.size() >> order;
    for (size_t word = 0; word < words; ++word)
    {
        for (size_t i = word; i < rest.size(); i += words)
        {
            arranged.push_back(rest[i]);
        }
    }
    return arranged;
}

/** Sathananthan and Tellambura, eq. 10: a Golay sequence, each value as (+d, -d) on neighbours. */
std::unique_ptr<Scheme>
CreateGolayScheme(const SchemeSettings& settings)
{
    const SymbolFormat paired = GetPairedFormat(settings);
    const uint32_t order = GetOrder(settings, paired.labelsPerSymbol);
    const auto code = std::make_shared<const GolayCode>(order, settings.constellation->GetBits());

    std::vector<int> lowerTones;
    for (size_t pair = 0; pair < paired.labelsPerSymbol; ++pair)
    {
        lowerTones.push_back(paired.tones[2 * pair]);
    }
    std::vector<int> dataTones;
    for (const int lower : ArrangeWords(KeepWholeWords(lowerTones, code->GetLength()), order))
    {
        dataTones.insert(dataTones.end(), {lower, lower + 1});
    }
    const auto pairs = static_cast<uint32_t>(dataTones.size() / 2);
    return std::make_unique<WordScheme>(settings,
                                        WithDataTones(paired, dataTones),
                                        GetPairedPlan(pairs, settings.constellation->IsReal()),
                                        code);
}

const bool WORD_LENGTH_REGISTERED =
    RegisterSchemeOption({"wordLength", "the subcarriers in one word", OptionInfo::Form::COUNT, 1});
const bool GOLAY_REGISTERED = RegisterScheme({"golay",
                                              "Golay complementary repetition code, no prefix",
                                              {"ml"},
                                              {"bpsk", "qpsk", "8psk"},
                                              {"wordLength"},
                                              false,
                                              CreateGolayScheme});

} // namespace

} // namespace ns3::codedofdm
