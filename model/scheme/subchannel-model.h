// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SUBCHANNEL_MODEL_H
#define CODED_OFDM_SUBCHANNEL_MODEL_H

#include "ns3/frame-channel.h"
#include "ns3/tone-response.h"

namespace ns3::codedofdm
{

/** Sets of subcarriers that each carry one value, and how the receiver joins each set. */
struct SubchannelPlan
{
    /** For each subchannel, its places in SymbolFormat::tones. A tone in none, such as a pilot,
     * only interferes. */
    std::vector<std::vector<uint32_t>> tones;
    /** The transmitter's factor on a subchannel's first, second, ... tone. */
    std::vector<float> signs{1.0F};
    /** True for maximum ratio combining, false for the mean of the tones times their signs. */
    bool maximumRatio{false};
    /** True when the values and the decisions are real, so that only in-phase leakage counts. */
    bool real{false};

    /** `count` subchannels, the i-th on the places i, i + count, ... of its `copies` tones. */
    static SubchannelPlan Repeated(uint32_t count, uint32_t copies, bool real);
};

/** Each subchannel after joining: output = gain * value + an error of variance `noise`. */
struct SubchannelResponse
{
    std::vector<Complex> gains;
    std::vector<float> noise; ///< thermal noise and leakage, always positive
    /**
     * The error's excess kurtosis along an axis, over that of the values that leak into it. Empty
     * unless it was asked for and something leaks.
     */
    std::vector<float> kurtosisShares{};

    float GetSinr(size_t i) const
    {
        return Power(gains[i]) / noise[i];
    }
};

/**
 * The gain of each subchannel, and the power that leaks into it from every other subchannel and
 * from earlier symbols through frequency offset, Doppler and paths that outlast the prefix.
 * Exact for a static channel, and to first order in time with Doppler.
 */
class SubchannelModel
{
  public:
    static std::unique_ptr<SubchannelModel> Create(const SymbolFormat& format,
                                                   const std::vector<double>& delaysSamples,
                                                   SubchannelPlan plan);
    virtual ~SubchannelModel() = default;

    /** Valid until the next call. */
    virtual const SubchannelResponse& Update(const ChannelState& state,
                                             bool withKurtosis = false) = 0;

    /** Joins one received row into a value for each subchannel, with the last Update()'s weights.
     */
    virtual void Join(const Complex* tones, Complex* values) const = 0;

    /** Writes each subchannel's value to its tones. */
    virtual void Spread(const Complex* values, Complex* tones) const = 0;

    SubchannelPlan plan;
    std::vector<Complex> toneGains; ///< by which each tone reaches itself, after the last Update()
    /** Likewise, the mean square of each subchannel's leakage. Empty unless real values leak. */
    std::vector<Complex> leakageSquares;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SUBCHANNEL_MODEL_H
