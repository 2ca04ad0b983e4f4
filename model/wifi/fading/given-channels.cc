// SPDX-License-Identifier: GPL-2.0-only

#include "given-channels-impl.h"

namespace ns3::codedofdm
{
namespace
{

/** Its draw only says which pair of antennas it is: AntennaChannel draws them in turn. */
class GivenSource : public ChannelSource
{
  public:
    GivenSource(std::shared_ptr<const GivenPaths> paths, uint32_t firstAntennas)
        : m_paths(std::move(paths)),
          m_firstAntennas(firstAntennas)
    {
    }

    void Draw(Random& random, std::vector<Complex>& draw) const override
    {
        draw.front() = static_cast<float>(random.TakeTurn());
    }

    bool IsVarying() const override
    {
        return m_paths->dopplerHz > 0;
    }

    void GetGains(const std::vector<Complex>& draw,
                  double dopplerCycles,
                  Complex* gains) const override
    {
        const auto pair = static_cast<uint32_t>(draw.front().real());
        std::fill_n(gains, draw.size(), Complex());
        m_paths->addGains({pair % m_firstAntennas, pair / m_firstAntennas},
                          dopplerCycles,
                          gains,
                          draw.size());
    }

  private:
    std::shared_ptr<const GivenPaths> m_paths;
    uint32_t m_firstAntennas;
};

} // namespace

GivenChannels
GetTraceChannels(const std::shared_ptr<const DelayProfile>& profile)
{
    if (!ChannelTrace::Of(*profile))
    {
        return {};
    }
    const std::shared_ptr<const ChannelTrace> trace(profile, ChannelTrace::Of(*profile));
    return [trace](const PairQuestion& pair) {
        const auto fromSender = [&pair](EndPair ends) {
            return pair.isReversed ? EndPair{ends[1], ends[0]} : ends;
        };
        auto view = trace->Find(fromSender(pair.ids), fromSender(pair.antennas), pair.timeS);
        if (view)
        {
            view->isTransposed = view->isTransposed != pair.isReversed;
        }
        const auto add = [trace, view](EndPair antenna, double, Complex* taps, size_t) {
            if (view)
            {
                trace->GetTaps(*view, antenna, taps);
            }
        };
        return std::make_shared<const GivenPaths>(
            GivenPaths{add, pair.antennas, view ? view->record : 0, trace->GetLevel()});
    };
}

std::shared_ptr<const DelayProfile>
GetGridProfile(const std::string& name, double stepS, size_t taps, double spreadS)
{
    std::vector<ChannelPath> paths;
    for (size_t tap = 0; tap < taps; ++tap)
    {
        const double delayS = static_cast<double>(tap) * stepS;
        paths.push_back({delayS, std::exp(-delayS / spreadS) + 1e-12});
    }
    return std::make_shared<const DelayProfile>(name, std::move(paths));
}

AntennaChannel
MakeGivenChannel(const DelayProfile& profile,
                 std::shared_ptr<const GivenPaths> paths,
                 EndPair antennas,
                 double offsetHz)
{
    Require(antennas[0] <= paths->antennas[0] && antennas[1] <= paths->antennas[1],
            "a frame has more antennas than its nodes had when their channel was measured");
    const auto own = std::make_shared<const DelayProfile>(
        profile.GetName(),
        profile.GetPaths(),
        std::make_shared<const GivenSource>(std::move(paths), antennas[0]));
    Random turns(0);
    AntennaChannel channel(own,
                           FadingProcess::Kind::ERGODIC,
                           std::make_shared<const AntennaCorrelation>("0", *own, antennas),
                           turns);
    channel.SetCarrierOffset(offsetHz);
    return channel;
}

} // namespace ns3::codedofdm
