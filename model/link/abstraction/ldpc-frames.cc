// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/root-finder-impl.h"
#include "ldpc-frames-impl.h"

#include "ns3/table-store.h"

#include <algorithm>

namespace ns3::codedofdm
{

LdpcFrames::LdpcFrames(const LinkSpec& spec, const ErrorTable& table)
    : m_formula(spec),
      m_loss(InformationLoss::Get(spec.GetConstellation(), 0))
{
    // The anchor is on the table's longest frames, whose words are nearly whole.
    constexpr double ANCHOR_PER = 0.1;
    uint64_t bits = 1;
    for (const ErrorCurve& curve : table.GetCurves())
    {
        bits = std::max(bits, curve.frameBits.value_or(0));
    }
    const LdpcLayout measured = LdpcFormula(GetStoredLink(spec.OnAwgn())).LayOut(bits);
    const double estimatedDb = FindCrossing(-50, 100, 1e-4, [&](double sinrDb) {
        return m_formula.GetHazard(measured, GetSinr(sinrDb)) <= -std::log1p(-ANCHOR_PER);
    });
    m_offsetDb = estimatedDb - table.FindSnrDb(ANCHOR_PER, bits).value_or(2 * MAX_SNR_DB);
}

float
LdpcFrames::GetSinr(double snrDb) const
{
    return static_cast<float>(FromDb(snrDb + m_offsetDb));
}

FrameEstimate
LdpcFrames::Estimate(const std::vector<double>& snrsDb,
                     size_t frameBytes,
                     double share,
                     bool findsSnr)
{
    if (!m_layout || frameBytes != m_frameBytes)
    {
        m_layout = m_formula.LayOut(8 * frameBytes);
        m_frameBytes = frameBytes;
    }
    const LdpcLayout& layout = *m_layout;
    // A word averages over the stretches that it spans, and each word must get through by itself.
    const double words = std::min<double>(layout.dataWords, share * layout.dataWords + 1);
    const size_t parts = std::min(static_cast<size_t>(words), snrsDb.size());
    std::vector<float>& sinrs = m_sinrs;
    double hazard = 0;
    for (size_t part = 0; part < parts; ++part)
    {
        sinrs.clear();
        for (size_t i = part * snrsDb.size() / parts; i < (part + 1) * snrsDb.size() / parts; ++i)
        {
            sinrs.push_back(GetSinr(snrsDb[i]));
        }
        const double sinr = sinrs.size() == 1 ? sinrs[0] : m_loss.GetEffectiveSinr(sinrs);
        hazard += m_formula.GetHazard(layout, static_cast<float>(sinr)) / parts;
    }
    const auto [worst, best] = std::minmax_element(snrsDb.begin(), snrsDb.end());
    const double snrDb = FindCrossing(findsSnr ? *worst : *best, *best, 0.01, [&](double db) {
        return m_formula.GetHazard(layout, GetSinr(db)) <= hazard;
    });
    return {snrDb, -std::expm1(-hazard * words / layout.dataWords)};
}

} // namespace ns3::codedofdm
