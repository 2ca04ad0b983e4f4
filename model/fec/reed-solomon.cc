// SPDX-License-Identifier: GPL-2.0-only

#include "reed-solomon.h"

#include "../base/value-checks-impl.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{
namespace
{

constexpr unsigned MIN_SYMBOL_BITS = 2;
constexpr unsigned MAX_SYMBOL_BITS = 16;
/** A primitive polynomial of each degree from MIN_SYMBOL_BITS up. */
constexpr std::array<uint32_t, 15> PRIMITIVE{0x7,
                                             0xB,
                                             0x13,
                                             0x25,
                                             0x43,
                                             0x89,
                                             0x11D,
                                             0x211,
                                             0x409,
                                             0x805,
                                             0x1053,
                                             0x201B,
                                             0x4443,
                                             0x8003,
                                             0x1100B};

} // namespace

ReedSolomon::ReedSolomon(unsigned symbolBits, size_t paritySymbols)
    : m_parity(paritySymbols)
{
    RequireBetween("Reed-Solomon symbol bits ", symbolBits, MIN_SYMBOL_BITS, MAX_SYMBOL_BITS);
    m_order = (size_t{1} << symbolBits) - 1;
    RequireBetween("Reed-Solomon parity symbols ", m_parity, 1, m_order - 1);

    m_powers.resize(2 * m_order);
    m_logs.resize(m_order + 1);
    uint32_t power = 1;
    for (size_t i = 0; i < m_order; ++i)
    {
        m_powers[i] = m_powers[i + m_order] = static_cast<Symbol>(power);
        m_logs[power] = static_cast<Symbol>(i);
        power <<= 1;
        power ^= power > m_order ? PRIMITIVE[symbolBits - MIN_SYMBOL_BITS] : 0;
    }

    m_generator.assign(m_parity + 1, 0);
    m_generator[0] = 1;
    for (size_t root = 1; root <= m_parity; ++root)
    {
        for (size_t i = root; i > 0; --i)
        {
            m_generator[i] = m_generator[i - 1] ^ Multiply(m_generator[i], m_powers[root]);
        }
        m_generator[0] = Multiply(m_generator[0], m_powers[root]);
    }
    m_syndromes.resize(m_parity);
}

void
ReedSolomon::CheckWord(const Symbol* word, size_t length, size_t filled) const
{
    Require(length > m_parity && length <= m_order,
            "a Reed-Solomon word of ",
            length,
            " symbols; allowed: ",
            m_parity + 1,
            " to ",
            m_order);
    const Symbol largest = *std::max_element(word, word + filled);
    Require(largest <= m_order, "a Reed-Solomon symbol of ", largest, "; allowed: 0 to ", m_order);
}

ReedSolomon::Symbol
ReedSolomon::Multiply(Symbol a, Symbol b) const
{
    return a == 0 || b == 0 ? 0 : m_powers[size_t{m_logs[a]} + m_logs[b]];
}

ReedSolomon::Symbol
ReedSolomon::Divide(Symbol a, Symbol b) const
{
    return a == 0 ? 0 : m_powers[m_order + m_logs[a] - m_logs[b]];
}

ReedSolomon::Symbol
ReedSolomon::Evaluate(const std::vector<Symbol>& coefficients, size_t degree, Symbol x) const
{
    Symbol value = 0;
    for (size_t i = degree + 1; i-- > 0;)
    {
        value = Multiply(value, x) ^ coefficients[i];
    }
    return value;
}

void
ReedSolomon::Encode(Symbol* word, size_t length) const
{
    CheckWord(word, length, length - m_parity);
    Symbol* parity = word + length - m_parity;
    std::fill_n(parity, m_parity, 0);
    for (const Symbol* data = word; data != parity; ++data)
    {
        const Symbol feedback = *data ^ parity[0];
        for (size_t i = 1; i < m_parity; ++i)
        {
            parity[i - 1] = parity[i] ^ Multiply(feedback, m_generator[m_parity - i]);
        }
        parity[m_parity - 1] = Multiply(feedback, m_generator[0]);
    }
}

bool
ReedSolomon::FindSyndromes(const Symbol* word, size_t length)
{
    std::fill(m_syndromes.begin(), m_syndromes.end(), 0);
    for (size_t n = 0; n < length; ++n)
    {
        for (size_t i = 0; i < m_parity; ++i)
        {
            m_syndromes[i] = Multiply(m_syndromes[i], m_powers[i + 1]) ^ word[n];
        }
    }
    return *std::max_element(m_syndromes.begin(), m_syndromes.end()) == 0;
}

size_t
ReedSolomon::FindLocator()
{
    m_locator.assign(m_parity + 1, 0);
    m_locator[0] = 1;
    m_previous = m_locator;
    size_t degree = 0;
    size_t shift = 1;
    Symbol previousDiscrepancy = 1;
    for (size_t step = 0; step < m_parity; ++step, ++shift)
    {
        Symbol discrepancy = 0;
        for (size_t i = 0; i <= degree; ++i)
        {
            discrepancy ^= Multiply(m_locator[i], m_syndromes[step - i]);
        }
        if (discrepancy == 0)
        {
            continue;
        }
        m_scratch = m_locator;
        const Symbol factor = Divide(discrepancy, previousDiscrepancy);
        for (size_t i = shift; i <= m_parity; ++i)
        {
            m_locator[i] ^= Multiply(factor, m_previous[i - shift]);
        }
        if (2 * degree <= step)
        {
            degree = step + 1 - degree;
            m_previous.swap(m_scratch);
            previousDiscrepancy = discrepancy;
            shift = 0;
        }
    }
    return degree;
}

std::optional<size_t>
ReedSolomon::Decode(Symbol* word, size_t length)
{
    CheckWord(word, length, length);
    if (FindSyndromes(word, length))
    {
        return 0;
    }
    const size_t errors = FindLocator();
    if (errors > GetCorrectable())
    {
        return std::nullopt;
    }
    m_errorPowers.clear();
    for (size_t power = 0; power < length; ++power)
    {
        if (Evaluate(m_locator, errors, m_powers[m_order - power]) == 0)
        {
            m_errorPowers.push_back(power);
        }
    }
    if (m_errorPowers.size() != errors)
    {
        return std::nullopt;
    }

    std::vector<Symbol>& evaluator = m_scratch;
    std::vector<Symbol>& derivative = m_previous;
    for (size_t i = 0; i < errors; ++i)
    {
        evaluator[i] = 0;
        for (size_t j = 0; j <= i; ++j)
        {
            evaluator[i] ^= Multiply(m_locator[j], m_syndromes[i - j]);
        }
        derivative[i] = i % 2 == 0 ? m_locator[i + 1] : 0;
    }
    for (const size_t power : m_errorPowers)
    {
        const Symbol root = m_powers[m_order - power];
        word[length - 1 - power] ^=
            Divide(Evaluate(evaluator, errors - 1, root), Evaluate(derivative, errors - 1, root));
    }
    return errors;
}

} // namespace ns3::codedofdm
