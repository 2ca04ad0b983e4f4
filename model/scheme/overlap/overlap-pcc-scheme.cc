// SPDX-License-Identifier: GPL-2.0-only

#include "block-equaliser-impl.h"
#include "equaliser-quality-impl.h"
#include "pair-system-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/frame-channel.h"
#include "ns3/pair-imbalance.h"
#include "ns3/scheme-registry.h"
#include "ns3/spatial-mapping.h"
#include "ns3/subchannel-scheme.h"
#include "ns3/tone-response.h"

#include <algorithm>
#include <boost/range/iterator_range.hpp>
#include <numeric>
#include <set>

namespace ns3::codedofdm
{

namespace
{

constexpr double LEAST_NOISE = 1e-6;
constexpr double MOST_NOISE = 1e3;
/** The share of the leakage's scale that the equaliser is designed for. */
constexpr double DESIGN_SHARE = 0.3;
/** Leakage is left out while that share of it is this far below the noise. */
constexpr double NEGLIGIBLE = 3e-3;

/** For each transmit antenna, the paths' delays behind it. */
std::vector<double>
GetSentDelays(const SymbolFormat& format, const std::vector<double>& delaysSamples)
{
    const SpatialMapping mapping(format, format);
    std::vector<double> delays;
    for (size_t antenna = 0; antenna < format.txAntennas; ++antenna)
    {
        for (const double delay : delaysSamples)
        {
            delays.push_back(delay + static_cast<double>(mapping.GetDelaySamples(antenna)));
        }
    }
    return delays;
}

class EqualiserPlanner
{
  public:
    /** \param sent as GetSentDelays() gives them */
    EqualiserPlanner(const SymbolFormat& format, const std::vector<double>& sent)
        : m_format(format),
          m_mapping(format, format),
          m_delays(boost::copy_range<std::vector<double>>(std::set(sent.begin(), sent.end()))),
          m_toneResponse(format.tones, format.fftSize, m_delays)
    {
        m_places = MapEach(sent, [this](double delay) -> size_t {
            return std::lower_bound(m_delays.begin(), m_delays.end(), delay) - m_delays.begin();
        });
    }

    /** Of a stream's paths: the channel's, and those again behind each antenna that repeats it. */
    const std::vector<double>& GetDelays() const
    {
        return m_delays;
    }

    /** Valid until the next call. */
    const EqualiserSetting& Plan(const ChannelState& state)
    {
        if (state.cfo != m_cfo)
        {
            SetOffset(state.cfo);
        }
        JoinAntennas(state.gains, m_setting.gains);
        JoinAntennas(state.slopes, m_setting.slopes);
        const double power = GetPower(m_setting.gains) + 1e-24;
        for (std::vector<Complex>* gains : {&m_setting.gains, &m_setting.slopes})
        {
            for (Complex& gain : *gains)
            {
                gain *= static_cast<float>(1 / std::sqrt(power));
            }
        }
        double firstSamples = m_delays.back();
        m_setting.lastSamples = 0;
        for (size_t i = 0; i < m_setting.gains.size(); ++i)
        {
            if (m_setting.gains[i] != Complex())
            {
                firstSamples = std::min(firstSamples, m_delays[i % m_delays.size()]);
                m_setting.lastSamples =
                    std::max(m_setting.lastSamples, m_delays[i % m_delays.size()]);
            }
        }
        m_setting.spanSamples = std::max(m_setting.lastSamples - firstSamples, 0.0);
        // The equaliser is made for white noise, so an interferer counts with its mean.
        const double interference =
            std::accumulate(state.toneNoise.begin(), state.toneNoise.end(), 0.0) /
            static_cast<double>(m_format.tones.size());
        const double trueNoise =
            (state.noise + interference) / (power * m_offsetGain * m_offsetGain);
        const double noise = std::clamp(trueNoise, LEAST_NOISE, MOST_NOISE);
        const double offset = DESIGN_SHARE * (1 / (m_offsetGain * m_offsetGain) - 1);
        const double doppler = DESIGN_SHARE * GetPower(m_setting.slopes);
        const bool hasOffset = offset > NEGLIGIBLE * noise;
        const bool hasDoppler = doppler > NEGLIGIBLE * noise;
        const double leakage = (hasOffset ? offset : 0) + (hasDoppler ? doppler : 0);
        m_setting.ripple.assign(m_ripple.begin(), hasOffset ? m_ripple.end() : m_ripple.begin());
        m_setting.slopes.resize(hasDoppler ? m_setting.slopes.size() : 0);
        m_setting.inputScale = static_cast<float>(1 / (m_offsetGain * std::sqrt(power)));
        m_setting.noise = static_cast<float>(noise);
        m_setting.designNoise = static_cast<float>(std::clamp(leakage, noise, MOST_NOISE));
        m_setting.sinrScale = static_cast<float>(noise / std::max(trueNoise, noise));
        return m_setting;
    }

  private:
    void SetOffset(double cfo)
    {
        constexpr double LEAST_GAIN = 1e-3; // an offset of two spacings leaves none
        const size_t stride = m_format.strideSamples;
        m_cfo = cfo;
        m_ripple.resize(stride);
        double sum = 0;
        for (size_t n = 0; n < stride; ++n)
        {
            m_ripple[n] =
                Phasor(cfo * (static_cast<double>(2 * n + 1) / m_format.fftSize - 0.5) / 2);
            sum += m_ripple[n].real();
        }
        m_offsetGain =
            std::copysign(std::max(std::abs(sum) / m_format.strideSamples, LEAST_GAIN), sum);
        for (Complex& value : m_ripple)
        {
            value = value / static_cast<float>(m_offsetGain) - 1.0F;
        }
    }

    /** From the paths of each transmit antenna to those of each stream. */
    void JoinAntennas(const std::vector<Complex>& gains, std::vector<Complex>& joined) const
    {
        const size_t paths = m_places.size() / m_format.txAntennas;
        joined.assign(gains.empty() ? 0 : m_format.rxAntennas * m_format.streams * m_delays.size(),
                      0);
        for (size_t pair = 0; pair * paths < gains.size(); ++pair)
        {
            const size_t sender = pair % m_format.txAntennas;
            const size_t row =
                pair / m_format.txAntennas * m_format.streams + sender % m_format.streams;
            const float amplitude = m_mapping.GetAmplitude(sender);
            for (size_t p = 0; p < paths; ++p)
            {
                joined[row * m_delays.size() + m_places[sender * paths + p]] +=
                    amplitude * gains[pair * paths + p];
            }
        }
    }

    /** The mean over the streams, of the sum over the receive antennas. */
    double GetPower(const std::vector<Complex>& joined)
    {
        double power = 0;
        for (size_t first = 0; first < joined.size(); first += m_delays.size())
        {
            power += m_toneResponse.GetBandPower(&joined[first]);
        }
        return power / m_format.streams;
    }

    const SymbolFormat& m_format;
    SpatialMapping m_mapping;
    std::vector<double> m_delays;
    std::vector<size_t> m_places; ///< in m_delays, by transmit antenna and path
    ToneResponse m_toneResponse;
    EqualiserSetting m_setting;

    double m_cfo{0};
    double m_offsetGain{1}; ///< the mean of the offset's turn
    std::vector<Complex> m_ripple;
};

/** Two symbols are on the air at every moment, so each has half the power. */
constexpr float AMPLITUDE = 0.70710678F;

SymbolFormat
GetOverlappedFormat(const SchemeSettings& settings)
{
    SymbolFormat format = GetPairedFormat(settings);
    RequireSetting(format.guardSamples == 0,
                   "guard",
                   format.guardSamples,
                   "symbols that overlap have no prefix",
                   "allowed: 0");
    RequireSetting(format.fftSize % 2 == 0,
                   "fft",
                   format.fftSize,
                   "symbols overlap by half their length",
                   "allowed: an even number");
    format.strideSamples = format.fftSize / 2;
    for (SymbolFormat::Pilot& pilot : format.pilots)
    {
        pilot.value *= AMPLITUDE;
    }
    format.SetAntennas(settings.antennas);
    return format;
}

/** PCC symbols that start every T/2, with the two-dimensional MMSE equaliser. */
class OverlapPccScheme : public Scheme
{
  public:
    explicit OverlapPccScheme(const SchemeSettings& settings)
        : Scheme(GetOverlappedFormat(settings)),
          m_constellation(*settings.constellation),
          m_pairs(GetFormat().labelsPerSymbol / GetFormat().streams),
          m_planner(GetFormat(), GetSentDelays(GetFormat(), settings.delaysSamples)),
          m_quality(GetFormat(), m_planner.GetDelays(), m_constellation.IsReal()),
          m_equaliser(GetFormat(), m_planner.GetDelays(), m_constellation.IsReal())
    {
        for (size_t label = 0; label < GetFormat().labelsPerSymbol; ++label)
        {
            m_pairOfLabel.push_back(SpatialMapping::GetPlace(label, m_pairs));
        }
    }

    void Modulate(const Label* labels, size_t symbols, Complex* tones) override
    {
        const SymbolFormat& format = GetFormat();
        for (size_t s = 0; s < symbols; ++s)
        {
            for (size_t label = 0; label < format.labelsPerSymbol; ++label)
            {
                Complex* pair = tones + (label / m_pairs * symbols + s) * format.tones.size() +
                                2 * m_pairOfLabel[label];
                pair[0] = AMPLITUDE * m_constellation.GetPoints()[*labels++];
                pair[1] = -pair[0];
            }
        }
    }

    void Receive(const Reception& reception, float* llrs) override
    {
        Equalise(reception);
        const size_t labels = GetFormat().labelsPerSymbol;
        m_constellation.Demap(m_points.data(),
                              m_sinrs.data(),
                              m_points.size(),
                              llrs + reception.firstWanted * labels,
                              reception.symbols * labels);
    }

    void Combine(const Reception& reception, std::vector<Complex>& points) override
    {
        Equalise(reception);
        points = m_points;
        for (size_t i = 0; i < points.size() && m_constellation.IsReal(); ++i)
        {
            points[i].imag(0);
        }
    }

    void GetSinrs(const ChannelState& state, std::vector<float>& sinrs) override
    {
        UpdateSinrs(m_planner.Plan(state), state, sinrs);
    }

    double EstimateCfo(const Complex* tones, size_t symbols) override
    {
        return EstimateCfoBlindly(GetFormat(), tones, symbols);
    }

    /** Real values reach their neighbours in quadrature only, as in MSK. */
    std::optional<double> GetAwgnGain() const override
    {
        return m_constellation.IsReal() && !GetFormat().HasAntennas() ? std::optional(1.0)
                                                                      : std::nullopt;
    }

  private:
    // Each symbol has the equaliser of the channel at its own time. In a channel that moves, that
    // is worked out at some symbols, the knots, and its output is interpolated between them.
    void Equalise(const Reception& reception)
    {
        const size_t wanted =
            std::min(reception.symbols, reception.endWanted) - reception.firstWanted;
        m_points.assign(wanted * GetFormat().labelsPerSymbol, 0);
        m_sinrs.assign(m_points.size(), 0);
        const size_t spans = CountSpans(reception);
        const auto last = static_cast<double>(reception.symbols - 1);
        for (size_t knot = 0; knot <= spans; ++knot)
        {
            const double spacing = spans == 0 ? INFINITY : last / static_cast<double>(spans);
            AddKnot(reception,
                    spans == 0 ? last / 2 : spacing * static_cast<double>(knot),
                    spacing);
        }
    }

    /**
     * Updates m_quality. The equaliser takes the mean noise for white, so the part of a pair's
     * error that is noise grows or falls with the noise that the pair has.
     */
    void UpdateSinrs(const EqualiserSetting& setting,
                     const ChannelState& state,
                     std::vector<float>& sinrs)
    {
        const std::vector<float>& extra = state.toneNoise;
        const bool isWhite =
            std::adjacent_find(extra.begin(), extra.end(), std::not_equal_to<>()) == extra.end();
        // That part is told by how the error falls with a little less noise.
        constexpr float STEP = 0.1F;
        if (!isWhite)
        {
            EqualiserSetting quieter = setting;
            quieter.noise -= STEP * setting.noise;
            quieter.designNoise -= STEP * setting.noise;
            m_quality.Update(quieter);
            sinrs = m_quality.GetSinrs();
        }
        m_quality.Update(setting);
        if (isWhite)
        {
            sinrs = m_quality.GetSinrs();
            return;
        }
        const float mean = state.noise + std::accumulate(extra.begin(), extra.end(), 0.0F) /
                                             static_cast<float>(extra.size());
        for (size_t label = 0; label < sinrs.size(); ++label)
        {
            const float white = m_quality.GetSinrs()[label];
            const float part = std::clamp((1 - white / (sinrs[label] + 1e-30F)) / STEP, 0.0F, 1.0F);
            sinrs[label] =
                white / (1 - part + part * (state.noise + extra[2 * m_pairOfLabel[label]]) / mean);
        }
    }

    /** The gaps between knots; none where one channel state does for the whole frame. */
    size_t CountSpans(const Reception& reception) const
    {
        if (!reception.channel.IsVarying())
        {
            return reception.channel.GetEstimatedStates() / 2;
        }
        const double radians = 2 * PI * reception.channel.dopplerHz * GetFormat().strideSamples /
                               GetFormat().sampleRateHz;
        const auto last = static_cast<double>(reception.symbols - 1);
        // The errors of holding and of interpolating stay below the noise and the Doppler's own
        // leakage, in fades down to 20 dB.
        const double deviation = std::sqrt(1 / reception.channel.snr + 0.2 * radians * radians);
        if (radians * last < 0.2 * std::min(deviation, 0.1))
        {
            return 0;
        }
        return static_cast<size_t>(
            std::min(std::ceil(radians * last / std::min(0.5 * std::sqrt(deviation), 0.25)), last));
    }

    /** Adds the knot's estimates and SINRs, with a weight that falls to zero at the next knot. */
    void AddKnot(const Reception& reception, double knot, double spacing)
    {
        const auto first = static_cast<size_t>(
            std::max(std::floor(knot - spacing) + 1, static_cast<double>(reception.firstWanted)));
        const auto end = static_cast<size_t>(
            std::min(std::ceil(knot + spacing),
                     static_cast<double>(std::min(reception.symbols, reception.endWanted))));
        if (first >= end)
        {
            return;
        }
        reception.channel.GetState(GetFormat(), knot, m_state);
        const EqualiserSetting& setting = m_planner.Plan(m_state);
        std::vector<float> sinrs;
        UpdateSinrs(setting, m_state, sinrs);
        m_equaliser.Equalise(reception, setting, first, end);
        const size_t labels = GetFormat().labelsPerSymbol;

        for (size_t s = first; s < end; ++s)
        {
            const auto weight =
                static_cast<float>(1 - std::abs(static_cast<double>(s) - knot) / spacing);
            const size_t row = (s - reception.firstWanted) * labels;
            for (size_t label = 0; label < labels; ++label)
            {
                m_points[row + label] +=
                    weight / (m_quality.GetGains()[label] + 1e-12F) * m_equaliser.Get(s, label);
                m_sinrs[row + label] += weight * sinrs[label];
            }
        }
    }

    const Constellation& m_constellation;
    size_t m_pairs; ///< of a stream
    std::vector<size_t> m_pairOfLabel;
    EqualiserPlanner m_planner;
    EqualiserQuality m_quality;
    BlockEqualiser m_equaliser;
    ChannelState m_state;
    std::vector<Complex> m_points;
    std::vector<float> m_sinrs;
};

const bool REGISTERED =
    RegisterScheme({"overlap-pcc",
                    "PCC symbols that overlap by half, with a two-dimensional equaliser",
                    {"mmse"},
                    {},
                    {"cfoCorrection"},
                    false,
                    CreateScheme<OverlapPccScheme>});

} // namespace

} // namespace ns3::codedofdm
