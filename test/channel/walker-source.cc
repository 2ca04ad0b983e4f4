// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/channel-catalogue.h"

namespace ns3::codedofdm
{

namespace
{

/** A direct path, and an echo as strong from someone who walks towards the receiver. */
class WalkerSource : public ChannelSource
{
  public:
    void Draw(Random& random, std::vector<Complex>& draw) const override
    {
        for (Complex& gain : draw)
        {
            gain = std::sqrt(0.5F) * Phasor(random.GetUniform());
        }
    }

    bool IsVarying() const override
    {
        return true;
    }

    void GetGains(const std::vector<Complex>& draw,
                  double dopplerCycles,
                  Complex* gains) const override
    {
        gains[0] = draw[0];
        gains[1] = draw[1] * Phasor(dopplerCycles);
    }
};

DelayProfile
MakeWalker(const std::string& name, double /* sampleRateHz */)
{
    return {name, {{0, 0.5}, {2e-9, 0.5}}, std::make_shared<WalkerSource>()};
}

const bool WALKER_REGISTERED = RegisterChannel({"walker", "", MakeWalker});

} // namespace

} // namespace ns3::codedofdm
