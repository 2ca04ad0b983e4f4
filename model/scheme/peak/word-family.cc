// SPDX-License-Identifier: GPL-2.0-only

#include "word-family.h"

#include "../../base/value-checks-impl.h"
#include "psk-phases-impl.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{

namespace
{

struct Family
{
    const char* name;
    bool isGolay;
    bool repeats;
};

constexpr std::array<Family, 4> FAMILIES{{{"all", false, false},
                                          {"repetition", false, true},
                                          {"golay", true, false},
                                          {"golay-repetition", true, true}}};

uint32_t
FindPhaseBits(const std::string& modulation)
{
    const std::vector<std::string> names{"bpsk", "qpsk", "8psk"};
    const auto found = std::find(names.begin(), names.end(), modulation);
    RequireSetting(found != names.end(),
                   "modulation",
                   modulation,
                   "a codebook's words are PSK",
                   "allowed: {}",
                   Join(names));
    return static_cast<uint32_t>(found - names.begin()) + 1;
}

} // namespace

WordFamily::WordFamily(const std::string& name, uint32_t length, const std::string& modulation)
    : m_phaseBits(FindPhaseBits(modulation))
{
    const Family family = FindByName(FAMILIES, name, "family");
    m_repeats = family.repeats;
    m_isGolay = family.isGolay;
    RequireInRange("length", length, 2, MAX_WORD_LENGTH);
    RequireSetting(!m_repeats || length % 2 == 0,
                   "length",
                   length,
                   "{family=} sends on pairs of subcarriers",
                   "allowed: an even number",
                   name);
    const uint32_t values = m_repeats ? length / 2 : length;
    if (!family.isGolay)
    {
        m_radices.assign(values - 1, 1U << m_phaseBits);
        return;
    }
    const uint32_t order = GetWholeBits(values);
    RequireSetting(order >= 1 && values == 1U << order,
                   "length",
                   length,
                   "{family=} has no word of this length",
                   "allowed: a power of two from {}",
                   name,
                   m_repeats ? 4 : 2);

    m_radices.assign(order + 1, 1U << m_phaseBits);
    m_radices.front() = CountGolayCosets(order);
}

std::vector<std::string>
WordFamily::GetNames()
{
    return ListNames(FAMILIES);
}

double
WordFamily::GetLog2Count() const
{
    double bits = m_phaseBits;
    for (const uint32_t radix : m_radices)
    {
        bits += std::log2(radix);
    }
    return bits;
}

void
WordFamily::MakeWord(const std::vector<uint32_t>& digits, Phases& word) const
{
    word.assign(1, 0);
    word.insert(word.end(), digits.begin() + (m_isGolay ? 1 : 0), digits.end());
    if (m_isGolay)
    {
        word = GetGolaySequence(m_phaseBits, digits.front(), word);
    }
    if (m_repeats)
    {
        word.resize(2 * word.size());
        for (size_t i = word.size() / 2; i-- > 0;)
        {
            word[2 * i + 1] = static_cast<uint8_t>(word[i] ^ (1U << (m_phaseBits - 1)));
            word[2 * i] = word[i];
        }
    }
}

std::vector<std::complex<double>>
GetPskValues(const Phases& word, uint32_t phaseBits)
{
    const double step = 2 * PI / std::exp2(phaseBits);
    std::vector<std::complex<double>> values(word.size());
    std::transform(word.begin(), word.end(), values.begin(), [step](uint8_t phase) {
        return std::polar(1.0, step * phase);
    });
    return values;
}

} // namespace ns3::codedofdm
