// SPDX-License-Identifier: GPL-2.0-only

#include "channel-draws.h"

#include "ns3/tone-response.h"

#include <numeric>

namespace ns3::codedofdm
{
namespace
{

FadingProcess::Kind
GetKind(const LinkSpec& spec)
{
    return spec.GetDopplerHz() > 0 ? FadingProcess::Kind::GAUSSIAN : FadingProcess::Kind::FROZEN;
}

FadingProcess
MakeProcess(const LinkSpec& spec, FadingProcess::Kind kind)
{
    Random unused(0);
    return {spec.GetProfile(), kind, unused};
}

std::vector<int>
GetAllTones(uint32_t fftSize)
{
    std::vector<int> tones(fftSize);
    std::iota(tones.begin(), tones.end(), -static_cast<int>(fftSize / 2));
    return tones;
}

} // namespace

struct ChannelDraws::Interferer
{
    explicit Interferer(const LinkSpec& spec)
        : format(spec.GetFormat()),
          fading(MakeProcess(spec, FadingProcess::Kind::FROZEN)),
          response(GetAllTones(format.fftSize),
                   format.fftSize,
                   spec.GetProfile()->GetDelaysSamples(format.sampleRateHz))
    {
        const RadioSetup& radio = spec.GetRadio();
        const double spacingHz = format.sampleRateHz / format.fftSize;
        for (const int tone : GetAllTones(format.fftSize))
        {
            const double cover = std::min(tone + 0.5, radio.interfererHz.second / spacingHz) -
                                 std::max(tone - 0.5, radio.interfererHz.first / spacingHz);
            spectrum.push_back(static_cast<float>(std::max(cover, 0.0) * FromDb(-radio.sirDb)));
        }
    }

    void Draw(Random& random)
    {
        std::vector<Complex> paths(fading.GetProfile().GetPaths().size());
        std::vector<Complex> gains(spectrum.size());
        fading.Redraw(random);
        fading.GetGains(0, paths.data());
        response.Get(paths.data(), gains.data());
        std::vector<float> powers(spectrum.size());
        std::transform(gains.begin(),
                       gains.end(),
                       spectrum.begin(),
                       powers.begin(),
                       [](Complex gain, float sent) { return Power(gain) * sent; });
        drawn.assign(1, {format, std::move(powers)});
    }

    SymbolFormat format;
    FadingProcess fading;
    ToneResponse response;
    std::vector<float> spectrum;
    std::vector<BandInterference> drawn;
};

ChannelDraws::ChannelDraws(const LinkSpec& spec)
    : m_dopplerHz(spec.GetDopplerHz()),
      m_cfo(spec.GetOptions().cfo),
      m_radio(spec.GetRadio()),
      m_spacingsPerPpm(1e-6 * m_radio.carrierHz * spec.GetFormat().fftSize /
                       spec.GetFormat().sampleRateHz),
      m_fading(MakeProcess(spec, GetKind(spec))),
      m_interferer(m_radio.values.count("interferer") > 0 ? std::make_shared<Interferer>(spec)
                                                          : nullptr)
{
    if (spec.GetCorrelation())
    {
        Random unused(0);
        m_antennas.emplace(spec.GetProfile(), GetKind(spec), spec.GetCorrelation(), unused);
    }
}

FrameChannel
ChannelDraws::Draw(double snr, Random& random)
{
    m_antennas ? m_antennas->Redraw(random) : m_fading.Redraw(random);
    double ppm = m_radio.offsetPpm;
    for (int end = 0; end < 2 && m_radio.tolerancePpm > 0; ++end)
    {
        ppm += m_radio.tolerancePpm * (2 * random.GetUniform() - 1);
    }
    FrameChannel channel{&m_fading,
                         0,
                         m_dopplerHz,
                         m_cfo + ppm * m_spacingsPerPpm,
                         snr,
                         m_radio.clockPpm + ppm};
    if (m_antennas)
    {
        channel.fading = &m_antennas->GetFirstProcess();
        channel.antennas = &*m_antennas;
    }
    if (m_interferer)
    {
        m_interferer->Draw(random);
        channel.interference = &m_interferer->drawn;
    }
    return channel;
}

} // namespace ns3::codedofdm
