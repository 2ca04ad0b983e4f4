// SPDX-License-Identifier: GPL-2.0-only

#include "frame-channel.h"

#include <algorithm>

namespace ns3::codedofdm
{
size_t
FrameChannel::GetKnotSamples(double sampleRateHz, size_t most) const
{
    // In Doppler phase. It errs by -70 dB.
    constexpr double KNOT_RADIANS = 0.05;
    return IsVarying()
               ? static_cast<size_t>(std::clamp(KNOT_RADIANS * sampleRateHz / (2 * PI * dopplerHz),
                                                1.0,
                                                static_cast<double>(most)))
               : most;
}

bool
FrameChannel::HasEdge(const SymbolFormat& format, double firstSymbol, double endSymbol) const
{
    return HasInterference() &&
           std::any_of(interference->begin(),
                       interference->end(),
                       [&](const BandInterference& other) {
                           const double cover = other.GetCover(firstSymbol * format.strideSamples,
                                                               endSymbol * format.strideSamples);
                           return cover > 0 && cover < 1;
                       });
}

void
FrameChannel::GetState(const SymbolFormat& format, double symbol, ChannelState& state) const
{

    state.toneGains.clear();
    state.toneNoise.assign(HasInterference() ? format.tones.size() : 0, 0);
    for (size_t i = 0; HasInterference() && i < interference->size(); ++i)
    {
        const BandInterference& other = (*interference)[i];
        const double start = symbol * format.strideSamples + format.guardSamples;
        std::transform(state.toneNoise.begin(),
                       state.toneNoise.end(),
                       other.GetToneNoise().begin(),
                       state.toneNoise.begin(),
                       [cover = static_cast<float>(other.GetCover(start, start + format.fftSize))](
                           float sum,
                           float noise) { return sum + cover * noise; });
    }
    const auto getGains = [this](double cycles, std::vector<Complex>& gains) {
        antennas != nullptr ? antennas->GetGains(cycles, isReversed, gains.data())
                            : fading->GetGains(cycles, gains.data());
    };
    // Below this the rounding of single precision is the noise.
    constexpr double LEAST_NOISE = 1e-12;
    const size_t paths =
        fading->GetProfile().GetPaths().size() *
        (antennas != nullptr ? antennas->GetAntennas()[0] * antennas->GetAntennas()[1] : 1);
    state.cfo = cfo;
    state.noise = static_cast<float>(std::clamp(1 / snr, LEAST_NOISE, 1 / LEAST_NOISE));
    state.gains.resize(paths);
    state.slopes.resize(IsVarying() ? paths : 0);
    if (!IsVarying())
    {
        getGains(startCycles, state.gains);
        return;
    }
    // The line through the window's two Gauss points is the least squares line, to third order.
    const double root3 = std::sqrt(3.0);
    const double centre =
        symbol * format.strideSamples + format.guardSamples + (format.fftSize - 1) / 2.0;
    const double reach = format.fftSize / (2 * root3);
    getGains(GetCycles(format, centre - reach), state.gains);
    getGains(GetCycles(format, centre + reach), state.slopes);
    for (size_t p = 0; p < paths; ++p)
    {
        const Complex change = state.slopes[p] - state.gains[p];
        state.gains[p] += 0.5F * change;
        state.slopes[p] = static_cast<float>(root3) * change;
    }
}

} // namespace ns3::codedofdm
