// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_OFDM_SCHEME_BASE_H
#define CODED_OFDM_OFDM_SCHEME_BASE_H

#include "ns3/frame-channel.h"
#include "ns3/gray-constellation.h"
#include "ns3/option-table.h"

#include <optional>
#include <variant>

namespace ns3::codedofdm
{

struct SubchannelPlan;

/** The options that only some schemes have. */
struct SchemeOptions
{
    std::string receiver; ///< empty for the scheme's default
    OptionValues named{}; ///< the registered options that are set, by name

    std::optional<std::string> GetText(const std::string& name) const;
    std::optional<double> GetNumber(const std::string& name) const;

    /** True when the receiver removes the offset by the scheme's own estimate. */
    bool CorrectsCfo() const
    {
        return GetText("cfoCorrection") == "blind";
    }
};

/** What a scheme is made from. The receiver is one that the scheme lists. */
struct SchemeSettings
{
    const Constellation* constellation{nullptr};
    Numerology numerology;
    std::vector<double> delaysSamples; ///< of the channel's paths, ascending from zero
    SchemeOptions options;
    bool needsSoftBits{true};    ///< false when only their signs are read
    const FecInfo* fec{nullptr}; ///< null for no code
    /** For a scheme without a SubchannelPlan. One that can take them gives them to its format. */
    Antennas antennas{};
};

/** What a front end has measured of a frame's channel: a state for each run of symbols. */
struct ChannelEstimate
{
    std::vector<ChannelState> states;
    size_t runSymbols{1};
};

/** What a receiver knows of a frame's channel: an estimate, or the truth where it is told that. */
class KnownChannel
{
  public:
    explicit KnownChannel(const FrameChannel& truth);
    /** The estimate must outlive it. */
    explicit KnownChannel(const ChannelEstimate& estimate);

    bool IsVarying() const
    {
        return dopplerHz > 0;
    }

    /** 0 where it is told the channel. */
    size_t GetEstimatedStates() const;

    /** True where the states are as smooth in time as the paths are. */
    bool IsSmooth(const SymbolFormat& format, size_t symbols) const;

    /** How many of a frame's symbols a receiver can take to have one state. */
    size_t GetRunSymbols(const SymbolFormat& format, size_t symbols) const;

    /** The state in the FFT window of this symbol, which may be a fraction. */
    void GetState(const SymbolFormat& format, double symbol, ChannelState& state) const;

    double cfo{0}; ///< what is left after any correction, in subcarrier spacings
    double snr{1};
    double dopplerHz{0}; ///< at which the states change

  private:
    std::variant<FrameChannel, const ChannelEstimate*> m_knowledge;
};

/** A frame as a FrontEnd hands it to the scheme. */
struct Reception
{
    size_t symbols;
    /** A row for each symbol, as OfdmAir::Demodulate() gives it, antenna after antenna. */
    const Complex* tones;
    /** From -leadSamples up to sampleCount, antenna after antenna. Null on a circular channel. */
    const Complex* samples;
    size_t leadSamples;
    size_t sampleCount;
    KnownChannel channel;
    /** What was sent. Only a receiver that is a bound may look. */
    const Label* sent;
    /** Only the soft bits of the symbols from the first up to the end will be read. */
    size_t firstWanted{0};
    size_t endWanted{SIZE_MAX};
};

/** A receiver that is a maximum ratio combiner, as formulas need it. */
struct Combining
{
    std::vector<std::vector<int>> tones; ///< for each label, the subcarriers that carry it
    double branchShare;                  ///< the label's share of each subcarrier's power
};

/**
 * A transmitter and its receiver. An instance keeps its work buffers, so each thread has its own.
 * The constructor refuses settings that cannot work.
 */
class Scheme
{
  public:
    virtual ~Scheme() = default;

    const SymbolFormat& GetFormat() const
    {
        return m_format;
    }

    /**
     * Writes each symbol's row of subcarriers but for the pilots, so that the mean power on an
     * occupied subcarrier is one.
     */
    virtual void Modulate(const Label* labels, size_t symbols, Complex* tones) = 0;

    /**
     * Writes log P(1) / P(0). Bit b of the frame's label i goes to
     * llrs[b * symbols * labelsPerSymbol + i].
     */
    virtual void Receive(const Reception& reception, float* llrs) = 0;

    /**
     * The SINR after the receiver of each subchannel that carries data, leakage counted as noise.
     * Where there is one for each label, they are in the labels' order.
     */
    virtual void GetSinrs(const ChannelState& state, std::vector<float>& sinrs) = 0;

    /** False for a receiver that has no such figure. GetSinrs() is then never called. */
    virtual bool HasSinrs() const
    {
        return true;
    }

    /**
     * For each SINR that GetSinrs() gave last: the squared correlations between its label's error
     * and the other labels', summed. Empty where the receiver keeps the labels' errors apart.
     */
    virtual void GetErrorCorrelations(std::vector<float>& sums)
    {
        sums.clear();
    }

    /**
     * Likewise, the excess kurtosis of each label's error along an axis. It is below zero where a
     * few neighbours' points make most of the error. Empty where the errors are taken as Gaussian.
     */
    virtual void GetErrorKurtoses(std::vector<float>& kurtoses)
    {
        kurtoses.clear();
    }

    /** The offset in subcarrier spacings, from the received rows alone, for cfoCorrection "blind".
     */
    virtual double EstimateCfo(const Complex* tones, size_t symbols);

    /** The factor from `snr` to a label's SNR, where the scheme on AWGN is plain OFDM but for that
     * factor. */
    virtual std::optional<double> GetAwgnGain() const
    {
        return std::nullopt;
    }

    virtual std::optional<Combining> GetCombining() const
    {
        return std::nullopt;
    }

    /**
     * True for a receiver that needs no more of a channel than ChannelState::toneGains. Any other
     * gets a real front end's estimate as paths, at the delays that it was made with.
     */
    virtual bool TakesToneGains() const
    {
        return false;
    }

    /** Which tones carry one value, for a receiver that takes tone gains. Antennas need it. */
    virtual const SubchannelPlan* GetSubchannelPlan() const
    {
        return nullptr;
    }

    /** The points after the receiver's linear combining, on which the EVM is taken, by symbol. */
    virtual void Combine(const Reception& reception, std::vector<Complex>& points)
    {
        points.assign(reception.tones, reception.tones + reception.symbols * m_format.tones.size());
    }

  protected:
    explicit Scheme(SymbolFormat format)
        : m_format(std::move(format))
    {
    }

  private:
    SymbolFormat m_format;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_OFDM_SCHEME_BASE_H
