// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_CHANNEL_H
#define CODED_OFDM_FRAME_CHANNEL_H

#include "ns3/antenna-channel.h"
#include "ns3/band-interference.h"

namespace ns3::codedofdm
{

/**
 * The channel around one FFT window, to first order in time. With several antennas, the paths come
 * for each transmit antenna and the tone gains for each stream, both for each receive antenna.
 */
struct ChannelState
{
    std::vector<Complex> gains;  ///< of each path, the mean over the window
    std::vector<Complex> slopes; ///< each gain's change over one window; empty without Doppler
    double cfo{0};  ///< in subcarrier spacings; its phase is zero at the window's first sample
    float noise{0}; ///< variance on a subcarrier, 1 / snr
    /** Where not empty: each of the format's tones' gain, with no ICI or ISI, in place of paths. */
    std::vector<Complex> toneGains{};
    std::vector<float> toneNoise{}; ///< where not empty, what each tone has on top of `noise`
};

/** Everything that happens to one frame on the air. Sample 0 starts its first counted symbol. */
struct FrameChannel
{
    const FadingProcess* fading{nullptr};
    double startCycles{0}; ///< the fading clock at sample 0
    double dopplerHz{0};
    double cfo{0}; ///< in subcarrier spacings; sample n is turned by exp(j 2 pi cfo n / fftSize)
    double snr{1}; ///< linear, the mean over the fading
    double clockPpm{0}; ///< by which the transmitter's sample clock is the faster
    /** With several antennas. `fading` is then its first process. */
    const AntennaChannel* antennas{nullptr};
    bool isReversed{false}; ///< the antennas' second end sends
    const std::vector<BandInterference>* interference{nullptr};

    bool HasInterference() const
    {
        return interference != nullptr && !interference->empty();
    }

    /** True when an interferer starts or stops within these symbols. */
    bool HasEdge(const SymbolFormat& format, double firstSymbol, double endSymbol) const;

    /** Writes each path's gain, between one pair of antennas. */
    void GetPairGains(size_t pair, double cycles, Complex* gains) const
    {
        antennas != nullptr ? antennas->GetPairGains(cycles, isReversed, pair, gains)
                            : fading->GetGains(cycles, gains);
    }

    bool IsVarying() const
    {
        return dopplerHz > 0 && fading->IsVarying();
    }

    double GetCycles(const SymbolFormat& format, double sample) const
    {
        return startCycles + dopplerHz * sample / format.sampleRateHz;
    }

    /** For how many samples, up to `most`, the paths' gains are straight lines. */
    size_t GetKnotSamples(double sampleRateHz, size_t most) const;

    /** The state in the FFT window of this symbol, which may be a fraction. */
    void GetState(const SymbolFormat& format, double symbol, ChannelState& state) const;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_CHANNEL_H
