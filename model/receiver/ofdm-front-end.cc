// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-front-end.h"

#include "informed-front-ends-impl.h"

#include "ns3/data-front-end.h"

namespace ns3::codedofdm
{
namespace
{

/** Takes the first frame in the capture. */
class PracticalFrontEnd : public FrontEnd
{
  public:
    PracticalFrontEnd(const FrontEndSettings& settings, bool followsChannel)
        : m_finder(settings.numerology),
          m_data(settings.numerology, settings.format, followsChannel, settings.carrierHz)
    {
    }

    std::optional<Reception> Receive(const SampleSpan& capture,
                                     const FrameTruth* /* truth */,
                                     Scheme& scheme,
                                     size_t symbols) override
    {

        size_t cursor = 0;
        const std::optional<FrameSync> sync = m_finder.Find(capture, cursor);
        if (!sync)
        {
            return std::nullopt;
        }
        m_signal = m_finder.ReadSignal(capture);
        return m_data.Receive(capture, *sync, m_signal, scheme, symbols);
    }

    const SignalFields* GetSignal() const override
    {
        return &m_signal;
    }

  private:
    FrameFinder m_finder;
    DataFrontEnd m_data;
    SignalFields m_signal;
};

template <bool FOLLOWS_CHANNEL>
std::unique_ptr<FrontEnd>
CreatePractical(const FrontEndSettings& settings)
{
    return std::make_unique<PracticalFrontEnd>(settings, FOLLOWS_CHANNEL);
}

} // namespace

const std::vector<EstimatorInfo>&
GetEstimators()
{
    static const std::vector<EstimatorInfo> estimators{
        {"perfect", false, false, false, CreatePerfectFrontEnd},
        {"ls", true, false, false, CreateLeastSquaresFrontEnd},
        {"practical", true, true, false, CreatePractical<false>},
        {"tracking", true, true, true, CreatePractical<true>}};
    return estimators;
}

} // namespace ns3::codedofdm
