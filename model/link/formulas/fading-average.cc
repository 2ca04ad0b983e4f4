// SPDX-License-Identifier: GPL-2.0-only

#include "fading-average-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

constexpr double Z_95 = 1.959964;
/** Draws resolve the BER while its interval is narrower than this share of it. */
constexpr double MAX_RELATIVE_MARGIN = 0.5;
constexpr double EDGE_STEP_DB = 4;
constexpr double FIRST_EDGE_DB = -20;
/** The quadrature's deepest fade lies 40 dB below this. */
constexpr double QUADRATURE_EDGE_DB = 100;
constexpr size_t MAX_SLICES = 128;

} // namespace

FadingAverage::FadingAverage(ChannelEnsemble ensemble,
                             SinrFunction getSinrs,
                             DecoderFormula decoder)
    : m_ensemble(std::move(ensemble)),
      m_getSinrs(std::move(getSinrs)),
      m_decoder(std::move(decoder)),
      m_resolvedDb(FIRST_EDGE_DB),
      m_isEdge(m_ensemble.kind != ChannelEnsemble::Kind::SAMPLED)
{
    if (m_isEdge)
    {
        m_resolvedDb =
            m_ensemble.kind == ChannelEnsemble::Kind::FIXED ? MAX_SNR_DB : QUADRATURE_EDGE_DB;
    }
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

bool
FadingAverage::IsExtrapolated(double snrDb)
{
    while (!m_isEdge && m_resolvedDb < snrDb)
    {
        const Mean ber = GetSlice(m_resolvedDb + EDGE_STEP_DB).ber;
        m_isEdge = !(ber.margin < MAX_RELATIVE_MARGIN * ber.value);
        m_resolvedDb += m_isEdge ? 0 : EDGE_STEP_DB;
    }
    return snrDb > m_resolvedDb;
}

CurvePoint
FadingAverage::Measure(double snrDb, double frameBits)
{
    const Slice& slice = GetSlice(snrDb);
    std::vector<double> pers;
    for (const double hazard : slice.hazards)
    {
        pers.push_back(-std::expm1(-frameBits * hazard));
    }
    const Mean per = Average(pers);
    CurvePoint point;
    point.ber = std::min(slice.ber.value, 0.5);
    point.ser = slice.ser;
    point.per = std::min(per.value, 1.0);
    if (m_ensemble.kind == ChannelEnsemble::Kind::SAMPLED)
    {
        point.berLow = std::max(*point.ber - slice.ber.margin, 0.0);
        point.berHigh = std::min(*point.ber + slice.ber.margin, 0.5);
        point.perLow = std::max(*point.per - per.margin, 0.0);
        point.perHigh = std::min(*point.per + per.margin, 1.0);
    }
    return point;
}

CurvePoint
FadingAverage::Evaluate(double snrDb, double frameBits)
{
    CurvePoint point = Measure(snrDb, frameBits);
    if (!IsExtrapolated(snrDb))
    {
        return point;
    }
    // First-order diversity is the slowest that a curve falls without a floor, and a floor shows in
    // the states themselves.
    const CurvePoint edge = Measure(m_resolvedDb, frameBits);
    const double fall = FromDb(m_resolvedDb - snrDb);
    for (const auto rate : {&CurvePoint::ber,
                            &CurvePoint::berHigh,
                            &CurvePoint::ser,
                            &CurvePoint::per,
                            &CurvePoint::perHigh})
    {
        if (point.*rate && edge.*rate)
        {
            point.*rate = std::max(*(point.*rate), *(edge.*rate) * fall);
        }
    }
    if (point.berLow)
    {
        point.berLow = 0;
        point.perLow = 0;
    }
    return point;
}

} // namespace ns3::codedofdm
