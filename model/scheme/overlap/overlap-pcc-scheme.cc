// SPDX-License-Identifier: GPL-2.0-only

#include "block-equaliser-impl.h"
#include "equaliser-quality-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/pair-imbalance.h"
#include "ns3/scheme-registry.h"
#include "ns3/subcarrier-pairs.h"

#include <numeric>

namespace ns3::codedofdm
{

namespace
{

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
          m_planner(GetFormat(), settings.delaysSamples),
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
