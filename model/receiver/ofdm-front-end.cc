// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-front-end.h"

#include "../base/value-checks-impl.h"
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

/** A deque, since links point at its entries. */
std::deque<EstimatorInfo>&
GetRegistry()
{
    static std::deque<EstimatorInfo> estimators{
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

} // namespace

bool
RegisterEstimator(EstimatorInfo info)
{
    const std::vector<std::string> names = ListNames(GetRegistry());
    Require(!info.name.empty() && info.create != nullptr &&
                std::count(names.begin(), names.end(), info.name) == 0,
            "front end ",
            info.name,
            ": needs a name that is not taken, and a way to create it");
    GetRegistry().push_back(std::move(info));
    return true;
}

const std::deque<EstimatorInfo>&
GetEstimators()
{
    return GetRegistry();
}

const EstimatorInfo&
GetEstimator(const std::string& name)
{
    return FindByName(GetRegistry(), name, "estimator");
}

} // namespace ns3::codedofdm
