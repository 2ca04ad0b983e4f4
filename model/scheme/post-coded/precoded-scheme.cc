// SPDX-License-Identifier: GPL-2.0-only

// Complex-field precoded OFDM with Wang and Giannakis' Vandermonde encoder: the post-coded paper's
// baseline.

#include "decision-tree-impl.h"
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
        CheckJointLabels("--scheme=precoded", "--scheme=pc", m_labels);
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
        const JointChannel& channel = SetJointChannel(response);
        const double noise = 1 / channel.scale;
        const double ridge = channel.floor > GRAM_RIDGE ? 0 : GRAM_RIDGE;
        m_inverse = channel.gram;
        InvertShifted(m_inverse, m_labels, std::max(ridge, ForcesZero() ? 0 : noise));
        sinrs.resize(m_labels);
        for (size_t i = 0; i < m_labels; ++i)
        {
            const double variance = m_inverse[i * (m_labels + 1)].real();
            m_gains[i] = ForcesZero() ? 1 : std::max(1e-15, 1 - std::max(ridge, noise) * variance);
            sinrs[i] = static_cast<float>(m_gains[i] / (noise * variance));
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
