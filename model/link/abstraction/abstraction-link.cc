// SPDX-License-Identifier: GPL-2.0-only

#include "abstraction-link-impl.h"

#include "ns3/table-store.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

constexpr double USUAL_BYTES = 1500;
/** Classes of length lie this factor apart. */
constexpr double LENGTH_STEP = 3;
/** Two typical oscillators differ by twice their tolerance, on a carrier of up to 7 GHz. */
constexpr double USUAL_TOLERANCES = 2.8;
/** The stale shares of the classes that are measured. */
constexpr std::array STALE_SHARES{0.0, 0.5, 0.95};
/** An offset or a motion that adds less than this share to the noise leaves a frame in its class.
 */
constexpr double SLIGHT_SHARE = 0.02;
/** Up to this misfit, chance explains what the modem did: one in a hundred for three parameters. */
constexpr double CHANCE_MISFIT = 11.3;

/** What the classes leave out, such as a frame's exact length and the kind of its one channel. */
constexpr double CLASS_DOUBT_DB = 0.1;
constexpr double CLASS_DOUBT_WIDTHS = 0.4;
constexpr double AGEING_DOUBT_DB = 0.15;

size_t
RoundLength(size_t bytes)
{
    const double steps =
        std::round(std::log(static_cast<double>(bytes) / USUAL_BYTES) / std::log(LENGTH_STEP));
    return static_cast<size_t>(USUAL_BYTES * std::pow(LENGTH_STEP, steps));
}

/** To thirds of an octave. */
double
Round(double value)
{
    return value == 0 ? 0 : std::exp2(std::round(3 * std::log2(std::abs(value))) / 3);
}

} // namespace

AbstractionLink::AbstractionLink(const LinkSpec& spec, size_t effort)
    : m_spec(spec),
      m_effort(effort),
      m_ideal(spec)
{
    OptionValues radio = spec.GetRadio().values;
    for (const char* name :
         {"txAntennas", "rxAntennas", "streams", "correlation", "interferer", "sir"})
    {
        radio.erase(name);
    }
    m_isIdeal = radio.empty() && m_ideal.IsExact() && !spec.CorrectsCfo();
    m_isTable = m_isIdeal && spec.GetProfile()->GetPaths().size() == 1 &&
                !spec.GetFormat().HasAntennas() && spec.GetFec().family != FecFamily::LDPC &&
                GetStoredName(spec.OnAwgn()) == GetStoredName(GetTableLink(spec));
}

FrameClass
AbstractionLink::Classify(const FrameChannel& channel, const FramePart& part, Failure failure)
{
    const SymbolFormat& format = m_spec.GetFormat();
    const EstimatorInfo& estimator = *m_spec.GetRadio().estimator;
    // A link's curve has one length, which then has its own class.
    FrameClass frames{
        failure,
        std::clamp<size_t>(m_effort > 1 ? part.GetBytes() : RoundLength(part.GetBytes()),
                           3,
                           MAX_FRAME_BYTES)};
    const double slight = SLIGHT_SHARE / FromDb(m_ideal.GetWaterfallDb(part));
    if (estimator.findsFrame &&
        std::max(std::abs(channel.cfo) / GetCfoPerPpm(m_spec), std::abs(channel.clockPpm)) <=
            USUAL_TOLERANCES * GetTolerancePpm(format.sampleRateHz))
    {
        frames.hasUsualOffset = channel.cfo != 0 || channel.clockPpm != 0;
    }
    else if (estimator.findsFrame || m_spec.CorrectsCfo() ||
             std::pow(PI * channel.cfo, 2) / 3 > slight)
    {
        // A receiver's range ends sharply, so a large offset is rounded finely.
        frames.cfo = std::abs(channel.cfo) < 0.25 ? Round(channel.cfo)
                                                  : std::round(32 * std::abs(channel.cfo)) / 32;
        frames.clockPpm = std::round(channel.cfo < 0 ? -channel.clockPpm : channel.clockPpm);
    }
    // A receiver that is told the channel feels its change within a symbol, and one that follows
    // it the change within the frame.
    const double feltS = estimator.followsChannel
                             ? m_ideal.GetAgeS(part.endByte)
                             : format.fftSize / format.sampleRateHz / std::sqrt(12.0);
    if (!m_ideal.KeepsEstimate() && std::pow(2 * PI * channel.dopplerHz * feltS, 2) / 2 > slight)
    {
        frames.dopplerHz =
            std::min(Round(channel.dopplerHz), format.sampleRateHz / format.fftSize / 2);
    }
    return frames;
}

const ModemLoss&
AbstractionLink::GetLoss(const FrameClass& frames)
{
    auto known = m_losses.find(frames);
    if (known == m_losses.end())
    {
        known = m_losses.emplace(frames, MeasureModemLoss(m_spec, m_ideal, frames, m_effort)).first;
    }
    return known->second;
}

const ModemLoss&
AbstractionLink::GetLoss(const FrameChannel& channel, const FramePart& part, Failure failure)
{
    return GetLoss(Classify(channel, part, failure));
}

ModemLoss
AbstractionLink::GetAgedLoss(FrameClass frames, double staleShare)
{
    const size_t older = staleShare > STALE_SHARES[1] ? 2 : 1;
    const double weight = std::min((staleShare - STALE_SHARES[older - 1]) /
                                       (STALE_SHARES[older] - STALE_SHARES[older - 1]),
                                   1.0);
    frames.staleShare = STALE_SHARES[older - 1];
    ModemLoss loss = GetLoss(frames);
    frames.staleShare = STALE_SHARES[older];
    const ModemLoss& other = GetLoss(frames);
    const double bendDb = std::abs(other.lossDb - loss.lossDb) * weight * (1 - weight) / 2;
    for (const auto member : {&ModemLoss::lossDb,
                              &ModemLoss::widthDb,
                              &ModemLoss::floor,
                              &ModemLoss::farFloor,
                              &ModemLoss::doubtDb,
                              &ModemLoss::floorDoubt})
    {
        loss.*member += weight * (other.*member - loss.*member);
    }
    loss.doubtDb = std::hypot(loss.doubtDb, bendDb, AGEING_DOUBT_DB * staleShare);
    return loss;
}

double
AbstractionLink::GetInterferenceDoubtDb(const FrameChannel& channel, const FramePart& part) const
{
    // One that is not told of an interferer weighs the struck subcarriers and symbols as it does
    // the others, and an earlier one may have spoilt its estimate.
    const bool isTold = !m_spec.GetRadio().estimator->readsPreamble;
    const double rateHz = m_spec.GetFormat().sampleRateHz;
    const double first = rateHz * (m_ideal.GetAgeS(part.firstByte) - m_ideal.GetAgeS(0));
    const double end = rateHz * (m_ideal.GetAgeS(part.endByte) - m_ideal.GetAgeS(0));
    const double training = -rateHz * m_ideal.GetAgeS(0);
    const double noise = 1 / channel.snr;
    std::vector<float> powers(m_spec.GetFormat().tones.size(), 1);
    double present = 1;
    double leastCover = HUGE_VAL;
    for (const BandInterference& other : *channel.interference)
    {
        const bool isPresent = other.GetCover(first, end) > 0;
        leastCover = isPresent ? std::min(leastCover, other.GetCover(first, end)) : leastCover;
        if (isPresent || (!isTold && other.GetCover(2 * training, 0) > 0))
        {
            std::transform(powers.begin(),
                           powers.end(),
                           other.GetToneNoise().begin(),
                           powers.begin(),
                           [scale = static_cast<float>(1 / noise)](float sum, float power) {
                               return sum + std::min(scale * power, 1e15F);
                           });
            present += isPresent ? GetMean(other.GetToneNoise()) / noise : 0;
        }
    }
    const double mean = GetMean(powers);
    std::for_each(powers.begin(), powers.end(), [](float& power) { power *= power; });
    const double peakDb = ToDb(GetMean(powers) / (mean * mean));
    const double share = 1 - 1 / present;
    const bool hasEdge =
        channel.HasEdge(m_spec.GetFormat(),
                        (isTold ? first : training) / m_spec.GetFormat().strideSamples,
                        end / m_spec.GetFormat().strideSamples);
    // A long word can bridge a burst that its receiver knows of, or that is shorter than a symbol.
    const bool mayBridge =
        hasEdge && ((isTold && m_spec.GetFec().family != FecFamily::BCC) ||
                    leastCover * (end - first) < m_spec.GetFormat().strideSamples);
    return (mayBridge ? ToDb(present) : 0) + (isTold ? 0.3 : 0.6) * peakDb +
           std::max(ToDb(mean / present), 0.0) + (hasEdge ? 1.5 : 0.2) * share;
}

Forecast
AbstractionLink::Predict(const FrameChannel& channel,
                         const FramePart& part,
                         Failure failure,
                         const IdealState& state)
{
    const FrameClass frames = Classify(channel, part, failure);
    const double marginDb = state.snrDb - m_ideal.GetWaterfallDb(part);
    const double interferenceDb =
        channel.HasInterference() ? GetInterferenceDoubtDb(channel, part) : 0;
    const bool isTable = m_isTable && frames.cfo == 0 && frames.dopplerHz == 0;
    if (isTable || (m_isIdeal && GetLoss(frames).misfit < CHANCE_MISFIT))
    {
        const double doubtDb =
            interferenceDb + (isTable ? 0 : GetLoss(frames).doubtDb + CLASS_DOUBT_DB / 2);
        const double spread = doubtDb == 0 ? 0
                                           : m_ideal.GetAwgnPer(state.snrDb - doubtDb, part) -
                                                 m_ideal.GetAwgnPer(state.snrDb + doubtDb, part);
        return {m_ideal.GetAwgnPer(state.snrDb, part), spread / 2, doubtDb, state.snrDb};
    }
    ModemLoss loss = GetLoss(frames);
    // An older class is not measured for a frame that is safe even if the ageing does twice the
    // harm of noise.
    const double safeDb = loss.lossDb + 8 * loss.widthDb + interferenceDb +
                          ToDb(1 + state.staleShare) + 2 * state.staleShare;
    if (state.staleShare > 2 * SLIGHT_SHARE && marginDb < safeDb)
    {
        loss = GetAgedLoss(frames, state.staleShare);
    }
    const double doubtDb =
        std::hypot(loss.doubtDb, CLASS_DOUBT_DB, CLASS_DOUBT_WIDTHS * loss.widthDb) +
        interferenceDb;
    const double per = loss.GetPer(marginDb);
    // A tracker that has lost the channel stays lost, which a short frame does not show.
    const bool isOutside = frames.dopplerHz > 0 && m_spec.GetRadio().estimator->followsChannel &&
                           m_ideal.GetAgeS(part.endByte) > 2 * loss.frameS;
    // The tails of a wide curve are known less well than its middle.
    const double tailDb =
        doubtDb + std::abs(marginDb - loss.lossDb) * std::min(loss.widthDb / 8, 0.5);
    const double floor = loss.GetFloor(marginDb);
    const double floorDoubt = floor > 0 ? loss.floorDoubt * floor / loss.floor : 0;
    const double doubt =
        isOutside ? 1 - loss.GetPer(marginDb + 3 * tailDb)
                  : (loss.GetPer(marginDb - tailDb) - loss.GetPer(marginDb + tailDb)) / 2 +
                        floorDoubt * (1 - loss.GetPer(marginDb + tailDb) + floor);
    return {per,
            doubt,
            isOutside || loss.floor > 0 ? HUGE_VAL : doubtDb,
            state.snrDb - loss.lossDb};
}

} // namespace ns3::codedofdm
