// SPDX-License-Identifier: GPL-2.0-only

// Post-coded OFDM (Shah and Tewfik), and pulsed OFDM, which is the same without spreading.

#include "spread-scheme-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/coded-ofdm-types.h"
#include "ns3/scheme-registry.h"
#include "ns3/simd-kernels.h"
#include "ns3/spreading-code.h"

#include <algorithm>
#include <numeric>
#include <string>
#include <vector>

namespace ns3::codedofdm
{

namespace
{

std::vector<Complex>
Conjugate(const std::vector<Complex>& values)
{
    return MapEach(values, [](Complex z) { return std::conj(z); });
}

/** The unitary, circulant matrix B = F diag(d) F^H that a spreading code is on the subcarriers. */
class Spreader
{
  public:
    Spreader(const std::string& name, uint32_t length)
        : m_length(length),
          m_isChirp(name == "chu" && length % 2 == 0)
    {
        std::vector<Complex> code = GetSpreadingCode(name, length);
        for (Complex& factor : code)
        {
            factor /= static_cast<float>(length);
        }
        std::vector<Complex> column(length);
        Fft(FftDirection::FORWARD, length, 1, code.data(), column.data());
        m_shares = MapEach(column, Power);
        if (!m_isChirp)
        {
            m_despread.after = Conjugate(code);
            m_spread.after = std::move(code);
            return;
        }
        // B[k][i] = column[k] exp(j 2 pi k i / N) exp(-j pi (i^2 + 2 i) / N): one transform does.
        for (uint32_t i = 0; i < length; ++i)
        {
            m_spread.before.push_back(Phasor(-(i + 2.0) * i / (2.0 * length)));
        }
        m_spread.after = std::move(column);
        m_despread = {Conjugate(m_spread.after), Conjugate(m_spread.before)};
    }

    /** Multiplies N values by B, in place. */
    void Spread(Complex* values)
    {
        Apply(m_spread, true, values, 1);
    }

    /** Multiplies each of `count` rows of N values by B^H, which undoes Spread(). */
    void Despread(Complex* rows, size_t count)
    {
        Apply(m_despread, false, rows, count);
    }

    /** For each label, the mean of one value a subcarrier, weighted by the label's power there. */
    void Average(const float* values, float* means) const
    {
        if (m_isChirp)
        {
            const double sum = std::accumulate(values, values + m_length, 0.0);
            std::fill_n(means, m_length, static_cast<float>(sum / static_cast<double>(m_length)));
            return;
        }
        // Summed directly: a transform would lose the small values beside a deep fade's large one.
        std::fill_n(means, m_length, 0.0F);
        for (size_t k = 0; k < m_length; ++k)
        {
            const float share = m_shares[k];
            for (size_t i = 0; i < m_length - k; ++i)
            {
                means[i] += share * values[i + k];
            }
            for (size_t i = 0; i < k; ++i)
            {
                means[m_length - k + i] += share * values[i];
            }
        }
    }

  private:
    /** before, a transform, after; and another transform when the code is not a chirp. */
    struct Steps
    {
        std::vector<Complex> before;
        std::vector<Complex> after;
    };

    void Apply(const Steps& steps, bool forward, Complex* rows, size_t count)
    {
        m_scratch.resize(std::max(m_scratch.size(), count * m_length));
        Complex* scratch = m_scratch.data();
        const auto multiply = [&,
                               kernel = GetKernels().multiply](const Complex* in,
                                                               const std::vector<Complex>& factors,
                                                               Complex* out) {
            for (size_t first = 0; first < count * m_length; first += m_length)
            {
                kernel(in + first, factors.data(), out + first, m_length);
            }
        };
        if (m_isChirp)
        {
            multiply(rows, steps.before, rows);
            Fft(forward ? FftDirection::INVERSE : FftDirection::FORWARD,
                m_length,
                count,
                rows,
                scratch);
            multiply(scratch, steps.after, rows);
            return;
        }
        Fft(FftDirection::INVERSE, m_length, count, rows, scratch);
        multiply(scratch, steps.after, scratch);
        Fft(FftDirection::FORWARD, m_length, count, scratch, rows);
    }

    size_t m_length;
    bool m_isChirp;
    Steps m_spread;
    Steps m_despread;
    std::vector<float> m_shares; ///< of a label's power, k subcarriers above its own
    std::vector<Complex> m_scratch;
};

/**
 * Upsampling by L puts L copies of B b on the subcarriers. Joining them by maximum ratio is the sum
 * over polyphase branches in eq. 17, and leaves a diagonal channel: one tap each, then B^H. The
 * receiver `polyphase` is therefore `zf`.
 */
class PcScheme : public SpreadScheme
{
  public:
    PcScheme(const SchemeSettings& settings, const SymbolFormat& format)
        : SpreadScheme(settings,
                       format,
                       SubchannelPlan::Repeated(format.labelsPerSymbol,
                                                settings.numerology.dataTones.size() /
                                                    format.labelsPerSymbol,
                                                false)),
          m_spreader(settings.options.GetText("spreading").value_or("chu"), format.labelsPerSymbol),
          m_taps(format.labelsPerSymbol),
          m_unbias(format.labelsPerSymbol),
          m_passed(format.labelsPerSymbol),
          m_errors(format.labelsPerSymbol),
          m_gains(format.labelsPerSymbol)
    {
    }

    /** The errors' covariance is B^H diag(m_errors) B, so a row's squares sum to a mean of squares.
     */
    void GetErrorCorrelations(std::vector<float>& sums) override
    {
        const float scale = 1 / (*std::max_element(m_errors.begin(), m_errors.end()) + 1e-30F);
        SpreadScheme::GetErrorCorrelations(sums);
        sums.resize(m_errors.size());
        m_meanSquares.resize(m_errors.size());
        m_squares.resize(m_errors.size());
        m_means.resize(m_errors.size());
        std::transform(m_errors.begin(), m_errors.end(), m_squares.begin(), [scale](float error) {
            return scale * error * scale * error;
        });
        m_spreader.Average(m_squares.data(), m_meanSquares.data());
        m_spreader.Average(m_errors.data(), m_means.data());
        for (size_t i = 0; i < sums.size(); ++i)
        {
            const float mean = scale * m_means[i];
            sums[i] += std::max(0.0F, m_meanSquares[i] / (mean * mean + 1e-30F) - 1);
        }
    }

  private:
    void Spread(Complex* values) override
    {
        m_spreader.Spread(values);
    }

    void Despread(Complex* rows, size_t count) override
    {
        m_spreader.Despread(rows, count);
    }

    void SetEqualiser(const SubchannelResponse& response, std::vector<float>& sinrs) override
    {
        const bool forcesZero = ForcesZero();
        for (size_t k = 0; k < m_taps.size(); ++k)
        {
            const float power = Power(response.gains[k]);
            const float inverse = 1 / (power + (forcesZero ? 1e-20F : response.noise[k]));
            m_taps[k] = std::conj(response.gains[k]) * inverse;
            m_passed[k] = power * inverse;
            m_errors[k] = response.noise[k] * inverse;
        }
        sinrs.resize(m_taps.size());
        m_spreader.Average(m_passed.data(), m_gains.data());
        m_spreader.Average(m_errors.data(), sinrs.data());
        for (size_t i = 0; i < m_taps.size(); ++i)
        {
            sinrs[i] = m_gains[i] / (sinrs[i] + 1e-32F);
            m_unbias[i] = 1 / (m_gains[i] + 1e-30F);
        }
    }

    void Equalise(Complex* rows, size_t count) override
    {
        Weigh(rows, count, m_taps);
        m_spreader.Despread(rows, count);
        Weigh(rows, count, m_unbias);
    }

    Spreader m_spreader;
    std::vector<Complex> m_taps;
    std::vector<Complex> m_unbias;
    std::vector<float> m_passed; ///< each subchannel's gain through its tap
    std::vector<float> m_errors; ///< and its mean square error
    std::vector<float> m_gains;  ///< each label's, before unbiasing
    std::vector<float> m_squares;
    std::vector<float> m_meanSquares;
    std::vector<float> m_means;
};

/** Without spreading it is plain repetition, and one tap decides as every receiver would. */
std::unique_ptr<Scheme>
CreatePulsed(const SchemeSettings& settings)
{
    const SymbolFormat format = GetUpsampledFormat(settings);
    return CreateRepetitionScheme(settings,
                                  settings.numerology.dataTones.size() / format.labelsPerSymbol);
}

std::unique_ptr<Scheme>
CreatePc(const SchemeSettings& settings)
{
    return settings.options.GetText("spreading") == "none"
               ? CreatePulsed(settings)
               : std::make_unique<PcScheme>(settings, GetUpsampledFormat(settings));
}

const bool PC_OPTIONS_REGISTERED =
    RegisterSchemeOption({"spreading", "the spreading code, such as chu, costas or none"}) &&
    RegisterSchemeOption({"upsampling", "the factor L", OptionInfo::Form::COUNT, 1});
const bool PC_REGISTERED = RegisterScheme({"pc",
                                           "post-coded: spread after the IFFT, then upsampled",
                                           {"mmse", "zf", "zf-sic", "q-ml", "ml", "polyphase"},
                                           {},
                                           {"spreading", "upsampling"},
                                           true,
                                           CreatePc});
const bool PULSED_REGISTERED = RegisterScheme({"pulsed",
                                               "pulsed OFDM: upsampled, not spread",
                                               {"mmse", "zf", "ml"},
                                               {},
                                               {"upsampling"},
                                               true,
                                               CreatePulsed});

} // namespace

} // namespace ns3::codedofdm
