// SPDX-License-Identifier: GPL-2.0-only

#include "../base/chebyshev-nodes-impl.h"
#include "../base/zero-fill-impl.h"
#include "moving-response-impl.h"
#include "subchannel-columns-impl.h"

#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

/** In Doppler phase. It takes seven nodes. */
constexpr double MOST_SPAN_RADIANS = 3.2;
constexpr double GAIN_ERROR = 2e-4;

/** By the bound of GetChebyshevNodes(). */
size_t
CountNodes(double radians)
{
    size_t nodes = 1;
    for (double error = radians / 2; error > GAIN_ERROR;)
    {
        error *= radians / 4 / static_cast<double>(++nodes);
    }
    return nodes;
}

} // namespace

void
MovingResponse::Start(SubchannelModel& model,
                      const SymbolFormat& format,
                      const KnownChannel& channel,
                      size_t symbols,
                      size_t runSymbols)
{
    m_model = &model;
    m_format = &format;
    m_channel = &channel;
    m_nodes.clear();
    if (!channel.IsVarying() || !channel.IsSmooth(format, symbols))
    {
        return;
    }
    const auto length = static_cast<double>(symbols);
    const double radians = 2 * PI * channel.dopplerHz * format.GetDurationS(symbols);
    const double spans = std::ceil(radians / MOST_SPAN_RADIANS);
    const size_t nodes = CountNodes(radians / spans);
    if (spans * static_cast<double>(nodes * runSymbols) < length)
    {
        m_nodes.resize(nodes);
        m_spanSymbols = length / spans;
        m_spanEnd = -0.5;
    }
}

void
MovingResponse::MeasureSpan(double start)
{
    const size_t nodes = m_nodes.size();
    // Only maximum ratio weights depend on the tones' own gains.
    const size_t tones = m_model->plan.maximumRatio ? m_format->tones.size() : 0;
    const size_t count = m_model->plan.tones.size();
    m_between.resize(tones + (m_model->plan.real ? 3 : 2) * count);
    m_values.resize(nodes * m_between.size());
    m_nodes = GetChebyshevNodes(nodes, start, m_spanSymbols);
    m_rows.resize(nodes);
    m_weights.resize(nodes);
    for (size_t i = 0; i < nodes; ++i)
    {
        m_channel->GetState(*m_format, m_nodes[i], m_state);
        m_response = m_model->Update(m_state);
        m_state.toneGains = m_model->toneGains;
        Complex* row = &m_values[i * m_between.size()];
        std::copy_n(m_state.toneGains.begin(), tones, row);
        // A gain's phase swings in a fade, so what depends on it is not for a polynomial.
        const std::vector<Complex>& squares = m_model->leakageSquares;
        for (size_t k = 0; k < count && m_model->plan.real; ++k)
        {
            const Complex square = row[tones + 2 * count + k] = squares.empty() ? 0 : squares[k];
            m_response.noise[k] -= GetInPhaseExcess(square, m_response.gains[k]);
        }
        m_bare = m_model->Update(m_state);
        FillZeros(m_bare.gains.data(), tones > 0 ? 0 : count);
        for (size_t k = 0; k < count; ++k)
        {
            row[tones + k] = m_response.gains[k] - m_bare.gains[k];
            row[tones + count + k] = m_response.noise[k] - m_bare.noise[k];
        }
        m_rows[i] = row;
    }
}

const SubchannelResponse&
MovingResponse::Update(double symbol)
{
    if (m_nodes.empty())
    {
        m_channel->GetState(*m_format, symbol, m_state);
        return m_model->Update(m_state);
    }
    for (; symbol > m_spanEnd; m_spanEnd += m_spanSymbols)
    {
        MeasureSpan(m_spanEnd);
    }
    for (size_t i = 0; i < m_nodes.size(); ++i)
    {
        m_weights[i] = static_cast<float>(GetLagrangeWeight(m_nodes, i, symbol));
    }
    GetKernels().combine(m_rows.data(),
                         m_weights.data(),
                         nullptr,
                         m_rows.size(),
                         m_between.data(),
                         m_between.size());
    const size_t count = m_response.gains.size();
    const size_t tones = m_model->plan.maximumRatio ? m_state.toneGains.size() : 0;
    Complex* added = &m_between[tones];
    std::copy_n(m_between.begin(), tones, m_state.toneGains.begin());
    const SubchannelResponse& bare = tones > 0 ? m_model->Update(m_state) : m_bare;
    std::transform(added,
                   added + count,
                   bare.gains.begin(),
                   m_response.gains.begin(),
                   std::plus<>());
    for (size_t k = 0, reals = m_model->plan.real ? count : 0; k < reals; ++k)
    {
        added[count + k] += GetInPhaseExcess(added[2 * count + k], m_response.gains[k]);
    }
    std::transform(
        added + count,
        added + 2 * count,
        bare.noise.begin(),
        m_response.noise.begin(),
        [](Complex leakage, float noise) { return std::max(noise + leakage.real(), noise); });
    return m_response;
}

} // namespace ns3::codedofdm
