// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/value-checks-impl.h"
#include "frame-judge-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/log.h"

#include <utility>

namespace ns3::codedofdm
{

NS_LOG_COMPONENT_DEFINE("CodedOfdmErrorMethod");

namespace
{

/** The share of what a receiver delivers that the doubts of its predictions may add up to. */
constexpr double DOUBT_BUDGET = 0.02;
/** A doubt that is not worth a frame even where nothing is delivered. */
constexpr double SLIGHT_DOUBT = 2e-4;
/** A frame's MPDUs are predicted at knots this many Doppler cycles apart, with a line between. */
constexpr double CYCLES_A_KNOT = 1.0 / 24;
/** Over the largest gap that any of the measured channels had. */
constexpr double CERTAIN_MARGIN_DB = 8;

size_t
GetKind(const Stretch& stretch)
{
    return stretch.isData ? 2 : stretch.psduBytes > 0 ? 1 : 0;
}

/** The Doppler phase from the training to this byte, over the channel's amplitude. */
double
GetRadians(ModeLink& link, const Arrival& arrival, size_t byte)
{
    const PairFadingLossModel::Moment& pair = arrival.channel.value();
    return 2 * PI * pair.dopplerHz * link.GetAbstraction().GetIdeal().GetAgeS(byte) /
           std::sqrt(pair.gain);
}

/** The gain over the band was measured where the link's subcarriers are, and nothing else is. */
bool
IsWideband(const ModeLink& link, const Arrival& arrival, const Stretch& stretch)
{
    return stretch.interference == nullptr && !arrival.channel.value().shape &&
           !link.GetSpec().GetOptions().ru &&
           link.GetSpec().GetFormat().sampleRateHz == 1e6 * arrival.band.widthMhz;
}

/** No channel does better than AWGN of its power, on which not even each 32 bytes get through. */
bool
IsHopeless(ModeLink& link, const Arrival& arrival, const Stretch& stretch, double snr)
{
    constexpr double LONG_BYTES = 500;
    const SymbolFormat& format = link.GetSpec().GetFormat();
    // By the frame's end the amplitude has hardly grown by more than three deviations.
    const double growth = 1 + 1.5 * GetRadians(link, arrival, stretch.GetPart().frameBytes);
    const double reach =
        stretch.share * static_cast<double>(stretch.frameBytes) >= LONG_BYTES ? 0.7 : 0.1;
    return snr * growth * growth * format.txAntennas * format.rxAntennas <
           reach * link.GetWaterfall().first * format.streams;
}

/** The start of an aggregate need not be sent to judge a burst's harm, if the estimate holds. */
size_t
CountSettledBytes(ModeLink& link, const Arrival& arrival, const Stretch& stretch)
{
    const FramePart part = stretch.GetPart();
    const double change = std::pow(GetRadians(link, arrival, part.endByte), 2);
    const bool holds =
        stretch.interference != nullptr &&
        change * FromDb(link.GetAbstraction().GetIdeal().GetWaterfallDb(part)) < 0.02 &&
        link.GetSpec().GetRadio().estimator->findsFrame;
    return holds ? part.firstByte - std::min(part.firstByte, part.GetBytes()) : 0;
}

} // namespace

FrameChannel
FrameVerdicts::GetMotion(const ModeLink& link, const Arrival& arrival, const Stretch& stretch) const
{
    const SymbolFormat& format = link.GetSpec().GetFormat();
    const PairFadingLossModel::Moment& pair = arrival.channel.value();
    const double mostHz = format.sampleRateHz / format.fftSize / 2;
    RequireThat(pair.dopplerHz <= mostHz,
                "the nodes' speeds, or {speed}, give a Doppler of {} Hz; allowed: up to half a "
                "subcarrier spacing, {} Hz",
                pair.dopplerHz,
                mostHz);
    FrameChannel motion{nullptr,
                        pair.cycles +
                            pair.dopplerHz *
                                (stretch.psduBytes > 0 ? stretch.dataStartS : stretch.frameStartS),
                        pair.dopplerHz,
                        m_judge.GetLinks().GetCfo(format, arrival.offsetHz),
                        m_judge.GetOwnSnr(link, stretch.snr) / pair.gain,
                        arrival.clockPpm};
    motion.interference = stretch.interference;
    // Amid interferers the SNR is the whole frame's, and else that of the link's own tones.
    const double offsetHz = arrival.band.offsetHz + arrival.unitOffsetHz;
    motion.snr /= stretch.interference ? 1 : pair.GetShapeGain(format, offsetHz);
    return motion;
}

FrameChannel
FrameVerdicts::AddPaths(FrameChannel motion, const ModeLink& link, const Arrival& arrival) const
{
    const SymbolFormat& format = link.GetSpec().GetFormat();
    const PairFadingLossModel::Moment& pair = arrival.channel.value();
    const AntennaChannel& antennas =
        m_judge.GetAir().GetFading()->GetChannel(pair,
                                                 format.txAntennas,
                                                 format.rxAntennas,
                                                 arrival.band.offsetHz + arrival.unitOffsetHz);
    motion.fading = &antennas.GetFirstProcess();
    motion.antennas = format.HasAntennas() ? &antennas : nullptr;
    motion.isReversed = format.HasAntennas() && pair.isReversed;
    return motion;
}

FrameVerdicts::Track&
FrameVerdicts::GetTrack(ModeLink& link, const Arrival& arrival, const Stretch& stretch)
{
    for (auto track = m_tracks.rbegin(); track != m_tracks.rend() && stretch.psduBytes > 0; ++track)
    {
        if (track->link == &link && track->sender == arrival.sender &&
            track->psduBytes == stretch.psduBytes &&
            track->interferenceVersion == stretch.interferenceVersion &&
            std::abs(track->snr - stretch.snr) < 1e-3 * stretch.snr)
        {
            return *track;
        }
    }
    const FrameChannel motion = GetMotion(link, arrival, stretch);
    const bool isLost =
        (!stretch.isWanted || IsWideband(link, arrival, stretch)) &&
        IsHopeless(link, arrival, stretch, motion.snr * arrival.channel.value().gain);
    return m_tracks.emplace_back(Track{&link,
                                       arrival.sender,
                                       stretch.snr,
                                       stretch.interferenceVersion,
                                       stretch.psduBytes,
                                       motion,
                                       isLost});
}

double
FrameVerdicts::GetCoarsePer(Track& track,
                            ModeLink& link,
                            const Arrival& arrival,
                            const Stretch& stretch) const
{
    const PairFadingLossModel::Moment& pair = arrival.channel.value();
    const FramePart part = stretch.GetPart();
    AbstractionLink& abstraction = link.GetAbstraction();
    if (track.loss == nullptr)
    {
        track.loss = &abstraction.GetLoss(track.motion, part, stretch.failure);
        track.waterfallDb = abstraction.GetIdeal().GetWaterfallDb(part);
    }
    const ModemLoss& loss = *track.loss;
    const double noise = 1 / (track.motion.snr * pair.gain);
    const double ageing = abstraction.GetIdeal().KeepsEstimate() ? 0.5 : 0;
    const auto getChange = [&](size_t byte) {
        return std::pow(GetRadians(link, arrival, byte), 2);
    };
    const double mostChange = getChange(part.frameBytes);
    // By the frame's end the channel has hardly moved by more than three deviations.
    const double leastDb = 2 * ToDb(std::max(1 - 1.5 * std::sqrt(mostChange), 1e-9)) -
                           ToDb(noise + 9 * ageing * mostChange);
    const double safeDb = track.waterfallDb + loss.lossDb + 10 * loss.widthDb;
    const double sureDb = leastDb - loss.mostGapDb - CERTAIN_MARGIN_DB;
    if (sureDb > safeDb && loss.GetFloor(sureDb - track.waterfallDb) < SLIGHT_DOUBT)
    {
        return *(track.steadyPer = 0);
    }
    if (stretch.isWanted)
    {
        return 1;
    }
    // The pair keeps one of the usual gaps for as long as it keeps its channel.
    Random random(pair.ids, pair.draw, static_cast<uint64_t>(4 * (pair.cycles + pair.otherCycles)));
    const double gapDb = loss.gapDb + loss.gapDeviationDb * std::sqrt(6.0) *
                                          (random.GetUniform() - random.GetUniform());
    const auto getPer = [&](double change) {
        return loss.GetPer(std::min(-ToDb(noise + ageing * change) - gapDb, loss.ceilingDb) -
                           track.waterfallDb);
    };
    const double per = getPer(getChange(part.endByte));
    if (part.endByte == part.frameBytes || getPer(mostChange) - per < 0.01)
    {
        track.steadyPer = per;
    }
    return per;
}

Forecast
FrameVerdicts::Predict(Track& track,
                       ModeLink& link,
                       const Arrival& arrival,
                       const Stretch& stretch) const
{
    IdealLink& ideal = link.GetAbstraction().GetIdeal();
    const FramePart part = stretch.GetPart();
    const auto evaluate = [&](size_t firstByte) {
        const FramePart ahead{part.frameBytes,
                              firstByte,
                              std::min(firstByte + part.GetBytes(), part.frameBytes)};
        return Knot{firstByte, ideal.Evaluate(AddPaths(track.motion, link, arrival), ahead)};
    };
    if (!track.knots || part.firstByte > track.knots->second.firstByte)
    {
        const double mpduS = 8 * static_cast<double>(part.GetBytes()) / link.GetDataRateBps();
        const double spanS =
            std::min(stretch.steadyS - mpduS, CYCLES_A_KNOT / (track.motion.dopplerHz + 1e-9));
        const size_t left = (part.frameBytes + 3 - part.endByte) / part.GetBytes();
        const size_t ahead =
            static_cast<size_t>(std::clamp(spanS / mpduS, 0.0, static_cast<double>(left))) *
            part.GetBytes();
        const bool follows = track.knots && ahead > 0 && stretch.interference == nullptr &&
                             track.knots->second.firstByte + 2 * part.GetBytes() > part.firstByte;
        const Knot first = follows ? track.knots->second : evaluate(part.firstByte);
        const double change = std::pow(GetRadians(link, arrival, part.endByte + ahead), 2);
        const bool holds =
            ahead == 0 ||
            (change < 1e-4 && change * track.motion.snr * arrival.channel.value().gain < 0.01);
        track.knots = {first,
                       holds ? Knot{part.firstByte + ahead, first.state}
                             : evaluate(part.firstByte + ahead)};
    }
    // The noise that an old estimate adds grows with the square of its age.
    const auto& [before, after] = *track.knots;
    const auto getSquare = [&](size_t firstByte) {
        return std::pow(ideal.GetAgeS(firstByte + part.GetBytes() / 2), 2);
    };
    const double weight = (getSquare(part.firstByte) - getSquare(before.firstByte)) /
                          (getSquare(after.firstByte) - getSquare(before.firstByte) + 1e-300);
    IdealState state = before.state;
    if (after.state.snrDb != before.state.snrDb)
    {
        const double later = weight * FromDb(before.state.snrDb - after.state.snrDb);
        state = {state.snrDb - ToDb(1 - weight + later),
                 ((1 - weight) * state.staleShare + later * after.state.staleShare) /
                     (1 - weight + later)};
    }
    return link.GetAbstraction().Predict(track.motion, part, stretch.failure, state);
}

bool
FrameVerdicts::Afford(Track& track, const Forecast& forecast, const Stretch& stretch)
{
    // A frame is sent from its start, so the credit must cover the rest of it.
    constexpr double MOST_DEBT = 2;
    constexpr double MOST_CREDIT = 100;
    double& credit = m_credits[GetKind(stretch)];
    // Short frames are cheap to send, and each of an exchange's could lose it.
    const double budget = stretch.isData ? DOUBT_BUDGET : DOUBT_BUDGET / 4;
    const double earned = stretch.share * (budget * (1 - forecast.per) + SLIGHT_DOUBT);
    const double cost = stretch.share * forecast.doubt - earned;
    const FramePart part = stretch.GetPart();
    // An estimate that ages takes an aggregate through its waterfall in a few MPDUs.
    const bool isPassing =
        track.knots && track.knots->first.state.snrDb > track.knots->second.state.snrDb + 1;
    const size_t left = std::min<size_t>((part.frameBytes - part.firstByte) / part.GetBytes(),
                                         isPassing ? 3 : SIZE_MAX);
    const bool isAffordable =
        track.isByteWrong.size() < part.endByte &&
        (cost <= 0 || (track.isPaidFor ? credit - cost > -MOST_DEBT
                                       : credit >= cost * static_cast<double>(left)));
    track.isPaidFor = track.isPaidFor || cost > 0;
    credit = std::min(credit - (isAffordable ? cost : -earned), MOST_CREDIT);
    return isAffordable;
}

size_t
FrameVerdicts::CountDoubtfulBytes(const Track& track,
                                  ModeLink& link,
                                  const Arrival& arrival,
                                  const Stretch& stretch) const
{
    // So many MPDUs more keep LDPC's words as long as they are in the whole frame.
    constexpr size_t LEAST_AHEAD = 3;
    AbstractionLink& abstraction = link.GetAbstraction();
    const size_t bytes = stretch.frameBytes;
    const bool ages = abstraction.GetIdeal().KeepsEstimate() &&
                      GetRadians(link, arrival, stretch.psduBytes) > 0.05;
    for (size_t ahead = LEAST_AHEAD; stretch.firstByte + (ahead + 2) * bytes < stretch.psduBytes;
         ahead += DivideRoundingUp(ahead, 2))
    {
        const size_t first = stretch.firstByte + ahead * bytes;
        const FramePart part{stretch.psduBytes, first, first + bytes};
        const auto isHopeless = [&] {
            const Forecast forecast =
                abstraction.Predict(AddPaths(track.motion, link, arrival), part, stretch.failure);
            return forecast.per - forecast.doubt > 0.98;
        };
        if (8.0 * static_cast<double>(ahead * bytes) > stretch.steadyS * link.GetDataRateBps() ||
            (ages && isHopeless()))
        {
            return part.endByte;
        }
    }
    return stretch.psduBytes;
}

bool
FrameVerdicts::Send(Track& track,
                    ModeLink& link,
                    const Arrival& arrival,
                    const Stretch& stretch,
                    bool isWhole)
{
    WaveformLink& modem = link.GetWaveform();
    const auto bytes = static_cast<double>(stretch.frameBytes);
    if (stretch.failure == Failure::MISSED)
    {
        return !modem.Send(AddPaths(track.motion, link, arrival), stretch.frameBytes, m_random)
                    .isMissed;
    }
    if (stretch.psduBytes == 0)
    {
        const auto own = static_cast<size_t>(std::max(std::ceil(stretch.share * bytes), 1.0));
        return modem.SendUntilFound(AddPaths(track.motion, link, arrival), own, m_random).bits == 0;
    }
    if (track.isByteWrong.size() < stretch.GetPart().endByte)
    {
        const size_t sent =
            isWhole ? stretch.psduBytes : CountDoubtfulBytes(track, link, arrival, stretch);
        const size_t skipped = isWhole ? 0 : CountSettledBytes(link, arrival, stretch);
        FrameChannel channel = AddPaths(track.motion, link, arrival);
        std::vector<BandInterference> others;
        if (skipped > 0)
        {
            others = *std::exchange(channel.interference, &others);
            for (BandInterference& other : others)
            {
                other.Skip(8.0 * static_cast<double>(skipped) / link.GetDataRateBps() *
                           link.GetSpec().GetFormat().sampleRateHz);
            }
        }
        const FrameErrors errors = modem.SendUntilFound(channel, sent - skipped, m_random);
        track.isByteWrong.assign(sent, errors.isMissed);
        for (size_t byte = skipped; byte < sent && errors.bits > 0 && !errors.isMissed; ++byte)
        {
            track.isByteWrong[byte] = !modem.IsIntact(byte - skipped, byte - skipped + 1);
        }
    }
    const double before =
        std::min((stretch.startS - stretch.frameStartS) * link.GetDataRateBps() / 8, bytes - 1);
    const auto mpdu = track.isByteWrong.begin() + static_cast<ptrdiff_t>(stretch.firstByte);
    const auto end =
        mpdu + static_cast<ptrdiff_t>(std::min(bytes, std::ceil(before + stretch.share * bytes)));
    return std::find(mpdu + static_cast<ptrdiff_t>(before), end, true) == end;
}

double
FrameVerdicts::Decide(ModeLink& link, const Arrival& arrival, const Stretch& stretch, bool sendsAll)
{
    Track& track = GetTrack(link, arrival, stretch);
    if (track.isLost)
    {
        NS_LOG_DEBUG("certain: lost");
        return 0;
    }
    if (!stretch.isWanted)
    {
        const double per =
            track.steadyPer ? *track.steadyPer : GetCoarsePer(track, link, arrival, stretch);
        NS_LOG_DEBUG("overheard: PER " << per);
        return stretch.GetSuccess(per);
    }
    if (sendsAll)
    {
        return Send(track, link, arrival, stretch, true) ? 1 : 0;
    }

    // The longer the predictions have held, the fewer frames are audited.
    constexpr double TOLERANCE = DOUBT_BUDGET / 2;
    PredictionAudit& audit = m_audits[{&link, GetKind(stretch)}];
    if (!std::exchange(track.isStarted, true))
    {
        if (IsWideband(link, arrival, stretch))
        {
            GetCoarsePer(track, link, arrival, stretch);
        }
        const bool isDrawn = m_random.GetUniform() *
                                 static_cast<double>(64 + 16 * m_auditedFrames[GetKind(stretch)]) <
                             stretch.share;
        m_auditedFrames[GetKind(stretch)] += isDrawn ? 1 : 0;
        track.isAudited = isDrawn || audit.Disagrees(TOLERANCE);
    }
    const Forecast own = track.steadyPer ? Forecast{0} : Predict(track, link, arrival, stretch);
    const Forecast forecast = audit.Correct(own);
    if (Afford(track, forecast, stretch) && !track.isAudited)
    {
        NS_LOG_DEBUG((track.steadyPer ? "certain" : "predicted")
                     << ": PER " << forecast.per << " +- " << forecast.doubt);
        return stretch.GetSuccess(forecast.per);
    }
    const bool isLost = !Send(track, link, arrival, stretch, track.isAudited);
    NS_LOG_DEBUG("sent, " << (track.isAudited ? "as an audit" : "in doubt") << ": PER "
                          << forecast.per << " +- " << forecast.doubt
                          << (isLost ? ", lost" : ", delivered"));
    if (stretch.share == 1)
    {
        const size_t together = stretch.GetPart().frameBytes / stretch.frameBytes;
        audit.Add(forecast, isLost, together);
        audit.Learn(own, isLost, together);
        m_audit += stretch.isData ? AuditCount{1, isLost ? 1U : 0U, forecast.per} : AuditCount{};
    }
    return isLost ? 0 : 1;
}

double
FrameVerdicts::Foretell(ModeLink& link, const Arrival& arrival, const Stretch& stretch) const
{
    const FrameChannel motion = GetMotion(link, arrival, stretch);
    return IsHopeless(link, arrival, stretch, motion.snr * arrival.channel.value().gain)
               ? 1
               : link.GetAbstraction()
                     .Predict(AddPaths(motion, link, arrival), stretch.GetPart(), stretch.failure)
                     .per;
}

std::pair<double, std::vector<float>>
FrameVerdicts::Explain(ModeLink& link, const Arrival& arrival, const Stretch& stretch) const
{
    AbstractionLink& abstraction = link.GetAbstraction();
    const FrameChannel channel = AddPaths(GetMotion(link, arrival, stretch), link, arrival);
    const IdealState state = abstraction.GetIdeal().Evaluate(channel, stretch.GetPart());
    std::vector<float> sinrs = abstraction.GetIdeal().GetSubchannelSinrs();
    return {abstraction.Predict(channel, stretch.GetPart(), stretch.failure, state).effectiveSnrDb,
            std::move(sinrs)};
}

std::vector<Complex>
FrameVerdicts::GetSubcarrierGains(const ModeLink& link,
                                  const Arrival& arrival,
                                  const Stretch& stretch) const
{
    const SymbolFormat& format = link.GetSpec().GetFormat();
    const FrameChannel channel = AddPaths(GetMotion(link, arrival, stretch), link, arrival);
    const std::vector<int> tones = link.GetSpec().GetNumerology().GetOccupiedTones();
    const std::vector<double> delays =
        link.GetSpec().GetProfile()->GetDelaysSamples(format.sampleRateHz);
    const ToneResponse response(tones, format.fftSize, delays);
    std::vector<Complex> paths(delays.size());
    std::vector<Complex> gains(tones.size() * format.rxAntennas * format.txAntennas);
    for (size_t pair = 0; pair * tones.size() < gains.size(); ++pair)
    {
        channel.GetPairGains(pair,
                             channel.startCycles +
                                 channel.dopplerHz * (stretch.frameStartS - stretch.dataStartS),
                             paths.data());
        response.Get(paths.data(), &gains[pair * tones.size()]);
    }
    return gains;
}

} // namespace ns3::codedofdm
