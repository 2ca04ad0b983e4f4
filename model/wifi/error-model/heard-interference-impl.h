// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_HEARD_INTERFERENCE_IMPL_H
#define CODED_OFDM_HEARD_INTERFERENCE_IMPL_H

#include "frame-judge-impl.h"

#include "ns3/interference-helper.h"

namespace ns3::codedofdm
{

/** A field or an MPDU, as a victim of other signals. */
struct Victim
{
    const Event& signal; ///< that holds it
    ModeLink& link;
    const Arrival& arrival;
    uint16_t staId;
    bool isPayload;
    double centreHz; ///< of the link's FFT
    double widthMhz; ///< that ns-3 takes its noise over
    double powerW;   ///< on its tones
    /** Since the start of the simulation: the link's sample 0, and the span that is judged. */
    double originS;
    double fromS;
    double toS;
};

/** What one frame's receiver hears beside it, subcarrier by subcarrier. */
class HeardInterference
{
  public:
    /** False, with nothing gathered, where ns-3's flat SINR gives the same verdict. */
    bool Gather(FrameJudge& judge, const Victim& victim);

    /** For another field, or another frame. */
    void Clear();

    const std::vector<BandInterference>& Get() const
    {
        return m_bands;
    }

    uint64_t GetVersion() const
    {
        return m_version;
    }

    /** When one of them next starts or stops, or its channel has moved on. */
    double GetNextChangeS(double timeS) const;

  private:
    /** How long a signal's entry in m_bands holds. */
    struct Entry
    {
        const Event* signal;
        double startS;
        double endS;
        double staleS;
    };

    bool IsFlatEnough(FrameJudge& judge, const Victim& victim) const;
    /** Each returns its Doppler. */
    double AddStranger(FrameJudge& judge, const Victim& victim, const Event& signal);
    double AddNeighbour(FrameJudge& judge, const Victim& victim, const Event& signal);
    /** Null on a Yans channel. */
    const Emission* FindEmission(FrameJudge& judge, const Event& signal, const Transmission* sent);

    std::vector<const Event*> m_signals;
    std::vector<Entry> m_entries;
    std::vector<BandInterference> m_bands;
    std::vector<Ptr<const SpectrumValue>> m_matched; ///< emissions that have been given to a signal
    uint64_t m_version{0};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_HEARD_INTERFERENCE_IMPL_H
