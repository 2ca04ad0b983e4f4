// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PPDU_FOLLOWER_IMPL_H
#define CODED_OFDM_PPDU_FOLLOWER_IMPL_H

#include "heard-interference-impl.h"

#include "ns3/coded-ofdm-error-rate-model.h"
#include "ns3/wifi-psdu.h"

#include <deque>

namespace ns3::codedofdm
{

/** One of ns-3's questions: a part of a field or an MPDU over which its SINR holds. */
struct Chunk
{
    WifiMode mode;
    const WifiTxVector& txVector;
    double snr;
    double bits; ///< its duration times the data rate, rounded down, and for a payload over the
                 ///< streams
    WifiPpduField field;
    uint16_t staId;
};

/** ns-3 asks about each field and MPDU as it ends, in chunks. This follows it through a PPDU. */
class PpduFollower
{
  public:
    /** \param trace told of each MPDU after its last chunk */
    PpduFollower(FrameJudge& judge, const TracedCallback<const CodedOfdmFrameInfo&>& trace);

    /** The chunk's chance of success. \param reception the frame that the PHY has locked on to */
    double Judge(const Event& reception, const Chunk& chunk);

  private:
    /** The PSDU of one user. An access point follows several at once in an uplink frame. */
    struct Payload
    {
        void TakeMpdu(size_t index);
        /** Of the current MPDU. A PSDU longer than a link takes is judged on its start. */
        Stretch GetStretch(double share, double startS, double snr) const;

        const Event* signal{nullptr};
        Time start; ///< of the PPDU
        const WifiPsdu* psdu{nullptr};
        Arrival arrival;
        FrameKind kind;
        ModeLink* link{nullptr};
        WifiMode mode;         ///< the sender's
        bool isForeign{false}; ///< in a scheme that the receiver lacks
        double bpsAStream{0};  ///< by which ns-3 counts a chunk's bits
        double dataStartS{0};

        size_t mpdus{0}; ///< that have been asked about
        double mpduStartS{0};
        double mpduEndS{0};
        const Packet* packet{nullptr}; ///< of the MPDU
        size_t mpduBytes{0};
        size_t firstByte{0}; ///< of the MPDU, in the PSDU
        bool isData{false};
        bool isWanted{false}; ///< it is addressed to this node, or to a group
        double bitsJudged{0};
        size_t chunks{0};
        double success{1};
        /** Of the whole MPDU, where its interferers are taken subcarrier by subcarrier. */
        std::optional<Stretch> amid;
        double amidSuccess{0};

        HeardInterference interference;
        CodedOfdmFrameInfo info{};
    };

    void Begin(const Event& reception);
    double JudgeField(const Event& reception, const Chunk& chunk);
    double JudgePayload(Payload& payload, const Chunk& chunk);
    Payload& GetPayload(const Event& reception, const Chunk& chunk);
    /** The event that holds a user's part of a multi-user frame, which begins after its preamble.
     */
    const Event& FindUserSignal(const Event& reception, uint16_t staId) const;
    /** Sets `amid`, where the MPDU's interferers need that. */
    void Listen(Payload& payload, ModeLink& link, const Chunk& chunk, bool isOneChunk);
    bool IsWanted(const WifiPsdu& psdu) const;
    void Record(Payload& payload,
                ModeLink& link,
                const Stretch& stretch,
                double snr,
                double success);
    /** ns-3's SNR without interference. */
    double GetCleanSnr(double powerW, double widthMhz, uint32_t streams) const;
    double GetHeaderDurationS(const WifiTxVector& txVector);

    FrameJudge& m_judge;
    const TracedCallback<const CodedOfdmFrameInfo&>& m_trace;
    bool m_hearsBySubcarrier;
    const Event* m_event{nullptr};
    Time m_start;
    Arrival m_arrival;
    bool m_isWanted{false}; ///< some part of the PPDU is
    /** By STA-ID. Each stays in its place, since the verdicts point to its interference. */
    std::deque<std::pair<uint16_t, Payload>> m_payloads;
    /** The last signal field that had interferers, and its chance where they are not flat. */
    std::optional<std::pair<WifiPpduField, std::optional<double>>> m_fieldAmid;
    HeardInterference m_fieldInterference;
    std::map<uint32_t, double> m_ofdmHeadersS; ///< by width
};

/** UINT32_MAX for a PHY that has no node yet. */
uint32_t GetNodeId(const WifiPhy& phy);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PPDU_FOLLOWER_IMPL_H
