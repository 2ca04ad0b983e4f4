// SPDX-License-Identifier: GPL-2.0-only

#include "ldpc-layout.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

size_t
GetExcess(size_t count, size_t limit)
{
    return count > limit ? count - limit : 0;
}

/** Where the coded bits may end: with a symbol, or in 802.11ax after one to three parts of one. */
size_t
GetNextBoundary(const FrameShape& shape, size_t bits)
{
    const size_t start = bits - bits % shape.codedBitsPerSymbol;
    const size_t parts = shape.paddingBits == 0 ? 4 : (bits - start) / shape.paddingBits + 1;
    return start + (parts < 4
                        ? std::min<size_t>(parts * shape.paddingBits, shape.codedBitsPerSymbol)
                        : shape.codedBitsPerSymbol);
}

} // namespace

LdpcLayout::LdpcLayout(const FecInfo& fec, const FrameShape& shape)
{
    const size_t k = fec.rateNumerator;
    const size_t n = fec.rateDenominator;
    const size_t symbolBits = shape.codedBitsPerSymbol;
    const size_t ownBits = SERVICE_BITS + shape.dataBits;
    payloadBits = ownBits;
    sentBits = DivideRoundingUp(ownBits * n, symbolBits * k) * symbolBits;
    if (const size_t dataPerSymbol = symbolBits * k / n; shape.paddingBits > 0 && dataPerSymbol > 0)
    {
        // LDPC rounds each symbol's data down, where the convolutional code runs on.
        const bool runsOn = fec.family == FecFamily::BCC;
        const size_t fullSymbols =
            runsOn ? (ownBits * n - 1) / (symbolBits * k) : (ownBits - 1) / dataPerSymbol;
        size_t lastBits = 0;
        do
        {
            lastBits = GetNextBoundary(shape, lastBits);
            payloadBits = runsOn ? (fullSymbols * symbolBits + lastBits) * k / n
                                 : fullSymbols * dataPerSymbol + lastBits * k / n;
        } while (payloadBits < ownBits);
        sentBits = fullSymbols * symbolBits + lastBits;
    }
    initialBits = sentBits;

    // Table 19-16: a longer word is taken where its parity would lose little to puncturing.
    const auto hasRoom = [&](size_t bits) {
        return sentBits * n >= payloadBits * n + bits * (n - k);
    };
    words =
        sentBits <= 1944 ? 1 : (sentBits <= 2592 ? 2 : DivideRoundingUp(payloadBits * n, 1944 * k));
    wordBits = 1944;
    if (sentBits <= 648)
    {
        wordBits = hasRoom(912) ? 1296 : 648;
    }
    else if (sentBits <= 1296 ? !hasRoom(1464)
                              : sentBits > 1944 && sentBits <= 2592 && !hasRoom(2916))
    {
        wordBits = 1296;
    }
    parityBits = wordBits / n * (n - k);
    const size_t allParity = words * parityBits;
    shortenedBits = words * wordBits - allParity - payloadBits;
    puncturedBits = GetExcess(payloadBits + allParity, sentBits);
    if ((10 * puncturedBits > allParity && 10 * shortenedBits * (n - k) < 12 * puncturedBits * k) ||
        10 * puncturedBits > 3 * allParity)
    {
        sentBits = GetNextBoundary(shape, sentBits);
        puncturedBits = GetExcess(payloadBits + allParity, sentBits);
    }
    repeatedBits = GetExcess(sentBits, payloadBits + allParity);
    symbols = DivideRoundingUp(sentBits, symbolBits);

    // The first words are shortened by one bit more than the others.
    const size_t most = wordBits - parityBits - shortenedBits / words;
    const size_t shorter = shortenedBits % words;
    dataWords = ownBits <= shorter * (most - 1) ? DivideRoundingUp(ownBits, most - 1)
                                                : DivideRoundingUp(ownBits + shorter, most);
}

LdpcLayout::Word
LdpcLayout::GetWord(size_t index) const
{
    const auto share = [&](size_t bits) { return bits / words + (index < bits % words ? 1 : 0); };
    return {wordBits - parityBits - share(shortenedBits),
            parityBits - share(puncturedBits),
            share(repeatedBits)};
}

} // namespace ns3::codedofdm
