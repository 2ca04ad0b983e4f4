// SPDX-License-Identifier: GPL-2.0-only

#include "../../channel/trace/tap-grid-impl.h"
#include "spectrum-shapes-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/spectrum-value.h"

#include <numeric>

namespace ns3::codedofdm
{
namespace
{

/** A quarter of a dB, within which a spectrum is flat. Free space tilts no channel by more. */
constexpr float FLAT_LOG_GAIN = 0.029F;
/** 80 dB down, so that a loss model's zero has a logarithm. */
constexpr double LEAST_SHAPE_GAIN = 1e-8;

/** Empty where nothing arrives in the band, which lies around the spectrum's middle. */
std::vector<float>
GetLogGains(const SpectrumValue& sent, const SpectrumValue& received, double widthHz)
{
    const BandInfo& lowest = *sent.ConstBandsBegin();
    const auto bands = static_cast<int>(sent.GetValuesN());
    const auto size = static_cast<int>(std::lround(widthHz / (lowest.fh - lowest.fl)));
    std::vector<double> gains(size, -1); // from the lowest up; negative where nothing was sent
    double sentSum = 0;
    double receivedSum = 0;
    for (int bin = 0, band = bands / 2 - size / 2; bin < size; ++bin, ++band)
    {
        if (band >= 0 && band < bands && sent[band] > 0)
        {
            gains[bin] = std::max(received[band] / sent[band], 0.0);
            sentSum += sent[band];
            receivedSum += received[band];
        }
    }
    std::vector<float> logGains(receivedSum > 0 && std::isfinite(receivedSum) ? size : 0);
    const auto known = std::find_if(gains.begin(), gains.end(), [](double g) { return g >= 0; });
    double gain = known != gains.end() ? *known : 0;
    for (int bin = 0; bin < static_cast<int>(logGains.size()); ++bin)
    {
        gain = gains[bin] >= 0 ? gains[bin] : gain;
        logGains[GetBin(bin - size / 2, size)] = static_cast<float>(
            std::log(std::max(gain * sentSum / receivedSum, LEAST_SHAPE_GAIN)) / 2);
    }
    return logGains;
}

std::vector<Complex>
GetMinimumPhaseTaps(const std::vector<float>& logGains, size_t lags)
{
    std::vector<Complex> taps(logGains.size());
    Fft(FftDirection::INVERSE, taps.size(), 1, GetMinimumPhase(logGains, lags).data(), taps.data());
    const float scale = 1 / static_cast<float>(taps.size());
    std::for_each(taps.begin(), taps.end(), [scale](Complex& tap) { tap *= scale; });
    return taps;
}

/** The share of the power that lies past this tap. */
double
GetTailShare(const std::vector<Complex>& taps, size_t last)
{
    const auto add = [](double sum, Complex tap) { return sum + Power(tap); };
    const auto next = taps.begin() + static_cast<ptrdiff_t>(std::min(last + 1, taps.size()));
    return std::accumulate(next, taps.end(), 0.0, add) /
           std::accumulate(taps.begin(), taps.end(), 0.0, add);
}

/** A flat fading needs no taps between the filter's. */
size_t
GetTapsASample(const DelayProfile& fading)
{
    return fading.GetPaths().size() == 1 ? 1 : PATH_TAPS_A_SAMPLE;
}

} // namespace

double
SpectrumShape::GetGain(const SymbolFormat& format, double offsetHz) const
{
    const auto size = static_cast<double>(logGains.size());
    double sum = 0;
    for (const int tone : format.tones)
    {
        const double place =
            (offsetHz + tone * format.sampleRateHz / format.fftSize) / sampleRateHz;
        const auto bin = static_cast<size_t>(std::lround((place - std::floor(place)) * size));
        sum += std::exp(2 * logGains[bin % logGains.size()]);
    }
    return sum / static_cast<double>(format.tones.size());
}

void
SpectrumShapes::Note(EndPair ids, const SpectrumValue& sent, const SpectrumValue& received)
{
    std::vector<float> logGains = GetLogGains(sent, received, m_sampleRateHz);
    if (std::all_of(logGains.begin(), logGains.end(), [](float logGain) {
            return std::abs(logGain) < FLAT_LOG_GAIN;
        }))
    {
        m_shapes.erase(ids);
        return;
    }
    auto& shape = m_shapes[ids];
    if (!shape || !std::equal(logGains.begin(),
                              logGains.end(),
                              shape->logGains.begin(),
                              shape->logGains.end(),
                              [](float a, float b) { return std::abs(a - b) < 1e-3F; }))
    {
        std::vector<Complex> taps = MakeFilter(logGains);
        shape = std::make_shared<const SpectrumShape>(
            SpectrumShape{m_sampleRateHz, std::move(logGains), std::move(taps)});
    }
}

std::vector<Complex>
SpectrumShapes::MakeFilter(const std::vector<float>& logGains)
{
    // A shape that echoes could make is kept as it is. A sharp edge would ring far past the guard
    // interval, which its author hardly meant, so it is smoothed. That keeps the mean in decibels.
    const auto guard = static_cast<size_t>(16 * std::max(m_sampleRateHz / 20e6, 1.0));
    std::vector<Complex> taps = GetMinimumPhaseTaps(logGains, SIZE_MAX);
    if (GetTailShare(taps, 2 * guard) > 1e-3)
    {
        taps = GetMinimumPhaseTaps(logGains, guard);
    }
    size_t last = guard;
    while (last < 4 * guard && GetTailShare(taps, last) > 1e-4)
    {
        last *= 2;
    }
    taps.resize(last + 1);
    m_longest = std::max(m_longest, last);
    return taps;
}

std::shared_ptr<const SpectrumShape>
SpectrumShapes::Find(EndPair ids) const
{
    const auto found = m_shapes.find(ids);
    return found == m_shapes.end() ? nullptr : found->second;
}

const std::shared_ptr<const DelayProfile>&
SpectrumShapes::GetProfile(const std::shared_ptr<const DelayProfile>& fading)
{
    auto& profile = m_profiles[{fading, m_longest}];
    if (!profile)
    {
        const size_t stride = GetTapsASample(*fading);
        const double stepS = 1 / (static_cast<double>(stride) * m_sampleRateHz);
        const TapShares last(fading->GetPaths().back().delayS / stepS);
        profile = GetGridProfile(fading->GetName() + " and the spectrum's loss",
                                 stepS,
                                 std::max<size_t>(last.first + last.count, stride > 1 ? 6 : 1) +
                                     stride * m_longest,
                                 std::hypot(fading->GetRmsDelaySpreadS(),
                                            static_cast<double>(m_longest) / m_sampleRateHz / 16));
    }
    return profile;
}

std::shared_ptr<const GivenPaths>
SpectrumShapes::Apply(const AntennaChannel& fading,
                      std::shared_ptr<const SpectrumShape> shape,
                      double dopplerHz) const
{
    const DelayProfile& profile = fading.GetFirstProcess().GetProfile();
    const size_t stride = GetTapsASample(profile);
    std::vector<TapShares> shares;
    for (const ChannelPath& path : profile.GetPaths())
    {
        shares.emplace_back(path.delayS * static_cast<double>(stride) * m_sampleRateHz);
    }
    const auto add =
        [fading, stride, shares = std::move(shares), shape = std::move(shape)](EndPair antenna,
                                                                               double cycles,
                                                                               Complex* taps,
                                                                               size_t count) {
            std::vector<Complex> gains(shares.size());
            std::vector<Complex> faded(count);
            fading.GetPairGains(cycles,
                                false,
                                antenna[0] + antenna[1] * fading.GetAntennas()[0],
                                gains.data());
            size_t used = 0;
            for (size_t p = 0; p < shares.size(); ++p)
            {
                used = std::max(used, shares[p].first + shares[p].count);
                faded.resize(std::max(used, count));
                shares[p].AddTo(gains[p], faded.data());
            }
            for (size_t k = 0; k < (shape ? shape->taps.size() : 1); ++k)
            {
                for (size_t i = 0; i < used && k * stride + i < count; ++i)
                {
                    taps[k * stride + i] += (shape ? shape->taps[k] : 1) * faded[i];
                }
            }
        };
    return std::make_shared<const GivenPaths>(
        GivenPaths{add, fading.GetAntennas(), 0, 1, dopplerHz});
}

} // namespace ns3::codedofdm
