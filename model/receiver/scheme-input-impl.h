// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SCHEME_INPUT_IMPL_H
#define CODED_OFDM_SCHEME_INPUT_IMPL_H

#include "decision-feedback-impl.h"
#include "pilot-aligner-impl.h"

namespace ns3::codedofdm
{

/** The stages of a front end that come before the scheme, and the one that comes back from it. */
struct ReceiverParts
{
    ReceiverParts(Numerology plan, SymbolFormat symbols, double carrierHz)
        : numerology(std::move(plan)),
          format(std::move(symbols)),
          trainer(numerology, format, carrierHz),
          pilots(format, trainer),
          feedback(format)
    {
    }

    const Numerology numerology;
    const SymbolFormat format; ///< the scheme's, with the frame's pilots
    ChannelTrainer trainer;
    PilotAligner pilots;
    DecisionFeedback feedback;
};

/** A run of decided symbols against what arrived, on the format's tones. */
struct Comparison
{
    std::vector<Complex> sent;   ///< by stream and symbol
    std::vector<Complex> errors; ///< what arrived less what should have, by antenna and symbol
    float noisePerError{1};      ///< the noise on a subcarrier, over the errors' power
};

/** The form in which a scheme takes a frame: tones with their gains, or samples with taps. */
class SchemeInput
{
  public:
    virtual ~SchemeInput() = default;

    /** Whether the front end chooses where the scheme's FFT windows lie. */
    virtual bool PlacesWindow() const = 0;

    /** Points the reception to the frame, with the oscillators' offsets and these phases taken out.
     */
    virtual void Take(const std::vector<Complex>& common, Reception& reception) = 0;

    /** Sets a state's channel from gains on the training's tones. */
    virtual void Describe(const Complex* gains, ChannelState& state) = 0;

    /** Through the channel of the last Describe(). */
    virtual void Compare(const Reception& reception,
                         size_t first,
                         size_t end,
                         Comparison& result) = 0;

    /** Take() and Describe() for a channel that is taken to stand still, improved by decisions. */
    virtual void Estimate(Reception& reception, ChannelEstimate& estimate) = 0;
};

/** For a scheme that takes tone gains. The parts must outlive it. */
std::unique_ptr<SchemeInput> CreateToneInput(ReceiverParts& parts);
/** For any other. */
std::unique_ptr<SchemeInput> CreateSampleInput(ReceiverParts& parts);

/**
 * Puts what the state has beyond this noise down to the transmitter, whose distortion fades with
 * the signal. \param power of the tones on which the state's noise was measured
 */
void SplitOffDistortion(const SymbolFormat& format, float noise, float power, ChannelState& state);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SCHEME_INPUT_IMPL_H
