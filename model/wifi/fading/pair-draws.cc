// SPDX-License-Identifier: GPL-2.0-only

#include "pair-draws-impl.h"

namespace ns3::codedofdm
{

PairDraws::PairDraws(std::shared_ptr<const DelayProfile> profile, std::string correlation)
    : m_profile(std::move(profile)),
      m_correlation(std::move(correlation)),
      m_isVarying(m_profile->IsVarying())
{
    const AntennaCorrelation checked(m_correlation, *m_profile, {2, 2});
}

SharedChannel&
PairDraws::GetShared(PairAntennas antennas, double offsetHz)
{
    auto shared = m_shared.find({antennas, offsetHz});
    if (shared == m_shared.end())
    {
        Random unused(0);
        AntennaChannel channel(
            m_profile,
            FadingProcess::Kind::ERGODIC,
            std::make_shared<const AntennaCorrelation>(m_correlation, *m_profile, antennas),
            unused);
        channel.SetCarrierOffset(offsetHz);
        shared = m_shared
                     .emplace(std::pair{antennas, offsetHz},
                              SharedChannel{antennas, offsetHz, std::move(channel)})
                     .first;
    }
    return shared->second;
}

const AntennaChannel&
PairDraws::Draw(const Moment& moment, SharedChannel& shared) const
{
    if (const std::pair wanted{moment.ids, moment.draw}; shared.drawnFor != wanted)
    {
        shared.drawnFor = wanted;
        Random random(m_key.value(), moment.ids, moment.draw);
        shared.channel.Redraw(random);
    }
    shared.channel.SetClocks(moment.isAtRest, moment.otherCycles);
    return shared.channel;
}

const AntennaChannel&
PairDraws::Get(const Moment& moment, PairAntennas antennas, double offsetHz)
{
    if (moment.given)
    {
        return m_given.emplace(
            MakeGivenChannel(*m_profile, moment.given, antennas, offsetHz - moment.centreOffsetHz));
    }
    // A source may take long to draw. One whose draws move is drawn anew, to get the pair's clocks.
    return m_profile->GetSource() && !m_isVarying ? Keep(moment, antennas, offsetHz)
                                                  : Draw(moment, GetShared(antennas, offsetHz));
}

const AntennaChannel&
PairDraws::Keep(const Moment& moment, PairAntennas antennas, double offsetHz)
{
    const std::tuple key{moment.ids, moment.draw, antennas, offsetHz};
    const auto kept = m_kept.find(key);
    return kept != m_kept.end()
               ? kept->second
               : m_kept.emplace(key, Draw(moment, GetShared(antennas, offsetHz))).first->second;
}

PairBand&
PairDraws::GetBand(PairAntennas antennas, double offsetHz, uint32_t widthMhz)
{
    if (m_lastBand == nullptr || m_lastBand->widthMhz != widthMhz ||
        m_lastBand->shared.offsetHz != offsetHz || m_lastBand->shared.antennas != antennas)
    {
        BandMeter& meter = m_meters.try_emplace(widthMhz, *m_profile, widthMhz).first->second;
        m_lastBand = &m_bands
                          .try_emplace({antennas, offsetHz, widthMhz},
                                       PairBand{GetShared(antennas, offsetHz), widthMhz, meter})
                          .first->second;
    }
    return *m_lastBand;
}

double
PairDraws::GetGain(const Moment& moment, PairBand& band)
{
    SharedChannel& shared = band.shared;
    return band.meter.GetGain(moment.given || m_profile->GetSource()
                                  ? Get(moment, shared.antennas, shared.offsetHz)
                                  : Draw(moment, shared),
                              moment.cycles);
}

size_t
PairDraws::GetKeptBytes() const
{
    size_t bytes = 0;
    for (const auto& [key, channel] : m_kept)
    {
        bytes += channel.GetStateBytes();
    }
    return bytes;
}

} // namespace ns3::codedofdm
