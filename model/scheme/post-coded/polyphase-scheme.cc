// SPDX-License-Identifier: GPL-2.0-only

// Scheme pc through a PolyphaseModem. The data subcarriers, in order, are the modem's band.

#include "spread-scheme-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/polyphase-modem.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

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

} // namespace

std::unique_ptr<Scheme>
CreatePolyphaseScheme(const SchemeSettings& settings,
                      const SymbolFormat& format,
                      const std::string& code)
{
    const auto tones = static_cast<uint32_t>(settings.numerology.dataTones.size());
    return std::make_unique<PolyphaseScheme>(settings, format, tones, code);
}

} // namespace ns3::codedofdm
