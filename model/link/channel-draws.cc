// SPDX-License-Identifier: GPL-2.0-only

#include "channel-draws.h"

namespace ns3::codedofdm
{
namespace
{

FadingProcess
MakeProcess(const LinkSpec& spec)
{
    Random unused(0);
    using Kind = FadingProcess::Kind;
    return {spec.GetProfile(), spec.GetDopplerHz() > 0 ? Kind::GAUSSIAN : Kind::FROZEN, unused};
}

} // namespace

ChannelDraws::ChannelDraws(const LinkSpec& spec)
    : m_dopplerHz(spec.GetDopplerHz()),
      m_cfo(spec.GetOptions().cfo),
      m_fading(MakeProcess(spec))
{
}

FrameChannel
ChannelDraws::Draw(double snr, Random& random)
{
    m_fading.Redraw(random);
    return {&m_fading, 0, m_dopplerHz, m_cfo, snr};
}

} // namespace ns3::codedofdm
