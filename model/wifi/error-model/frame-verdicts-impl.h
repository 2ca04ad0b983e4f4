// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_VERDICTS_IMPL_H
#define CODED_OFDM_FRAME_VERDICTS_IMPL_H

#include "../../link/abstraction/prediction-audit-impl.h"
#include "link-finder-impl.h"

namespace ns3::codedofdm
{

/** A stretch of a field or an MPDU over which the interference holds. */
struct Stretch
{
    size_t frameBytes;  ///< of the whole field or MPDU
    double share;       ///< of that whole
    double frameStartS; ///< from the start of the PPDU
    double startS;
    double snr; ///< ns-3's, with the wideband gain in it
    bool isData;
    bool isWanted{false}; ///< its frame is addressed to this node, or to a group
    Failure failure{Failure::IF_FOUND};
    /** Where an MPDU lies in its PSDU; 0 for a field, which is its own whole. */
    size_t psduBytes{0};
    size_t firstByte{0};
    double dataStartS{0};
    /** Where set, `snr` is over the noise alone, and these count time from the data's start. */
    const std::vector<BandInterference>* interference{nullptr};
    uint64_t interferenceVersion{0}; ///< changes when they do
    double steadyS{HUGE_VAL};        ///< from its start, until one of them next starts or stops

    FramePart GetPart() const
    {
        return {std::max(psduBytes, frameBytes), firstByte, firstByte + frameBytes};
    }

    /** The chance that the stretch gets through, from the PER of its whole field or MPDU. */
    double GetSuccess(double per) const
    {
        return share == 1 ? 1 - per : std::pow(1 - per, share);
    }
};

/**
 * One receiver's verdicts under the methods that follow the channel. Each is the cheapest that is
 * known to be right:
 * - certain, where the SINR over the band is far from the waterfall;
 * - coarse, from that SINR alone, for a frame that the node only overhears;
 * - predicted, while the doubts of all predictions add up to a small share of what is delivered;
 * - sent through the modem, otherwise, and for a random few frames as an audit.
 */
class FrameVerdicts
{
  public:
    explicit FrameVerdicts(FrameJudge& judge)
        : m_judge(judge)
    {
    }

    void Start(uint64_t randomKey)
    {
        m_random = Random(randomKey);
    }

    void BeginReception()
    {
        m_tracks.clear();
    }

    /** The chance of success. \param sendsAll true to send every frame that the node wants */
    double Decide(ModeLink& link, const Arrival& arrival, const Stretch& stretch, bool sendsAll);

    /** The PER of a frame that has not been sent, for a rate manager. */
    double Foretell(ModeLink& link, const Arrival& arrival, const Stretch& stretch) const;

    /** The effective SNR in dB, and the subchannels' SINRs. */
    std::pair<double, std::vector<float>> Explain(ModeLink& link,
                                                  const Arrival& arrival,
                                                  const Stretch& stretch) const;

    /** As CodedOfdmFrameInfo has them. */
    std::vector<Complex> GetSubcarrierGains(const ModeLink& link,
                                            const Arrival& arrival,
                                            const Stretch& stretch) const;

    /** Of data MPDUs. */
    const AuditCount& GetAudit() const
    {
        return m_audit;
    }

  private:
    struct Knot
    {
        size_t firstByte;
        IdealState state;
    };

    /** What is known of a field or a PSDU that is being received, at one SINR and interference. */
    struct Track
    {
        const ModeLink* link;
        const Radio* sender;
        double snr;
        uint64_t interferenceVersion;
        size_t psduBytes;
        FrameChannel motion; ///< the channel without its paths
        bool isLost;         ///< whatever its paths
        const ModemLoss* loss{nullptr};
        double waterfallDb{0};
        std::optional<double> steadyPer{}; ///< where all its MPDUs have the same
        std::optional<std::pair<Knot, Knot>> knots{};
        bool isStarted{false};
        bool isAudited{false};
        bool isPaidFor{false};
        std::vector<bool> isByteWrong{}; ///< as far as it has been sent
    };

    Track& GetTrack(ModeLink& link, const Arrival& arrival, const Stretch& stretch);
    FrameChannel GetMotion(const ModeLink& link,
                           const Arrival& arrival,
                           const Stretch& stretch) const;
    /** Valid until the fading is next asked for a channel. */
    FrameChannel AddPaths(FrameChannel motion, const ModeLink& link, const Arrival& arrival) const;

    /** Sets steadyPer where it can. For a wanted frame it does so only where that is certain. */
    double GetCoarsePer(Track& track,
                        ModeLink& link,
                        const Arrival& arrival,
                        const Stretch& stretch) const;
    Forecast Predict(Track& track,
                     ModeLink& link,
                     const Arrival& arrival,
                     const Stretch& stretch) const;
    /** False where the prediction's doubt is more than the budget allows. */
    bool Afford(Track& track, const Forecast& forecast, const Stretch& stretch);
    /** The start of a PSDU that is worth sending: up to where its estimate is hopelessly old, or
     * its interferers change. */
    size_t CountDoubtfulBytes(const Track& track,
                              ModeLink& link,
                              const Arrival& arrival,
                              const Stretch& stretch) const;
    /** True when the stretch's bits come through the modem, within their frame. \param isWhole
     * false to leave out what has no bearing on them */
    bool Send(Track& track,
              ModeLink& link,
              const Arrival& arrival,
              const Stretch& stretch,
              bool isWhole);

    FrameJudge& m_judge;
    Random m_random{0};
    std::vector<Track> m_tracks;
    /** The doubt that may still be spent: on fields, on other frames and on data. */
    std::array<double, 3> m_credits{};
    std::array<uint64_t, 3> m_auditedFrames{};
    std::map<std::pair<const ModeLink*, size_t>, PredictionAudit> m_audits; ///< by that kind
    AuditCount m_audit;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_VERDICTS_IMPL_H
