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
    PracticalFrontEnd(const Numerology& numerology, std::unique_ptr<DataFrontEnd> data)
        : m_finder(numerology),
          m_data(std::move(data))
    {
    }

    std::optional<Reception> Receive(const SampleSpan& capture,
                                     const FrameTruth* /* truth */,
                                     const DataField& field) override
    {
        size_t cursor = 0;
        const std::optional<FrameSync> sync = m_finder.Find(capture, cursor);
        if (!sync)
        {
            return std::nullopt;
        }
        m_signal = m_finder.ReadSignal(capture);
        return m_data->Receive(capture, *sync, m_signal, field);
    }

    const SignalFields* GetSignal() const override
    {
        return &m_signal;
    }

  private:
    FrameFinder m_finder;
    std::unique_ptr<DataFrontEnd> m_data;
    SignalFields m_signal;
};

template <auto CREATE_DATA_FRONT_END>
std::unique_ptr<FrontEnd>
CreatePractical(const FrontEndSettings& settings)
{
    return std::make_unique<PracticalFrontEnd>(settings.numerology,
                                               CREATE_DATA_FRONT_END(settings));
}

} // namespace

const std::vector<EstimatorInfo>&
GetEstimators()
{
    static const std::vector<EstimatorInfo> estimators{
        {"perfect",
         "knows the channel, and its timing is perfect",
         false,
         false,
         false,
         CreatePerfectFrontEnd},
        {"ls",
         "knows the timing and the common phase, and estimates the channel by least squares",
         true,
         false,
         false,
         CreateLeastSquaresFrontEnd},
        {"practical",
         "finds each frame itself, and estimates the channel at its start; a missed frame is lost",
         true,
         true,
         false,
         CreatePractical<CreateHoldingFrontEnd>},
        {"tracking",
         "finds each frame itself, and follows the channel with the decoder's help; a missed frame "
         "is lost",
         true,
         true,
         true,
         CreatePractical<CreateTrackingFrontEnd>}};
    return estimators;
}

} // namespace ns3::codedofdm
