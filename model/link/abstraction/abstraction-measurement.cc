// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/abstraction-measurement.h"

#include "../../base/root-finder-impl.h"
#include "../../base/value-checks-impl.h"
#include "../ordered-frames-impl.h"
#include "prediction-audit-impl.h"

#include "ns3/rate-interval.h"
#include "ns3/waveform-link.h"

namespace ns3::codedofdm
{

namespace
{

/** The predictor of one thread, with a modem for the frames that it cannot tell. */
struct PredictedLink
{
    /** A link's curve is read more closely than a network's, so its classes get more frames. */
    static constexpr size_t EFFORT = 4;

    explicit PredictedLink(const LinkSpec& link)
        : spec(link),
          abstraction(link, EFFORT)
    {
    }

    bool IsInDoubt(const Forecast& forecast)
    {
        // On one fixed channel a prediction would be nothing but the fitted curve.
        constexpr double MOST_DOUBT_DB = 0.25;
        const bool isFitted = spec.GetProfile()->IsFixed() &&
                              !(spec.GetRadio().IsIdeal() && abstraction.GetIdeal().IsExact());
        return forecast.doubt > 1e-4 && (isFitted || forecast.doubtDb > MOST_DOUBT_DB);
    }

    bool IsLost(const FrameChannel& channel, size_t frameBytes, Random& random)
    {
        return (modem ? *modem : modem.emplace(spec)).Send(channel, frameBytes, random).bits > 0;
    }

    LinkSpec spec;
    AbstractionLink abstraction;
    std::optional<WaveformLink> modem{};
};

constexpr double LOWEST_DB = -20;
constexpr double HIGHEST_DB = 60;
/** The abstraction's curve is taken at these offsets from the SNR of the comparison. */
constexpr std::array<double, 5> OFFSETS_DB{-2, -0.7, 0, 0.7, 2};
constexpr size_t MIDDLE = 2;
constexpr double LEAST_SENT_SHARE = 1.0 / 32;

using LocalCurve = std::array<double, OFFSETS_DB.size()>;

/** The offset at which the curve, straight between its points in log PER, has this PER. */
double
FindOffsetDb(const LocalCurve& curve, double per)
{
    size_t after = 1;
    while (after + 1 < curve.size() && curve[after] > per)
    {
        ++after;
    }
    const auto log = [](double value) { return std::log(std::max(value, 1e-12)); };
    const double fall = std::max(1e-6, log(curve[after - 1]) - log(curve[after]));
    return OFFSETS_DB[after - 1] +
           (OFFSETS_DB[after] - OFFSETS_DB[after - 1]) * (log(curve[after - 1]) - log(per)) / fall;
}

class Comparison
{
  public:
    Comparison(const LinkSpec& spec, const MeasureOptions& options)
        : m_options(options),
          m_link(spec),
          m_draws(spec)
    {
    }

    double FindSnrDb(double per, uint64_t draws)
    {
        std::vector<uint64_t> open(draws);
        std::generate(open.begin(), open.end(), [next = uint64_t{0}]() mutable { return next++; });
        return FindCrossing(LOWEST_DB, HIGHEST_DB, 0.05, [&](double snrDb) {
            double sum = 0;
            std::vector<uint64_t> stillOpen;
            for (const uint64_t frame : open)
            {
                Random random(m_options.seed, frame);
                const double estimate = Predict(m_draws.Draw(1, random), snrDb).per;
                sum += estimate;
                if (estimate > 1e-4 * per)
                {
                    stillOpen.push_back(frame);
                }
            }
            const bool isAbove = sum > per * static_cast<double>(draws);
            if (isAbove)
            {
                open.swap(stillOpen);
            }
            return !isAbove;
        });
    }

    AbstractionCheck Compare(double snrDb, uint64_t draws)
    {
        const auto count = static_cast<double>(draws);
        LocalCurve curve{};
        double excess = 0;
        double sentExcess = 0;
        double sent = 0;
        // One surprise's worth, so that a run without any still has an interval.
        double variance = 1;
        for (uint64_t frame = 0; frame < draws; ++frame)
        {
            Random random(m_options.seed, frame);
            const FrameChannel channel = m_draws.Draw(FromDb(snrDb), random);
            LocalCurve own{};
            for (size_t i = 0; i < own.size() && (i == 0 || own[i - 1] > 1e-9); ++i)
            {
                own[i] = Predict(channel, snrDb + OFFSETS_DB[i]).per;
                curve[i] += own[i] / count;
            }
            const double share = std::clamp(10 * std::sqrt(own[0]), LEAST_SENT_SHARE, 1.0);
            if (m_link.IsInDoubt(Predict(channel, snrDb)))
            {
                sentExcess +=
                    (m_link.IsLost(channel, m_options.frameBytes, random) ? 1 : 0) - own[MIDDLE];
                ++sent;
            }
            else if (Random(m_options.seed, frame, 1).GetUniform() < share)
            {
                const bool lost = m_link.IsLost(channel, m_options.frameBytes, random);
                const double surprise = ((lost ? 1 : 0) - own[MIDDLE]) / share;
                excess += surprise;
                variance += surprise * surprise;
            }
        }
        const double scale = 1 + sentExcess / count / (curve[MIDDLE] + 1e-300);
        std::for_each(curve.begin(), curve.end(), [scale](double& per) { per *= scale; });
        const double per = curve[MIDDLE] + excess / count;
        const double margin = 1.96 * std::sqrt(variance) / count;
        return {snrDb,
                curve[MIDDLE],
                std::clamp(per, 0.0, 1.0),
                std::clamp(per - margin, 0.0, 1.0),
                std::clamp(per + margin, 0.0, 1.0),
                curve.front() < 1.1 * curve.back(),
                FindOffsetDb(curve, per),
                FindOffsetDb(curve, per + margin),
                FindOffsetDb(curve, per - margin),
                sent / count};
    }

  private:
    Forecast Predict(FrameChannel channel, double snrDb)
    {
        channel.snr = FromDb(snrDb);
        return m_link.abstraction.Predict(channel, {m_options.frameBytes});
    }

    MeasureOptions m_options;
    PredictedLink m_link;
    ChannelDraws m_draws;
};

} // namespace

AbstractionCheck
CheckAbstraction(const LinkSpec& spec, double per, const MeasureOptions& options)
{
    constexpr double MAX_DRAWS = 1e8;
    RequireSetting(per > 0 && per <= 0.5,
                   "per",
                   per,
                   "out of range",
                   "allowed: above 0, up to 0.5");
    const double draws = std::ceil(static_cast<double>(options.minErrors) / per);
    RequireThat(draws >= 1 && draws <= MAX_DRAWS,
                "{minErrors=} at {per=} asks for {} draws; allowed: 1 to {}",
                options.minErrors,
                per,
                draws,
                MAX_DRAWS);
    Comparison comparison(spec, options);
    const auto count = static_cast<uint64_t>(draws);
    return comparison.Compare(comparison.FindSnrDb(per, DivideRoundingUp(count, 4)), count);
}

CurvePoint
MeasureAbstractionPoint(const LinkSpec& spec, double snrDb, const MeasureOptions& options)
{
    constexpr double AUDITED_SHARE = 1.0 / 64;

    struct Verdict
    {
        Forecast forecast;
        std::optional<bool> isLost;
        bool isAudit;
    };

    CheckMeasurement(snrDb, options);

    bool isFixed = spec.GetProfile()->IsFixed() && spec.GetRadio().IsIdeal();
    FrameMean pers;
    PredictionAudit audit;
    AuditCount doubted;
    OrderedFrames<Verdict>::Run(
        options,
        16,
        [&] {
            return [&,
                    link = std::make_shared<PredictedLink>(spec),
                    draws = std::make_shared<ChannelDraws>(spec)](uint64_t frame) {
                Random random(options.seed, frame);
                const FrameChannel channel = draws->Draw(FromDb(snrDb), random);
                Verdict verdict{link->abstraction.Predict(channel, {options.frameBytes}),
                                {},
                                false};
                verdict.isAudit = !link->IsInDoubt(verdict.forecast);
                if (!verdict.isAudit || Random(options.seed, frame, 1).GetUniform() < AUDITED_SHARE)
                {
                    verdict.isLost = link->IsLost(channel, options.frameBytes, random);
                }
                return verdict;
            };
        },
        [&](const Verdict& verdict) {
            const auto& [forecast, isLost, isAudit] = verdict;
            pers.Add(isAudit ? forecast.per : isLost == true ? 1 : 0);
            if (isLost)
            {
                isAudit ? audit.Add(forecast, *isLost)
                        : void(doubted += {1, *isLost ? 1U : 0U, forecast.per});
            }
            isFixed = isFixed && isAudit;
            return !isFixed && pers.GetSum() < static_cast<double>(options.minErrors);
        });

    CurvePoint point;
    point.snrDb = snrDb;
    point.ebn0Db = snrDb + spec.GetEbN0OffsetDb();
    point.per = pers.GetSum() / static_cast<double>(pers.GetFrames());
    if (audit.Disagrees(0))
    {
        const CurvePoint sent = MeasureWaveformPoint(spec, snrDb, options);
        std::tie(point.per, point.perLow, point.perHigh, point.frames) =
            std::tie(sent.per, sent.perLow, sent.perHigh, sent.frames);
    }
    else if (!isFixed)
    {
        const RateInterval interval = pers.GetInterval(1);
        point.perLow = interval.low;
        point.perHigh = interval.high;
        point.frames = pers.GetFrames();
    }
    point.audit = doubted += audit.GetCount();
    return point;
}

} // namespace ns3::codedofdm
