// SPDX-License-Identifier: GPL-2.0-only

#include "fading-average-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

constexpr double Z_95 = 1.959964;
/** Draws resolve a rate while the half width of its interval is below this share of it. */
constexpr double MAX_RELATIVE_MARGIN = 0.5;
constexpr double EDGE_STEP_DB = 4;
constexpr double LOWEST_EDGE_DB = -20;
constexpr double HIGHEST_EDGE_DB = 100;
constexpr size_t MAX_SLICES = 128;

} // namespace

FadingAverage::FadingAverage(ChannelEnsemble ensemble,
                             SinrFunction getSinrs,
                             DecoderFormula decoder)
    : m_ensemble(std::move(ensemble)),
      m_getSinrs(std::move(getSinrs)),
      m_decoder(std::move(decoder))
{
}

FadingAverage::Mean
FadingAverage::Average(const std::vector<double>& values) const
{
    Mean mean;
    for (size_t i = 0; i < values.size(); ++i)
    {
        mean.value += m_ensemble.weights[i] * values[i];
    }
    if (mean.value > 0)
    {
        // Relative to the mean, whose square may underflow.
        double variance = 0;
        for (size_t i = 0; i < values.size(); ++i)
        {
            const double deviation = m_ensemble.weights[i] * (values[i] - mean.value) / mean.value;
            variance += deviation * deviation;
        }
        mean.margin = Z_95 * std::sqrt(variance) * mean.value;
    }
    return mean;
}

const FadingAverage::Slice&
FadingAverage::GetSlice(double snrDb)
{
    if (const auto found = m_slices.find(snrDb); found != m_slices.end())
    {
        return found->second;
    }
    Slice slice;
    std::vector<double> bers;
    std::vector<float> sinrs;
    const auto noise = static_cast<float>(FromDb(-snrDb));
    for (size_t i = 0; i < m_ensemble.states.size(); ++i)
    {
        m_ensemble.states[i].noise = noise;
        m_getSinrs(m_ensemble.states[i], sinrs);
        const DecodedRates rates = m_decoder.apply(sinrs);
        bers.push_back(rates.ber);
        slice.hazards.push_back(rates.hazard);
        if (rates.ser)
        {
            slice.ser = slice.ser.value_or(0) + m_ensemble.weights[i] * *rates.ser;
        }
    }
    slice.ber = Average(bers);
    if (m_slices.size() == MAX_SLICES)
    {
        m_slices.clear();
    }
    return m_slices[snrDb] = std::move(slice);
}

FadingAverage::Mean
FadingAverage::GetPer(double snrDb, double frameBits)
{
    std::vector<double> pers;
    for (const double hazard : GetSlice(snrDb).hazards)
    {
        pers.push_back(-std::expm1(-frameBits * hazard));
    }
    return Average(pers);
}

// Where the fades that cause the errors are too rare for the draws, their scatter says nothing
// about the mean. No curve without a floor falls more slowly than 10 dB a decade, so the last SNR
// that they do resolve gives an upper end.
std::pair<double, double>
FadingAverage::GetInterval(double snrDb, const std::function<Mean(double snrDb)>& getMean)
{
    const auto isResolved = [](const Mean& mean) {
        return mean.margin < MAX_RELATIVE_MARGIN * mean.value;
    };
    const Mean own = getMean(snrDb);
    if (isResolved(own))
    {
        return {own.value - own.margin, own.value + own.margin};
    }
    double edgeDb = EDGE_STEP_DB * std::floor(std::min(snrDb, HIGHEST_EDGE_DB) / EDGE_STEP_DB);
    while (edgeDb > LOWEST_EDGE_DB && !isResolved(getMean(edgeDb)))
    {
        edgeDb -= EDGE_STEP_DB;
    }
    const Mean edge = getMean(edgeDb);
    return {0,
            std::max(own.value + own.margin, (edge.value + edge.margin) * FromDb(edgeDb - snrDb))};
}

CurvePoint
FadingAverage::Evaluate(double snrDb, double frameBits, bool withIntervals)
{
    const Slice& slice = GetSlice(snrDb);
    CurvePoint point;
    point.ber = std::min(slice.ber.value, 0.5);
    point.ser = slice.ser;
    point.per = std::min(GetPer(snrDb, frameBits).value, 1.0);
    if (withIntervals && m_ensemble.kind == ChannelEnsemble::Kind::SAMPLED)
    {
        const auto ber = GetInterval(snrDb, [this](double db) { return GetSlice(db).ber; });
        const auto per = GetInterval(snrDb, [&](double db) { return GetPer(db, frameBits); });
        point.berLow = ber.first;
        point.berHigh = std::min(ber.second, 0.5);
        point.perLow = per.first;
        point.perHigh = std::min(per.second, 1.0);
    }
    return point;
}

} // namespace ns3::codedofdm
