// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RADIO_IMPAIRMENT_H
#define CODED_OFDM_RADIO_IMPAIRMENT_H

#include "ns3/frame-random.h"
#include "ns3/option-table.h"

#include <memory>

namespace ns3::codedofdm
{

/** A frame's samples on their way through a radio. Their mean power is about one. */
struct StageSignal
{
    Complex* samples;
    size_t count;
};

/** What a stage is made from. */
struct StageSettings
{
    std::string value; ///< of its own option
    double sampleRateHz;
};

/** Something that a radio does to samples. Threads share one, so it keeps nothing of a frame. */
class SampleStage
{
  public:
    virtual ~SampleStage() = default;
    virtual void Apply(const StageSignal& signal, Random& random) const = 0;
};

/** A stage with the option that turns it on. */
struct ImpairmentInfo
{
    OptionInfo option;
    std::unique_ptr<SampleStage> (*create)(const StageSettings& settings);
};

/** The `create` of a stage whose constructor takes the settings. */
template <typename Concrete>
std::unique_ptr<SampleStage>
CreateStage(const StageSettings& settings)
{
    return std::make_unique<Concrete>(settings);
}

/** Adds an impairment. Call it before any thread starts. */
bool RegisterImpairment(ImpairmentInfo info);

/** By name. */
const std::map<std::string, ImpairmentInfo>& GetImpairments();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RADIO_IMPAIRMENT_H
