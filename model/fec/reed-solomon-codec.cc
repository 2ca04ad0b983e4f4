// SPDX-License-Identifier: GPL-2.0-only

// The systematic (15, 11) Reed-Solomon code. Its syndrome has 16 bits, so a table decodes it.

#include "codecs-impl.h"

#include <array>

namespace ns3::codedofdm
{
namespace
{

constexpr size_t SYMBOL_BITS = 4;
constexpr size_t WORD_SYMBOLS = 15;
constexpr size_t DATA_SYMBOLS = 11;
constexpr size_t WORD_DATA_BITS = DATA_SYMBOLS * SYMBOL_BITS;
constexpr size_t PARITY_BITS = (WORD_SYMBOLS - DATA_SYMBOLS) * SYMBOL_BITS;

/** Over GF(16) with alpha^4 = alpha + 1. Hexadecimal digit i is the coefficient of x^i. */
using Polynomial = uint64_t;

/** The generator (x - alpha) ... (x - alpha^4), times 1, alpha, alpha^2 and alpha^3. */
constexpr std::array<Polynomial, SYMBOL_BITS> GENERATOR_MULTIPLES{0x1DC87,
                                                                  0x29B3E,
                                                                  0x4156F,
                                                                  0x82ACD};

/** The remainder of a word's division by the generator. */
Polynomial
GetSyndrome(Polynomial word)
{
    for (size_t bit = WORD_SYMBOLS * SYMBOL_BITS; bit-- > PARITY_BITS;)
    {
        const size_t shift = bit - bit % SYMBOL_BITS - PARITY_BITS;
        word ^= (word >> bit & 1) * GENERATOR_MULTIPLES[bit % SYMBOL_BITS] << shift;
    }
    return word;
}

/** For each syndrome, the error of up to two symbols that has it, or zero where none does. */
std::vector<Polynomial>
ListErrors()
{
    std::vector<Polynomial> errors(size_t{1} << PARITY_BITS);
    for (size_t second = 1; second < WORD_SYMBOLS; ++second)
    {
        for (size_t first = 0; first < second; ++first)
        {
            for (Polynomial values = 0; values < 256; ++values)
            {
                const Polynomial error =
                    (values % 16) << SYMBOL_BITS * first | (values / 16) << SYMBOL_BITS * second;
                errors[GetSyndrome(error)] = error;
            }
        }
    }
    return errors;
}

/** The length of the words that hold this many data bits. */
size_t
CountCodedBits(size_t dataBits)
{
    return DivideRoundingUp(dataBits, SYMBOL_BITS) * SYMBOL_BITS +
           DivideRoundingUp(dataBits, WORD_DATA_BITS) * PARITY_BITS;
}

/** Where a word's i-th bit lies: the highest power is sent first, from its lowest bit up. */
size_t
GetBitPlace(size_t i, size_t length)
{
    return (length - 1 - i) ^ (SYMBOL_BITS - 1);
}

/** From bits, or from the signs of LLRs. */
template <typename Bit>
Polynomial
ReadWord(const Bit* bits, size_t length)
{
    Polynomial word = 0;
    for (size_t i = 0; i < length; ++i)
    {
        word |= Polynomial{bits[i] > 0} << GetBitPlace(i, length);
    }
    return word;
}

/** Writes the first `count` of a word's bits. */
void
WriteWord(Polynomial word, size_t length, size_t count, uint8_t* bits)
{
    for (size_t i = 0; i < count; ++i)
    {
        bits[i] = word >> GetBitPlace(i, length) & 1;
    }
}

/** Its words follow one another, and are padded as uncoded data is. */
class ReedSolomonCodec : public UncodedCodec
{
  public:
    using UncodedCodec::UncodedCodec;

    void Encode(const uint8_t* data, Random& random, uint8_t* word) override
    {
        random.FillBits(word, m_wordBits);
        for (size_t first = 0; first < m_dataBits; first += WORD_DATA_BITS)
        {
            const size_t bits = std::min(WORD_DATA_BITS, m_dataBits - first);
            const size_t length = CountCodedBits(bits);
            std::copy_n(data + first, bits, word);
            const Polynomial message = ReadWord(word, length - PARITY_BITS) << PARITY_BITS;
            WriteWord(GetSyndrome(message), PARITY_BITS, PARITY_BITS, word + length - PARITY_BITS);
            word += length;
        }
    }

    void Decode(const float* llrs, uint8_t* data) override
    {
        static const std::vector<Polynomial> errors = ListErrors();
        for (size_t first = 0; first < m_dataBits; first += WORD_DATA_BITS)
        {
            const size_t bits = std::min(WORD_DATA_BITS, m_dataBits - first);
            const size_t length = CountCodedBits(bits);
            const Polynomial word = ReadWord(llrs, length);
            const Polynomial error = errors[GetSyndrome(word)];
            // A word that cannot be corrected is delivered as it came. So is a shortened one
            // whose error would lie in a symbol that was not sent.
            WriteWord(error >> length == 0 ? word ^ error : word, length, bits, data + first);
            llrs += length;
        }
    }
};

} // namespace

FecInfo
GetReedSolomonFec()
{
    const auto getSymbols = [](const FecInfo&, const FrameShape& shape) {
        return shape.CountSymbols(CountCodedBits(shape.dataBits));
    };
    FecInfo fec{"rs-15-11", DATA_SYMBOLS, WORD_SYMBOLS, getSymbols, CreateCodec<ReedSolomonCodec>};
    fec.family = FecFamily::REED_SOLOMON;
    return fec;
}

} // namespace ns3::codedofdm
