// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RADIO_MODEL_IMPL_H
#define CODED_OFDM_RADIO_MODEL_IMPL_H

#include "preamble-model-impl.h"
#include "symbol-bursts-impl.h"
#include "tone-sample-impl.h"

#include "ns3/channel-smoother.h"

namespace ns3::codedofdm
{

/**
 * The SINRs that a scheme has behind a real radio: with the estimate's error, what the tracking
 * leaves, a stale estimate, and the window that the receiver chooses. One for each
 * thread.
 */
class RadioModel
{
  public:
    /** \param sample whose tones and scheme it takes, and whose states it is given; may be null */
    explicit RadioModel(const LinkSpec& spec, ToneSample* sample = nullptr);

    /** The scheme that gave the last SINRs. */
    Scheme& GetScheme()
    {
        return *m_scheme;
    }

    /** From the middle of the training to the start of the data. */
    double GetTrainingLeadSamples() const
    {
        return m_trainingLead;
    }

    /**
     * Starts a frame, and returns the chance that it is missed.
     * \param state the channel during its training
     * \param skipsSure true to give zero for a frame that is far too strong to be missed
     */
    double Train(const ChannelState& state,
                 size_t symbols,
                 double dopplerHz,
                 bool skipsSure = false);

    /** The power of the channel's change after so many Doppler cycles, over the frame's noise. */
    double GetStaleness(double cycles) const;

    const SymbolBursts& GetBursts() const
    {
        return m_bursts;
    }

    /** Without the distortion. \param state the channel at some later symbol of that frame */
    void GetSinrs(const ChannelState& state, std::vector<float>& sinrs);

  private:
    /** Sets the window, and returns the ISI that it lets in. */
    float PlaceWindow(const std::vector<Complex>& gains);
    /** Of each path, for a window at this delay. */
    const std::vector<float>& GetIsiShares(int windowDelay);
    void GetTones(const std::vector<Complex>& gains, std::vector<Complex>& tones);
    const ChannelSmoother::Forecast& GetForecast(float relativeNoise);
    float GetPhaseError(float noise, size_t symbols) const;
    void AddStaleness(ChannelState& state);
    /** Makes it the state that the receiver works with. */
    void AddReceiver(ChannelState& state);

    LinkSpec m_spec;
    const SymbolFormat& m_format;
    const EstimatorInfo& m_estimator;
    std::unique_ptr<Scheme> m_ownScheme; ///< null with a sample
    Scheme* m_scheme;
    bool m_hasOwnWindow; ///< the scheme is given tone gains, and the ISI is worked out here

    float m_errorShare{1}; ///< of a gain's error, that acts as noise
    std::vector<double> m_delays;
    StreamTones m_response; ///< its weights are the share of each path that falls in the window
    std::vector<std::vector<float>> m_isiShares; ///< by window delay from -guard, when first needed
    double m_trainingLead{0};
    float m_trainingPeriods{2};
    SymbolBursts m_bursts;
    std::vector<std::vector<size_t>> m_copies; ///< of each point, where each has its own tones
    float m_commonPhaseVariance{0};
    std::optional<PreambleModel> m_preamble;
    std::optional<ChannelSmoother> m_smoother;
    std::map<int, ChannelSmoother::Forecast> m_forecasts; ///< by SNR in dB

    int m_windowDelay{0};
    float m_noise{1};
    float m_power{1}; ///< at one antenna
    float m_gainError{0};
    float m_phaseError{0};
    std::vector<float> m_pathPowers;
    std::vector<float> m_errors;
    ChannelState m_state;
    std::vector<Complex> m_trained; ///< by antenna, stream and tone, as m_tones
    std::vector<Complex> m_tones;
};

/** For each point the places of its subcarriers; empty where points share subcarriers. */
std::vector<std::vector<size_t>> GetCopies(const Scheme& scheme);

/**
 * Adds distortion that is this share of the signal to each SINR.
 * \param expected the share for which the receiver weighs its subcarriers
 * \param sinrs may be `clean`
 */
void AddDistortion(double distortion,
                   double expected,
                   const std::vector<float>& clean,
                   std::vector<float>& sinrs);

/**
 * An equaliser of samples is made for the mean distortion in every subcarrier, though a faded one
 * has less. This charges it a part of the difference.
 */
void AddWhiteDistortion(double expected,
                        const std::vector<float>& clean,
                        std::vector<float>& sinrs);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RADIO_MODEL_IMPL_H
