// SPDX-License-Identifier: GPL-2.0-only

#include "../result-cache-impl.h"
#include "modem-loss-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/waveform-link.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace ns3::codedofdm
{

namespace
{

constexpr size_t SEARCH_FRAMES = 12;
constexpr size_t ROUNDS = 3;
constexpr size_t ROUND_FRAMES = 26; ///< on the waterfall, as the rounds before have placed it
constexpr size_t TAIL_FRAMES = 70;  ///< above the waterfall, where a floor would show
constexpr double TAIL_DB = 15;
/** Where a floor shows, these tell one that stays from one that sinks with the noise. */
constexpr size_t FAR_FRAMES = 150;
/** Over the band. */
constexpr double MOST_SNR_DB = 70;
constexpr double BIN_DB = 0.1;

/**
 * A PER of one half at zero. Its shape lies between that of independent errors, as on AWGN, and a
 * symmetric one, as where the loss differs from channel to channel.
 */
double
GetCurve(double widths)
{
    const double root = 1 + (std::sqrt(2.0) - 1) * std::exp(-std::clamp(widths, -30.0, 60.0));
    return 1 - 1 / (root * root);
}

/** A weighted mean and deviation. */
struct Moments
{
    void Add(double value, double weight = 1)
    {
        sums = {sums[0] + weight, sums[1] + weight * value, sums[2] + weight * value * value};
    }

    double GetMean() const
    {
        return sums[1] / sums[0];
    }

    double GetDeviation() const
    {
        return std::sqrt(std::max(0.0, sums[2] / sums[0] - GetMean() * GetMean()));
    }

    std::array<double, 3> sums{1e-300, 0, 0};
};

class Calibration
{
  public:
    Calibration(const LinkSpec& spec, IdealLink& ideal, const FrameClass& frames)
        : m_spec(spec),
          m_ideal(ideal),
          m_class(frames),
          m_modem(spec),
          m_draws(Prepare(spec, frames))
    {
        // An estimate ages over a short aggregate at a high speed as over a long one at a low.
        constexpr size_t AGEING_SYMBOLS = 16;
        const bool isAggregate = frames.staleShare > 0 && spec.GetNumerology().GetRules().HasMcs();
        m_mpdus = isAggregate ? std::clamp<size_t>(
                                    DivideRoundingUp(AGEING_SYMBOLS, spec.GetSymbols(frames.bytes)),
                                    2,
                                    8)
                              : 1;
    }

    ModemLoss Run(size_t effort)
    {
        // Steps grow until the outcome first changes, and then they shrink.
        bool wasLost = Send(m_loss.lossDb = 1);
        bool hasTurned = false;
        double stepDb = 1;
        for (size_t i = 1; i < SEARCH_FRAMES; ++i)
        {
            m_loss.lossDb =
                std::clamp(m_loss.lossDb + (wasLost ? stepDb : -stepDb), -30.0, MOST_SNR_DB);
            const bool isLost = Send(m_loss.lossDb);
            hasTurned = hasTurned || isLost != wasLost;
            stepDb *= !hasTurned ? 1.5 : isLost != wasLost ? 0.7 : 1;
            wasLost = isLost;
        }
        for (size_t round = 0; round < ROUNDS; ++round)
        {
            Fit();
            SendBetween(ROUND_FRAMES * effort, -1.5 * m_loss.widthDb, 3 * m_loss.widthDb);
        }
        m_loss.gapDb = m_gapsDb.GetMean();
        m_loss.gapDeviationDb = m_gapsDb.GetDeviation();
        Fit();
        SendBetween(TAIL_FRAMES * effort, 4 * m_loss.widthDb, 4 * m_loss.widthDb + TAIL_DB);
        Fit();
        m_loss.farFloor = m_loss.floor > 0 ? MeasureFarFloor(FAR_FRAMES * effort) : 0;
        Moments ceilingsDb;
        for (uint64_t draw = 0; draw < 8; ++draw)
        {
            Random random(0, draw);
            ceilingsDb.Add(
                m_ideal.Evaluate(m_draws.Draw(FromDb(MOST_SNR_DB), random), {m_class.bytes}).snrDb);
        }
        m_loss.ceilingDb = ceilingsDb.GetMean();
        m_loss.frameS = m_ideal.GetAgeS(m_mpdus * m_class.bytes);
        return m_loss;
    }

  private:
    /** The link whose draws have the class's motion. */
    static LinkSpec Prepare(const LinkSpec& spec, const FrameClass& frames)
    {
        LinkOptions options = spec.GetOptions();
        options.doppler = frames.staleShare > 0 ? 1 : frames.dopplerHz;
        options.radio.erase("interferer");
        options.radio.erase("sir");
        return LinkSpec(options);
    }

    void SendBetween(size_t frames, double lowDb, double highDb)
    {
        for (size_t i = 0; i < frames; ++i)
        {
            Send(m_loss.lossDb + lowDb +
                 (highDb - lowDb) * (static_cast<double>(i) + 0.5) / static_cast<double>(frames));
        }
    }

    double MeasureFarFloor(size_t frames)
    {
        constexpr double PLENTY_LOST = 15;
        const double tailEndDb = 4 * m_loss.widthDb + TAIL_DB;
        m_counts.clear();
        Moments lost;
        for (size_t i = 0;
             i < frames && lost.sums[1] < PLENTY_LOST * static_cast<double>(frames) / FAR_FRAMES;
             ++i)
        {
            Send(m_loss.lossDb + tailEndDb + 5);
            // Echoes may keep a draw from such a margin.
            for (const auto& [bin, counts] : std::exchange(m_counts, {}))
            {
                if (static_cast<double>(bin) * BIN_DB > m_loss.lossDb + tailEndDb - TAIL_DB / 2)
                {
                    lost.Add(0, counts[0]);
                    lost.Add(1, counts[1]);
                }
            }
        }
        return lost.sums[0] < PLENTY_LOST ? m_loss.floor : lost.GetMean();
    }

    /** Sets the noise, and for an ageing class the Doppler, that give a part this IdealState. */
    void Aim(FrameChannel& channel, const FramePart& part, double targetDb)
    {
        const SymbolFormat& format = m_spec.GetFormat();
        const double gain = m_ideal.MeasureGain(channel);
        const double share = m_class.staleShare;
        double snrDb = targetDb + m_gapsDb.GetMean();
        // The mean change of a channel is (2 pi f t)^2 / 2. This is the draw's own over that.
        double changeFactor = 1;
        for (int turn = 0;; ++turn)
        {
            snrDb = std::clamp(snrDb, -MOST_SNR_DB, MOST_SNR_DB);
            channel.snr = FromDb(snrDb) / gain / (1 - share);
            if (share > 0)
            {
                const double change = share * gain / FromDb(snrDb) / changeFactor;
                channel.dopplerHz =
                    std::min(std::sqrt(2 * change) / (2 * PI * m_ideal.GetAgeS(part.endByte)),
                             0.1 * format.sampleRateHz / format.fftSize);
            }
            const IdealState state = m_ideal.Evaluate(channel, part);
            if (turn == 3 || (std::abs(state.snrDb - targetDb) < 0.3 &&
                              std::abs(state.staleShare - share) < 0.1))
            {
                m_gapsDb.Add(std::min(snrDb - state.snrDb, 20.0));
                m_loss.mostGapDb = std::max(m_loss.mostGapDb, snrDb - state.snrDb);
                return;
            }
            const auto getOdds = [](double part) { return (part + 1e-3) / (1.001 - part); };
            changeFactor *= getOdds(state.staleShare) / getOdds(share);
            snrDb += targetDb - state.snrDb + ToDb((1.001 - state.staleShare) / (1.001 - share));
        }
    }

    /** True when the last MPDU is lost. */
    bool Send(double marginDb)
    {
        const double tolerancePpm = GetTolerancePpm(m_spec.GetFormat().sampleRateHz);
        const size_t bytes = m_class.bytes;
        const FramePart last{m_mpdus * bytes, (m_mpdus - 1) * bytes};
        Random random(0, m_frames++, 1);
        FrameChannel channel = m_draws.Draw(1, random);
        const double ppm = m_class.hasUsualOffset
                               ? 2 * tolerancePpm * (random.GetUniform() - random.GetUniform())
                               : 0;
        channel.cfo = m_class.cfo + ppm * GetCfoPerPpm(m_spec);
        channel.clockPpm = m_class.clockPpm + ppm;
        Aim(channel, last, m_ideal.GetWaterfallDb(last) + marginDb);
        const bool isMissed = (m_class.failure == Failure::IF_FOUND
                                   ? m_modem.SendUntilFound(channel, last.frameBytes, random)
                                   : m_modem.Send(channel, last.frameBytes, random))
                                  .isMissed;
        // The MPDUs of one frame are not independent, so together they count for less.
        const size_t judged = DivideRoundingUp(m_mpdus, 3);
        const double weight = 1 / std::sqrt(static_cast<double>(judged));
        bool isLost = false;
        for (size_t mpdu = m_mpdus - judged; mpdu < m_mpdus; ++mpdu)
        {
            const FramePart part{last.frameBytes, mpdu * bytes, (mpdu + 1) * bytes};
            const double snrDb = m_ideal.Evaluate(channel, part).snrDb;
            isLost = m_class.failure == Failure::MISSED
                         ? isMissed
                         : !m_modem.IsIntact(part.firstByte, part.endByte);
            m_counts[std::lround((snrDb - m_ideal.GetWaterfallDb(part)) / BIN_DB)]
                    [isLost ? 1 : 0] += weight;
            const double per = std::clamp(m_ideal.GetAwgnPer(snrDb, part), 1e-4, 1 - 1e-4);
            m_idealLikelihood += weight * std::log(isLost ? per : 1 - per);
        }
        return isLost;
    }

    /** Takes the posterior's means and deviations, over a grid around the last fit. */
    void Fit()
    {
        constexpr std::array FLOORS{0.0, 0.01, 0.025, 0.06, 0.15, 0.35, 0.7, 0.97};
        constexpr double FLOORLESS_ODDS = 30;
        const double reachDb = 2.5 * m_loss.doubtDb + 0.3 * m_loss.widthDb;
        std::vector<std::array<double, 4>> grid;
        double best = -HUGE_VAL;
        for (int width = 0; width < 14; ++width)
        {
            const double widthDb = 0.08 * std::pow(1.45, width);
            for (int place = -8; place <= 8; ++place)
            {
                const double lossDb = m_loss.lossDb + reachDb * place / 8;
                std::array<float, FLOORS.size()> logs{};
                for (const auto& [bin, counts] : m_counts)
                {
                    const double per =
                        GetCurve((static_cast<double>(bin) * BIN_DB - lossDb) / widthDb);
                    const auto success = static_cast<float>(
                        counts[0] > 0 ? counts[0] * std::log(1 + 1e-9 - per) : 0);
                    for (size_t i = 0; i < FLOORS.size(); ++i)
                    {
                        logs[i] +=
                            success + (counts[1] > 0 ? static_cast<float>(counts[1]) *
                                                           std::log(static_cast<float>(
                                                               1e-9 + per + FLOORS[i] * (1 - per)))
                                                     : 0);
                    }
                }
                for (size_t i = 0; i < FLOORS.size(); ++i)
                {
                    grid.push_back({logs[i] + CountDelivered() * std::log1p(-FLOORS[i]),
                                    lossDb,
                                    widthDb,
                                    FLOORS[i]});
                    best = std::max(best, grid.back()[0]);
                }
            }
        }
        Moments lossesDb;
        Moments widthsDb;
        Moments floors;
        Moments floorless;
        for (const auto& [likelihood, lossDb, widthDb, floor] : grid)
        {
            const double weight = std::exp(likelihood - best) * (floor == 0 ? FLOORLESS_ODDS : 1);
            lossesDb.Add(lossDb, weight);
            widthsDb.Add(widthDb, weight);
            floors.Add(floor, weight);
            floorless.Add(floor == 0 ? 1 : 0, weight);
        }
        const bool hasFloor = floorless.GetMean() < 0.5;
        m_loss.lossDb = lossesDb.GetMean();
        m_loss.widthDb = widthsDb.GetMean();
        m_loss.floor = hasFloor ? floors.GetMean() : 0;
        m_loss.floorDoubt =
            hasFloor ? floors.GetDeviation() + m_loss.floor * (1 - m_loss.floor) / 2 : 0;
        m_loss.doubtDb =
            std::max(std::hypot(lossesDb.GetDeviation(), widthsDb.GetDeviation()), reachDb / 16);
        m_loss.misfit = 2 * (best - m_idealLikelihood);
    }

    double CountDelivered() const
    {
        double delivered = 0;
        for (const auto& [bin, counts] : m_counts)
        {
            delivered += counts[0];
        }
        return delivered;
    }

    const LinkSpec& m_spec;
    IdealLink& m_ideal;
    FrameClass m_class;
    WaveformLink m_modem;
    ChannelDraws m_draws;
    size_t m_mpdus;
    uint64_t m_frames{0};
    std::map<long, std::array<double, 2>> m_counts; ///< delivered and lost, by margin
    double m_idealLikelihood{0};
    Moments m_gapsDb;
    ModemLoss m_loss{0, 1, 0, 0, 1, 0, 0, 0, -HUGE_VAL, 0, 0, 0};
};

} // namespace

double
GetCfoPerPpm(const LinkSpec& spec)
{
    return 1e-6 * spec.GetRadio().carrierHz * spec.GetFormat().fftSize /
           spec.GetFormat().sampleRateHz;
}

double
ModemLoss::GetPer(double marginDb) const
{
    const double own = GetFloor(marginDb);
    return own + (1 - own) * GetCurve((marginDb - lossDb) / widthDb);
}

double
ModemLoss::GetFloor(double marginDb) const
{
    const double aboveDb = marginDb - lossDb - 4 * widthDb - TAIL_DB / 2;
    return floor == 0 || aboveDb < 0 ? floor : farFloor + (floor - farFloor) * FromDb(-aboveDb);
}

ModemLoss
MeasureModemLoss(const LinkSpec& spec, IdealLink& ideal, const FrameClass& frames, size_t effort)
{
    const auto describe = [effort](Failure failure, const auto&... values) {
        return Concat("modem loss ",
                      effort,
                      ' ',
                      static_cast<int>(failure),
                      Concat(' ', values)...);
    };
    const auto& values = GetCachedResult(spec, std::apply(describe, frames.Tie()), [&] {
        const ModemLoss measured = Calibration(spec, ideal, frames).Run(effort);
        std::vector<double> members(sizeof(measured) / sizeof(double));
        std::memcpy(members.data(), &measured, sizeof(measured));
        return members;
    });
    ModemLoss loss{};
    std::memcpy(&loss, values.data(), sizeof(loss));
    return loss;
}

} // namespace ns3::codedofdm
