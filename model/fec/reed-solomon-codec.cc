// SPDX-License-Identifier: GPL-2.0-only

#include "reed-solomon-codec.h"

#include "../base/value-checks-impl.h"
#include "reed-solomon.h"
#include "uncoded-codec.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

constexpr uint32_t MAX_WORD_SYMBOLS = 65535;
constexpr uint32_t MAX_PARITY_SYMBOLS = 1024;

unsigned
GetSymbolBits(const FecInfo& fec)
{
    unsigned bits = 2;
    while ((1U << bits) <= fec.rateDenominator)
    {
        ++bits;
    }
    return bits;
}

size_t
CountSymbols(const FecInfo& fec, const FrameShape& shape)
{
    const size_t dataSymbols = DivideRoundingUp(shape.dataBits, GetSymbolBits(fec));
    const size_t words = DivideRoundingUp(dataSymbols, fec.rateNumerator);
    return shape.CountSymbols((dataSymbols + words * (fec.rateDenominator - fec.rateNumerator)) *
                              GetSymbolBits(fec));
}

/** Its words follow one another, and are padded as uncoded data is. */
class ReedSolomonCodec : public UncodedCodec
{
  public:
    ReedSolomonCodec(const FecInfo& fec, const FrameShape& shape)
        : UncodedCodec(fec, shape),
          m_symbolBits(GetSymbolBits(fec)),
          m_parity(fec.rateDenominator - fec.rateNumerator),
          m_dataBitsPerWord(size_t{fec.rateNumerator} * m_symbolBits),
          m_dataBits(shape.dataBits),
          m_code(m_symbolBits, m_parity),
          m_symbols(fec.rateDenominator)
    {
    }

    void Encode(const uint8_t* data, Random& random, uint8_t* word) override
    {
        random.FillBits(word, GetWordBits());
        for (size_t first = 0; first < m_dataBits; first += m_dataBitsPerWord)
        {
            const size_t bits = std::min(m_dataBitsPerWord, m_dataBits - first);
            std::copy_n(data + first, bits, word);
            const size_t length = Pack(word, bits);
            m_code.Encode(m_symbols.data(), length);
            Unpack(length * m_symbolBits, word);
            word += length * m_symbolBits;
        }
    }

    void Decode(const float* llrs, uint8_t* data) override
    {
        for (size_t first = 0; first < m_dataBits; first += m_dataBitsPerWord)
        {
            const size_t bits = std::min(m_dataBitsPerWord, m_dataBits - first);
            const size_t length = Pack(llrs, bits);
            // A word that cannot be corrected is delivered as it came.
            m_code.Decode(m_symbols.data(), length);
            Unpack(bits, data + first);
            llrs += length * m_symbolBits;
        }
    }

  private:
    /** Reads the word that holds this many data bits, from bits or soft bits. \return its length */
    template <typename Bit>
    size_t Pack(const Bit* bits, size_t dataBits)
    {
        const size_t length = DivideRoundingUp(dataBits, m_symbolBits) + m_parity;
        for (size_t i = 0; i < length; ++i)
        {
            unsigned symbol = 0;
            for (unsigned b = 0; b < m_symbolBits; ++b)
            {
                symbol |= static_cast<unsigned>(*bits++ > 0) << b;
            }
            m_symbols[i] = static_cast<ReedSolomon::Symbol>(symbol);
        }
        return length;
    }

    void Unpack(size_t count, uint8_t* bits) const
    {
        for (const ReedSolomon::Symbol* symbol = m_symbols.data(); count > 0; ++symbol)
        {
            for (unsigned b = 0; b < m_symbolBits && count > 0; ++b, --count)
            {
                *bits++ = (*symbol >> b) & 1;
            }
        }
    }

    unsigned m_symbolBits;
    size_t m_parity;
    size_t m_dataBitsPerWord;
    size_t m_dataBits;
    ReedSolomon m_code;
    std::vector<ReedSolomon::Symbol> m_symbols;
};

} // namespace

FecInfo
GetReedSolomonFec(uint32_t wordSymbols, uint32_t dataSymbols)
{
    const std::string name = Concat("rs-", wordSymbols, "-", dataSymbols);
    RequireSetting(dataSymbols >= 1 && dataSymbols < wordSymbols &&
                       wordSymbols <= MAX_WORD_SYMBOLS &&
                       wordSymbols - dataSymbols <= MAX_PARITY_SYMBOLS,
                   "fec",
                   name,
                   "no such Reed-Solomon code",
                   "allowed: rs-N-K with 0 < K < N <= {} and N - K <= {}",
                   MAX_WORD_SYMBOLS,
                   MAX_PARITY_SYMBOLS);
    FecInfo fec{name, dataSymbols, wordSymbols, CountSymbols, CreateCodec<ReedSolomonCodec>};
    fec.family = FecFamily::REED_SOLOMON;
    return fec;
}

} // namespace ns3::codedofdm
