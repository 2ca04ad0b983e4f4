// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CHANNEL_TRACE_IMPL_H
#define CODED_OFDM_CHANNEL_TRACE_IMPL_H

#include "trace-file-impl.h"

#include "ns3/delay-profile.h"
#include "ns3/ofdm-numerology.h"

#include <mutex>

namespace ns3::codedofdm
{

/** A trace's records, as taps at delays that they all share. */
struct TraceTaps
{
    /** The channel from one node to another at one time. */
    struct Record
    {
        EndPair nodes;
        double timeS; ///< from the trace's first
        EndPair antennas;
        /** Its first pair of antennas, among all records'. The receive antenna counts faster. */
        size_t firstPair;
    };

    /** Sorts the file's rows. */
    TraceTaps(InputFile source, TraceFile& trace, double sampleRateHz);

    InputFile file;
    bool hasNodes;
    std::string gain;
    bool repeats;
    bool blocksMissing;
    std::vector<Record> records; ///< by nodes, then by time
    std::vector<double> delaysS;
    std::vector<Complex> taps; ///< pair after pair, with a mean sum of powers of one
    double level{1};           ///< the power by which they were divided
    std::pair<double, double> bandHz{-HUGE_VAL, HUGE_VAL};
    std::string digest;
};

/** Replays a trace. The draw of a generator's nth turn is record n, cyclically. */
class ChannelTrace : public ChannelSource
{
  public:
    /** A record, as a channel from a first end to a second. */
    struct View
    {
        size_t record;
        bool isTransposed; ///< the second end is the record's transmitter
    };

    /** \param source PATH[,option=value...] */
    static DelayProfile Read(const std::string& source, double sampleRateHz);
    static DelayProfile MakeProfile(const std::string& name, TraceTaps taps);

    /** Null for a profile that is no trace. */
    static const ChannelTrace* Of(const DelayProfile& profile)
    {
        return dynamic_cast<const ChannelTrace*>(profile.GetSource());
    }

    /** A trace with unit mean power over these subcarriers, and any other profile as it is. */
    static std::shared_ptr<const DelayProfile> Scale(std::shared_ptr<const DelayProfile> profile,
                                                     const Numerology& numerology);

    /**
     * In a network the draws only stand for what its pairs of nodes will see. They are scattered
     * over the whole trace, and run in either direction. Any other profile stays as it is.
     */
    static DelayProfile ForNetwork(const DelayProfile& profile);

    void Draw(Random& random, std::vector<Complex>& draw) const override;

    bool IsForNetwork() const
    {
        return m_isForNetwork;
    }

    /** Refuses antennas that some record lacks, or in a network that all do. */
    void CheckAntennas(EndPair antennas) const;
    /** The record of this turn, or the next that has these antennas, if need be transposed. */
    View GetTurn(uint64_t turn, EndPair antennas) const;
    /** What holds between two nodes at this time, from the first; unset where they are blocked. */
    std::optional<View> Find(EndPair nodes, EndPair antennas, double timeS) const;
    /** \param antenna one of the first end, and one of the second */
    void GetTaps(View view, EndPair antenna, Complex* gains) const;

    /** The power by which a network multiplies those taps. */
    double GetLevel() const;

    bool ReplacesPathLoss() const
    {
        return GetFile().gain == "absolute";
    }

    /** It differs wherever the draws do. */
    std::string GetDigest() const
    {
        return Concat(GetFile().digest, m_isForNetwork);
    }

    const TraceTaps& GetFile() const
    {
        return m_shared->taps;
    }

  private:
    struct Shared
    {
        TraceTaps taps;
        std::mutex mutex{};
        std::map<std::vector<double>, double> meanPowers{}; ///< by the subcarriers' frequencies
    };

    void CheckAntennas(const TraceTaps::Record& record, EndPair antennas, bool mayTranspose) const;

    std::shared_ptr<Shared> m_shared;
    bool m_isForNetwork{false};
    double m_meanPower{1}; ///< by which the taps are divided
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CHANNEL_TRACE_IMPL_H
