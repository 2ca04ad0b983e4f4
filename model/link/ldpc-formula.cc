// SPDX-License-Identifier: GPL-2.0-only

#include "ldpc-formula-impl.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

// Fitted on 400 random layouts with BPSK on AWGN.
constexpr double PARITY_YIELD = 0.808;
constexpr double YIELD_BY_REDUNDANCY = 0.218;
constexpr double SHORT_WORD_COST = 0.196;
constexpr double LOSS_SPREAD = 2.02;
constexpr double REPEAT_WORTH = 0.942; ///< 1 if a loss were an erasure

} // namespace

LdpcFormula::LdpcFormula(const LinkSpec& spec)
    : m_spec(spec)
{
    const Constellation& constellation = spec.GetConstellation();
    const unsigned bits = constellation.GetBits();
    for (unsigned bit = 0; bit < (bits % 2 == 0 ? bits / 2 : bits); ++bit)
    {
        m_losses.push_back(&InformationLoss::GetOfBit(constellation, bit, 0));
    }
}

LdpcLayout
LdpcFormula::LayOut(size_t dataBits) const
{
    return {m_spec.GetFec(), m_spec.GetFormat().GetFrameShape(m_spec.GetNumerology(), dataBits)};
}

double
LdpcFormula::GetLoss(float sinr, size_t place, size_t copies, size_t stride) const
{
    // Copies in one place repeat the whole level, so their SINRs add. Those in others fail apart.
    const size_t places = m_losses.size();
    const size_t period = places / std::gcd(places, stride);
    double loss = 1;
    for (size_t copy = 0; copy < std::min(copies, period); ++copy)
    {
        const auto alike = static_cast<float>(DivideRoundingUp(copies - copy, period));
        const double own = m_losses[(place + copy * stride) % places]->GetLoss(alike * sinr);
        loss *= copy == 0 ? own : std::pow(own, REPEAT_WORTH);
    }
    return std::min(loss, 1.0);
}

// A word fails when the information that its bits lack exceeds what its parity can make up for. A
// punctured bit lacks all of it, a shortened one none, and the sum is taken as Gaussian.
double
LdpcFormula::GetHazard(const LdpcLayout& layout, float sinr) const
{
    const size_t places = m_losses.size();
    const auto parity = static_cast<double>(layout.parityBits);
    const double room = parity * (PARITY_YIELD + YIELD_BY_REDUNDANCY * parity / layout.wordBits) -
                        SHORT_WORD_COST * std::sqrt(parity);

    // Words differ by a bit at most, which tells only in the place that a repeat has in its label.
    const size_t samples = std::min<size_t>(layout.dataWords, layout.repeatedBits > 0 ? 4 : 1);
    double hazard = 0;
    for (size_t sample = 0; sample < samples; ++sample)
    {
        const LdpcLayout::Word word =
            layout.GetWord((2 * sample + 1) * layout.dataWords / (2 * samples));
        const size_t distinct = word.dataBits + word.parityBits;
        const size_t rounds = word.repeatedBits / distinct;
        const size_t onceMore = word.repeatedBits % distinct;
        double lacking = parity - word.parityBits;
        double variance = 1e-9;
        for (size_t place = 0; place < places; ++place)
        {
            for (const size_t copies : {rounds + 1, rounds + 2})
            {
                const size_t bits = copies == rounds + 1 ? distinct - onceMore : onceMore;
                const double loss = bits > 0 ? GetLoss(sinr, place, copies, distinct) : 0;
                lacking += bits * loss / places;
                variance += bits * loss * (1 - loss) / places;
            }
        }
        hazard -=
            std::log1p(-std::erfc((room - lacking) / (LOSS_SPREAD * std::sqrt(2 * variance))) / 2);
    }
    return hazard * layout.dataWords / samples;
}

} // namespace ns3::codedofdm
