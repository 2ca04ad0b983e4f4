// SPDX-License-Identifier: GPL-2.0-only

// Complex-field precoded OFDM with Wang and Giannakis' Vandermonde encoder: the post-coded paper's
// baseline.

#include "joint-detector.h"
#include "spread-scheme-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/scheme-registry.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/** A[k][n] = exp(-j 2 pi k n / K) / sqrt(N), for N labels on K = N L subcarriers. */
class PrecodedScheme : public SpreadScheme
{
  public:
    explicit PrecodedScheme(const SchemeSettings& settings)
        : SpreadScheme(settings,
                       GetUpsampledFormat(settings),
                       SubchannelPlan::Repeated(settings.numerology.dataTones.size(), 1, false)),
          m_labels(GetFormat().labelsPerSymbol),
          m_amplitude(1 / std::sqrt(static_cast<float>(m_labels))),
          m_row(settings.numerology.dataTones.size()),
          m_estimates(m_labels),
          m_gains(m_labels)
    {
        CheckJointLabels("scheme", "precoded", "pc", m_labels);
    }

  private:
    void Spread(Complex* values) override
    {
        const auto end =
            std::transform(values, values + m_labels, m_row.begin(), [this](Complex point) {
                return m_amplitude * point;
            });
        std::fill(end, m_row.end(), Complex());
        Fft(FftDirection::FORWARD, m_row.size(), 1, m_row.data(), values);
    }

    void Despread(Complex* rows, size_t count) override
    {
        for (size_t s = 0; s < count; ++s)
        {
            Fft(FftDirection::INVERSE, m_row.size(), 1, rows + s * m_row.size(), m_row.data());
            for (size_t i = 0; i < m_labels; ++i)
            {
                rows[s * m_labels + i] = m_amplitude * m_row[i];
            }
        }
    }

    void SetEqualiser(const SubchannelResponse& response, std::vector<float>& sinrs) override
    {
        const JointChannel& channel = SetMatchedFilter(response);
        const double noise = 1 / channel.scale;
        const double ridge = channel.floor > GRAM_RIDGE ? 0 : GRAM_RIDGE;
        // The Gram matrix is Toeplitz. The first label has one amplitude on every subcarrier.
        m_firstColumn = response.gains;
        Match(m_firstColumn.data(), 1);
        InvertToeplitz(std::max(ridge, ForcesZero() ? 0 : noise));
        sinrs.resize(m_labels);
        for (size_t i = 0; i < m_labels; ++i)
        {
            const double variance = m_inverse[i * (m_labels + 1)].real();
            m_gains[i] = ForcesZero() ? 1 : std::max(1e-15, 1 - std::max(ridge, noise) * variance);
            sinrs[i] = static_cast<float>(m_gains[i] / (noise * variance));
        }
    }

    /** Levinson's recursion gives the inverse's first column, and Trench's the rest from that. */
    void InvertToeplitz(double shift)
    {
        const size_t size = m_labels;
        std::vector<Precise>& predictor = m_estimates;
        double error = m_amplitude * m_firstColumn[0].real() + shift;
        predictor[0] = 1;
        for (size_t order = 1; order < size; ++order)
        {
            Precise sum;
            for (size_t i = 0; i < order; ++i)
            {
                sum += Precise(m_firstColumn[order - i]) * predictor[i];
            }
            const Precise reflection = sum * (-m_amplitude / error);
            predictor[order] = 0;
            for (size_t i = 0; 2 * i <= order; ++i)
            {
                const Precise low = predictor[i];
                const Precise high = predictor[order - i];
                predictor[i] = low + reflection * std::conj(high);
                predictor[order - i] = high + reflection * std::conj(low);
            }
            error *= 1 - (reflection * std::conj(reflection)).real();
        }
        m_inverse.resize(size * size);
        for (size_t i = 0; i < size; ++i)
        {
            // Only the wedge that the matrix's two symmetries do not repeat is worked out.
            const Precise own = predictor[i] / error;
            const Precise mirrored = i > 0 ? std::conj(predictor[size - i]) / error : 0;
            for (size_t j = 0; j <= i && i + j < size; ++j)
            {
                const Precise entry = j == 0 ? own
                                             : m_inverse[(i - 1) * size + j - 1] +
                                                   own * std::conj(predictor[j]) -
                                                   mirrored * predictor[size - j];
                m_inverse[j * size + i] = m_inverse[(size - 1 - i) * size + size - 1 - j] =
                    std::conj(entry);
                m_inverse[i * size + j] = m_inverse[(size - 1 - j) * size + size - 1 - i] = entry;
            }
        }
    }

    void Equalise(Complex* rows, size_t count) override
    {
        Match(rows, count);
        for (Complex* row = rows; count-- > 0; row += m_labels)
        {
            MultiplyVector(m_inverse, row, m_estimates);
            for (size_t i = 0; i < m_labels; ++i)
            {
                row[i] = Complex(m_estimates[i] / m_gains[i]);
            }
        }
    }

    size_t m_labels;
    float m_amplitude;
    std::vector<Complex> m_row;
    std::vector<Complex> m_firstColumn; ///< of the Gram matrix, over m_amplitude
    std::vector<Precise> m_inverse;
    std::vector<Precise> m_estimates;
    std::vector<double> m_gains;
};

const bool REGISTERED = RegisterScheme({"precoded",
                                        "complex-field precoding before the IFFT (Vandermonde)",
                                        {"mmse", "zf", "zf-sic", "q-ml", "ml"},
                                        {},
                                        {"upsampling"},
                                        true,
                                        CreateScheme<PrecodedScheme>});

} // namespace

} // namespace ns3::codedofdm
