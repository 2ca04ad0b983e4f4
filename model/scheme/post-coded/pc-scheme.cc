// SPDX-License-Identifier: GPL-2.0-only

// Post-coded OFDM (Shah and Tewfik), and pulsed OFDM, which is the same without spreading.

#include "spread-scheme-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/scheme-registry.h"
#include "ns3/spreading-code.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/**
 * Upsampling by L puts L copies of B b on the subcarriers. Joining them by maximum ratio is the sum
 * over polyphase branches in eq. 17, and leaves a diagonal channel: one tap each, then B^H.
 */
class PcScheme : public SpreadScheme
{
  public:
    PcScheme(const SchemeSettings& settings, const SymbolFormat& format, const std::string& code)
        : SpreadScheme(
              settings,
              format,
              SubchannelPlan::Repeated(
                  format.labelsPerSymbol,
                  static_cast<uint32_t>(settings.options.GetNumber("upsampling").value_or(2)),
                  code == "none" && settings.constellation->IsReal())),
          m_isSpread(code != "none"),
          m_spreader(code, format.labelsPerSymbol),
          m_taps(format.labelsPerSymbol),
          m_unbias(format.labelsPerSymbol),
          m_passed(format.labelsPerSymbol),
          m_errors(format.labelsPerSymbol),
          m_gains(format.labelsPerSymbol)
    {
    }

    std::optional<Combining> GetCombining() const override
    {
        if (m_isSpread)
        {
            return std::nullopt;
        }
        const SymbolFormat& format = GetFormat();
        Combining combining{std::vector<std::vector<int>>(format.labelsPerSymbol), 1.0};
        for (size_t place = 0; place < format.tones.size() - format.pilots.size(); ++place)
        {
            combining.tones[place % format.labelsPerSymbol].push_back(format.tones[place]);
        }
        return combining;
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
        m_spreader.Spread(values, 1);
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

    bool m_isSpread;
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

/**
 * Scheme pc as Shah and Tewfik's Figs. 1 and 2 build it, on a symbol's N L samples: no transform
 * there is longer than N. The data subcarriers, in order, are the spectrum of those samples.
 */
class PolyphaseScheme : public SubchannelScheme
{
  public:
    PolyphaseScheme(const SchemeSettings& settings,
                    const SymbolFormat& format,
                    uint32_t tones,
                    const std::string& code)
        : SubchannelScheme(settings, format, SubchannelPlan::Repeated(tones, 1, false)),
          m_labels(format.labelsPerSymbol),
          m_upsampling(tones / m_labels),
          m_code(GetSpreadingCode(code, m_labels)),
          m_spreader(code, m_labels),
          m_samples(tones),
          m_phases(tones),
          m_branches(tones),
          m_errors(m_labels)
    {
    }

    std::optional<double> GetAwgnGain() const override
    {
        return m_upsampling;
    }

  private:
    /** Inverse transform, spreading code, then L - 1 zeros after each sample. */
    void MapSymbol(const Label* labels, Complex* values) override
    {
        for (size_t i = 0; i < m_labels; ++i)
        {
            values[i] = GetConstellation().GetPoints()[labels[i]];
        }
        Fft(FftDirection::INVERSE, m_labels, 1, values, m_phases.data());
        std::fill(m_samples.begin(), m_samples.end(), Complex());
        for (size_t n = 0; n < m_labels; ++n)
        {
            m_samples[n * m_upsampling] = m_code[n] * m_phases[n] / static_cast<float>(m_labels);
        }
        Fft(FftDirection::FORWARD, m_samples.size(), 1, m_samples.data(), values);
    }

    /** Eq. 15: the N-point transform of every L-th sample, from each of the L first. */
    const std::vector<Complex>& GetBranches(const Complex* tones)
    {
        Fft(FftDirection::INVERSE, m_samples.size(), 1, tones, m_samples.data());
        for (size_t phase = 0; phase < m_upsampling; ++phase)
        {
            for (size_t n = 0; n < m_labels; ++n)
            {
                m_phases[phase * m_labels + n] = m_samples[n * m_upsampling + phase];
            }
        }
        Fft(FftDirection::FORWARD, m_labels, m_upsampling, m_phases.data(), m_branches.data());
        return m_branches;
    }

    /** The zero-forcing estimates of eq. 17. */
    void Detect(const SubchannelResponse& response, const SymbolRun& run) override
    {
        const std::vector<Complex> channel = GetBranches(response.gains.data());
        for (size_t s = 0; s < run.symbols; ++s)
        {
            const std::vector<Complex>& received = GetBranches(run.values + s * m_samples.size());
            for (size_t k = 0; k < m_labels; ++k)
            {
                Complex sum;
                float power = 1e-20F;
                for (size_t i = k; i < channel.size(); i += m_labels)
                {
                    sum += std::conj(channel[i]) * received[i];
                    power += Power(channel[i]);
                }
                run.values[s * m_labels + k] = sum * (1 / power);
            }
        }
        m_spreader.Despread(run.values, run.symbols);
        GetDetectorSinrs(response, m_sinrs);
        DemapRun(run, m_sinrs);
    }

    void GetDetectorSinrs(const SubchannelResponse& response, std::vector<float>& sinrs) override
    {
        for (size_t k = 0; k < m_errors.size(); ++k)
        {
            double power = 1e-20;
            double noise = 1e-50;
            for (size_t i = k; i < m_samples.size(); i += m_errors.size())
            {
                power += Power(response.gains[i]);
                noise += (Power(response.gains[i]) + 1e-20) * response.noise[i];
            }
            m_errors[k] = static_cast<float>(noise / (power * power));
        }
        sinrs.resize(m_errors.size());
        m_spreader.Average(m_errors.data(), sinrs.data());
        std::for_each(sinrs.begin(), sinrs.end(), [](float& sinr) { sinr = 1 / (sinr + 1e-32F); });
    }

    uint32_t m_labels;
    uint32_t m_upsampling;
    std::vector<Complex> m_code;
    Spreader m_spreader;
    std::vector<Complex> m_samples;
    std::vector<Complex> m_phases; ///< the samples, phase by phase
    std::vector<Complex> m_branches;
    std::vector<float> m_errors; ///< the variance of each entry of B b
    std::vector<float> m_sinrs;
};

std::unique_ptr<Scheme>
CreatePc(const SchemeSettings& settings)
{
    const SymbolFormat format = GetUpsampledFormat(settings);
    const std::string code = settings.options.GetText("spreading").value_or("chu");
    if (settings.options.receiver == "polyphase")
    {
        const auto tones = static_cast<uint32_t>(settings.numerology.dataTones.size());
        return std::make_unique<PolyphaseScheme>(settings, format, tones, code);
    }
    return std::make_unique<PcScheme>(settings, format, code);
}

std::unique_ptr<Scheme>
CreatePulsed(const SchemeSettings& settings)
{
    // Without spreading, one tap decides as every other receiver would.
    SchemeSettings plain = settings;
    plain.options.receiver = "mmse";
    return std::make_unique<PcScheme>(plain, GetUpsampledFormat(plain), "none");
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
