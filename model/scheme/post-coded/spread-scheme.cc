// SPDX-License-Identifier: GPL-2.0-only

#include "spread-scheme-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{

SymbolFormat
GetUpsampledFormat(const SchemeSettings& settings)
{
    const std::optional<double> given = settings.options.GetNumber("upsampling");
    const auto upsampling = static_cast<uint32_t>(given.value_or(2));
    const size_t count = settings.numerology.dataTones.size();
    RequireSetting(!given || (upsampling >= 1 && count % upsampling == 0),
                   "upsampling",
                   upsampling,
                   "does not divide the data subcarriers",
                   "allowed: a divisor of {}",
                   count);
    return GetRepeatedFormat(settings, upsampling);
}

SpreadScheme::SpreadScheme(const SchemeSettings& settings,
                           const SymbolFormat& format,
                           const SubchannelPlan& plan)
    : SubchannelScheme(settings, format, plan),
      m_receiver(settings.options.receiver),
      m_labels(format.labelsPerSymbol),
      m_filter(plan.tones.size())
{
    if (m_receiver == "zf-sic")
    {
        m_detector = CreateSicDetector(GetConstellation(), m_labels);
    }
    else if (m_receiver == "q-ml")
    {
        m_detector = CreateRelaxationDetector(GetConstellation(), m_labels);
    }
    else if (m_receiver == "ml")
    {
        m_detector = CreateSphereDetector(GetConstellation(), m_labels, settings.needsSoftBits);
    }
}

std::optional<double>
SpreadScheme::GetAwgnGain() const
{
    const SymbolFormat& format = GetFormat();
    return static_cast<double>(format.tones.size() - format.pilots.size()) / format.labelsPerSymbol;
}

void
SpreadScheme::MapSymbol(const Label* labels, Complex* values)
{
    const Complex* points = GetConstellation().GetPoints().data();
    for (size_t i = 0; i < m_labels; ++i)
    {
        values[i] = points[labels[i]];
    }
    Spread(values);
}

void
SpreadScheme::Weigh(Complex* rows, size_t count, const std::vector<Complex>& factors)
{
    const Kernels& kernels = GetKernels();
    for (Complex* row = rows; count-- > 0; row += factors.size())
    {
        kernels.multiply(row, factors.data(), row, factors.size());
    }
}

const JointChannel&
SpreadScheme::SetMatchedFilter(const SubchannelResponse& response)
{
    const size_t subchannels = m_filter.size();
    float strongest = 1e-25F;
    float weakest = HUGE_VALF;
    for (size_t k = 0; k < subchannels; ++k)
    {
        strongest = std::max(strongest, response.GetSinr(k));
        weakest = std::min(weakest, response.GetSinr(k));
    }
    // A's columns have the squared length subchannels / labels.
    const float scale = strongest * static_cast<float>(subchannels) / static_cast<float>(m_labels);
    for (size_t k = 0; k < subchannels; ++k)
    {
        m_filter[k] = std::conj(response.gains[k]) / response.noise[k] / scale;
    }
    m_channel.floor = weakest / strongest;
    m_channel.scale = scale;
    return m_channel;
}

const JointChannel&
SpreadScheme::SetJointChannel(const SubchannelResponse& response)
{
    const size_t subchannels = m_filter.size();
    if (m_columns.empty())
    {
        m_columns.resize(m_labels * subchannels);
        for (size_t i = 0; i < m_labels; ++i)
        {
            m_columns[i * subchannels + i] = 1;
            Spread(&m_columns[i * subchannels]);
        }
    }
    SetMatchedFilter(response);
    m_work = m_columns;
    Weigh(m_work.data(), m_labels, response.gains);
    Match(m_work.data(), m_labels);
    m_channel.gram.resize(m_labels * m_labels);
    for (size_t i = 0; i < m_labels; ++i)
    {
        for (size_t j = 0; j < m_labels; ++j)
        {
            m_channel.gram[i * m_labels + j] =
                0.5F * (m_work[j * m_labels + i] + std::conj(m_work[i * m_labels + j]));
        }
    }
    return m_channel;
}

void
SpreadScheme::Match(Complex* rows, size_t count)
{
    Weigh(rows, count, m_filter);
    Despread(rows, count);
}

void
SpreadScheme::Detect(const SubchannelResponse& response, const SymbolRun& run)
{
    SetEqualiser(response, m_sinrs);
    if (!m_detector)
    {
        Equalise(run.values, run.symbols);
        DemapRun(run, m_sinrs);
        return;
    }
    m_detector->SetChannel(SetJointChannel(response));
    m_matched.assign(run.values, run.values + run.symbols * m_filter.size());
    Match(m_matched.data(), run.symbols);
    Equalise(run.values, run.symbols);
    for (size_t first = 0; first < run.symbols * m_labels; first += m_labels)
    {
        m_detector->Detect(&m_matched[first], run.values + first, run.llrs + first, run.llrStride);
    }
}

void
SpreadScheme::GetDetectorSinrs(const SubchannelResponse& response, std::vector<float>& sinrs)
{
    SetEqualiser(response, sinrs);
}

} // namespace ns3::codedofdm
