// SPDX-License-Identifier: GPL-2.0-only

#include "../mode/frame-users-impl.h"
#include "../mode/mode-registry-impl.h"
#include "../ns3-releases-impl.h"
#include "heard-interference-impl.h"
#include "uplink-neighbour-impl.h"

#include "ns3/transmit-limits.h"
#include "ns3/transmitter-quality.h"

namespace ns3::codedofdm
{
namespace
{

/** Of the noise. Below it, interference moves no verdict by more than 0.2 dB wherever it lies. */
constexpr double NEGLIGIBLE_SHARE = 0.05;
/** An interferer's channel is taken to hold for this many Doppler cycles. */
constexpr double CYCLES_A_DRAW = 1.0 / 32;
/** Over the frame's, so that sums of such powers stay finite in single precision. */
constexpr double MOST_POWER = 1e12;

/** Null for a signal that is not Wi-Fi. */
const Transmission*
FindSent(FrameJudge& judge, const Event& signal)
{
    return judge.GetAir().FindRecorded(PeekPointer(signal.GetPpdu()->GetPsdu()));
}

/** The power that the frame has on a subcarrier, as a mean over its fading. */
double
GetMeanToneW(const Victim& victim)
{
    return victim.powerW / victim.arrival.channel.value().gain /
           static_cast<double>(victim.link.GetSpec().GetFormat().tones.size());
}

/** From a frame's centre to the end of its tones. */
double
GetEdgeHz(const Transmission& sent)
{
    const uint32_t widthMhz = sent.band.widthMhz;
    // A wide non-HT frame has its copies where a VHT frame has its tones.
    const FrameFormat format =
        std::max(FindFrameFormat(sent.modulationClass).value_or(FrameFormat::NON_HT),
                 widthMhz <= 20    ? FrameFormat::NON_HT
                 : widthMhz <= 160 ? FrameFormat::VHT
                                   : FrameFormat::EHT);
    thread_local std::map<std::pair<FrameFormat, uint32_t>, double> known;
    double& edgeHz = known[{format, widthMhz}];
    if (edgeHz == 0)
    {
        edgeHz = 1e6 * widthMhz *
                 GetBandEdge(GetStandardNumerology(GetOfdmStandard(format).name, widthMhz));
    }
    return edgeHz;
}

/** A spectrum's power in each bin of an FFT. */
class BinPowers
{
  public:
    /** \param lowHz and \param highHz the receiver's channel, over which ns-3 measured the signal
     */
    BinPowers(const SymbolFormat& format, double centreHz, double lowHz, double highHz)
        : m_spacingHz(format.sampleRateHz / format.fftSize),
          m_firstHz(centreHz - (format.fftSize + 1) * m_spacingHz / 2),
          m_lowHz(lowHz),
          m_highHz(highHz),
          m_powers(format.fftSize)
    {
    }

    void Add(double lowHz, double highHz, double density)
    {
        lowHz = std::max(lowHz, m_lowHz);
        highHz = std::min(highHz, m_highHz);
        if (highHz <= lowHz)
        {
            return;
        }
        m_measured += density * (highHz - lowHz);
        const double low = std::max((lowHz - m_firstHz) / m_spacingHz, 0.0);
        const double high =
            std::min((highHz - m_firstHz) / m_spacingHz, static_cast<double>(m_powers.size()));
        for (auto bin = static_cast<size_t>(low); static_cast<double>(bin) < high; ++bin)
        {
            const auto start = static_cast<double>(bin);
            m_powers[bin] +=
                density * m_spacingHz * (std::min(high, start + 1) - std::max(low, start));
        }
    }

    /** Scaled so that the receiver's channel holds `total`. */
    std::vector<float> GetShares(double total) const
    {
        std::vector<float> shares(m_powers.size());
        for (size_t bin = 0; bin < shares.size() && m_measured > 0; ++bin)
        {
            shares[bin] =
                static_cast<float>(std::clamp(total * m_powers[bin] / m_measured, 0.0, MOST_POWER));
        }
        return shares;
    }

  private:
    double m_spacingHz;
    double m_firstHz; ///< the lower edge of the lowest bin
    double m_lowHz;
    double m_highHz;
    std::vector<double> m_powers;
    double m_measured{0};
};

/** Multiplies each bin by an interferer's |H|^2, as a mean over the pairs of antennas. */
void
Fade(FrameJudge& judge,
     const Victim& victim,
     const PairFadingLossModel::Moment& moment,
     uint32_t txAntennas,
     double carrierHz,
     std::vector<float>& powers)
{
    PairFadingLossModel& fading = *judge.GetAir().GetFading();
    const auto& profile = fading.GetProfile();
    const uint32_t rxAntennas = judge.GetRadio()->GetAntennas();
    const size_t pairs = size_t{txAntennas} * rxAntennas;
    const size_t paths = profile->GetPaths().size();
    std::vector<Complex> gains(pairs * paths);
    fading.GetChannel(moment, txAntennas, rxAntennas, victim.centreHz - carrierHz)
        .GetGains(moment.cycles, false, gains.data());
    // Between bins over which the latest path turns by an eighth of a cycle, |H|^2 is near a line.
    const SymbolFormat& format = victim.link.GetSpec().GetFormat();
    const double cyclesABin =
        profile->GetPaths().back().delayS * format.sampleRateHz / format.fftSize;
    uint32_t step = 1;
    while (step < 8 && 2 * step * cyclesABin <= 1.0 / 8)
    {
        step *= 2;
    }
    const ToneResponse& response = judge.GetAir().GetLinks()->GetBinResponse(profile, format, step);
    std::vector<Complex> bins(powers.size() / step + 1);
    std::vector<float> means(bins.size());
    for (size_t pair = 0; pair < pairs; ++pair)
    {
        response.Get(&gains[pair * paths], bins.data());
        std::transform(bins.begin(),
                       bins.end(),
                       means.begin(),
                       means.begin(),
                       [pairs](Complex gain, float mean) {
                           return mean + Power(gain) / static_cast<float>(pairs);
                       });
    }
    for (size_t knot = 0, bin = 0; bin < powers.size(); ++knot)
    {
        const float slope = (means[knot + 1] - means[knot]) / static_cast<float>(step);
        for (uint32_t i = 0; i < step; ++i)
        {
            powers[bin++] *= means[knot] + slope * static_cast<float>(i);
        }
    }
}

} // namespace

void
HeardInterference::Clear()
{
    m_entries.clear();
    m_bands.clear();
    m_matched.clear();
    ++m_version;
}

double
HeardInterference::GetNextChangeS(double timeS) const
{
    double nextS = HUGE_VAL;
    for (const Entry& entry : m_entries)
    {
        for (const double changeS : {entry.startS, entry.endS, entry.staleS})
        {
            nextS = changeS > timeS ? std::min(nextS, changeS) : nextS;
        }
    }
    return nextS;
}

bool
HeardInterference::IsFlatEnough(FrameJudge& judge, const Victim& victim) const
{
    const WifiPhy& phy = *judge.GetRadio()->phy;
    const double noiseW = release::GetNoiseDensity(phy) * victim.widthMhz;
    const bool isUnit = victim.link.GetSpec().GetOptions().ru.has_value();
    double allW = 0;
    double lastingW = 0;
    bool isEven = !isUnit;
    for (const Event* signal : m_signals)
    {
        const double overlapS = std::min(victim.toS, ToSeconds(signal->GetEndTime())) -
                                std::max(victim.fromS, ToSeconds(signal->GetStartTime()));
        if (overlapS <= 0)
        {
            continue;
        }
        const Transmission* sent = FindSent(judge, *signal);
        const bool covers =
            sent && !sent->isTriggered &&
            std::abs(sent->band.carrierHz + sent->band.offsetHz - victim.centreHz) <=
                1e6 * (sent->band.widthMhz - victim.widthMhz) / 2;
        const double powerW =
            release::GetPowerW(*signal) *
            (covers ? victim.widthMhz / std::min(sent->band.widthMhz, release::GetWidthMhz(phy))
                    : 1);
        isEven = isEven && covers;
        allW += powerW;
        lastingW += 2 * overlapS >= victim.toS - victim.fromS ? powerW : 0;
    }
    if (allW < NEGLIGIBLE_SHARE * noiseW)
    {
        return true;
    }
    // A signal field is lost only where its payload would be too.
    if (!isEven || !victim.isPayload || !judge.GetSettings().method.Predicts())
    {
        return isEven && !victim.isPayload;
    }
    // An interferer's fades are worth 2.5 dB on average, and the frame's own can cost 10.
    const auto [lost, safe] = victim.link.GetWaterfall();
    const double powerW = victim.powerW * phy.GetNumberOfAntennas();
    return powerW / (noiseW + lastingW) < lost * FromDb(-3) ||
           victim.powerW / (noiseW + allW) >
               safe * FromDb(15) * victim.link.GetSpec().GetFormat().streams;
}

bool
HeardInterference::Gather(FrameJudge& judge, const Victim& victim)
{
    const Event& own = victim.signal;
    const double frameStartS = victim.isPayload ? ToSeconds(own.GetStartTime()) : victim.fromS;
    release::ListSignals(*judge.GetRadio()->phy, own, m_signals);
    const auto isNeighbour = [&own](const Event* signal) {
        return signal->GetPpdu()->GetType() == WIFI_PPDU_TYPE_UL_MU &&
               own.GetPpdu()->GetType() == WIFI_PPDU_TYPE_UL_MU &&
               signal->GetPpdu()->GetUid() == own.GetPpdu()->GetUid();
    };
    const double faintW = 1e-3 * release::GetNoiseDensity(*judge.GetRadio()->phy) * victim.widthMhz;
    const auto isApart = [&](const Event* signal) {
        const double endS = ToSeconds(signal->GetEndTime());
        return release::GetPowerW(*signal) < faintW ||
               signal->GetPpdu()->GetPsdu() == own.GetPpdu()->GetPsdu() || endS <= frameStartS ||
               ToSeconds(signal->GetStartTime()) >= victim.toS ||
               (isNeighbour(signal) && endS <= victim.originS); // its preamble
    };
    m_signals.erase(std::remove_if(m_signals.begin(), m_signals.end(), isApart), m_signals.end());
    if (m_signals.empty() || IsFlatEnough(judge, victim))
    {
        return false;
    }
    if (std::any_of(m_entries.begin(), m_entries.end(), [&](const Entry& entry) {
            return entry.staleS <= victim.fromS && entry.endS > victim.fromS;
        }))
    {
        Clear();
    }
    for (const Event* signal : m_signals)
    {
        if (std::none_of(m_entries.begin(), m_entries.end(), [signal](const Entry& entry) {
                return entry.signal == signal;
            }))
        {
            const double dopplerHz = isNeighbour(signal) ? AddNeighbour(judge, victim, *signal)
                                                         : AddStranger(judge, victim, *signal);
            m_entries.push_back(
                {signal,
                 ToSeconds(signal->GetStartTime()),
                 ToSeconds(signal->GetEndTime()),
                 victim.toS + (dopplerHz > 0 ? CYCLES_A_DRAW / dopplerHz : HUGE_VAL)});
            ++m_version;
        }
    }
    return true;
}

const Emission*
HeardInterference::FindEmission(FrameJudge& judge, const Event& signal, const Transmission* sent)
{
    // ns-3 keeps nothing of a signal that is not Wi-Fi but its power and its times.
    const Emission* best = nullptr;
    double leastMissS = HUGE_VAL;
    for (const Emission& emission : judge.GetAir().GetEmissions())
    {
        const bool fits = sent ? emission.psdu == signal.GetPpdu()->GetPsdu()
                               : emission.end - emission.start == signal.GetDuration();
        if (!fits || emission.start > signal.GetStartTime() ||
            std::count(m_matched.begin(), m_matched.end(), emission.density) > 0)
        {
            continue;
        }
        const double flightS = emission.mobility
                                   ? CalculateDistance(emission.mobility->GetPosition(),
                                                       judge.GetRadio()->mobility->GetPosition()) /
                                         SPEED_OF_LIGHT
                                   : 0;
        if (const double missS =
                std::abs(ToSeconds(signal.GetStartTime() - emission.start) - flightS);
            missS < leastMissS - 1e-9)
        {
            best = &emission;
            leastMissS = missS;
        }
    }
    if (best)
    {
        m_matched.push_back(best->density);
    }
    return best;
}

double
HeardInterference::AddStranger(FrameJudge& judge, const Victim& victim, const Event& signal)
{
    const Radio& radio = *judge.GetRadio();
    const SymbolFormat& format = victim.link.GetSpec().GetFormat();
    const Transmission* sent = FindSent(judge, signal);
    const Emission* emission = FindEmission(judge, signal, sent);
    const double tunedHz = 1e6 * radio.phy->GetFrequency();
    const double reachHz = 1e6 * release::GetWidthMhz(*radio.phy) / 2;

    BinPowers bins(format, victim.centreHz, tunedHz - reachHz, tunedHz + reachHz);
    if (emission)
    {
        auto part = emission->density->ConstBandsBegin();
        for (auto value = emission->density->ConstValuesBegin();
             value != emission->density->ConstValuesEnd();
             ++value, ++part)
        {
            bins.Add(part->fl, part->fh, *value);
        }
    }
    else
    {
        const double centreHz = sent ? sent->band.carrierHz + sent->band.offsetHz : tunedHz;
        const double edgeHz = sent ? GetEdgeHz(*sent) : reachHz;
        bins.Add(centreHz - edgeHz, centreHz + edgeHz, 1);
    }

    MobilityModel* source = sent       ? sent->sender->mobility
                            : emission ? PeekPointer(emission->mobility)
                                       : nullptr;
    const FrameBand band = sent ? sent->band : emission ? emission->band : FrameBand{};
    const Time measured = sent ? sent->start : emission ? emission->start : Time();
    std::optional<PairFadingLossModel::Moment> moment;
    if (source != nullptr)
    {
        moment = judge.GetAir().GetFading()->Measure(*source,
                                                     *radio.mobility,
                                                     measured,
                                                     band.carrierHz,
                                                     band.widthMhz,
                                                     band.offsetHz);
    }
    std::vector<float> powers = bins.GetShares(release::GetPowerW(signal) /
                                               (moment ? moment->gain : 1) / GetMeanToneW(victim));
    if (moment)
    {
        const double timeS = std::clamp((victim.fromS + victim.toS) / 2,
                                        ToSeconds(signal.GetStartTime()),
                                        ToSeconds(signal.GetEndTime()));
        moment->cycles += moment->dopplerHz * (timeS - ToSeconds(measured));
        Fade(judge,
             victim,
             *moment,
             sent ? sent->sender->GetAntennas() : 1,
             band.carrierHz,
             powers);
    }
    const auto toSample = [&](const Time& time) {
        return (ToSeconds(time) - victim.originS) * format.sampleRateHz;
    };
    if (victim.isPayload)
    {
        m_bands.emplace_back(format,
                             std::move(powers),
                             toSample(signal.GetStartTime()),
                             toSample(signal.GetEndTime()));
    }
    else
    {
        // A signal field is a symbol or two, over which a burst spreads.
        const double share = (std::min(victim.toS, ToSeconds(signal.GetEndTime())) -
                              std::max(victim.fromS, ToSeconds(signal.GetStartTime()))) /
                             (victim.toS - victim.fromS);
        std::for_each(powers.begin(), powers.end(), [share](float& power) {
            power *= static_cast<float>(share);
        });
        m_bands.emplace_back(format, std::move(powers));
    }
    return moment ? moment->dopplerHz : 0;
}

double
HeardInterference::AddNeighbour(FrameJudge& judge, const Victim& victim, const Event& signal)
{
    const WifiPhy& phy = *judge.GetRadio()->phy;
    const SymbolFormat& format = victim.link.GetSpec().GetFormat();
    const Transmission* sent = FindSent(judge, signal);
    const WifiTxVector txVector = signal.GetPpdu()->GetTxVector();
    const uint16_t staId = signal.GetPpdu()->GetStaId();
    const uint8_t primary = phy.GetOperatingChannel().GetPrimaryChannelIndex(20);
    const auto place = release::GetUnitPlace(txVector, staId, primary);
    const auto ownPlace =
        release::GetUnitPlace(victim.signal.GetPpdu()->GetTxVector(), victim.staId, primary);
    if (place.first == ownPlace.first && place.last == ownPlace.last)
    {
        RefuseMultiUserMimo();
    }
    if (!sent || (place.first <= ownPlace.last && ownPlace.first <= place.last))
    {
        return AddStranger(judge, victim, signal);
    }
    const Arrival arrival = judge.GetArrival(*sent);
    const LinkSpec& spec = judge.GetLinks()
                               .GetPayloadLink(GetUserMode(*sent->sender->phy, txVector, staId),
                                               FrameKind::Of(txVector, staId),
                                               arrival)
                               .GetSpec();
    const SymbolFormat& sentFormat = spec.GetFormat();
    if (sentFormat.GetTonesPerValue() != format.GetTonesPerValue() ||
        sentFormat.strideSamples * format.fftSize != format.strideSamples * sentFormat.fftSize)
    {
        return AddStranger(judge, victim, signal);
    }

    // Its tones go beside the frame's, with the true gap between the facing edges.
    const auto ownTones = victim.link.GetSpec().GetNumerology().GetOccupiedTones();
    const auto tones = spec.GetNumerology().GetOccupiedTones();
    const int shift = place.first > ownPlace.last
                          ? ownTones.back() + place.first - ownPlace.last - tones.front()
                          : ownTones.front() + place.last - ownPlace.first - tones.back();
    PairFadingLossModel::Moment moment = arrival.channel.value();
    moment.cycles += moment.dopplerHz * ((victim.fromS + victim.toS) / 2 - ToSeconds(sent->start));
    const double tonePower = release::GetPowerW(signal) / moment.gain /
                             static_cast<double>(sentFormat.tones.size()) / GetMeanToneW(victim);
    std::vector<float> powers(format.fftSize, static_cast<float>(std::min(tonePower, MOST_POWER)));
    Fade(judge, victim, moment, sent->sender->GetAntennas(), sent->band.carrierHz, powers);

    const auto half = static_cast<int>(format.fftSize / 2);
    InStepSignal inStep{{}, {}, judge.GetLinks().GetCfo(format, arrival.offsetHz), 0};
    const size_t step = format.GetTonesPerValue();
    for (size_t i = 0; i < sentFormat.tones.size(); i += step)
    {
        // What lies outside the frame's FFT is too far away to matter.
        const int first = sentFormat.tones[i] + shift;
        for (int tone = first;
             first >= -half && first + 1 < half && tone < first + static_cast<int>(step);
             ++tone)
        {
            inStep.tones.push_back(tone);
            inStep.powers.push_back(powers[first + half]);
        }
    }
    for (const Lag& lag : GetLags(*spec.GetProfile(),
                                  format,
                                  ToSeconds(signal.GetStartTime() - victim.signal.GetStartTime())))
    {
        if (lag.share > 0)
        {
            InStepSignal part = inStep;
            part.delaySamples = std::lround(lag.samples);
            std::for_each(part.powers.begin(), part.powers.end(), [&lag](float& power) {
                power *= static_cast<float>(lag.share);
            });
            m_bands.emplace_back(format, std::move(part));
        }
    }

    if (sent->sender->transmitter)
    {
        const double distortion = FromDb(GetTransmitterQuality(spec)->evmDb);
        for (int bin = 0; bin < 2 * half; ++bin)
        {
            powers[bin] *= static_cast<float>(
                distortion * GetThirdOrderShape((bin - half - shift + 0.5) / place.tones));
        }
        m_bands.emplace_back(format, std::move(powers), 0);
    }
    return moment.dopplerHz;
}

} // namespace ns3::codedofdm
