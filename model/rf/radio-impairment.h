// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RADIO_IMPAIRMENT_H
#define CODED_OFDM_RADIO_IMPAIRMENT_H

#include "ns3/frame-random.h"
#include "ns3/ofdm-numerology.h"
#include "ns3/option-table.h"

#include <memory>

namespace ns3::codedofdm
{

/** The transmitter's stages run at this multiple of the sample rate. */
constexpr uint32_t RADIO_OVERSAMPLING = 4;

/** A frame's samples on their way through a radio. Their mean power is about one. */
struct StageSignal
{
    Complex* samples;
    size_t count;
    /** Null, or where a stage adds the radians by which it turns each sample. */
    float* phases{nullptr};
};

/** What a stage is made from. */
struct StageSettings
{
    std::string value;         ///< of its own option
    const OptionValues& radio; ///< all of them
    double sampleRateHz;       ///< of the link, without oversampling
    double bandEdge;           ///< the outermost subcarrier, as a share of that rate
    /** In the transmitter, data symbols as they reach this stage. Empty to check the value alone.
     */
    const std::vector<Complex>& typical;
    const OfdmStandard& standard; ///< whose mask it is held to
};

/** Something that a radio does to samples. Threads share one, so it keeps nothing of a frame. */
class SampleStage
{
  public:
    virtual ~SampleStage() = default;
    virtual void Apply(const StageSignal& signal, Random& random) const = 0;
};

/** Where a stage stands, in the order of the signal. */
enum class StagePlace
{
    SHAPING,
    AMPLIFIER,
    RECEIVER, ///< after the channel and before the noise, at the sample rate
};

/** A stage with the option that turns it on. */
struct ImpairmentInfo
{
    OptionInfo option;
    /** Null for a setting that another part of the radio reads. */
    std::unique_ptr<SampleStage> (*create)(const StageSettings& settings){nullptr};
    StagePlace place{StagePlace::RECEIVER};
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

/** A link's stages. Cheap to copy. */
struct RadioStages
{
    std::vector<std::shared_ptr<const SampleStage>> transmitter;
    std::vector<std::shared_ptr<const SampleStage>> receiver;

    bool IsEmpty() const
    {
        return transmitter.empty() && receiver.empty();
    }
};

/** \param signal typical data symbols, oversampled, which it takes through the transmitter */
RadioStages MakeRadioStages(const OptionValues& radio,
                            const Numerology& numerology,
                            std::vector<Complex>& signal);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RADIO_IMPAIRMENT_H
