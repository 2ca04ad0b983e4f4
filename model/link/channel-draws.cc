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
      m_radio(spec.GetRadio()),
      m_spacingsPerPpm(1e-6 * m_radio.carrierHz * spec.GetFormat().fftSize /
                       spec.GetFormat().sampleRateHz),
      m_fading(MakeProcess(spec))
{
}

FrameChannel
ChannelDraws::Draw(double snr, Random& random)
{
    m_fading.Redraw(random);
    double ppm = m_radio.offsetPpm;
    for (int end = 0; end < 2 && m_radio.tolerancePpm > 0; ++end)
    {
        ppm += m_radio.tolerancePpm * (2 * random.GetUniform() - 1);
    }
    return {&m_fading, 0, m_dopplerHz, m_cfo + ppm * m_spacingsPerPpm, snr, m_radio.clockPpm + ppm};
}

} // namespace ns3::codedofdm
