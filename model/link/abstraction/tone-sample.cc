// SPDX-License-Identifier: GPL-2.0-only

#include "tone-sample-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/sample-window.h"
#include "ns3/scheme-registry.h"
#include "ns3/subchannel-model.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{
namespace
{

/** Below this a band costs little as it is. */
constexpr size_t FEWEST_SAMPLED_TONES = 200;
/** The sample's spacing is at most one over this many rms delay spreads. */
constexpr double SPREADS_A_TONE = 24;

size_t
CountSampleTones(const LinkSpec& spec)
{
    const SymbolFormat& format = spec.GetFormat();
    const Numerology& numerology = spec.GetNumerology();
    const double shiftS = -SpatialMapping(format, format).GetShiftSamples(format.txAntennas - 1) /
                          format.sampleRateHz;
    const double spreadS = std::hypot(spec.GetProfile()->GetRmsDelaySpreadS(), shiftS / 2);
    const double longestS = spec.GetProfile()->GetPaths().back().delayS + shiftS;
    const double bandHz =
        static_cast<double>(numerology.dataTones.size()) * format.sampleRateHz / format.fftSize;
    // Each of the interleaver's columns has a whole number of them, also where labels have copies.
    const size_t unit = std::lcm(2 * numerology.interleaverColumns, 4U) * numerology.segments;
    const double units = bandHz * std::max(SPREADS_A_TONE * spreadS, 2 * longestS) / unit;
    return unit * static_cast<size_t>(std::max(1.0, std::ceil(units))) * format.GetTonesPerValue();
}

/** The one of `all` things that lies in the middle of this one of `some` equal parts. */
size_t
GetMiddle(size_t part, size_t some, size_t all)
{
    return (2 * part + 1) * all / (2 * some);
}

/** The scheme on `count` data tones around the carrier, with the pilots outside. Null if it
 * refuses. */
std::unique_ptr<ToneSample>
ScaleDown(const LinkSpec& spec, SchemeSettings settings, const SubchannelPlan& all, size_t count)
{
    Numerology& numerology = settings.numerology;
    const auto reach = static_cast<int>((count + numerology.pilotTones.size()) / 2);
    numerology.dataTones.clear();
    numerology.pilotTones.clear();
    for (int tone = -reach; tone <= reach; ++tone)
    {
        if (tone != 0)
        {
            (2 * std::abs(tone) > static_cast<int>(count) ? numerology.pilotTones
                                                          : numerology.dataTones)
                .push_back(tone);
        }
    }
    std::unique_ptr<Scheme> scheme;
    try
    {
        scheme = GetSchemeInfo(spec.GetOptions().scheme).create(settings);
    }
    catch (const Error&)
    {
        return nullptr;
    }

    const SymbolFormat& format = spec.GetFormat();

    const SubchannelPlan& some = *scheme->GetSubchannelPlan();
    const std::vector<SymbolFormat::Pilot>& pilots = scheme->GetFormat().pilots;
    if (some.signs != all.signs || pilots.size() != format.pilots.size())
    {
        return nullptr;
    }
    std::vector<uint32_t> places(scheme->GetFormat().tones.size());
    for (size_t k = 0; k < some.tones.size(); ++k)
    {
        for (size_t copy = 0; copy < some.signs.size(); ++copy)
        {
            places[some.tones[k][copy]] =
                all.tones[GetMiddle(k, some.tones.size(), all.tones.size())][copy];
        }
    }
    for (size_t i = 0; i < pilots.size(); ++i)
    {
        places[pilots[i].index] = format.pilots[i].index;
    }
    return std::make_unique<ToneSample>(spec, settings, std::move(places));
}

/** On a channel that changes slowly across the band, and differently for each stream. */
std::vector<float>
GetSmoothSinrs(Scheme& scheme, const SymbolFormat& format)
{
    ChannelState state{{}, {}, 0, 0.1F};
    for (uint32_t row = 0; row < format.rxAntennas * format.streams; ++row)
    {
        for (const int tone : format.tones)
        {
            state.toneGains.push_back(
                row / format.streams != row % format.streams
                    ? 0
                    : 1.5F + Phasor(0.1 + 0.3 * row + 0.7 * tone / format.fftSize));
        }
    }
    std::vector<float> sinrs;
    scheme.GetSinrs(state, sinrs);
    return sinrs;
}

/** True when each of the sample's labels has the SINR of the one that it stands for. */
bool
StandsFor(ToneSample& sample, Scheme& whole)
{
    const std::vector<float> some = GetSmoothSinrs(sample.GetScheme(), sample.GetFormat());
    const std::vector<float> all = GetSmoothSinrs(whole, whole.GetFormat());
    if (some.size() != sample.GetFormat().labelsPerSymbol ||
        all.size() != whole.GetFormat().labelsPerSymbol)
    {
        return false;
    }
    // A stream's rotation is rounded, which moves the place where its labels wrap around.
    size_t unlike = 0;
    for (size_t i = 0; i < some.size(); ++i)
    {
        unlike +=
            std::abs(some[i] / all[GetMiddle(i, some.size(), all.size())] - 1) < 0.25F ? 0 : 1;
    }
    return unlike <= 3 * size_t{whole.GetFormat().streams - 1};
}

SymbolFormat
GetSampleFormat(const SymbolFormat& whole,
                const SymbolFormat& single,
                const std::vector<uint32_t>& places)
{
    SymbolFormat format = whole;
    format.pilots = single.pilots;
    format.labelsPerSymbol = single.labelsPerSymbol * whole.streams;
    format.tones.clear();
    for (const uint32_t place : places)
    {
        format.tones.push_back(whole.tones[place]);
    }
    return format;
}

} // namespace

std::unique_ptr<ToneSample>
ToneSample::Make(const LinkSpec& spec)
{

    if (spec.GetNumerology().dataTones.size() < FEWEST_SAMPLED_TONES ||
        spec.GetNumerology().name.empty())
    {
        return nullptr;
    }
    const SchemeSettings settings{&spec.GetConstellation(),
                                  spec.GetNumerology(),
                                  {0},
                                  spec.GetOptions(),
                                  spec.GetFec().name != "none",
                                  &spec.GetFec()};
    std::vector<uint32_t> places(spec.GetFormat().tones.size());
    std::iota(places.begin(), places.end(), 0);
    const std::unique_ptr<Scheme> single = GetSchemeInfo(spec.GetOptions().scheme).create(settings);
    const SubchannelPlan* plan = single->GetSubchannelPlan();
    if (plan == nullptr)
    {
        return nullptr;
    }
    if (const size_t count = CountSampleTones(spec);
        3 * count <= spec.GetNumerology().dataTones.size())
    {
        if (auto sample = ScaleDown(spec, settings, *plan, count);
            sample && StandsFor(*sample, *spec.CreateScheme({0})))
        {
            return sample;
        }
    }
    return std::make_unique<ToneSample>(spec, settings, std::move(places));
}

ToneSample::ToneSample(const LinkSpec& spec,
                       const SchemeSettings& settings,
                       std::vector<uint32_t> places)
    : m_single(GetSchemeInfo(spec.GetOptions().scheme).create(settings)),
      m_places(std::move(places)),
      m_format(GetSampleFormat(spec.GetFormat(), m_single->GetFormat(), m_places)),
      m_tones(m_format, spec.GetProfile()->GetDelaysSamples(m_format.sampleRateHz))
{
    if (m_format.HasAntennas())
    {
        m_spatial =
            CreateSpatialScheme(GetSchemeInfo(spec.GetOptions().scheme),
                                settings,
                                {m_format.txAntennas, m_format.rxAntennas, m_format.streams});
    }
    const std::vector<double> delays = spec.GetProfile()->GetDelaysSamples(m_format.sampleRateHz);

    for (size_t p = 0; p < delays.size() && delays.back() > m_format.guardSamples; ++p)
    {
        const double share =
            delays[p] > m_format.guardSamples ? GetIsiShare(delays[p], m_format) : 0;
        m_isiShares.push_back(static_cast<float>(std::max(share, 0.0)));
        m_tones.GetWeights()[p] = static_cast<float>(std::sqrt(1 - share));
    }
    // A tone at the distance d gives 6 / (pi d)^2 of the ICI, with its twin on the other side. That
    // of pairs falls so fast that only the nearest count.
    constexpr int NEAR_TONES = 64;
    m_farShare = m_format.hasPairs ? 0 : 1;
    for (int d = 1; d <= NEAR_TONES && !m_format.hasPairs; ++d)
    {
        const double alike = std::norm(spec.GetProfile()->GetFrequencyCorrelation(
            d * m_format.sampleRateHz / m_format.fftSize));
        m_farShare -= static_cast<float>(alike * 6 / (PI * PI * d * d));
    }
}

void
ToneSample::AddLeakage(const ChannelState& state)
{
    const auto pairs = static_cast<float>(m_format.txAntennas * m_format.rxAntennas);
    // A pair's mean has half a tone's noise, and all of its leakage.
    const auto copies = static_cast<float>(m_format.GetTonesPerValue());
    float isi = 0;
    for (size_t i = 0; i < state.gains.size() && !m_isiShares.empty();)
    {
        for (const float share : m_isiShares)
        {
            isi += share * Power(state.gains[i++]);
        }
    }
    isi *= copies / pairs;

    // The ICI of a gain that changes by one over the window, plain or under a pair's raised cosine.
    const auto iciShare =
        static_cast<float>(m_format.hasPairs ? copies / (72 * PI * PI) : 1.0 / 12);
    m_slopes = state.slopes;
    m_slopes.resize(state.cfo == 0 ? m_slopes.size() : state.gains.size());
    const Complex turn(0, static_cast<float>(2 * PI * state.cfo));
    for (size_t i = 0; i < m_slopes.size() && state.cfo != 0; ++i)
    {
        m_slopes[i] += turn * state.gains[i];
    }
    const float ici =
        m_slopes.empty()
            ? 0
            : iciShare * static_cast<float>(GetEnergy(m_slopes.data(), m_slopes.size())) / pairs;

    // The turn also lowers a tone's own gain, by the variance of time under the window.
    const double variance = 1.0 / 12 - (m_format.hasPairs ? 1 / (2 * PI * PI) : 0);
    m_state.noise *=
        state.cfo == 0 ? 1 : std::exp(std::min(Power(turn) * static_cast<float>(variance), 20.0F));
    if (ici < 0.01F * state.noise)
    {
        m_state.noise += isi + ici;
        return;
    }
    m_state.noise += isi + m_farShare * ici;
    m_tones.Get(m_slopes.data(), m_toneSlopes);
    const float weight = iciShare * (1 - m_farShare) / static_cast<float>(m_format.rxAntennas);
    m_state.toneNoise.resize(m_places.size());
    for (size_t first = 0; first < m_toneSlopes.size(); first += m_places.size())
    {
        for (size_t t = 0; t < m_places.size(); ++t)
        {
            m_state.toneNoise[t] += weight * Power(m_toneSlopes[first + t]);
        }
    }
}

const ChannelState&
ToneSample::Take(const ChannelState& state)
{
    m_state.noise = state.noise;
    m_state.toneNoise.resize(state.toneNoise.empty() ? 0 : m_places.size());
    for (size_t t = 0; t < m_state.toneNoise.size(); ++t)
    {
        m_state.toneNoise[t] = state.toneNoise[m_places[t]];
    }
    AddLeakage(state);
    m_tones.Get(state.gains.data(), m_state.toneGains);
    return m_state;
}

} // namespace ns3::codedofdm
