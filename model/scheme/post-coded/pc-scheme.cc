// SPDX-License-Identifier: GPL-2.0-only

// Post-coded OFDM (Shah and Tewfik), and pulsed OFDM, which is the same without spreading.

#include "spread-scheme-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/polyphase-modem.h"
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

/** Scheme pc through a PolyphaseModem. The data subcarriers, in order, are the modem's band. */
class PolyphaseScheme : public SubchannelScheme
{
  public:
    PolyphaseScheme(const SchemeSettings& settings,
                    const SymbolFormat& format,
                    uint32_t tones,
                    const std::string& code)
        : SubchannelScheme(settings, format, SubchannelPlan::Repeated(tones, 1, false)),
          m_modem(code, format.labelsPerSymbol, tones / format.labelsPerSymbol),
          m_spreader(code, format.labelsPerSymbol),
          m_samples(tones),
          m_errors(format.labelsPerSymbol)
    {
    }

    std::optional<double> GetAwgnGain() const override
    {
        return static_cast<double>(m_samples.size()) / static_cast<double>(m_errors.size());
    }

  private:
    /** Into m_samples, over sqrt(N L) raised to `roots`. */
    void ToSamples(const Complex* tones, float roots)
    {
        Fft(FftDirection::INVERSE, m_samples.size(), 1, tones, m_samples.data());
        ScaleSamples(roots);
    }

    void ScaleSamples(float roots)
    {
        const float scale = std::pow(static_cast<float>(m_samples.size()), -roots / 2);
        std::for_each(m_samples.begin(), m_samples.end(), [scale](Complex& z) { z *= scale; });
    }

    void MapSymbol(const Label* labels, Complex* values) override
    {
        for (size_t i = 0; i < m_errors.size(); ++i)
        {
            values[i] = GetConstellation().GetPoints()[labels[i]];
        }
        m_modem.Transmit(values, m_samples.data());
        ScaleSamples(1);
        Fft(FftDirection::FORWARD, m_samples.size(), 1, m_samples.data(), values);
    }

    void Detect(const SubchannelResponse& response, const SymbolRun& run) override
    {
        ToSamples(response.gains.data(), 2);
        m_modem.SetChannel(m_samples.data());
        for (size_t s = 0; s < run.symbols; ++s)
        {
            ToSamples(run.values + s * m_samples.size(), 1);
            m_modem.Receive(m_samples.data(), run.values + s * m_errors.size());
        }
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

    PolyphaseModem m_modem;
    Spreader m_spreader;
    std::vector<Complex> m_samples;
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
