// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_OFDM_FRONT_END_H
#define CODED_OFDM_OFDM_FRONT_END_H

#include "ns3/data-field.h"
#include "ns3/frame-preamble.h"
#include "ns3/sample-window.h"

#include <deque>
#include <memory>

namespace ns3::codedofdm
{

/** What only the simulation knows of a frame. */
struct FrameTruth
{
    FrameChannel channel;
    size_t dataStart; ///< in the capture: where the first data symbol starts, on the first path
    const float* phases{nullptr}; ///< null, or the phase noise on each sample of the capture
    const FramePreamble* preamble{nullptr}; ///< null where lead symbols precede the data
};

/** From samples to what a scheme detects from. One for each thread. */
class FrontEnd
{
  public:
    virtual ~FrontEnd() = default;

    /**
     * Unset when it finds no frame. The result is valid until the next call.
     * \param truth null for a front end that can be built
     */
    virtual std::optional<Reception> Receive(const SampleSpan& capture,
                                             const FrameTruth* truth,
                                             const DataField& field) = 0;

    /** The SIGNAL fields that it read in the last frame. Null if it reads none. */
    virtual const SignalFields* GetSignal() const
    {
        return nullptr;
    }
};

/** What a front end is made from. */
struct FrontEndSettings
{
    Numerology numerology;
    SymbolFormat format; ///< the scheme's, with the frame's pilots
    double carrierHz;
    bool correctsCfo; ///< by the scheme's blind estimate
    /** For one that is told the timing: from the first path to its FFT windows, at most zero. */
    int windowDelay;
};

/** A value of the option `estimator`. */
struct EstimatorInfo
{
    std::string name;
    std::string summary; ///< completes "the receiver ...", in a result's notes
    bool readsPreamble;
    bool findsFrame; ///< it can be built: it is told neither the timing nor the offset
    bool followsChannel;
    std::unique_ptr<FrontEnd> (*create)(const FrontEndSettings& settings);
};

/** The `create` of a front end whose constructor takes the settings. */
template <typename Concrete>
std::unique_ptr<FrontEnd>
CreateFrontEnd(const FrontEndSettings& settings)
{
    return std::make_unique<Concrete>(settings);
}

/** Adds a front end. Call it before any thread starts. */
bool RegisterEstimator(EstimatorInfo info);

/** The default first. */
const std::deque<EstimatorInfo>& GetEstimators();
const EstimatorInfo& GetEstimator(const std::string& name);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_OFDM_FRONT_END_H
