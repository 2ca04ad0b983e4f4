// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PAIR_FADING_LOSS_MODEL_H
#define CODED_OFDM_PAIR_FADING_LOSS_MODEL_H

#include "ns3/antenna-channel.h"
#include "ns3/mobility-model.h"
#include "ns3/nstime.h"
#include "ns3/propagation-loss-model.h"

#include <memory>

namespace ns3
{

class MatrixBasedChannelModel;
class SpectrumValue;

namespace codedofdm
{
struct FrameBand;
struct GivenPaths;
struct SpectrumShape;
struct SymbolFormat;
} // namespace codedofdm

/**
 * One fading process for each pair of nodes, the same in both directions. As a loss model it gives
 * the wideband gain, whose mean is one. CodedOfdmErrorRateModel reads the paths behind that gain.
 *
 * A pair's channel follows from the seed, the run, the stream, the two node ids, the band
 * (in parts of 320 MHz) and the nodes' motion alone: neither other nodes nor traffic change it. On
 * a Wi-Fi channel it takes the carrier and the width from each frame, and the antennas from the
 * PHYs, whichever helper made them.
 */
class PairFadingLossModel : public PropagationLossModel
{
  public:
    /** A pair's channel at one time, whose paths GetChannel() gives. */
    struct Moment
    {
        /** The part of ns-3's SNR on a format's tones that is owed to `shape`. */
        double GetShapeGain(const codedofdm::SymbolFormat& format, double offsetHz) const;

        uint64_t ids;    ///< of the two nodes
        uint64_t draw;   ///< another for each band, and after each jump of a node
        bool isReversed; ///< the node with the higher id sends
        double cycles;   ///< the process's clock
        double dopplerHz;
        double gain;   ///< the mean of |H|^2 over the band and the pairs of antennas
        bool isAtRest; ///< these two as FadingProcess::SetClocks() takes them
        double otherCycles;
        bool hasLineOfSight{false}; ///< by the pair's distance
        double centreOffsetHz{0};   ///< from the carrier to the centre of the Wi-Fi channel
        /** From a trace or a channel model; null for a draw of the profile. */
        std::shared_ptr<const codedofdm::GivenPaths> given{};
        /** What spectrum loss models add, which no draw of GetProfile() shows; null if flat. */
        std::shared_ptr<const codedofdm::SpectrumShape> shape{};
    };

    static TypeId GetTypeId();
    PairFadingLossModel();
    ~PairFadingLossModel() override;

    /** Starts to record this node's speed, which otherwise starts with its first frame. */
    void Track(const Ptr<MobilityModel>& mobility) const;
    /** Sets Frequency and ChannelWidth, and makes the profile fine enough for that width. */
    void SetBand(double frequencyHz, uint32_t widthMhz);

    /**
     * \param a the sender
     * \param time now or earlier
     * \param frequencyHz the carrier, whose wavelengths the process's clock counts
     * \param offsetHz from the carrier to the centre of the band
     */
    Moment Measure(MobilityModel& a,
                   MobilityModel& b,
                   const Time& time,
                   double frequencyHz,
                   uint32_t widthMhz,
                   double offsetHz = 0) const;
    /** Over which this model would measure what the node sends now. */
    codedofdm::FrameBand GetBand(MobilityModel& sender) const;
    /** Valid until the next call of this model. Its first end is the node with the lower id. */
    const codedofdm::AntennaChannel& GetChannel(const Moment& moment,
                                                uint32_t txAntennas,
                                                uint32_t rxAntennas,
                                                double offsetHz) const;

    /** Takes note of what a Spectrum channel's loss models did to a signal from a to b. */
    void NoteSpectrum(MobilityModel& a,
                      MobilityModel& b,
                      const SpectrumValue& sent,
                      const SpectrumValue& received) const;

    /** The Doppler between two nodes that stand still. */
    double GetLeastDopplerHz(double frequencyHz) const;
    /** It has the delays of GetChannel(). A frame that needs more or finer ones replaces it. */
    const std::shared_ptr<const codedofdm::DelayProfile>& GetProfile() const;

    size_t GetPairCount() const;
    /** The memory that the pairs in use hold. */
    size_t GetStateBytes() const;

  private:
    struct End;
    struct State;

    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;
    void DoDispose() override;
    State& GetState() const;
    /** One profile serves every width, and must be as fine as the widest needs. */
    void Widen(uint32_t widthMhz) const;
    void ReadChannel(State& state, uint32_t widthMhz) const;
    double GetLeastSpeed(double wavelengthM) const;
    /** True when nodes that stand still fade as in a room, at a speed that nobody chose. */
    bool IsRoom() const;

    /** With the radios that its node has on this model's channels. */
    End& GetEnd(MobilityModel& mobility) const;
    Moment Measure(End& from, End& to, double timeS, const codedofdm::FrameBand& band) const;

    std::string m_channel;
    Ptr<MatrixBasedChannelModel> m_channelModel;
    std::string m_correlation;
    double m_kFactor{0};
    double m_minSpeed{-1};
    double m_frequencyHz{0};
    uint32_t m_widthMhz{0};
    int64_t m_stream{-1};
    mutable std::unique_ptr<State> m_state; ///< made on first use in a run, from the attributes
};

} // namespace ns3

#endif // CODED_OFDM_PAIR_FADING_LOSS_MODEL_H
