// SPDX-License-Identifier: GPL-2.0-only

#include "../base/zero-fill-impl.h"
#include "isi-model-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/simd-kernels.h"

namespace ns3::codedofdm
{
namespace
{

/** Bounds the correction's memory at 256 MiB. */
constexpr size_t MAX_ENTRIES = size_t{1} << 25;
/** The rows of whole paths pay while they stay in the cache: 1 MiB. */
constexpr size_t MAX_PATH_ENTRIES = size_t{1} << 17;
/** A column's FFT costs about as much as a direct sum over this many samples. */
constexpr size_t FFT_COST_SAMPLES = 32;

size_t
GetOverrun(const SymbolFormat& format, double delaySamples)
{
    return static_cast<size_t>(std::max(0.0, std::ceil(delaySamples) - format.guardSamples));
}

} // namespace

IsiModel::IsiModel(const SymbolFormat& format,
                   const std::vector<double>& delaysSamples,
                   size_t columns,
                   size_t copies)
    : m_size(format.fftSize),
      m_copies(copies),
      m_samples(std::min(m_size, GetOverrun(format, delaysSamples.back()))),
      m_earlierSymbols(
          DivideRoundingUp(GetOverrun(format, delaysSamples.back()), format.strideSamples)),
      m_rowLength(columns * (1 + m_earlierSymbols)),
      m_turned(delaysSamples.size()),
      m_tail(format.tones.size()),
      m_term(format.tones.size()),
      m_probe(m_samples)
{
    RequireSetting(m_samples * m_rowLength <= MAX_ENTRIES,
                   "channel",
                   std::nullopt,
                   "its paths outlast the prefix by {} samples, too many for {} subcarriers",
                   "use a longer {guard} or fewer {subcarriers}",
                   GetOverrun(format, delaysSamples.back()),
                   format.tones.size());
    m_correction.resize(m_samples * m_rowLength);
    std::vector<Complex> roots;
    for (size_t k = 0; k < m_size; ++k)
    {
        roots.push_back(Phasor(static_cast<double>(k) / static_cast<double>(m_size)));
    }
    const auto getPhase = [&](int tone, size_t samples) {
        return roots[GetBin(tone, m_size) * samples % m_size];
    };
    for (size_t n = 0; n < m_samples; ++n)
    {
        m_rows.push_back(m_correction.data() + n * m_rowLength);
        for (size_t j = 0; j <= m_earlierSymbols; ++j)
        {
            const auto first =
                std::partition_point(delaysSamples.begin(), delaysSamples.end(), [&](double delay) {
                    return GetOverrun(format, delay) <= n + j * format.strideSamples;
                });
            m_firstPaths.push_back(first - delaysSamples.begin());
        }
        for (const int tone : format.tones)
        {
            m_carriers.push_back(getPhase(tone, n));
        }
    }
    for (size_t j = 1; j <= m_earlierSymbols; ++j)
    {
        for (const int tone : format.tones)
        {
            m_advances.push_back(getPhase(tone, j * format.strideSamples));
        }
    }
    for (const int tone : format.tones)
    {
        m_bins.push_back(GetBin(tone, m_size));
        for (size_t n = 0; n < m_samples; ++n)
        {
            m_probes.push_back(std::conj(getPhase(tone, n)) / static_cast<float>(m_size));
        }
    }
    const size_t late = m_samples > 0 ? delaysSamples.size() - m_firstPaths.front() : 0;
    if (2 * late * copies < m_samples && 2 * late * m_tail.size() * m_rowLength <= MAX_PATH_ENTRIES)
    {
        m_fewLatePaths = late;
    }
    m_outputRows.resize(std::max<size_t>(2 * m_fewLatePaths, 1) * copies);
    m_outputGains.resize(m_outputRows.size());
}

void
IsiModel::Update(const ChannelState& state,
                 const ToneResponse& paths,
                 const SubchannelColumns& columns,
                 const std::vector<Complex>& ramp,
                 bool needsRows,
                 std::vector<Complex>& ownGains)
{
    m_terms.clear();
    if (m_fewLatePaths == 0 || state.cfo != 0)
    {
        Correct(state, paths, columns, ramp, ownGains);
        if (needsRows && m_samples > FFT_COST_SAMPLES * m_copies &&
            m_tail.size() * m_rowLength <= MAX_ENTRIES)
        {
            TransformColumns(m_toneRows);
            m_terms.emplace_back(m_toneRows.data(), 1);
        }
        return;
    }
    MeasurePaths((state.slopes.empty() ? 1 : 2) * m_fewLatePaths, paths, columns);
    const size_t first = m_firstPaths.front();
    for (const std::vector<Complex>* gains : {&state.gains, &state.slopes})
    {
        for (size_t p = 0; p < m_fewLatePaths && !gains->empty(); ++p)
        {
            m_terms.emplace_back(m_pathRows[m_terms.size()].data(), (*gains)[first + p]);
        }
    }
    for (const auto& [rows, gain] : m_terms)
    {
        const Complex* changes = rows + ownGains.size() * m_rowLength;
        for (size_t t = 0; t < ownGains.size(); ++t)
        {
            ownGains[t] += gain * changes[t];
        }
    }
}

void
IsiModel::TransformColumns(std::vector<Complex>& rows) const
{
    constexpr size_t BLOCK = 8; // the columns in a cache line
    const float scale = 1 / static_cast<float>(m_size);
    std::vector<Complex> samples(BLOCK * m_size);
    std::vector<Complex> spectra(samples.size());
    rows.resize(m_bins.size() * m_rowLength);
    for (size_t first = 0; first < m_rowLength; first += BLOCK)
    {
        const size_t count = std::min(BLOCK, m_rowLength - first);
        for (size_t n = 0; n < m_samples; ++n)
        {
            for (size_t c = 0; c < count; ++c)
            {
                samples[c * m_size + n] = scale * m_rows[n][first + c];
            }
        }
        Fft(FftDirection::FORWARD, m_size, BLOCK, samples.data(), spectra.data());
        for (size_t t = 0; t < m_bins.size(); ++t)
        {
            for (size_t c = 0; c < count; ++c)
            {
                rows[t * m_rowLength + first + c] = spectra[c * m_size + m_bins[t]];
            }
        }
    }
}

void
IsiModel::MeasurePaths(size_t terms, const ToneResponse& paths, const SubchannelColumns& columns)
{
    const size_t tones = m_tail.size();
    for (size_t term = m_pathRows.size(); term < terms; ++term)
    {
        ChannelState unit{std::vector<Complex>(m_turned.size()),
                          std::vector<Complex>(m_turned.size())};
        (term < m_fewLatePaths ? unit.gains
                               : unit.slopes)[m_firstPaths.front() + term % m_fewLatePaths] = 1;
        std::vector<Complex> changes(tones);
        Correct(unit, paths, columns, std::vector<Complex>(m_samples, 1), changes);
        std::vector<Complex>& rows = m_pathRows.emplace_back();
        TransformColumns(rows);
        rows.insert(rows.end(), changes.begin(), changes.end());
    }
}

void
IsiModel::Correct(const ChannelState& state,
                  const ToneResponse& paths,
                  const SubchannelColumns& columns,
                  const std::vector<Complex>& ramp,
                  std::vector<Complex>& ownGains)
{
    const Kernels& kernels = GetKernels();
    const size_t tones = m_tail.size();
    const auto size = static_cast<float>(m_size);
    FillZeros(m_correction.data(), m_correction.size());
    for (size_t n = 0; n < m_samples; ++n)
    {
        const size_t* firstPaths = m_firstPaths.data() + n * (1 + m_earlierSymbols);
        const float time = (static_cast<float>(n) - (size - 1) / 2) / size;
        for (size_t p = firstPaths[0]; p < m_turned.size(); ++p)
        {
            m_turned[p] =
                ramp[n] *
                (state.slopes.empty() ? state.gains[p] : state.gains[p] + time * state.slopes[p]);
        }
        Complex* row = m_correction.data() + n * m_rowLength;
        for (size_t j = 0; j < m_earlierSymbols; ++j)
        {
            if (firstPaths[j] == firstPaths[j + 1])
            {
                continue;
            }
            paths.Get(m_turned.data(), firstPaths[j], firstPaths[j + 1], m_tail.data());
            for (size_t t = 0; t < tones; ++t)
            {
                ownGains[t] -= m_tail[t] * (1 / size);
            }
            kernels.multiply(m_tail.data(), m_carriers.data() + n * tones, m_term.data(), tones);
            columns.Fold(m_term.data(), -1, row);
            kernels.multiply(m_term.data(), m_advances.data() + j * tones, m_term.data(), tones);
            columns.Fold(m_term.data(), 1, row + (j + 1) * columns.GetCount());
        }
    }
}

void
IsiModel::StartOutput()
{
    m_outputTerms = 0;
    FillZeros(m_probe.data(), HasToneRows() ? 0 : m_samples);
}

void
IsiModel::AddToOutput(size_t tone, Complex weight)
{
    for (const auto& [rows, gain] : m_terms)
    {
        m_outputRows[m_outputTerms] = rows + tone * m_rowLength;
        m_outputGains[m_outputTerms++] = weight * gain;
    }
    const Complex* shares = m_probes.data() + tone * m_samples;
    Complex* probe = m_probe.data();
    for (size_t n = 0, samples = HasToneRows() ? 0 : m_samples; n < samples; ++n)
    {
        probe[n] += weight * shares[n];
    }
}

void
IsiModel::GetRow(Complex* row) const
{
    const auto combine = GetKernels().combine;
    HasToneRows() ? combine(m_outputRows.data(),
                            m_outputGains.data(),
                            nullptr,
                            m_outputTerms,
                            row,
                            m_rowLength)
                  : combine(m_rows.data(), m_probe.data(), nullptr, m_samples, row, m_rowLength);
}

void
IsiModel::PrepareMoments(bool withSquares)
{
    m_hasSquares = withSquares;
    m_columns.resize(m_correction.size());
    m_pointers.resize(m_rowLength);
    for (size_t j = 0; j < m_rowLength; ++j)
    {
        m_pointers[j] = m_columns.data() + j * m_samples;
        for (size_t n = 0; n < m_samples; ++n)
        {
            m_columns[j * m_samples + n] = m_rows[n][j];
        }
    }
    m_products.resize(2 * m_samples * m_samples);
    m_weighted.resize(std::max(m_rowLength, 2 * m_samples));
    const auto combine = GetKernels().combine;
    for (size_t n = 0; n < m_samples; ++n)
    {
        Complex* products = m_products.data() + 2 * n * m_samples;
        std::transform(m_rows[n], m_rows[n] + m_rowLength, m_weighted.begin(), [](Complex x) {
            return std::conj(x);
        });
        combine(m_pointers.data(), m_weighted.data(), nullptr, m_rowLength, products, m_samples);
        std::transform(products, products + m_samples, products, [](Complex x) {
            return std::conj(x);
        });
        if (withSquares)
        {
            combine(m_pointers.data(),
                    m_rows[n],
                    nullptr,
                    m_rowLength,
                    products + m_samples,
                    m_samples);
        }
    }
    m_pointers.resize(m_samples);
    for (size_t n = 0; n < m_samples; ++n)
    {
        m_pointers[n] = m_products.data() + 2 * n * m_samples;
    }
}

void
IsiModel::GetRowMoments(size_t column, RowMoments& moments)
{
    const Complex* probe = m_probe.data();
    GetKernels().combine(m_pointers.data(),
                         probe,
                         nullptr,
                         m_samples,
                         m_weighted.data(),
                         (m_hasSquares ? 2 : 1) * m_samples);
    moments = {};
    for (size_t n = 0; n < m_samples; ++n)
    {
        moments.power += (m_weighted[n] * std::conj(probe[n])).real();
        moments.square += m_hasSquares ? m_weighted[m_samples + n] * probe[n] : Complex();
        moments.entry += probe[n] * m_columns[column * m_samples + n];
    }
}

} // namespace ns3::codedofdm
