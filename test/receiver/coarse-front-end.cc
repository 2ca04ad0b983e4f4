// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/ofdm-front-end.h"

namespace ns3::codedofdm
{

namespace
{

/** The practical receiver behind a gain control and a converter of three bits. */
class CoarseFrontEnd : public FrontEnd
{
  public:
    explicit CoarseFrontEnd(const FrontEndSettings& settings)
        : m_next(GetEstimator("practical").create(settings))
    {
    }

    std::optional<Reception> Receive(const SampleSpan& capture,
                                     const FrameTruth* truth,
                                     const DataField& field) override
    {
        const size_t count = capture.antennas * capture.count;
        // Max's best step for eight even levels is 0.586 of a branch's rms.
        const auto step = static_cast<float>(
            0.586 * std::sqrt(GetEnergy(capture.samples, count) / (2.0 * count)));
        const auto convert = [step](float value) {
            return step * (std::clamp(std::floor(value / step), -4.0F, 3.0F) + 0.5F);
        };
        m_samples.resize(count);
        for (size_t n = 0; n < count; ++n)
        {
            m_samples[n] = {convert(capture.samples[n].real()), convert(capture.samples[n].imag())};
        }
        return m_next->Receive({m_samples.data(), capture.count, capture.antennas}, truth, field);
    }

    const SignalFields* GetSignal() const override
    {
        return m_next->GetSignal();
    }

  private:
    std::unique_ptr<FrontEnd> m_next;
    std::vector<Complex> m_samples;
};

// It reads the preamble and finds the frame, but does not follow the channel.
const bool COARSE_REGISTERED = RegisterEstimator(
    {"coarse", "has three bits", true, true, false, CreateFrontEnd<CoarseFrontEnd>});

} // namespace

} // namespace ns3::codedofdm
