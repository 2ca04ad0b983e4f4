// SPDX-License-Identifier: GPL-2.0-only

#include "../../receiver/mode-tracker-impl.h"
#include "effective-sinr-impl.h"
#include "radio-model-impl.h"
#include "stale-estimate-impl.h"

#include "ns3/sample-window.h"
#include "ns3/tap-estimate.h"
#include "ns3/transmitter-quality.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace ns3::codedofdm
{
namespace
{

constexpr double LEGACY_TRAINING_S = 8e-6;
/** 20 dB over the band, where the SIGNAL fields need about 0 dB. */
constexpr float SURELY_FOUND_SNR = 100;

} // namespace

std::vector<std::vector<size_t>>
GetCopies(const Scheme& scheme)
{
    const SymbolFormat& format = scheme.GetFormat();
    std::vector<std::vector<size_t>> copies;
    for (size_t t = 0; format.hasPairs && scheme.TakesToneGains() &&
                       t + format.pilots.size() < format.tones.size();
         t += 2)
    {
        copies.push_back({t, t + 1});
    }
    const std::optional<Combining> combining = scheme.GetCombining();
    for (size_t i = 0; combining && combining->branchShare == 1 && i < combining->tones.size(); ++i)
    {
        std::vector<size_t>& places = copies.emplace_back();
        for (const int tone : combining->tones[i])
        {
            places.push_back(std::find(format.tones.begin(), format.tones.end(), tone) -
                             format.tones.begin());
        }
    }
    return copies;
}

RadioModel::RadioModel(const LinkSpec& spec, ToneSample* sample)
    : m_spec(spec),
      m_format(sample != nullptr ? sample->GetFormat() : m_spec.GetFormat()),
      m_estimator(*spec.GetRadio().estimator),
      m_ownScheme(sample != nullptr ? nullptr : spec.CreateScheme({0})),
      m_scheme(sample != nullptr ? &sample->GetScheme() : m_ownScheme.get()),
      m_hasOwnWindow(m_estimator.findsFrame && m_scheme->TakesToneGains()),
      m_delays(spec.GetProfile()->GetDelaysSamples(m_format.sampleRateHz)),
      m_response(m_format, m_format, m_format.streams, m_delays),
      m_bursts(spec),
      m_copies(
          GetCopies(sample != nullptr ? sample->GetSingleScheme() : *spec.OnAwgn().CreateScheme()))
{
    if (!m_hasOwnWindow && sample == nullptr)
    {
        m_ownScheme = spec.CreateScheme();
        m_scheme = m_ownScheme.get();
    }
    // Where points keep apart, BPSK feels only a wrong weight, and PSK also the phase.
    if (!m_copies.empty() && m_format.streams == 1 && spec.GetConstellation().GetBits() <= 3)
    {
        m_errorShare = spec.GetConstellation().IsReal() ? 0 : 0.5F;
    }
    if (m_estimator.readsPreamble)
    {
        const FramePreamble preamble(spec.GetNumerology(),
                                     !m_estimator.findsFrame,
                                     m_format.streams);
        const FrameField& training = preamble.GetTraining();
        m_trainingPeriods = static_cast<float>(training.GetPeriods() * training.GetSymbols());
        m_trainingLead = static_cast<double>(preamble.GetSamples() - training.GetEnd()) +
                         m_trainingPeriods * m_format.fftSize / 2.0;
        if (m_estimator.findsFrame)
        {
            m_commonPhaseVariance =
                static_cast<float>(GetTransmitterQuality(spec)->commonPhaseVariance);
            m_preamble.emplace(spec);
            m_smoother.emplace(training.format.tones, m_format.fftSize);
        }
    }
}

const std::vector<float>&
RadioModel::GetIsiShares(int windowDelay)
{
    const size_t index = windowDelay + static_cast<int>(m_format.guardSamples);
    m_isiShares.resize(std::max(m_isiShares.size(), index + 1));
    std::vector<float>& shares = m_isiShares[index];
    while (shares.size() < m_delays.size())
    {
        shares.push_back(
            static_cast<float>(GetIsiShare(m_delays[shares.size()] - windowDelay, m_format)));
    }
    return shares;
}

float
RadioModel::PlaceWindow(const std::vector<Complex>& gains)
{
    const size_t paths = m_delays.size();
    const float share = 1 / static_cast<float>(m_format.txAntennas * m_format.rxAntennas);
    m_pathPowers.assign(paths, 0);
    for (size_t first = 0; first < gains.size(); first += paths)
    {
        for (size_t p = 0; p < paths; ++p)
        {
            m_pathPowers[p] += share * Power(gains[first + p]);
        }
    }
    const auto weigh = [this](const auto& values) {
        return std::transform_reduce(m_pathPowers.begin(),
                                     m_pathPowers.end(),
                                     values.begin(),
                                     values[0] * 0);
    };
    const double centroid = weigh(m_delays) / (GetMean(m_pathPowers) * paths + 1e-300);
    m_windowDelay = ChooseWindowDelay(centroid, m_format, [this, &weigh](int start) {
        return weigh(GetIsiShares(start));
    });
    if (!m_hasOwnWindow)
    {
        // Such a scheme equalises the paths that its taps reach.
        const TapSpan taps = GetEchoSpan(m_spec.GetNumerology());
        float isi = 0;
        for (size_t p = 0; p < paths; ++p)
        {
            const double tap = m_delays[p] - centroid + static_cast<double>(taps.centre);
            isi += tap < 0 || tap >= static_cast<double>(taps.count) ? m_pathPowers[p] : 0;
        }
        m_windowDelay = 0;
        return isi;
    }
    const std::vector<float>& shares = GetIsiShares(m_windowDelay);
    std::transform(shares.begin(), shares.end(), m_response.GetWeights().begin(), [](float lost) {
        return std::sqrt(std::max(0.0F, 1 - lost));
    });
    return weigh(shares);
}

void
RadioModel::GetTones(const std::vector<Complex>& gains, std::vector<Complex>& tones)
{
    m_response.Get(gains.data(), tones);
    // Only a pair's sum feels where the window lies.
    if (m_format.hasPairs && m_windowDelay != 0)
    {
        const Complex turn = Phasor(static_cast<double>(m_windowDelay) / m_format.fftSize);
        for (size_t t = 1; t < tones.size(); t += 2)
        {
            tones[t] *= turn;
        }
    }
}

const ChannelSmoother::Forecast&
RadioModel::GetForecast(float relativeNoise)
{
    const auto snrDb =
        static_cast<int>(std::lround(std::clamp(-ToDb(relativeNoise), -10.0, 50.0) / 2) * 2);
    auto [known, isNew] = m_forecasts.try_emplace(snrDb);
    if (isNew && m_smoother)
    {
        const SpatialMapping mapping(m_format, m_format);
        std::vector<std::pair<double, double>> profile;
        for (const ChannelPath& path : m_spec.GetProfile()->GetPaths())
        {
            // The first stream's antennas.
            for (size_t antenna = 0; antenna < m_format.txAntennas; antenna += m_format.streams)
            {
                profile.emplace_back(path.delayS * m_format.sampleRateHz +
                                         mapping.GetShiftSamples(antenna),
                                     (path.fadingPower + path.fixedPower) *
                                         Power(mapping.GetAmplitude(antenna)) * m_format.streams);
            }
        }
        const auto noise = static_cast<float>(FromDb(-snrDb));
        known->second = m_smoother->Predict(profile, noise);
        // As a share of the raw error. The centroid is one more real unknown.
        known->second.error = known->second.error / noise +
                              0.5F / static_cast<float>(m_spec.GetFormat().tones.size());
    }
    return known->second;
}

/** The variance of the common phase after the fit to the pilots, as a mean over the frame. */
float
RadioModel::GetPhaseError(float noise, size_t symbols) const
{
    if (m_estimator.followsChannel || m_format.strideSamples < m_format.fftSize)
    {
        return m_estimator.followsChannel ? m_commonPhaseVariance : 0;
    }
    double information = 0;
    for (const SymbolFormat::Pilot& pilot : m_format.pilots)
    {
        for (size_t i = pilot.index; i < m_trained.size(); i += m_format.tones.size())
        {
            information += 2 * Power(m_trained[i]) / noise;
        }
    }
    // The preamble measures the phase over 2.5 legacy symbols, from two of them. A line through
    // the training has 1 / n of one symbol's variance, and a free one 4 / n; this one is between.
    const auto count = static_cast<double>(symbols);
    const double spans = (m_trainingLead + count * m_format.strideSamples) / m_format.sampleRateHz /
                         LEGACY_TRAINING_S;
    const double prior = noise / (m_power * 52.0 * m_format.rxAntennas) * spans * spans / 3;
    const double drift = 1 / (1 / prior + count * information / 2.5);
    return static_cast<float>(drift +
                              std::min<double>(m_commonPhaseVariance, 1 / (information + 1e-30)));
}

double
RadioModel::Train(const ChannelState& state, size_t symbols, double dopplerHz, bool skipsSure)
{
    m_noise = state.noise;
    if (!m_estimator.readsPreamble)
    {
        return 0;
    }
    const float isi = m_estimator.findsFrame ? PlaceWindow(state.gains) : 0;
    GetTones(state.gains, m_trained);
    m_power = static_cast<float>(GetEnergy(m_trained.data(), m_trained.size()) /
                                 static_cast<double>(m_format.rxAntennas * m_format.tones.size())) +
              1e-30F;
    // This receiver takes an interferer for white noise. The error is the sum over the streams.
    const float noise = state.noise + GetMean(state.toneNoise);
    m_gainError = noise / m_trainingPeriods * static_cast<float>(m_format.streams);
    if (!m_preamble)
    {
        return 0;
    }
    const ChannelSmoother::Forecast& forecast = GetForecast(m_gainError / m_power);
    m_gainError *= forecast.error;
    const float signalNoise = noise + (m_format.hasPairs ? 0 : isi);
    const double missed =
        skipsSure && m_power > SURELY_FOUND_SNR * signalNoise && m_preamble->Reaches(state.cfo)
            ? 0
            : m_preamble->GetMissChance(state.gains.data(), state.cfo, signalNoise, m_gainError);
    m_noise += isi;
    m_phaseError = GetPhaseError(m_noise, symbols);
    if (m_estimator.followsChannel)
    {
        // The filter that is nearest to the true Doppler speaks.
        const auto radians =
            static_cast<float>(2 * PI * dopplerHz * m_format.strideSamples / m_format.sampleRateHz);
        float error = 0;
        for (const float power : forecast.modePowers)
        {
            error += ModeTracker::GetSteadyError(m_power * power, m_noise, radians);
        }
        m_gainError =
            std::max(m_gainError / 2, error / static_cast<float>(m_spec.GetFormat().tones.size()));
    }
    return missed;
}

double
RadioModel::GetStaleness(double cycles) const
{
    return m_estimator.readsPreamble && !m_estimator.followsChannel
               ? std::pow(2 * PI * cycles, 2) / 2 / (m_noise + m_bursts.GetMean() * m_power)
               : 0;
}

void
RadioModel::AddStaleness(ChannelState& state)
{
    if (m_estimator.findsFrame)
    {
        // The decided data gives the common phase; with several antennas, the pilots alone do.
        std::complex<double> common;
        for (const SymbolFormat::Pilot& pilot : m_format.pilots)
        {
            for (size_t i = pilot.index; i < m_trained.size(); i += m_format.tones.size())
            {
                common += m_tones[i] * std::conj(m_trained[i]);
            }
        }
        common = m_format.HasAntennas()
                     ? common
                     : Correlate(m_tones.data(), m_trained.data(), m_tones.size());
        const Complex back = Phasor(-std::arg(common) / (2 * PI));
        std::for_each(m_tones.begin(), m_tones.end(), [back](Complex& gain) { gain *= back; });
    }
    const float copies = m_format.hasPairs && m_hasOwnWindow ? 2 : 1;
    const float weight = copies / static_cast<float>(m_format.rxAntennas);
    std::vector<float>& errors = m_errors;
    errors.assign(m_format.tones.size(), 0);
    for (size_t first = 0; first < m_tones.size(); first += errors.size())
    {
        for (size_t t = 0; t < errors.size(); ++t)
        {
            errors[t] += weight * Power(m_tones[first + t] - m_trained[first + t]);
        }
    }
    if (!m_copies.empty() && !m_format.HasAntennas() && GetMean(errors) > 0.02F * state.noise)
    {
        // The distortion is added later, but it blurs the error's bound as noise does.
        GetStaleNoise(m_spec.GetConstellation(),
                      m_copies,
                      m_trained,
                      m_tones,
                      state.noise +
                          static_cast<float>(m_copies.front().size() * m_bursts.GetMean()) *
                              m_power,
                      errors);
        std::for_each(errors.begin(), errors.end(), [&state](float& error) {
            error = std::max(error, -state.noise / 2);
        });
    }
    else if (m_copies.empty())
    {
        // A joint detector does not know which subcarriers went stale, so it cannot weigh them
        // less.
        errors.assign(errors.size(), GetMean(errors));
    }
    state.toneNoise.resize(errors.size());
    std::transform(errors.begin(),
                   errors.end(),
                   state.toneNoise.begin(),
                   state.toneNoise.begin(),
                   std::plus<>());
    m_tones = m_trained;
}

void
RadioModel::AddReceiver(ChannelState& state)
{
    // A smoothed estimate errs alike on the two tones of a pair, so their sum does not help.
    const float copies = m_format.hasPairs && m_hasOwnWindow ? 2 : 1;
    const float phaseShare = m_errorShare > 0 ? 1 : 0;
    state.noise =
        m_noise * (1 + (m_format.HasAntennas() ? m_gainError / (m_power + m_gainError) : 0) +
                   m_phaseError) +
        copies * (m_errorShare * m_gainError + phaseShare * m_phaseError * m_power);
    // It weighs every subcarrier for the mean noise, which costs as in AddDistortion().
    const float mean = state.noise + GetMean(state.toneNoise);
    for (float& extra : state.toneNoise)
    {
        extra = mean / std::max(2 - (state.noise + extra) / mean, 0.01F) - state.noise;
    }
    // A wrong weight lets in noise. Where the error is not counted as noise already, that
    // matters most on a subcarrier that has faded.
    state.toneNoise.resize(m_format.HasAntennas() ? state.toneNoise.size() : m_trained.size());
    for (size_t t = 0; t < m_trained.size() && !m_format.HasAntennas(); ++t)
    {
        const float power =
            m_errorShare == 0 ? Power(m_trained[t]) + 0.1F * m_gainError : m_power + m_gainError;
        state.toneNoise[t] += m_noise * m_gainError / (power + 1e-30F);
    }
    state.cfo = m_estimator.findsFrame ? 0 : state.cfo;
    m_tones = m_trained;
    if (!state.slopes.empty())
    {
        if (m_hasOwnWindow && !m_format.hasPairs &&
            GetEnergy(state.slopes.data(), state.slopes.size()) > 0)
        {
            GetTones(state.slopes, m_tones);
            state.noise += static_cast<float>(
                GetEnergy(m_tones.data(), m_tones.size()) /
                static_cast<double>(12 * m_format.rxAntennas * m_format.tones.size()));
        }
        GetTones(state.gains, m_tones);
        if (!m_estimator.followsChannel)
        {
            AddStaleness(state);
        }
    }
    if (m_hasOwnWindow)
    {
        state.toneGains = m_tones;
    }
}

void
RadioModel::GetSinrs(const ChannelState& state, std::vector<float>& sinrs)
{
    m_state = state;
    if (m_estimator.readsPreamble)
    {
        AddReceiver(m_state);
    }
    m_scheme->GetSinrs(m_state, sinrs);
}

void
AddDistortion(double distortion,
              double expected,
              const std::vector<float>& clean,
              std::vector<float>& sinrs)
{
    // With the wrong weights, the Chernoff exponent is the tangent to the right one at the mean.
    const auto usual = static_cast<float>(expected);
    const auto getExcess = [usual, actual = static_cast<float>(distortion)](float sinr) {
        return (1 + actual * sinr) / (1 + usual * sinr);
    };
    const float scale =
        distortion == expected
            ? 1
            : static_cast<float>(clean.size()) /
                  std::transform_reduce(clean.begin(), clean.end(), 0.0F, std::plus<>(), getExcess);
    sinrs.resize(clean.size());
    std::transform(clean.begin(), clean.end(), sinrs.begin(), [=](float sinr) {
        return sinr / (1 + usual * sinr) * std::max(2 - getExcess(sinr) * scale, 0.1F) * scale;
    });
}

void
AddWhiteDistortion(double expected, const std::vector<float>& clean, std::vector<float>& sinrs)
{
    const float mean = GetMean(clean);
    for (size_t i = 0; i < sinrs.size(); ++i)
    {
        // The share of that in decibels. Fitted on 16QAM to 256QAM over tgn-c, tgn-d and tgn-e.
        constexpr double SHARE = 0.3;
        sinrs[i] *= static_cast<float>(
            std::pow(std::min(1.0, (1 + expected * clean[i]) / (1 + expected * mean)), SHARE));
    }
}

} // namespace ns3::codedofdm
