// SPDX-License-Identifier: GPL-2.0-only

#include "subchannel-scheme.h"

#include "moving-response-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <boost/range/algorithm/transform.hpp>
#include <cstring>
#include <numeric>

namespace ns3::codedofdm
{
namespace
{

/**
 * Leakage is made of constellation points, so its tails are lighter than noise's, and its
 * correlation does only this share of the harm. Fitted on exponential and two-path channels.
 */
constexpr float EDGE_WEIGHT = 0.3F;

std::vector<float>
GetOverruns(const SchemeSettings& settings, const SymbolFormat& format, const SubchannelPlan& plan)
{
    // Adding neighbours with fixed signs is a window, which hides the disturbed samples.
    const bool isWindowed = plan.signs.size() > 1 && !plan.maximumRatio;
    std::vector<float> overruns;
    for (const double delay : settings.delaysSamples)
    {
        if (!isWindowed && delay > format.guardSamples)
        {
            overruns.push_back(
                static_cast<float>(std::min(1.0, (delay - format.guardSamples) / format.fftSize)));
        }
    }
    return overruns;
}

float
GetPointKurtosis(const Constellation& constellation)
{
    float second = 0;
    float fourth = 0;
    for (const Complex point : constellation.GetPoints())
    {
        const float square = point.real() * point.real();
        second += square;
        fourth += square * square;
    }
    return static_cast<float>(constellation.GetPoints().size()) * fourth / (second * second) - 3;
}

} // namespace

SubchannelScheme::SubchannelScheme(const SchemeSettings& settings,
                                   SymbolFormat format,
                                   SubchannelPlan plan)
    : Scheme(std::move(format)),
      m_constellation(settings.constellation),
      m_subchannels(plan.tones.size()),
      m_copies(plan.signs.size()),
      m_overruns(GetOverruns(settings, GetFormat(), plan)),
      m_pointKurtosis(GetPointKurtosis(*m_constellation)),
      m_model(SubchannelModel::Create(GetFormat(), settings.delaysSamples, std::move(plan))),
      m_moving(std::make_shared<MovingResponse>()),
      m_values(m_subchannels),
      m_equaliser(m_subchannels)
{
}

void
SubchannelScheme::Modulate(const Label* labels, size_t symbols, Complex* tones)
{
    const SymbolFormat& format = GetFormat();
    for (size_t s = 0; s < symbols; ++s)
    {
        MapSymbol(labels + s * format.labelsPerSymbol, m_values.data());
        m_model->Spread(m_values.data(), tones + s * format.tones.size());
    }
}

void
SubchannelScheme::Receive(const Reception& reception, float* llrs)
{
    const SymbolFormat& format = GetFormat();
    const size_t runSymbols = reception.channel.GetRunSymbols(format, reception.symbols);
    m_values.resize(std::max(m_values.size(), runSymbols * m_subchannels));
    const size_t end = std::min(reception.symbols, reception.endWanted);
    m_moving->Start(*m_model, format, reception.channel, reception.symbols, runSymbols);
    for (size_t first = reception.firstWanted; first < end; first += runSymbols)
    {
        const size_t symbols = std::min(runSymbols, end - first);
        const SubchannelResponse& response =
            m_moving->Update(static_cast<double>(2 * first + symbols - 1) / 2);
        for (size_t s = 0; s < symbols; ++s)
        {
            m_model->Join(reception.tones + (first + s) * format.tones.size(),
                          m_values.data() + s * m_subchannels);
        }
        const size_t label = first * format.labelsPerSymbol;
        Detect(response,
               {symbols,
                m_values.data(),
                reception.sent == nullptr ? nullptr : reception.sent + label,
                llrs + label,
                reception.symbols * format.labelsPerSymbol});
    }
    FinishDetection();
}

void
SubchannelScheme::Combine(const Reception& reception, std::vector<Complex>& points)
{
    reception.channel.GetState(GetFormat(), 0, m_state);
    const SubchannelResponse& response = m_model->Update(m_state);
    points.resize(reception.symbols * m_subchannels);
    for (size_t s = 0; s < reception.symbols; ++s)
    {
        Complex* row = &points[s * m_subchannels];
        m_model->Join(reception.tones + s * GetFormat().tones.size(), row);
        std::transform(row, row + m_subchannels, response.gains.begin(), row, std::divides<>());
    }
}

void
SubchannelScheme::GetSinrs(const ChannelState& state, std::vector<float>& sinrs)
{
    const SubchannelResponse& response = m_model->Update(state, true);
    m_edgeCorrelation = m_overruns.empty() ? 0 : GetEdgeCorrelation(state, response);
    GetDetectorSinrs(response, sinrs);
}

void
SubchannelScheme::GetErrorKurtoses(std::vector<float>& kurtoses)
{
    kurtoses = m_kurtoses;
}

void
SubchannelScheme::GetErrorCorrelations(std::vector<float>& sums)
{
    sums.assign(m_overruns.empty() ? 0 : GetFormat().labelsPerSymbol, m_edgeCorrelation);
}

/**
 * The leakage lies in the window's first samples. The squared correlations between subcarriers sum
 * to the variance of the error's power over the window, against its squared mean.
 */
float
SubchannelScheme::GetEdgeCorrelation(const ChannelState& state,
                                     const SubchannelResponse& response) const
{
    float later = 0;
    float mean = 0;
    float meanSquare = 0;
    auto gain = state.gains.rbegin();
    for (auto overrun = m_overruns.rbegin(); overrun != m_overruns.rend(); ++overrun, ++gain)
    {
        // The earlier symbol is there, and the present one is missing.
        const float power = 2 * Power(*gain);
        mean += *overrun * power;
        meanSquare += *overrun * power * (power + 2 * later);
        later += power;
    }
    const float noise = std::accumulate(response.noise.begin(), response.noise.end(), 0.0F) *
                        static_cast<float>(m_copies) / static_cast<float>(m_subchannels);
    const float error = std::max(noise, mean);
    return EDGE_WEIGHT * std::max(0.0F, meanSquare - mean * mean) / (error * error);
}

void
SubchannelScheme::MapSymbol(const Label* labels, Complex* values)
{
    const Complex* points = m_constellation->GetPoints().data();
#pragma GCC unroll 4
    for (size_t k = 0, count = m_subchannels; k < count; ++k)
    {
        std::memcpy(values + k, points + labels[k], sizeof(Complex));
    }
}

void
SubchannelScheme::Detect(const SubchannelResponse& response, const SymbolRun& run)
{
    for (size_t k = 0; k < m_subchannels; ++k)
    {
        m_equaliser[k] = std::conj(response.gains[k]) * (1 / (Power(response.gains[k]) + 1e-30F));
    }
    const Kernels& kernels = GetKernels();
    for (size_t s = 0; s < run.symbols; ++s)
    {
        Complex* values = run.values + s * m_subchannels;
        kernels.multiply(values, m_equaliser.data(), values, m_subchannels);
    }
    GetDetectorSinrs(response, m_sinrs);
    DemapRun(run, m_sinrs);
}

void
SubchannelScheme::GetDetectorSinrs(const SubchannelResponse& response, std::vector<float>& sinrs)
{
    m_kurtoses.resize(response.kurtosisShares.size());
    boost::transform(response.kurtosisShares, m_kurtoses.begin(), [this](float share) {
        return share * m_pointKurtosis;
    });
    sinrs.resize(m_subchannels);
    for (size_t k = 0; k < m_subchannels; ++k)
    {
        sinrs[k] = response.GetSinr(k);
    }
}

void
SubchannelScheme::DemapRun(const SymbolRun& run, const std::vector<float>& sinrs)
{
    m_runSinrs.resize(std::max(m_runSinrs.size(), run.symbols * sinrs.size()));
    for (size_t s = 0; s < run.symbols; ++s)
    {
        std::copy(sinrs.begin(), sinrs.end(), m_runSinrs.data() + s * sinrs.size());
    }
    m_constellation->Demap(run.values,
                           m_runSinrs.data(),
                           run.symbols * sinrs.size(),
                           run.llrs,
                           run.llrStride);
}

SymbolFormat
GetRepeatedFormat(const SchemeSettings& settings, uint32_t copies)
{
    const Numerology& numerology = settings.numerology;
    const size_t count = numerology.dataTones.size();
    RequireSetting(copies >= 1 && count % copies == 0,
                   numerology.name.empty() ? "subcarriers" : "numerology",
                   numerology.name.empty() ? Concat(count) : numerology.name,
                   "{} data subcarriers do not divide into {} copies",
                   "allowed: a multiple of {}",
                   count,
                   copies,
                   copies);
    SymbolFormat format = SymbolFormat::WithTiming(numerology);
    format.tones = numerology.dataTones;
    format.AddPilots(numerology);
    format.labelsPerSymbol = static_cast<uint32_t>(count / copies);
    format.bitsPerLabel = settings.constellation->GetBits();
    return format;
}

SubchannelPlan
SubchannelPlan::Repeated(uint32_t count, uint32_t copies, bool real)
{
    SubchannelPlan plan{std::vector<std::vector<uint32_t>>(count),
                        std::vector(copies, 1.0F),
                        copies > 1,
                        real};
    for (uint32_t place = 0; place < count * copies; ++place)
    {
        plan.tones[place % count].push_back(place);
    }
    return plan;
}

} // namespace ns3::codedofdm
