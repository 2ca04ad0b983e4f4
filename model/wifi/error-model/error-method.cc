// SPDX-License-Identifier: GPL-2.0-only

#include "frame-judge-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/log.h"

namespace ns3::codedofdm
{

NS_LOG_COMPONENT_DEFINE("CodedOfdmErrorMethod");

namespace
{

double
GetSuccess(const Stretch& stretch, double per)
{
    return stretch.share == 1 ? 1 - per : std::pow(1 - per, stretch.share);
}

/** The chance of success, where the wideband SINR alone makes it 0 or 1. */
std::optional<double>
FindCertainFate(const FrameJudge& judge,
                ModeLink& link,
                const Arrival& arrival,
                const Stretch& stretch)
{
    // Only of a link that fills the band over which the gain was measured.
    const SymbolFormat& format = link.GetSpec().GetFormat();
    if (stretch.interference || format.sampleRateHz != 1e6 * arrival.band.widthMhz ||
        link.GetSpec().GetOptions().ru)
    {
        return std::nullopt;
    }
    // By the stretch's end the amplitude has hardly moved by more than three deviations.
    const PairFadingLossModel::Moment& pair = arrival.channel.value();
    const double endS =
        stretch.frameStartS + 8 * static_cast<double>(stretch.frameBytes) / link.GetDataRateBps();
    const double drift = 3 * PI * pair.dopplerHz * endS / std::sqrt(pair.gain);
    const double snr = judge.GetOwnSnr(link, stretch.snr);

    // No channel does better than AWGN of its power, on which not even each 32 bytes get through.
    constexpr double LONG_BYTES = 500;
    if (stretch.share * static_cast<double>(stretch.frameBytes) >= LONG_BYTES &&
        snr * (1 + drift) * (1 + drift) * format.txAntennas * format.rxAntennas <
            0.7 * link.GetWaterfall().first * format.streams)
    {
        return 0;
    }
    if (drift >= 1 || arrival.offsetHz != 0 || judge.GetSettings().cfo != 0 ||
        snr < link.GetWaterfall().second)
    {
        return std::nullopt;
    }
    const double turn = PI * pair.dopplerHz * format.fftSize / format.sampleRateHz;
    return (1 - drift) * (1 - drift) / (1 / snr + turn * turn / 6 / pair.gain) >= link.GetSafeSnr()
               ? std::optional(1.0)
               : std::nullopt;
}

class MeanSnrMethod : public ErrorMethod
{
  public:
    bool FollowsChannel() const final
    {
        return false;
    }

    double Judge(FrameJudge& judge,
                 ModeLink& link,
                 const Arrival& /* arrival */,
                 const Stretch& stretch) const final
    {
        return GetSuccess(stretch,
                          (link.*GetMeanCurve())(ToDb(judge.GetOwnSnr(link, stretch.snr)),
                                                 stretch.frameBytes,
                                                 stretch.isData));
    }

    ModeLink::Threshold GetThreshold(ModeLink& link,
                                     double /* cfo */,
                                     double /* dopplerHz */,
                                     bool isData) const final
    {
        return link.GetMeanThreshold(GetMeanCurve(), isData);
    }
};

class TableMethod : public MeanSnrMethod
{
    bool ReadsTable() const override
    {
        return true;
    }
};

class ClosedFormMethod : public MeanSnrMethod
{
    void Check(ModeLink& link) const override
    {
        link.GetClosedForm();
    }

    void CheckAntennas() const override
    {
        Refuse("errorModel",
               "closed-form",
               "has no formula for several antennas on a channel that fades",
               "allowed with them: table, fading, waveform");
    }

    ModeLink::MeanCurve GetMeanCurve() const override
    {
        return &ModeLink::GetFormulaPer;
    }
};

class WaveformMethod : public ErrorMethod
{
  public:
    bool FollowsChannel() const final
    {
        return true;
    }

    double Judge(FrameJudge& judge,
                 ModeLink& link,
                 const Arrival& arrival,
                 const Stretch& stretch) const override
    {
        return judge.Send(link, arrival, stretch) ? 1 : 0;
    }

    ModeLink::Threshold GetThreshold(ModeLink& link,
                                     double cfo,
                                     double dopplerHz,
                                     bool isData) const final
    {
        return link.GetFadedThreshold(cfo, dopplerHz, isData);
    }

    const ErrorMethod& GetPredictor() const override
    {
        return GetErrorMethod("fading");
    }
};

/** Gives the cheapest verdict that is known to be right: certain, predicted or sent. */
class FadingMethod : public WaveformMethod
{
    double Judge(FrameJudge& judge,
                 ModeLink& link,
                 const Arrival& arrival,
                 const Stretch& stretch) const override
    {
        if (link.HasSinrs())
        {
            if (const auto success = FindCertainFate(judge, link, arrival, stretch))
            {
                NS_LOG_DEBUG("certain: success " << *success);
                return *success;
            }
            const FrameFate fate = link.GetFate(judge.GetPart(link, arrival, stretch));
            if (!fate.isInDoubt || !stretch.isWanted)
            {
                NS_LOG_DEBUG("predicted: PER " << fate.per);
                return GetSuccess(stretch, fate.per);
            }
        }
        NS_LOG_DEBUG("sent: " << (link.HasSinrs() ? "the prediction is in doubt" : "no SINRs"));
        return WaveformMethod::Judge(judge, link, arrival, stretch);
    }

    bool UsesSinrs(ModeLink& link) const override
    {
        return link.HasSinrs();
    }

    const ErrorMethod& GetPredictor() const override
    {
        return *this;
    }
};

} // namespace

const ErrorMethod&
GetErrorMethod(const std::string& name)
{
    struct Entry
    {
        std::string name;
        std::shared_ptr<const ErrorMethod> method;
    };

    static const std::vector<Entry> entries{{"closed-form", std::make_shared<ClosedFormMethod>()},
                                            {"table", std::make_shared<TableMethod>()},
                                            {"fading", std::make_shared<FadingMethod>()},
                                            {"waveform", std::make_shared<WaveformMethod>()}};
    return *FindByName(entries, name, "errorModel").method;
}

} // namespace ns3::codedofdm
