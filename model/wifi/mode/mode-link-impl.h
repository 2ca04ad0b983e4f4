// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_MODE_LINK_IMPL_H
#define CODED_OFDM_MODE_LINK_IMPL_H

#include "../../link/abstraction/abstraction-link-impl.h"

#include "ns3/closed-form-link.h"
#include "ns3/error-table.h"
#include "ns3/nstime.h"
#include "ns3/table-file.h"
#include "ns3/tone-response.h"
#include "ns3/waveform-link.h"

namespace ns3::codedofdm
{

constexpr double SPEED_OF_LIGHT = 299792458;
/** The frames by which rate managers' choices are judged. */
constexpr size_t FULL_FRAME_BYTES = 1500;
constexpr size_t BLOCK_ACK_BYTES = 32;
/** AIFS, the mean backoff, the preamble, SIFS and an ACK, roughly. */
constexpr double EXCHANGE_OVERHEAD_S = 180e-6;

/** Time::GetSeconds(), without its 128-bit arithmetic. */
inline double
ToSeconds(const Time& time)
{
    return 1e-9 * static_cast<double>(time.GetNanoSeconds());
}

/** A key that follows from ns-3's seed and run, and from a stream. */
uint64_t GetRunKey(int64_t stream);

/** True for a name such as tgn-d-auto, whose profile is that of a pair past the breakpoint. */
bool IsSightByDistance(const std::string& channel);

std::shared_ptr<const DelayProfile> ReadProfile(const std::string& channel,
                                                double kFactor,
                                                uint32_t widthMhz);

/** The power gain that a meter across a Wi-Fi channel sees. */
class BandMeter
{
  public:
    BandMeter(const DelayProfile& profile, uint32_t widthMhz);
    /** Over whose subcarriers it measures. */
    static Numerology GetNumerology(uint32_t widthMhz);
    /** The mean over the pairs of antennas. Above zero, even in a null. */
    double GetGain(const AntennaChannel& channel, double cycles);

  private:
    BandMeter(const DelayProfile& profile, const Numerology& numerology);

    ToneResponse m_response;
    std::vector<Complex> m_gains;
};

/** Reads a value of `interference`. */
bool IsFlatInterference(const std::string& name);

/** One mode, with what each method has worked out for it. */
class ModeLink
{
  public:
    /** \param table a user's file, or null \param tableSource its name */
    ModeLink(LinkSpec spec,

             const TableFile* table,
             const std::string& tableSource);

    const LinkSpec& GetSpec() const
    {
        return m_spec;
    }

    /** LinkSpec's, which each chunk needs. */
    double GetDataRateBps() const
    {
        return m_dataRateBps;
    }

    /** By which more tones than the standard's spread the same power thinner. */
    double GetDilution() const
    {
        return m_spec.GetOptions().tones.value_or(52) / 52.0;
    }

    /** A PER at a mean SNR. `isData` is false for control and management frames. */
    using MeanCurve = double (ModeLink::*)(double snrDb, size_t frameBytes, bool isData);
    double GetTablePer(double snrDb, size_t frameBytes, bool isData);
    double GetFormulaPer(double snrDb, size_t frameBytes, bool isData);
    /** Throws an Error for a link that has no formula. */
    ClosedFormLink& GetClosedForm();
    AbstractionLink& GetAbstraction();
    WaveformLink& GetWaveform();
    /** What this mode radiates beyond ns-3's transmit power. */
    double GetPowerOffsetDb();

    /** The linear SNRs on AWGN at which a Block Ack is mostly lost, and a full frame seldom is. */
    std::pair<double, double> GetWaterfall();

    struct Threshold
    {
        /** As a receiver measures it, where one frame in ten is lost; unset when more always are.
         */
        std::optional<double> snrDb;
        /** The share that a real radio loses at any SNR. The one in ten is of the rest.
         * A stale estimate or too little back-off can give most modes such a floor. */
        double floor;
    };

    /** These two for a full frame, or a Block Ack. */
    Threshold GetMeanThreshold(MeanCurve curve, bool isData);
    Threshold GetFadedThreshold(double cfo, double dopplerHz, bool isData);

    /** An SNR that the threshold of a full frame is not below. It sends no frames. */
    double GetLeastThresholdDb();

    /** The share of an aggregate's full MPDUs that arrive, over channels of one wideband gain. */
    double GetDeliveredShare(double dopplerHz, size_t mpdus, double snrDb);

  private:
    const ErrorTable& GetOwnTable();

    /** \param isIdeal for the ideal radio, whatever the link's own */
    Threshold FindFadedThreshold(double cfo, double dopplerHz, size_t frameBytes, bool isIdeal);

    LinkSpec m_spec;
    double m_dataRateBps;

    std::shared_ptr<const ErrorTable> m_ownTable;
    std::shared_ptr<const ErrorTable> m_userTable;
    std::string m_missingCurve; ///< the warning, when a user's file lacks this mode
    std::optional<ClosedFormLink> m_closedForm;
    std::unique_ptr<AbstractionLink> m_abstraction;
    std::unique_ptr<WaveformLink> m_waveform;

    std::optional<double> m_powerOffsetDb;

    std::optional<std::pair<double, double>> m_waterfall;
    std::vector<std::tuple<MeanCurve, bool, Threshold>> m_meanThresholds;

    std::map<std::tuple<double, size_t, double>, double> m_shares;
};

/** The files that a channel's PHYs have read, and the links made from them. It ends with the run,
 * unless a study shares it among its runs.
 */
class LinkStore
{
  public:
    const std::shared_ptr<const DelayProfile>& GetProfile(const std::string& channel,
                                                          double kFactor,
                                                          uint32_t widthMhz);
    /** \param tableSource a user's table file, or empty */
    ModeLink& GetLink(const LinkOptions& options,

                      const std::string& tableSource);
    /** The profile's response in every `step`th bin of this format's FFT, from edge to edge. */
    const ToneResponse& GetBinResponse(const std::shared_ptr<const DelayProfile>& profile,
                                       const SymbolFormat& format,
                                       uint32_t step);

  private:
    using LinkKey = std::tuple<std::map<std::string, std::string>, std::string>;

    std::map<std::tuple<std::string, double, uint32_t>, std::shared_ptr<const DelayProfile>>
        m_profiles;
    std::map<std::tuple<std::shared_ptr<const DelayProfile>, uint32_t, double, uint32_t>,
             ToneResponse>
        m_binResponses;
    std::map<std::string, TableFile> m_tables;
    std::map<LinkKey, std::shared_ptr<ModeLink>> m_links;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_MODE_LINK_IMPL_H
