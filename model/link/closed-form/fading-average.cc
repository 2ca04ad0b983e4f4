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
    std::vector<double> sers;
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
            sers.push_back(*rates.ser);
        }
    }
    slice.ber = Average(bers);
    if (!sers.empty())
    {
        slice.ser = Average(sers);
    }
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
    const Slice& slice = GetSlice(snrDb);
    for (size_t i = 0; i < slice.hazards.size(); ++i)
    {
        pers.push_back(-std::expm1(-m_decoder.getFrameHazard(slice.hazards[i], frameBits)));
    }
    return Average(pers);
}

// Where the fades that cause the errors are too rare for the draws, their mean is too low and their
// scatter says nothing. The curve then keeps the slope that it had where they last sufficed, and
// the interval reaches up to 10 dB a decade, the slowest fall without a floor. Which SNRs are
// resolved is judged on a grid, so that the curve stays monotone.
RateInterval
FadingAverage::Resolve(double snrDb, const std::function<Mean(double snrDb)>& getMean) const
{
    const auto isResolved = [&getMean](double db) {
        const Mean mean = getMean(db);
        return db <= LOWEST_EDGE_DB || mean.margin < MAX_RELATIVE_MARGIN * mean.value;
    };
    const Mean own = getMean(snrDb);
    double edgeDb = EDGE_STEP_DB * std::ceil(snrDb / EDGE_STEP_DB);
    if (m_ensemble.kind != ChannelEnsemble::Kind::SAMPLED || isResolved(edgeDb))
    {
        return {own.value, std::max(own.value - own.margin, 0.0), own.value + own.margin};
    }
    edgeDb = std::min(edgeDb, HIGHEST_EDGE_DB);
    while (!isResolved(edgeDb))
    {
        edgeDb -= EDGE_STEP_DB;
    }
    const Mean edge = getMean(edgeDb);
    const double diversity =
        edge.value > 0 ? ToDb(getMean(edgeDb - EDGE_STEP_DB).value / edge.value) / EDGE_STEP_DB : 1;
    const double fall = FromDb(edgeDb - snrDb);
    return {std::max(own.value, edge.value * std::pow(fall, std::max(diversity, 1.0))),
            0,
            std::max(own.value + own.margin, (edge.value + edge.margin) * fall)};
}

CurvePoint
FadingAverage::Evaluate(double snrDb, double frameBits)
{
    const RateInterval ber = Resolve(snrDb, [this](double db) { return GetSlice(db).ber; });
    const RateInterval per = Resolve(snrDb, [&](double db) { return GetPer(db, frameBits); });
    CurvePoint point;
    point.ber = std::min(ber.rate, 0.5);
    point.per = std::min(per.rate, 1.0);
    if (GetSlice(snrDb).ser)
    {
        point.ser =
            Resolve(snrDb, [this](double db) { return GetSlice(db).ser.value_or(Mean()); }).rate;
    }
    if (m_ensemble.kind == ChannelEnsemble::Kind::SAMPLED)
    {
        point.berLow = std::min(ber.low, 0.5);
        point.berHigh = std::min(ber.high, 0.5);
        point.perLow = std::min(per.low, 1.0);
        point.perHigh = std::min(per.high, 1.0);
    }
    return point;
}

} // namespace ns3::codedofdm
