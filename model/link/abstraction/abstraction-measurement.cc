// SPDX-License-Identifier: GPL-2.0-only

// The abstraction as a method of a link: where it applies, and its mean over draws of the channel.

#include "../ordered-frames-impl.h"
#include "abstraction-link.h"

#include "ns3/channel-draws.h"
#include "ns3/link-method.h"
#include "ns3/rate-interval.h"
#include "ns3/waveform-link.h"

namespace ns3::codedofdm
{

std::optional<std::string>
AbstractionLink::FindObstacle(const LinkSpec& spec)
{
    return spec.CorrectsCfo() || !spec.GetRadio().estimator->hasFormulas ||
                   CountSinrs(spec.OnAwgn()) == 0
               ? std::optional("the receiver has no SINR")
               : std::nullopt;
}

CurvePoint
MeasureAbstractionPoint(const LinkSpec& spec, double snrDb, const MeasureOptions& options)
{
    CheckMeasurement(snrDb, options);
    // This measures a missing table on every core, before the threads would wait for it.
    const AbstractionLink first(spec);
    const double snr = FromDb(snrDb);
    bool isFixed = spec.GetProfile()->IsFixed() && spec.GetRadio().values.count("interferer") == 0;
    FrameMean pers;
    OrderedFrames<FrameEstimate>::Run(
        options,
        64,
        [&] {
            return [&,
                    link = std::make_shared<AbstractionLink>(spec),
                    modem = std::make_shared<std::optional<WaveformLink>>(),
                    draws = std::make_shared<ChannelDraws>(spec)](uint64_t frame) {
                Random random(options.seed, frame);
                const FrameChannel channel = draws->Draw(snr, random);
                FrameEstimate estimate = link->Estimate(channel, options.frameBytes);
                if (estimate.isInDoubt)
                {
                    WaveformLink& waveform = *modem ? **modem : modem->emplace(spec);
                    estimate.per =
                        waveform.Send(channel, options.frameBytes, random).bits > 0 ? 1 : 0;
                }
                return estimate;
            };
        },
        [&](const FrameEstimate& estimate) {
            pers.Add(estimate.per);
            isFixed = isFixed && !estimate.isInDoubt;
            return !isFixed && pers.GetSum() < static_cast<double>(options.minErrors);
        });

    CurvePoint point;
    point.snrDb = snrDb;
    point.ebn0Db = snrDb + spec.GetEbN0OffsetDb();
    point.per = pers.GetSum() / static_cast<double>(pers.GetFrames());
    if (!isFixed)
    {
        const RateInterval interval = pers.GetInterval(1);
        point.perLow = interval.low;
        point.perHigh = interval.high;
        point.frames = pers.GetFrames();
    }
    return point;
}

} // namespace ns3::codedofdm
