// SPDX-License-Identifier: GPL-2.0-only

#include "../../channel/trace/channel-trace-impl.h"
#include "channel-ensemble-impl.h"

#include "ns3/tone-response.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{
namespace
{

constexpr uint64_t SEED = 1;
constexpr size_t MAX_DRAWS = 8192;
constexpr size_t MIN_DRAWS = 1024;
/** Draws times the larger of tones and paths, which sets the time and the memory. */
constexpr size_t BUDGET = size_t{1} << 20;

std::vector<Complex>
GetFixedGains(const DelayProfile& profile)
{
    return MapEach(profile.GetPaths(),
                   [](const ChannelPath& path) { return Complex(std::sqrt(path.fixedPower)); });
}

/** A complex Gaussian whose density has been multiplied by exp(-tilt |x|^2). */
struct TiltedGaussian
{
    std::complex<double> mean;
    double variance;
    double logMass; ///< of the product, before it is normalised

    TiltedGaussian(std::complex<double> plainMean, double plainVariance, double tilt)
        : mean(plainMean / (1 + tilt * plainVariance)),
          variance(plainVariance / (1 + tilt * plainVariance)),
          logMass(-tilt * std::norm(plainMean) / (1 + tilt * plainVariance) -
                  std::log1p(tilt * plainVariance))
    {
    }

    Complex Draw(Random& random) const
    {
        const double real = random.GetNormal();
        return Complex(mean + std::sqrt(variance / 2) * std::complex(real, random.GetNormal()));
    }
};

/**
 * Importance sampling of Gaussian paths. Errors at a high SNR come from a fade of the whole band or
 * from a null on one tone, so the draws follow a mixture of the true density and of densities that
 * are tilted towards those two, each to a ladder of depths.
 */
class FadeSampler
{
  public:
    explicit FadeSampler(const LinkSpec& spec)
        : m_paths(spec.GetProfile()->GetPaths()),
          m_format(spec.GetFormat()),
          m_delays(spec.GetProfile()->GetDelaysSamples(m_format.sampleRateHz)),
          m_toneResponse(m_format.tones, m_format.fftSize, m_delays),
          m_means(m_format.tones.size()),
          m_response(m_format.tones.size())
    {
        for (const ChannelPath& path : m_paths)
        {
            m_variance += path.fadingPower;
        }
        m_toneResponse.Get(GetFixedGains(*spec.GetProfile()).data(), m_means.data());
        for (size_t depth = 0; depth < DEPTHS; ++depth)
        {
            double logMass = 0;
            for (const ChannelPath& path : m_paths)
            {
                logMass += Tilt(path, GetBandTilt(depth)).logMass;
            }
            m_bandLogMasses.push_back(logMass);
            for (const Complex mean : m_means)
            {
                m_toneGaussians.emplace_back(mean, m_variance, GetToneTilt(depth));
            }
        }
    }

    /** Writes the gains of draw number `index`, and returns its weight. */
    double Draw(size_t index, Random& random, std::vector<Complex>& gains)
    {
        // Of every four draws one is plain, one has a null, and two are fades of the band.
        const size_t depth = index / 4 % DEPTHS;
        const double tilt = index % 4 >= 2 ? GetBandTilt(depth) : 0;
        gains = MapEach(m_paths, [&](const auto& path) { return Tilt(path, tilt).Draw(random); });
        if (index % 4 == 1)
        {
            Notch(depth, random, gains);
        }
        return 1 / GetDensityRatio(gains);
    }

  private:
    static constexpr size_t DEPTHS = 16;

    /** From 1 to 5e5, in steps that start small because many paths make a narrow density. */
    static double GetBandTilt(size_t depth)
    {
        const auto step = static_cast<double>(depth);
        return std::exp(0.5 * step + 0.025 * step * step);
    }

    static double GetToneTilt(size_t depth)
    {
        return std::pow(4.0, depth + 1);
    }

    static TiltedGaussian Tilt(const ChannelPath& path, double tilt)
    {
        return {std::sqrt(path.fixedPower), path.fadingPower, tilt};
    }

    /** Draws one tone's response anew, and moves the gains as they regress on it. */
    void Notch(size_t depth, Random& random, std::vector<Complex>& gains)
    {
        const size_t place = random.GetIndex(static_cast<uint32_t>(m_means.size()));
        m_toneResponse.Get(gains.data(), m_response.data());
        const Complex change =
            m_toneGaussians[depth * m_means.size() + place].Draw(random) - m_response[place];
        for (size_t p = 0; p < gains.size(); ++p)
        {
            gains[p] += change * static_cast<float>(m_paths[p].fadingPower / m_variance) *
                        Phasor(m_format.tones[place] * m_delays[p] / m_format.fftSize);
        }
    }

    /** The mixture's density over the true one. */
    double GetDensityRatio(const std::vector<Complex>& gains)
    {
        constexpr double NEGLIGIBLE = -20;
        double power = 0;
        for (const Complex gain : gains)
        {
            power += Power(gain);
        }
        m_toneResponse.Get(gains.data(), m_response.data());
        double band = 0;
        double tones = 0;
        for (size_t depth = 0; depth < DEPTHS; ++depth)
        {
            band += std::exp(-GetBandTilt(depth) * power - m_bandLogMasses[depth]);
            const double tilt = GetToneTilt(depth);
            for (size_t k = 0; k < m_response.size(); ++k)
            {
                const double exponent = -tilt * Power(m_response[k]) -
                                        m_toneGaussians[depth * m_response.size() + k].logMass;
                tones += exponent > NEGLIGIBLE ? std::exp(exponent) : 0;
            }
        }
        return (1 + (tones / static_cast<double>(m_response.size()) + 2 * band) / DEPTHS) / 4;
    }

    const std::vector<ChannelPath>& m_paths;
    const SymbolFormat& m_format;
    std::vector<double> m_delays;
    ToneResponse m_toneResponse;
    std::vector<Complex> m_means; ///< of each tone's response
    double m_variance{0};         ///< of every tone's response
    std::vector<double> m_bandLogMasses;
    std::vector<TiltedGaussian> m_toneGaussians; ///< a row a depth
    std::vector<Complex> m_response;
};

/** exp(-x) I0(x), from the integral that defines it, or its expansion where that is narrow. */
double
GetScaledBessel(double x)
{
    if (x > 100)
    {
        return (1 + (1 + 9 / (16 * x)) / (8 * x)) / std::sqrt(2 * PI * x);
    }
    return std::exp(-x) * std::cyl_bessel_i(0.0, x);
}

/** The trapezoid rule over the logarithm of a Rice amplitude. */
void
AddQuadrature(const ChannelPath& path, ChannelEnsemble& ensemble)
{
    constexpr double DEEPEST = 1e-7; // a fade of 140 dB
    const double fixed = std::sqrt(path.fixedPower);
    const double spread = std::sqrt(path.fadingPower);
    const double first = std::log(std::max(fixed - 26 * spread, DEEPEST));
    const double step = std::min(0.015, spread / 3);
    const auto nodes = static_cast<size_t>((std::log(fixed + 6 * spread) - first) / step) + 1;
    for (size_t i = 0; i < nodes; ++i)
    {
        const double amplitude = std::exp(first + step * static_cast<double>(i));
        ensemble.states.emplace_back().gains = {static_cast<float>(amplitude)};
        ensemble.weights.push_back(amplitude * amplitude *
                                   std::exp(-std::pow((amplitude - fixed) / spread, 2)) *
                                   GetScaledBessel(2 * amplitude * fixed / path.fadingPower));
    }
}

void
AddDraws(const LinkSpec& spec, ChannelEnsemble& ensemble)
{
    const DelayProfile& profile = *spec.GetProfile();
    const size_t size = std::max(spec.GetFormat().tones.size(), profile.GetPaths().size());
    size_t draws = MAX_DRAWS;
    while (draws > MIN_DRAWS && draws * size > BUDGET)
    {
        draws /= 2;
    }
    const ChannelTrace* trace = ChannelTrace::Of(profile);
    const size_t records = trace ? trace->GetFile().records.size() : draws;
    draws = std::min(draws, records);
    Random random(SEED);
    const bool moving = spec.GetDopplerHz() > 0;
    FadingProcess fading(spec.GetProfile(),
                         moving ? FadingProcess::Kind::GAUSSIAN : FadingProcess::Kind::FROZEN,
                         random);
    const FrameChannel channel{&fading, 0, spec.GetDopplerHz(), 0, 1};
    FadeSampler sampler(spec);
    for (size_t i = 0; i < draws; ++i)
    {
        // The fading process gives the slopes, and the gains of paths that are not Gaussian.
        ChannelState& state = ensemble.states.emplace_back();
        Random turn(SEED, i * records / draws);
        fading.Redraw(trace ? turn : random);
        channel.GetState(spec.GetFormat(), 0, state);
        ensemble.weights.push_back(profile.GetSource() ? 1 : sampler.Draw(i, random, state.gains));
    }
}

} // namespace

ChannelEnsemble
GetChannelEnsemble(const LinkSpec& spec)
{
    const DelayProfile& profile = *spec.GetProfile();
    ChannelEnsemble ensemble;
    if (profile.IsFixed())
    {
        ensemble.states.push_back({GetFixedGains(profile), {}});
        ensemble.weights = {1};
    }
    else if (profile.GetPaths().size() == 1 && !profile.GetSource() && spec.GetDopplerHz() == 0)
    {
        ensemble.kind = ChannelEnsemble::Kind::QUADRATURE;
        AddQuadrature(profile.GetPaths()[0], ensemble);
    }
    else
    {
        ensemble.kind = ChannelEnsemble::Kind::SAMPLED;
        AddDraws(spec, ensemble);
    }
    const double total = std::accumulate(ensemble.weights.begin(), ensemble.weights.end(), 0.0);
    for (size_t i = 0; i < ensemble.states.size(); ++i)
    {
        ensemble.weights[i] /= total;
        ensemble.states[i].cfo = spec.GetOptions().cfo;
    }
    return ensemble;
}

} // namespace ns3::codedofdm
