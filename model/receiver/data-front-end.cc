// SPDX-License-Identifier: GPL-2.0-only

#include "data-front-end.h"

#include "channel-follower-impl.h"

namespace ns3::codedofdm
{

namespace
{

/** Trains, fits the oscillators, and leaves the rest of the estimate to a subclass. */
class AlignedFrontEnd : public DataFrontEnd
{
  public:
    explicit AlignedFrontEnd(const FrontEndSettings& settings)
        : m_parts(settings.numerology, settings.format, settings.carrierHz)
    {
    }

    Reception Receive(const SampleSpan& span,
                      const FrameSync& sync,
                      const SignalFields& signal,
                      const DataField& field) final
    {
        if (!m_input)
        {
            m_input = field.scheme.TakesToneGains() ? CreateToneInput(m_parts)
                                                    : CreateSampleInput(m_parts);
        }
        m_parts.trainer.Start(span, sync, signal);
        // Devices take the carrier and the clock from one crystal, but a recording's radio need
        // not.
        const double tiedDrift = m_parts.trainer.GetTiedDrift();
        Align(field.symbols, tiedDrift);
        if (m_parts.pilots.Refutes(tiedDrift))
        {
            Align(field.symbols, m_parts.pilots.GetPhases().GetDrift());
        }
        m_parts.feedback.Start(field);
        m_estimate.states.assign(1, {});
        m_estimate.states.front().noise =
            std::max(sync.noise + static_cast<float>(m_parts.format.streams) *
                                      m_parts.trainer.GetGains().smoothError,
                     LEAST_RELATIVE_NOISE_POWER * sync.power);
        Reception
            reception{field.symbols, nullptr, nullptr, 0, 0, KnownChannel(m_estimate), nullptr};
        reception.channel.snr = sync.power / m_estimate.states.front().noise;
        Estimate(m_parts, *m_input, reception, m_estimate);
        return reception;
    }

  private:
    /** \param estimate which the reception points to, with the noise that the training shows */
    virtual void Estimate(ReceiverParts& parts,
                          SchemeInput& input,
                          Reception& reception,
                          ChannelEstimate& estimate) = 0;

    void Align(size_t symbols, double drift)
    {
        m_parts.trainer.Train(drift, m_input->PlacesWindow());
        m_parts.pilots.Fit(symbols, drift);
    }

    ReceiverParts m_parts;
    std::unique_ptr<SchemeInput> m_input;
    ChannelEstimate m_estimate;
};

class HoldingFrontEnd : public AlignedFrontEnd
{
  public:
    using AlignedFrontEnd::AlignedFrontEnd;

  private:
    void Estimate(ReceiverParts& /* parts */,
                  SchemeInput& input,
                  Reception& reception,
                  ChannelEstimate& estimate) override
    {
        input.Estimate(reception, estimate);
    }
};

class TrackingFrontEnd : public AlignedFrontEnd
{
  public:
    using AlignedFrontEnd::AlignedFrontEnd;

  private:
    void Estimate(ReceiverParts& parts,
                  SchemeInput& input,
                  Reception& reception,
                  ChannelEstimate& estimate) override
    {
        input.Take(std::vector<Complex>(reception.symbols, 1), reception);
        (m_follower ? *m_follower : m_follower.emplace(parts, input)).Follow(reception, estimate);
    }

    std::optional<ChannelFollower> m_follower;
};

} // namespace

std::unique_ptr<DataFrontEnd>
CreateHoldingFrontEnd(const FrontEndSettings& settings)
{
    return std::make_unique<HoldingFrontEnd>(settings);
}

std::unique_ptr<DataFrontEnd>
CreateTrackingFrontEnd(const FrontEndSettings& settings)
{
    return std::make_unique<TrackingFrontEnd>(settings);
}

} // namespace ns3::codedofdm
