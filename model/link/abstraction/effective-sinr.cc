// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/root-finder-impl.h"
#include "effective-sinr-impl.h"

#include "ns3/bcc-codec.h"
#include "ns3/simd-kernels.h"
#include "ns3/wifi-interleaver.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

/** Longer than the error events that matter, even at rate 5/6. */
constexpr size_t LEAD_STEPS = 60;
/**
 * Where labels' errors are correlated, the noise that an error event meets depends on the data. To
 * second order that costs this share of the SINR for each unit of mean squared correlation. Fitted
 * on exponential channels.
 */
constexpr float CORRELATION_COST = 2.8F;
/** With more labels than this, one symbol holds every pattern of fades and puncturing. */
constexpr size_t MANY_LABELS = 200;
constexpr double LOWEST_EVEN_DB = -20;
constexpr double EVEN_STEP_DB = 0.25;
/** In one trellis step, where a frame of 10,000 bits has a PER of 10%. */
constexpr double WATERFALL_EVENTS = 1e-5;
/** Below this bound no frame is lost, and the floors of the kernel begin to tell. */
constexpr double LEAST_EVENTS = 1e4 * EVENT_FLOOR;
/**
 * The bound counts overlapping events again and again, and its Chernoff form falls more slowly than
 * the Gaussian tail. A bit's parameter z therefore enters as FACTOR z^POWER. The two were fitted
 * once, for every mode, on exponential and two-path channels.
 */
constexpr double LOSS_FACTOR = 0.75;
constexpr double LOSS_POWER = 1.15;

} // namespace

float
GetMean(const std::vector<float>& values)
{
    return std::reduce(values.begin(), values.end(), 0.0F) /
           static_cast<float>(std::max<size_t>(values.size(), 1));
}

EffectiveSinr::EffectiveSinr(const LinkSpec& spec, size_t labels)
    : m_meanLoss(InformationLoss::Get(spec.GetConstellation(), spec.GetFec().rho)),
      m_labels(labels)
{
    // The bits of a scheme that sends whole words fail together, which the trellis does not know.
    const Constellation& constellation = spec.GetConstellation();
    if (spec.GetFec().family != FecFamily::BCC ||
        spec.GetFormat().bitsPerLabel != constellation.GetBits() || m_labels < 2)
    {
        return;
    }
    const unsigned bits = constellation.GetBits();
    m_kinds = bits % 2 == 0 ? bits / 2 : bits;
    std::vector<InformationLoss> losses;
    for (unsigned bit = 0; bit < m_kinds; ++bit)
    {
        losses.push_back(
            InformationLoss::GetOfBit(constellation, bit).Reshape(LOSS_FACTOR, LOSS_POWER));
    }
    m_bitLosses = {losses, LEAST_BIT_LOSS};
    m_correlationCost = CORRELATION_COST / static_cast<float>(spec.GetFormat().labelsPerSymbol - 1);
    const auto& points = constellation.GetPoints();
    m_marginPower = 1;
    for (size_t label = 1; label < points.size(); ++label)
    {
        m_marginPower = std::min(m_marginPower, Power(points[label] - points[0]) / 4);
    }
    m_losses.assign(m_bitLosses.GetLanes() * m_labels + 1, 1);
    LayOutTrellis(spec);
}

double
EffectiveSinr::FindWaterfallDb()
{
    const auto isPast = [this](double sinrDb) {
        const std::vector sinrs(m_labels, static_cast<float>(FromDb(sinrDb)));
        return BoundEvents(sinrs) <= std::log(WATERFALL_EVENTS);
    };
    return m_trellis.empty() ? 0 : FindCrossing(-10, 50, 0.005, isPast);
}

void
EffectiveSinr::BoundEvenSinrs()
{
    static const double LAST_BOUND = std::log(LEAST_EVENTS);
    while (m_evenBounds.empty() || m_evenBounds.back() > LAST_BOUND)
    {
        m_highestEven =
            FromDb(LOWEST_EVEN_DB + EVEN_STEP_DB * static_cast<double>(m_evenBounds.size()));
        m_evenBounds.push_back(
            BoundEvents(std::vector(m_labels, static_cast<float>(m_highestEven))));
    }
}

void
EffectiveSinr::LayOutTrellis(const LinkSpec& spec)
{
    const FecInfo& fec = spec.GetFec();
    const SymbolFormat& format = spec.GetFormat();
    const FrameShape shape = format.GetFrameShape(spec.GetNumerology(), 0);
    const size_t kinds = m_kinds;
    const size_t lanes = m_bitLosses.GetLanes();
    std::vector<uint32_t> sent = GetInterleaverPlaces(shape);
    for (uint32_t& place : sent)
    {
        const size_t label = (2 * size_t{place / format.bitsPerLabel} + 1) * m_labels /
                             (2 * size_t{format.labelsPerSymbol});
        place = static_cast<uint32_t>(label * lanes + place % format.bitsPerLabel % kinds);
    }

    // A row of the interleaver crosses the band once, and each kind of bit has its turn in as many
    // rows as there are kinds. These are the first rows of such runs, spread over the symbol.
    const size_t rowBits = size_t{shape.interleaverColumns} * shape.segments;
    const size_t runs = std::max<size_t>(sent.size() / (kinds * rowBits), 1);
    const auto pick = [&](size_t count, size_t bits) {
        std::vector<uint32_t> picked;
        for (size_t i = 0; i < count * bits; ++i)
        {
            const size_t run = (2 * (i / bits) + 1) * runs / (2 * count);
            picked.push_back(sent[(run * kinds * rowBits + i % bits) % sent.size()]);
        }
        return picked;
    };
    const size_t rows = DivideRoundingUp(m_labels, rowBits);
    if (m_labels < format.labelsPerSymbol)
    {
        // Where runs are short, more of them meet the fades in more phases of the puncturing.
        sent = pick(std::min(runs, std::max<size_t>(4 / kinds, 1) * rows), kinds * rowBits);
    }

    // After this many bits the puncturing and the kernel both start over.
    const size_t groupBits =
        std::lcm(6U, fec.rateNumerator) / fec.rateNumerator * fec.rateDenominator;
    const size_t sentBits =
        format.labelsPerSymbol > MANY_LABELS || m_labels < format.labelsPerSymbol
            ? DivideRoundingUp(sent.size(), groupBits) * groupBits
            : std::lcm(sent.size(), groupBits);
    // With one column and one bit a label, nothing is interleaved.
    const size_t steps = LEAD_STEPS + sentBits / fec.rateDenominator * fec.rateNumerator;
    const auto order = BccCodec(fec, {steps, fec.rateDenominator, 1, 1}).GetSendOrder();
    m_trellis.assign(2 * steps, static_cast<uint32_t>(m_losses.size() - 1));
    for (size_t i = 0; order[i] < m_trellis.size(); ++i)
    {
        m_trellis[order[i]] = sent[i % sent.size()];
    }
    m_trellisLosses.resize(m_trellis.size());
}

double
EffectiveSinr::BoundEvents(const std::vector<float>& sinrs)
{
    m_bitLosses.Get(sinrs, m_losses.data());
    std::transform(m_trellis.begin(),
                   m_trellis.end(),
                   m_trellisLosses.begin(),
                   [losses = m_losses.data()](uint32_t source) { return losses[source]; });
    const size_t steps = m_trellis.size() / 2 - LEAD_STEPS;
    return std::log(GetKernels().boundEvents(m_trellisLosses.data(), LEAD_STEPS, steps) /
                    static_cast<float>(steps));
}

double
EffectiveSinr::Get(Scheme& scheme, const std::vector<float>& sinrs)
{
    return m_trellis.empty() || sinrs.size() != m_labels ? m_meanLoss.GetEffectiveSinr(sinrs)
                                                         : Join(Adjust(scheme, sinrs));
}

const std::vector<float>&
EffectiveSinr::Adjust(Scheme& scheme, const std::vector<float>& sinrs)
{
    scheme.GetErrorCorrelations(m_correlations);
    scheme.GetErrorKurtoses(m_kurtoses);
    if (m_correlations.empty() && m_kurtoses.empty())
    {
        return sinrs;
    }
    m_adjusted = sinrs;
    // With a kurtosis k, the Chernoff exponent x of a bit becomes x (1 - k x / 6), to second order.
    // Nothing is fitted, and that expansion is not trusted past a factor of two.
    for (size_t i = 0; i < m_kurtoses.size(); ++i)
    {
        m_adjusted[i] *= 1 + std::min(1.0F, -m_kurtoses[i] * m_marginPower * sinrs[i] / 6);
    }

    for (size_t i = 0; i < m_correlations.size(); ++i)
    {
        m_adjusted[i] /= 1 + m_correlationCost * m_correlations[i];
    }
    return m_adjusted;
}

double
EffectiveSinr::Join(const std::vector<float>& sinrs)
{
    BoundEvenSinrs();
    const float least = std::reduce(sinrs.begin(), sinrs.end(), sinrs[0], [](float a, float b) {
        return std::min(a, b);
    });
    const float most = std::reduce(sinrs.begin(), sinrs.end(), sinrs[0], [](float a, float b) {
        return std::max(a, b);
    });
    if (least == most || least >= m_highestEven)
    {
        return m_meanLoss.GetEffectiveSinr(sinrs);
    }
    const double bound = BoundEvents(sinrs);
    const auto after =
        std::lower_bound(m_evenBounds.begin(), m_evenBounds.end(), bound, std::greater<>());
    if (after == m_evenBounds.end())
    {
        return std::max(m_highestEven, m_meanLoss.GetEffectiveSinr(sinrs));
    }
    if (after == m_evenBounds.begin())
    {
        return std::min(FromDb(LOWEST_EVEN_DB), m_meanLoss.GetEffectiveSinr(sinrs));
    }
    const double steps = static_cast<double>(after - m_evenBounds.begin()) -
                         (bound - after[0]) / (after[-1] - after[0]);
    return std::clamp<double>(FromDb(LOWEST_EVEN_DB + EVEN_STEP_DB * steps), least, most);
}

} // namespace ns3::codedofdm
