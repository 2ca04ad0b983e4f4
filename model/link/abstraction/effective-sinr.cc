// SPDX-License-Identifier: GPL-2.0-only

#include "effective-sinr-impl.h"

#include "ns3/bcc-codec.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

/** Longer than the error events that matter, even at rate 5/6. */
constexpr size_t LEAD_STEPS = 60;
constexpr double LOWEST_EVEN_DB = -20;
constexpr double EVEN_STEP_DB = 0.25;
/** Below this bound no frame is lost, and the floors of the kernel begin to tell. */
constexpr double LEAST_EVENTS = 1e4 * EVENT_FLOOR;
/**
 * The bound counts overlapping events again and again, and its Chernoff form falls more slowly than
 * the Gaussian tail. A bit's parameter z therefore enters as FACTOR z^POWER. The two were fitted
 * once, for every mode, on exponential and two-path channels.
 */
constexpr double LOSS_FACTOR = 0.75;
constexpr double LOSS_POWER = 1.15;
/**
 * Where labels' errors are correlated, the noise that an error event meets depends on the data. To
 * second order that costs this share of the SINR for each unit of mean squared correlation. Fitted
 * on exponential channels.
 */
constexpr float CORRELATION_COST = 2.8F;

} // namespace

EffectiveSinr::EffectiveSinr(const LinkSpec& spec)
    : m_meanLoss(InformationLoss::Get(spec.GetConstellation(), spec.GetFec().rho)),
      m_labels(spec.GetFormat().labelsPerSymbol)
{
    // The bits of a scheme that sends whole words fail together, which the trellis does not know.
    const Constellation& constellation = spec.GetConstellation();
    if (spec.GetFec().family != FecFamily::BCC ||
        spec.GetFormat().bitsPerLabel != constellation.GetBits())
    {
        return;
    }
    const unsigned bits = constellation.GetBits();
    for (unsigned bit = 0; bit < (bits % 2 == 0 ? bits / 2 : bits); ++bit)
    {
        m_bitLosses.push_back(
            InformationLoss::GetOfBit(constellation, bit).Reshape(LOSS_FACTOR, LOSS_POWER));
    }
    const auto& points = constellation.GetPoints();
    m_marginPower = 1;
    for (size_t label = 1; label < points.size(); ++label)
    {
        m_marginPower = std::min(m_marginPower, Power(points[label] - points[0]) / 4);
    }
    m_losses.assign(m_bitLosses.size() * m_labels + 1, 1);
    LayOutTrellis(spec);
    while (m_evenBounds.empty() || m_evenBounds.back() > std::log(LEAST_EVENTS))
    {
        const double sinrDb =
            LOWEST_EVEN_DB + EVEN_STEP_DB * static_cast<double>(m_evenBounds.size());
        m_evenBounds.push_back(
            BoundEvents(std::vector(m_labels, static_cast<float>(FromDb(sinrDb)))));
    }
}

void
EffectiveSinr::LayOutTrellis(const LinkSpec& spec)
{
    // The fewest symbols after which the interleaver, the puncturing and the kernel all start over.
    const FecInfo& fec = spec.GetFec();
    const SymbolFormat& format = spec.GetFormat();
    const size_t symbolBits = format.GetCodedBitsPerSymbol();
    const size_t groupBits =
        std::lcm(6U, fec.rateNumerator) / fec.rateNumerator * fec.rateDenominator;
    const size_t sentBits = std::lcm(symbolBits, groupBits);
    const size_t steps = sentBits / fec.rateDenominator * fec.rateNumerator;
    const auto order =
        BccCodec(fec, format.GetFrameShape(spec.GetNumerology(), steps)).GetSendOrder();

    std::vector<uint32_t> cycle(2 * steps, static_cast<uint32_t>(m_losses.size() - 1));
    for (size_t i = 0; i < sentBits; ++i)
    {
        const size_t kind = i % format.bitsPerLabel % m_bitLosses.size();
        cycle[order[i]] =
            static_cast<uint32_t>(kind * m_labels + i % symbolBits / format.bitsPerLabel);
    }
    for (size_t i = 0; i < 2 * (LEAD_STEPS + steps); ++i)
    {
        m_sources.push_back(cycle[i % cycle.size()]);
    }
    m_trellisLosses.resize(m_sources.size());
}

double
EffectiveSinr::BoundEvents(const std::vector<float>& sinrs)
{
    for (size_t kind = 0; kind < m_bitLosses.size(); ++kind)
    {
        m_bitLosses[kind].GetLosses(sinrs, LEAST_BIT_LOSS, &m_losses[kind * m_labels]);
    }
    std::transform(m_sources.begin(),
                   m_sources.end(),
                   m_trellisLosses.begin(),
                   [this](uint32_t source) { return m_losses[source]; });
    const size_t steps = m_sources.size() / 2 - LEAD_STEPS;
    return std::log(GetKernels().boundEvents(m_trellisLosses.data(), LEAD_STEPS, steps) /
                    static_cast<float>(steps));
}

double
EffectiveSinr::Get(Scheme& scheme, const std::vector<float>& sinrs)
{
    if (m_sources.empty() || sinrs.size() != m_labels || m_labels < 2)
    {
        return m_meanLoss.GetEffectiveSinr(sinrs);
    }
    scheme.GetErrorCorrelations(m_correlations);
    scheme.GetErrorKurtoses(m_kurtoses);
    if (m_correlations.empty() && m_kurtoses.empty())
    {
        return Join(sinrs);
    }
    m_adjusted = sinrs;
    // With a kurtosis k, the Chernoff exponent x of a bit becomes x (1 - k x / 6), to second order.
    // That expansion is not trusted past a factor of two.
    for (size_t i = 0; i < m_kurtoses.size(); ++i)
    {
        m_adjusted[i] *= 1 + std::min(1.0F, -m_kurtoses[i] * m_marginPower * sinrs[i] / 6);
    }
    const float weight = CORRELATION_COST / static_cast<float>(m_labels - 1);
    for (size_t i = 0; i < m_correlations.size(); ++i)
    {
        m_adjusted[i] /= 1 + weight * m_correlations[i];
    }
    return Join(m_adjusted);
}

double
EffectiveSinr::Join(const std::vector<float>& sinrs)
{
    const auto [least, most] = std::minmax_element(sinrs.begin(), sinrs.end());
    const double highest =
        FromDb(LOWEST_EVEN_DB + EVEN_STEP_DB * static_cast<double>(m_evenBounds.size() - 1));
    if (*least == *most || *least >= highest)
    {
        return m_meanLoss.GetEffectiveSinr(sinrs);
    }
    const double bound = BoundEvents(sinrs);
    const auto after =
        std::lower_bound(m_evenBounds.begin(), m_evenBounds.end(), bound, std::greater<>());
    if (after == m_evenBounds.end())
    {
        return std::max(highest, m_meanLoss.GetEffectiveSinr(sinrs));
    }
    if (after == m_evenBounds.begin())
    {
        return std::min(FromDb(LOWEST_EVEN_DB), m_meanLoss.GetEffectiveSinr(sinrs));
    }
    const double steps = static_cast<double>(after - m_evenBounds.begin()) -
                         (bound - after[0]) / (after[-1] - after[0]);
    return std::clamp<double>(FromDb(LOWEST_EVEN_DB + EVEN_STEP_DB * steps), *least, *most);
}

} // namespace ns3::codedofdm
