// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LINK_SPEC_H
#define CODED_OFDM_LINK_SPEC_H

#include "ns3/frame-codec.h"
#include "ns3/radio-setup.h"
#include "ns3/scheme-registry.h"

#include <map>

namespace ns3::codedofdm
{

constexpr uint32_t MAX_FRAME_BYTES = 1000000;
/** Every method answers for SNRs from -MAX_SNR_DB to MAX_SNR_DB. */
constexpr double MAX_SNR_DB = 300;

/** Refuses a frame that is empty or longer than MAX_FRAME_BYTES. */
void CheckFrameBytes(size_t frameBytes);

/** A link as a user describes it. Each member is named as its flag is. */
struct LinkOptions : SchemeOptions
{
    std::string scheme{"ofdm"};
    std::string modulation{"qpsk"};
    std::string fec{"none"};
    /** Empty for 802.11a, or for a contiguous band when fft or subcarriers is set. */
    std::string numerology;
    std::optional<uint32_t> width; ///< MHz, of a named numerology
    std::optional<uint32_t> fft;
    std::optional<uint32_t> subcarriers;
    std::optional<uint32_t> guard;    ///< samples
    std::optional<double> sampleRate; ///< MHz, of a contiguous band
    std::string channel{"awgn"};
    /** Used in place of `channel` when set. */
    std::shared_ptr<const DelayProfile> profile;
    double kFactor{0};             ///< linear
    double cfo{0};                 ///< subcarrier spacings
    std::optional<double> doppler; ///< Hz; unset for the profile's own, which most do not have
    OptionValues radio{};          ///< by flag: the preset, the estimator and the impairments
    std::optional<uint32_t> ru{};  ///< the tones of an 802.11ax resource unit, in place of a width
    std::optional<uint32_t> tones{}; ///< occupied subcarriers, in place of a non-HT frame's 52
    std::optional<uint32_t> ltf{};   ///< of a recording: Numerology::ltfSize

    /**
     * Sets the receiver, the guard, the tones, a scheme's option or an impairment by its flag's
     * name. Throws an Error that names it.
     */
    void Set(const std::string& name, const std::string& text);
};

/** A link that has been checked, so that every method can take it as it is. Cheap to copy. */
class LinkSpec
{
  public:
    /** Throws an Error that names the option that cannot work. */
    explicit LinkSpec(LinkOptions options);

    /** As given, with the default receiver filled in. */
    const LinkOptions& GetOptions() const;
    const Constellation& GetConstellation() const;
    const FecInfo& GetFec() const;
    const Numerology& GetNumerology() const;
    const SymbolFormat& GetFormat() const;
    const std::shared_ptr<const DelayProfile>& GetProfile() const;
    double GetDopplerHz() const;
    /** All that sets this link apart from an ideal radio on a still channel, by flag. */
    const OptionValues& GetImpairments() const;
    const RadioSetup& GetRadio() const;
    /** Null with one antenna at each end. */
    const std::shared_ptr<const AntennaCorrelation>& GetCorrelation() const;
    /** True when a subcarrier hears only itself, so that the link is one product on each. */
    bool IsCircular() const;
    bool CorrectsCfo() const;
    /** True for a receiver that cannot be built. */
    bool IsBound() const;

    /** For a receiver that is told the channel's paths. */
    std::unique_ptr<Scheme> CreateScheme() const;
    /** For one that is told of paths at these delays, in samples. */
    std::unique_ptr<Scheme> CreateScheme(std::vector<double> delaysSamples) const;
    /** The delays in which this link's front end describes the channel to the scheme. */
    std::vector<double> GetReceiverDelays() const;
    /** Refuses a channel that was not made for this link. */
    void CheckChannel(const FrameChannel& channel) const;

    /** The same transmitter and receiver on AWGN, with no impairment. */
    LinkSpec OnAwgn() const;

    /** Information bits a second, while symbols follow one another. */
    double GetDataRateBps() const;
    size_t GetSymbols(size_t frameBytes) const;
    /** The airtime of a frame's data symbols. */
    double GetDurationS(size_t frameBytes) const;
    /** Eb/N0 minus snr, in dB: the prefix, the repetition and the code, without the pilots. */
    double GetEbN0OffsetDb() const;

    /** Everything that decides the error rates, by name. Equal links give equal maps. */
    std::map<std::string, std::string> Describe() const;
    /** Every key that Describe() can give. */
    static std::vector<std::string> GetLabelNames();

  private:
    struct Checked;
    std::shared_ptr<const Checked> m_checked;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LINK_SPEC_H
