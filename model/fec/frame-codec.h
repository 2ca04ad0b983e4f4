// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_CODEC_H
#define CODED_OFDM_FRAME_CODEC_H

#include "ns3/frame-random.h"

#include <limits>
#include <memory>
#include <string>
#include <vector>

namespace ns3::codedofdm
{

/** The frame that a codec is made for, and the symbols that carry it. */
struct FrameShape
{
    size_t dataBits;
    uint32_t codedBitsPerSymbol;
    uint32_t bitsPerLabel;
    uint32_t interleaverColumns;
    uint32_t segments{1};     ///< the 80 MHz halves that share a symbol's bits
    uint32_t toneDistance{1}; ///< of LDPC's tone mapper
    /** The data is padded to a whole symbol, or to up to three of these. 0 for no padding. */
    uint32_t paddingBits{0};
    uint32_t streams{1}; ///< that the segments belong to
    bool hasLongScrambler{false};

    /** The symbols that hold this many coded bits. */
    size_t CountSymbols(size_t codedBits) const
    {
        return DivideRoundingUp(codedBits, codedBitsPerSymbol);
    }
};

/**
 * A channel code for frames of one size. It turns data into a word, and says in which order the
 * word's bits are sent, which covers puncturing and interleaving. Bits are one a byte.
 */
class Codec
{
  public:
    virtual ~Codec() = default;

    /** The word's length, with the padding that fills the last symbol. */
    virtual size_t GetWordBits() const = 0;
    /** For each bit on the air, a whole number of symbols, its place in the word. */
    virtual std::vector<uint32_t> GetSendOrder() const = 0;
    /** `random` gives padding and scrambler seeds. */
    virtual void Encode(const uint8_t* data, Random& random, uint8_t* word) = 0;
    /** \param llrs log P(1) / P(0) for each bit of the word, 0 where it was not sent */
    virtual void Decode(const float* llrs, uint8_t* data) = 0;

    /**
     * For a receiver that uses its decisions as pilots. The soft bits of the symbols from `first`
     * up to `end` have just come, and `word` holds their signs. This overwrites the bits that the
     * code knows better, those of earlier symbols too. As it stands it knows none.
     * \return the first symbol that it may have changed
     */
    virtual size_t Correct(const float* /* llrs */,
                           size_t first,
                           size_t /* end */,
                           uint8_t* /* word */)
    {
        return first;
    }

    /** The second byte of SERVICE, in a code that has one: the CRC of VHT-SIG-B. */
    uint8_t serviceCrc{0};
};

/** The kind of a code, for whoever has a formula or a rule for that kind. */
enum class FecFamily
{
    OTHER,
    NONE,
    BCC,
    LDPC,
    REED_SOLOMON,
    TURBO,
};

/** A value of `fec`. */
struct FecInfo
{
    std::string name;
    uint32_t rateNumerator;
    uint32_t rateDenominator;
    /** The symbols that a frame needs on the air. */
    size_t (*getSymbols)(const FecInfo& fec, const FrameShape& shape);
    std::unique_ptr<Codec> (*create)(const FecInfo& fec, const FrameShape& shape);
    /** Which InformationLoss describes the decoder: infinity for hard decisions. */
    double rho{std::numeric_limits<double>::infinity()};
    /** True when one word is scattered over the frame, so that its decoder averages over time. */
    bool spansFrame{false};
    FecFamily family{FecFamily::OTHER};

    double GetRate() const
    {
        return static_cast<double>(rateNumerator) / rateDenominator;
    }

    size_t GetSymbols(const FrameShape& shape) const
    {
        return getSymbols(*this, shape);
    }
};

/** The `create` of a codec whose constructor takes the same arguments. */
template <typename Concrete>
std::unique_ptr<Codec>
CreateCodec(const FecInfo& fec, const FrameShape& shape)
{
    return std::make_unique<Concrete>(fec, shape);
}

const std::vector<FecInfo>& GetFecs();
const FecInfo& GetFec(const std::string& name);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_CODEC_H
