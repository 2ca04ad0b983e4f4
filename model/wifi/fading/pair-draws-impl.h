// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PAIR_DRAWS_IMPL_H
#define CODED_OFDM_PAIR_DRAWS_IMPL_H

#include "../mode/mode-link-impl.h"
#include "given-channels-impl.h"

#include <map>

namespace ns3::codedofdm
{

/** The antennas of the node with the lower id, then those of the other. */
using PairAntennas = std::array<uint32_t, 2>;

/** One AntennaChannel that is drawn anew for whichever pair asks. */
struct SharedChannel
{
    PairAntennas antennas;
    double offsetHz;
    AntennaChannel channel;
    std::optional<std::pair<uint64_t, uint64_t>> drawnFor{}; ///< a moment's ids and draw
};

/** A band whose gain has been asked for. */
struct PairBand
{
    SharedChannel& shared;
    uint32_t widthMhz;
    BandMeter& meter;
};

/**
 * The channels of all pairs of nodes on one profile. A moving one is a few random words a path,
 * which are quicker to draw again than to fetch from memory, so none is stored.
 */
class PairDraws
{
  public:
    using Moment = PairFadingLossModel::Moment;

    /** Refuses a correlation that the profile cannot have. */
    PairDraws(std::shared_ptr<const DelayProfile> profile, std::string correlation);

    const std::shared_ptr<const DelayProfile>& GetProfile() const
    {
        return m_profile;
    }

    bool IsVarying() const
    {
        return m_isVarying;
    }

    /** Only the first call counts, which reads the seed and the run too. */
    void SetStream(int64_t stream)
    {
        m_key = m_key ? *m_key : GetRunKey(stream);
    }

    /** Valid until the next call. */
    const AntennaChannel& Get(const Moment& moment, PairAntennas antennas, double offsetHz);

    PairBand& GetBand(PairAntennas antennas, double offsetHz, uint32_t widthMhz);
    double GetGain(const Moment& moment, PairBand& band);

    size_t GetKeptBytes() const;

  private:
    const AntennaChannel& Keep(const Moment& moment, PairAntennas antennas, double offsetHz);
    SharedChannel& GetShared(PairAntennas antennas, double offsetHz);
    const AntennaChannel& Draw(const Moment& moment, SharedChannel& shared) const;

    std::shared_ptr<const DelayProfile> m_profile;
    std::string m_correlation;
    bool m_isVarying;
    std::optional<uint64_t> m_key;
    std::map<std::pair<PairAntennas, double>, SharedChannel> m_shared;
    std::map<uint32_t, BandMeter> m_meters; ///< by width
    std::map<std::tuple<PairAntennas, double, uint32_t>, PairBand> m_bands;
    PairBand* m_lastBand{nullptr};
    std::map<std::tuple<uint64_t, uint64_t, PairAntennas, double>, AntennaChannel> m_kept;
    std::optional<AntennaChannel> m_given; ///< the last
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PAIR_DRAWS_IMPL_H
