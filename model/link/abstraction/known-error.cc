// SPDX-License-Identifier: GPL-2.0-only

#include "known-error-impl.h"
#include "radio-model-impl.h"

#include "ns3/transmitter-quality.h"

namespace ns3::codedofdm
{

namespace
{

/** Of the channel's mean power, that which comes after the training's prefix. */
double
GetLateShare(const LinkSpec& spec)
{
    const Numerology& numerology = spec.GetNumerology();
    const double prefixS =
        std::max(numerology.guardSamples, numerology.fftSize / numerology.GetRules().guardDivisor) /
        numerology.sampleRateHz;
    double share = 0;
    for (const auto& path : spec.GetProfile()->GetPaths())
    {
        share += path.delayS > prefixS ? path.fadingPower + path.fixedPower : 0;
    }
    return share;
}

} // namespace

KnownError::KnownError(const LinkSpec& spec)
    : m_spec(spec),
      m_detectsJointly(GetCopies(*spec.OnAwgn().CreateScheme()).empty()),
      m_distortion(spec.GetRadio().IsIdeal() ? 0 : FromDb(GetTransmitterQuality(spec)->evmDb))
{
    // The rule for a scheme that sends whole words holds for the code without puncturing.
    const bool sendsWords = spec.GetFormat().bitsPerLabel != spec.GetConstellation().GetBits();
    if (sendsWords && spec.GetFec().family == FecFamily::BCC && spec.GetFec().GetRate() > 0.5)
    {
        m_steadyDb = 3;
    }
    if (spec.GetProfile()->GetPaths().size() > 1)
    {
        m_steadyDb += GetSchemeInfo(spec.GetOptions().scheme).echoErrorDb;
    }
    // A receiver finds echoes that outlast the training's prefix from its own decisions. The model
    // takes those to be right for a scheme that equalises the echoes, and to be unused for others.
    constexpr double LATE_SHARE = 0.1;
    if (spec.GetRadio().estimator->readsPreamble && GetLateShare(spec) > LATE_SHARE)
    {
        m_steadyDb += spec.GetFormat().Overlaps() ? 15 : 3;
    }
}

double
KnownError::GetDb(const FrameChannel& channel, double endS) const
{
    return m_steadyDb + GetMotionDb(channel, endS) + GetInterferenceDb(channel);
}

double
KnownError::GetMotionDb(const FrameChannel& channel, double endS) const
{
    const EstimatorInfo& estimator = *m_spec.GetRadio().estimator;
    const double radiansASecond = channel.IsVarying() ? 2 * PI * channel.dopplerHz : 0;
    if (estimator.followsChannel)
    {
        // The model takes the tracker's decisions to be right, which they are less often at speed.
        // A block code corrects them late, and then it can lose the channel at any SNR.
        const SymbolFormat& format = m_spec.GetFormat();
        const double radians = radiansASecond * format.fftSize / format.sampleRateHz;
        return m_spec.GetFec().family != FecFamily::BCC && radians > 0.01 ? 60 : 2 + 60 * radians;
    }
    // It takes an old estimate's error for noise, but a joint detector gathers that on a few
    // points.
    const double staleness = std::pow(radiansASecond * endS, 2) / 2;
    return estimator.readsPreamble && m_detectsJointly &&
                   staleness > (1 / channel.snr + m_distortion) / 2
               ? 6
               : 0;
}

double
KnownError::GetInterferenceDb(const FrameChannel& channel) const
{
    for (size_t i = 0; channel.HasInterference() && i < channel.interference->size(); ++i)
    {
        double sum = 0;
        double squares = 0;
        const std::vector<float>& powers = (*channel.interference)[i].GetToneNoise();
        for (const float power : powers)
        {
            sum += power + 1 / channel.snr;
            squares += std::pow(power + 1 / channel.snr, 2);
        }
        // The share of the band that it fills, which Rayleigh fading alone brings down to a half.
        constexpr double NARROW_SHARE = 0.3;
        const bool isNarrow =
            sum * sum < NARROW_SHARE * squares * static_cast<double>(powers.size());
        // A receiver that is not told of it weighs the struck subcarriers as it does the others.
        // One that is told is misjudged only where it is 6 dB above the signal.
        const bool isTold = !m_spec.GetRadio().estimator->readsPreamble;
        if (isNarrow && (!isTold || squares > 4 * sum))
        {
            return isTold ? 2 : 10;
        }
    }
    return 0;
}

} // namespace ns3::codedofdm
