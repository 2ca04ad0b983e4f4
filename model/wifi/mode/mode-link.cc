// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/root-finder-impl.h"
#include "mode-link-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/table-store.h"
#include "ns3/transmitter-quality.h"

#include <utility>

namespace ns3::codedofdm
{

namespace
{

constexpr double THRESHOLD_PER = 0.1;
constexpr double AMPLE_SNR = 3e4; // 45 dB, of which no mode needs more

/**
 * Where a PER that falls with the SNR crosses THRESHOLD_PER, to 0.07 dB.
 * \param getPer of an SNR in dB, and of a PER past which it may stop counting
 */
ModeLink::Threshold
FindThreshold(const LinkSpec& spec, const std::function<double(double, double)>& getPer)
{
    // The first steps fall on whole decibels, where closed-form keeps its costly values.
    constexpr double HIGHEST_DB = 56;
    constexpr double STEP_DB = 0.125;
    constexpr double HOPELESS_PER = 0.99;
    const double floor = spec.GetRadio().IsIdeal() ? 0 : getPer(HIGHEST_DB, 1);
    const double most = floor + THRESHOLD_PER * (1 - floor);
    const double snrDb = floor > HOPELESS_PER
                             ? HIGHEST_DB
                             : FindCrossing(HIGHEST_DB - 64, HIGHEST_DB, STEP_DB, [&](double db) {
                                   return getPer(db, most) <= most;
                               });
    return {snrDb < HIGHEST_DB ? std::optional(snrDb - STEP_DB / 2) : std::nullopt, floor};
}

/** One channel of a threshold's search, with the SNRs at which its frame's fate is settled. */
struct ThresholdDraw
{
    /** \param snr over the band, with this draw's gain in it */
    FrameChannel GetChannel(double dopplerHz, double cfo, double snr) const
    {
        FrameChannel frame{&channel.GetFirstProcess(), 0, dopplerHz, cfo, snr / gain};
        frame.antennas = channel.GetAntennas() != std::array{1U, 1U} ? &channel : nullptr;
        return frame;
    }

    AntennaChannel channel;
    double gain;
    double lostUpToDb{-HUGE_VAL};
    double safeFromDb{HUGE_VAL};
};

std::vector<ThresholdDraw>
DrawChannels(const LinkSpec& spec, FadingProcess::Kind kind, size_t count)
{
    const auto& profile = spec.GetProfile();
    BandMeter meter(*profile, static_cast<uint32_t>(spec.GetFormat().sampleRateHz / 1e6));
    const auto correlation =
        spec.GetCorrelation()
            ? spec.GetCorrelation()
            : std::make_shared<const AntennaCorrelation>("0", *profile, std::array{1U, 1U});
    std::vector<ThresholdDraw> draws;
    while (draws.size() < count)
    {
        Random random(0, draws.size());
        AntennaChannel channel(profile, kind, correlation, random);
        const double gain = meter.GetGain(channel, 0);
        draws.push_back({std::move(channel), gain});
    }
    return draws;
}

} // namespace

uint64_t
GetRunKey(int64_t stream)
{
    return Random(RngSeedManager::GetSeed(),
                  RngSeedManager::GetRun(),
                  static_cast<uint64_t>(stream))
        .GetWord();
}

BandMeter::BandMeter(const DelayProfile& profile, uint32_t widthMhz)
    : BandMeter(profile,
                GetStandardNumerology(
                    GetOfdmStandard(widthMhz < 40 ? FrameFormat::NON_HT : FrameFormat::VHT).name,
                    widthMhz < 40 ? std::min(widthMhz, 20U) : widthMhz))
{
}

BandMeter::BandMeter(const DelayProfile& profile, const Numerology& numerology)
    : m_response(numerology.GetOccupiedTones(),
                 numerology.fftSize,
                 profile.GetDelaysSamples(numerology.sampleRateHz))
{
}

double
BandMeter::GetGain(const AntennaChannel& channel, double cycles)
{
    const size_t pairs = size_t{channel.GetAntennas()[0]} * channel.GetAntennas()[1];
    const size_t paths = channel.GetFirstProcess().GetProfile().GetPaths().size();
    m_gains.resize(pairs * paths);
    pairs == 1 ? channel.GetFirstProcess().GetGains(cycles, m_gains.data())
               : channel.GetGains(cycles, false, m_gains.data());
    double sum = 0;
    for (size_t pair = 0; pair < pairs; ++pair)
    {
        sum += m_response.GetBandPower(&m_gains[pair * paths]);
    }
    return std::max(sum / static_cast<double>(pairs), 1e-12);
}

bool
IsFlatInterference(const std::string& name)
{
    RequireSetting(name == "subcarrier" || name == "flat",
                   "interference",
                   name,
                   "unknown name",
                   "allowed: subcarrier, flat");
    return name == "flat";
}

ModeLink::ModeLink(LinkSpec spec,

                   const TableFile* table,
                   const std::string& tableSource)
    : m_spec(std::move(spec)),
      m_dataRateBps(m_spec.GetDataRateBps())
{
    if (table)
    {
        m_userTable = table->Find(m_spec);
        const LinkOptions& options = m_spec.GetOptions();
        m_missingCurve = Concat("the table ",
                                tableSource,
                                " has no curve for ",
                                options.scheme,
                                " ",
                                options.modulation,
                                " ",
                                options.fec,
                                ", so the module's own table judges data in that mode");
    }
}

const ErrorTable&
ModeLink::GetOwnTable()
{
    if (!m_ownTable)
    {
        m_ownTable = GetMeasuredTable(m_spec);
    }
    return *m_ownTable;
}

ClosedFormLink&
ModeLink::GetClosedForm()
{
    return m_closedForm ? *m_closedForm : m_closedForm.emplace(m_spec);
}

double
ModeLink::GetFormulaPer(double snrDb, size_t frameBytes, bool /* isData */)
{
    return GetClosedForm().GetPer(snrDb, 8 * static_cast<double>(frameBytes));
}

double
ModeLink::GetTablePer(double snrDb, size_t frameBytes, bool isData)
{
    const double bits = 8 * static_cast<double>(frameBytes);

    if (!m_userTable)
    {
        if (isData && !m_missingCurve.empty())
        {
            Warn(std::exchange(m_missingCurve, ""));
        }
        return GetOwnTable().GetPer(snrDb, bits);
    }
    // A user's curve is of data frames, and may name no length: it only caps the loss of an ACK.
    const double per = m_userTable->GetPer(snrDb, bits);
    return isData ? per : std::min(per, GetOwnTable().GetPer(snrDb, bits));
}

bool
ModeLink::HasSinrs()
{
    if (!m_hasSinrs)
    {
        m_hasSinrs = !AbstractionLink::FindObstacle(m_spec);
    }
    return *m_hasSinrs;
}

AbstractionLink&
ModeLink::GetAbstraction()
{
    if (!m_abstraction)
    {
        m_abstraction = std::make_unique<AbstractionLink>(m_spec);
    }
    return *m_abstraction;
}

FrameEstimate
ModeLink::Estimate(const FramePart& part)
{
    return GetAbstraction().Estimate(StillIfSlow(part, AMPLE_SNR),
                                     part.frameBytes,
                                     part.firstByte,
                                     part.endByte);
}

FrameFate
ModeLink::GetFate(const FramePart& part)
{
    const double ampleSnr = std::min(AMPLE_SNR, 10 * GetWaterfall().second);
    return GetAbstraction().GetFate(StillIfSlow(part, ampleSnr),
                                    part.frameBytes,
                                    part.firstByte,
                                    part.endByte,
                                    part.frameId);
}

FrameChannel
ModeLink::StillIfSlow(const FramePart& part, double ampleSnr) const
{
    auto [channel, frameBytes, firstByte, endByte, frameId] = part;
    // Indoors the channel holds still for a frame, and a still one is half the work. The limits are
    // the abstraction's span of one state, and Doppler leakage that costs under 0.02 dB.
    const SymbolFormat& format = m_spec.GetFormat();

    const double cycles = channel.dopplerHz * m_spec.GetDurationS(endByte - firstByte);
    const double turn = PI * channel.dopplerHz * format.fftSize / format.sampleRateHz;
    if (cycles <= 1.0 / 32 && turn * turn / 6 * std::min(channel.snr, ampleSnr) < 0.004 &&
        !m_spec.GetRadio().estimator->readsPreamble)
    {
        channel.startCycles +=
            cycles / 2 + channel.dopplerHz * 8 * static_cast<double>(firstByte) / m_dataRateBps;
        channel.dopplerHz = 0;
    }
    return channel;
}

double
ModeLink::GetPowerOffsetDb()
{
    if (!m_powerOffsetDb)
    {
        m_powerOffsetDb = GetTransmitPowerOffsetDb(m_spec);
    }
    return *m_powerOffsetDb;
}

std::pair<double, double>
ModeLink::GetWaterfall()
{
    if (!m_waterfall)
    {
        const auto table = GetMeasuredTable(m_spec.OnAwgn());
        m_waterfall = {FromDb(table->FindSnrDb(0.5, 8 * BLOCK_ACK_BYTES).value_or(-MAX_SNR_DB)),
                       FromDb(table->FindSnrDb(0.01, 8 * FULL_FRAME_BYTES).value_or(MAX_SNR_DB))};
    }
    return *m_waterfall;
}

double
ModeLink::GetSafeSnr()
{
    if (!m_safeSnr)
    {
        m_safeSnr = FindSafeSnr();
    }
    return *m_safeSnr;
}

double
ModeLink::FindSafeSnr()
{
    // More power cures only noise, and only a code bridges a null. Two streams can be inseparable.
    const SymbolFormat& format = m_spec.GetFormat();
    const FecFamily code = m_spec.GetFec().family;
    const OptionValues& radio = m_spec.GetRadio().values;
    const bool hasOnlyNoise =
        format.IsCircular(m_spec.GetProfile()->GetDelaysSamples(format.sampleRateHz).back()) &&
        radio.size() ==
            radio.count("txAntennas") + radio.count("rxAntennas") + radio.count("correlation");
    if (!hasOnlyNoise || (code != FecFamily::BCC && code != FecFamily::LDPC))
    {
        return HUGE_VAL;
    }
    const auto draws =
        DrawChannels(m_spec, FadingProcess::Kind::FROZEN, m_spec.GetProfile()->IsFixed() ? 1 : 500);
    double gapDb = 2;
    const auto getSnr = [&] { return GetWaterfall().second * FromDb(gapDb) / format.rxAntennas; };
    for (const ThresholdDraw& draw : draws)
    {
        while (
            GetFate({draw.GetChannel(0, 0, getSnr()), FULL_FRAME_BYTES, 0, FULL_FRAME_BYTES}).per >
            1e-3)
        {
            // A channel that needs this much more than AWGN has rarer draws that need far more.
            constexpr double MOST_GAP_DB = 12;
            if (++gapDb > MOST_GAP_DB)
            {
                return HUGE_VAL;
            }
        }
    }
    return 10 * getSnr();
}

WaveformLink&
ModeLink::GetWaveform()
{
    if (!m_waveform)
    {
        m_waveform = std::make_unique<WaveformLink>(m_spec);
    }
    return *m_waveform;
}

ModeLink::Threshold
ModeLink::GetMeanThreshold(MeanCurve curve, bool isData)
{
    for (const auto& [knownCurve, isOfData, threshold] : m_meanThresholds)
    {
        if (knownCurve == curve && isOfData == isData)
        {
            return threshold;
        }
    }
    const Threshold threshold = FindThreshold(m_spec, [&](double snrDb, double /* most */) {
        return (this->*curve)(snrDb, isData ? FULL_FRAME_BYTES : BLOCK_ACK_BYTES, isData);
    });
    m_meanThresholds.emplace_back(curve, isData, threshold);
    return threshold;
}

ModeLink::Threshold
ModeLink::GetFadedThreshold(double cfo, double dopplerHz, bool isData)
{
    const std::tuple key{cfo, dopplerHz, isData};
    const auto known = m_thresholds.find(key);
    return known != m_thresholds.end()
               ? known->second
               : m_thresholds[key] =
                     FindFadedThreshold(cfo,
                                        dopplerHz,
                                        isData ? FULL_FRAME_BYTES : BLOCK_ACK_BYTES);
}

ModeLink::Threshold
ModeLink::FindFadedThreshold(double cfo, double dopplerHz, size_t frameBytes)
{
    // The same thresholds under both methods. The modem gives them where the receiver has no SINRs,
    // or where the abstraction may be off by several modes.
    constexpr double MOST_DOUBT_DB = 10;
    const bool hasSinrs = HasSinrs() && GetAbstraction().GetDoubtDb({}, frameBytes) < MOST_DOUBT_DB;

    // A frame that spans many fades is its own sample of them. So is a wide channel, which plain
    // OFDM with the ideal radio alone can afford to draw as often.
    const auto& profile = m_spec.GetProfile();
    const SymbolFormat& format = m_spec.GetFormat();
    const double cycles = dopplerHz * m_spec.GetDurationS(frameBytes);
    const bool isCheap = m_spec.GetOptions().scheme == "ofdm" && m_spec.GetRadio().IsIdeal();
    const double most =
        !hasSinrs ? 60
        : isCheap ? 200
                  : std::clamp(200 * 64.0 / format.fftSize / format.rxAntennas, 40.0, 200.0);
    const double count = profile->IsFixed() ? (hasSinrs ? 1 : most)
                                            : std::max(10.0, std::round(most / (1 + cycles)));
    std::vector<ThresholdDraw> draws =
        DrawChannels(m_spec, FadingProcess::Kind::GAUSSIAN, static_cast<size_t>(count));
    const auto getPer = [&](size_t index, double snrDb) {
        constexpr double SETTLED = 1e-3;
        ThresholdDraw& draw = draws[index];
        if (snrDb <= draw.lostUpToDb || snrDb >= draw.safeFromDb)
        {
            return snrDb <= draw.lostUpToDb ? 1.0 : 0.0;
        }
        const FrameChannel channel = draw.GetChannel(dopplerHz, cfo, FromDb(snrDb));
        Random noise(1, index);
        const FrameFate estimate =
            hasSinrs
                ? GetFate({channel, frameBytes, 0, frameBytes})
                : FrameFate{GetWaveform().Send(channel, frameBytes, noise).bits > 0 ? 1.0 : 0.0, 0};
        const double per = estimate.per + estimate.missed * (1 - estimate.per);
        draw.lostUpToDb = per > 1 - SETTLED ? snrDb : draw.lostUpToDb;
        draw.safeFromDb = per < SETTLED ? snrDb : draw.safeFromDb;
        return per;
    };
    return FindThreshold(m_spec, [&](double snrDb, double mostPer) {
        double lost = 0;
        for (size_t i = 0; i < draws.size() && lost <= mostPer * count; ++i)
        {
            lost += getPer(i, snrDb);
        }
        return lost / count;
    });
}

double
ModeLink::GetDeliveredShare(double dopplerHz, size_t mpdus, double snrDb)
{
    const auto [known, isNew] = m_shares.try_emplace({dopplerHz, mpdus, snrDb}, 0);
    if (!isNew)
    {
        return known->second;
    }
    // Each draw is judged at another place in the aggregate. The modem sees them all at once.
    const size_t frameBytes = mpdus * FULL_FRAME_BYTES;
    std::vector<ThresholdDraw> draws = DrawChannels(m_spec, FadingProcess::Kind::GAUSSIAN, 48);
    const auto getChannel = [&](size_t i) {
        return draws[i].GetChannel(dopplerHz, 0, FromDb(snrDb));
    };
    const bool isSent = !HasSinrs() || GetAbstraction().GetDoubtDb(getChannel(0), frameBytes) > 0;
    const size_t count = isSent ? std::max<size_t>(draws.size() / mpdus, 6) : draws.size();
    double delivered = 0;
    for (size_t i = 0; i < count; ++i)
    {
        if (isSent)
        {
            Random noise(1, i);
            GetWaveform().Send(getChannel(i), frameBytes, noise);
            for (size_t first = 0; first < frameBytes; first += FULL_FRAME_BYTES)
            {
                delivered += GetWaveform().IsIntact(first, first + FULL_FRAME_BYTES)
                                 ? 1 / static_cast<double>(mpdus)
                                 : 0;
            }
        }
        else
        {
            const size_t first = (2 * i + 1) * mpdus / (2 * count) * FULL_FRAME_BYTES;
            delivered +=
                1 - GetFate({getChannel(i), frameBytes, first, first + FULL_FRAME_BYTES}).per;
        }
    }
    return known->second = delivered / static_cast<double>(count);
}

} // namespace ns3::codedofdm
