// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/root-finder-impl.h"
#include "awgn-reference-impl.h"
#include "ldpc-frames-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{

LdpcFrames::LdpcFrames(const LinkSpec& spec, const ErrorTable& table)
    : m_formula(spec)
{
    // The anchor is on the table's longest frames, whose words are nearly whole.
    constexpr double ANCHOR_PER = 0.1;
    uint64_t bits = 1;
    for (const ErrorCurve& curve : table.GetCurves())
    {
        bits = std::max(bits, curve.frameBits.value_or(0));
    }
    const LdpcLayout measured = LdpcFormula(GetTableLink(spec)).LayOut(bits);
    const double estimatedDb = FindCrossing(-50, 100, 1e-4, [&](double sinrDb) {
        return m_formula.GetHazard(measured, static_cast<float>(FromDb(sinrDb))) <=
               -std::log1p(-ANCHOR_PER);
    });
    m_offsetDb = estimatedDb - table.FindSnrDb(ANCHOR_PER, bits).value_or(2 * MAX_SNR_DB);
}

const LdpcLayout&
LdpcFrames::LayOut(size_t frameBytes)
{
    if (!m_layout || frameBytes != m_frameBytes)
    {
        m_layout = m_formula.LayOut(8 * frameBytes);
        m_frameBytes = frameBytes;
    }
    return *m_layout;
}

size_t
LdpcFrames::CountWords(size_t frameBytes, size_t partBytes)
{
    const size_t words = LayOut(frameBytes).dataWords;
    return std::min(words, words * partBytes / frameBytes + 1);
}

double
LdpcFrames::GetPer(double snrDb, size_t frameBytes, size_t partBytes)
{
    const LdpcLayout& layout = LayOut(frameBytes);
    return -std::expm1(
        -m_formula.GetHazard(layout, static_cast<float>(FromDb(snrDb + m_offsetDb))) *
        static_cast<double>(CountWords(frameBytes, partBytes)) / layout.dataWords);
}

} // namespace ns3::codedofdm
