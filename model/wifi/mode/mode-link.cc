// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/root-finder-impl.h"
#include "../../link/result-cache-impl.h"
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
constexpr double HIGHEST_DB = 56;

/** Where a PER that falls with the SNR crosses THRESHOLD_PER, to 0.07 dB. */
ModeLink::Threshold
FindThreshold(const LinkSpec& spec, const std::function<double(double snrDb)>& getPer)
{
    // The first steps fall on whole decibels, where closed-form keeps its costly values.
    constexpr double STEP_DB = 0.125;
    constexpr double HOPELESS_PER = 0.99;
    const double floor = spec.GetRadio().IsIdeal() ? 0 : getPer(HIGHEST_DB);
    const double most = floor + THRESHOLD_PER * (1 - floor);
    const double snrDb = floor > HOPELESS_PER
                             ? HIGHEST_DB
                             : FindCrossing(HIGHEST_DB - 64, HIGHEST_DB, STEP_DB, [&](double db) {
                                   return getPer(db) <= most;
                               });
    return {snrDb < HIGHEST_DB ? std::optional(snrDb - STEP_DB / 2) : std::nullopt, floor};
}

/** Calls visit() with seeded channels of the link's profile, each with an SNR of one over the band.
 */
void
ForEachDraw(const LinkSpec& spec,
            IdealLink& ideal,
            double dopplerHz,
            size_t count,
            const std::function<void(FrameChannel)>& visit)
{
    LinkOptions options = spec.GetOptions();
    options.doppler = spec.GetProfile()->IsVarying() ? dopplerHz : 0;
    ChannelDraws draws{LinkSpec(options)};
    for (size_t i = 0; i < count; ++i)
    {
        Random random(0, i);
        FrameChannel channel = draws.Draw(1, random);
        channel.snr = 1 / ideal.MeasureGain(channel);
        // Two oscillators are never quite alike.
        channel.clockPpm = spec.GetRadio().estimator->findsFrame ? 1 : 0;
        visit(channel);
    }
}

/** Of 320 MHz, which only EHT's narrow tones cover, one in four gives VHT's spacing. */
std::vector<int>
GetMeteredTones(const Numerology& numerology)
{
    std::vector<int> tones = numerology.GetOccupiedTones();
    if (numerology.sampleRateHz > 160e6)
    {
        tones.erase(
            std::remove_if(tones.begin(), tones.end(), [](int tone) { return tone % 4 != 0; }),
            tones.end());
    }
    return tones;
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

Numerology
BandMeter::GetNumerology(uint32_t widthMhz)
{
    const FrameFormat format = widthMhz < 40     ? FrameFormat::NON_HT
                               : widthMhz <= 160 ? FrameFormat::VHT
                                                 : FrameFormat::EHT;
    return GetStandardNumerology(GetOfdmStandard(format).name,
                                 widthMhz < 40 ? std::min(widthMhz, 20U) : widthMhz);
}

BandMeter::BandMeter(const DelayProfile& profile, uint32_t widthMhz)
    : BandMeter(profile, GetNumerology(widthMhz))
{
}

BandMeter::BandMeter(const DelayProfile& profile, const Numerology& numerology)
    : m_response(GetMeteredTones(numerology),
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

AbstractionLink&
ModeLink::GetAbstraction()
{
    if (!m_abstraction)
    {
        m_abstraction = std::make_unique<AbstractionLink>(m_spec);
    }
    return *m_abstraction;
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
        // A stand-in's curve may lie far from the receiver's own.
        IdealLink& ideal = GetAbstraction().GetIdeal();
        const double unknownDb = ideal.HasStandIn() ? 10 : 0;
        m_waterfall = {FromDb(ideal.GetWaterfallDb({BLOCK_ACK_BYTES}) - unknownDb),
                       FromDb(ideal.GetWaterfallDb({FULL_FRAME_BYTES}) + 1.5 + unknownDb)};
    }
    return *m_waterfall;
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
    const Threshold threshold = FindThreshold(m_spec, [&](double snrDb) {
        return (this->*curve)(snrDb, isData ? FULL_FRAME_BYTES : BLOCK_ACK_BYTES, isData);
    });
    m_meanThresholds.emplace_back(curve, isData, threshold);
    return threshold;
}

ModeLink::Threshold
ModeLink::GetFadedThreshold(double cfo, double dopplerHz, bool isData)
{
    const auto& values =
        GetCachedResult(m_spec, Concat("threshold ", cfo, ' ', dopplerHz, ' ', isData), [&] {
            const auto [snrDb, floor] =
                FindFadedThreshold(cfo,
                                   dopplerHz,
                                   isData ? FULL_FRAME_BYTES : BLOCK_ACK_BYTES,
                                   false);
            return std::vector{snrDb.value_or(HUGE_VAL), floor};
        });
    return {values[0] < HUGE_VAL ? std::optional(values[0]) : std::nullopt, values[1]};
}

double
ModeLink::GetLeastThresholdDb()
{
    // A real receiver can outdo the ideal one's window where echoes are long.
    constexpr double MOST_FADING_DB = 12;
    return GetCachedResult(m_spec, "least threshold", [&] {
        const double mostDb =
            ToDb(GetWaterfall().first * m_spec.GetFormat().streams) + MOST_FADING_DB;
        const double idealDb =
            FindFadedThreshold(0, 0, FULL_FRAME_BYTES, true).snrDb.value_or(mostDb);
        return std::vector{std::min(idealDb, mostDb) -
                           (GetAbstraction().GetIdeal().HasStandIn() ? 6 : 0.5)};
    })[0];
}

ModeLink::Threshold
ModeLink::FindFadedThreshold(double cfo, double dopplerHz, size_t frameBytes, bool isIdeal)
{
    // A frame that spans many fades is its own sample of them, and so is a wide channel.
    const SymbolFormat& format = m_spec.GetFormat();
    const double draws = std::clamp(200 * 64.0 / format.fftSize / format.rxAntennas, 48.0, 200.0) /
                         (1 + dopplerHz * m_spec.GetDurationS(frameBytes));
    // Each draw's state is nearly a straight line between these SNRs.
    IdealLink& ideal = GetAbstraction().GetIdeal();
    const FramePart part{frameBytes};
    const double firstDb =
        std::min(ideal.GetWaterfallDb(part) - ToDb(format.rxAntennas), HIGHEST_DB - 24);
    const std::array knotsDb{firstDb, firstDb + 5, firstDb + 11, firstDb + 20, HIGHEST_DB};
    std::vector<std::array<IdealState, knotsDb.size()>> states;
    FrameChannel motion;
    ForEachDraw(m_spec,
                ideal,
                dopplerHz,
                m_spec.GetProfile()->IsFixed() ? 1 : static_cast<size_t>(std::max(draws, 10.0)),
                [&](FrameChannel channel) {
                    channel.cfo = cfo;
                    motion = channel;
                    std::transform(knotsDb.begin(),
                                   knotsDb.end(),
                                   states.emplace_back().begin(),
                                   [&](double snrDb) {
                                       channel.snr = motion.snr * FromDb(snrDb);
                                       return ideal.Evaluate(channel, part);
                                   });
                });
    return FindThreshold(m_spec, [&](double snrDb) {
        const size_t next =
            std::upper_bound(knotsDb.begin() + 1, knotsDb.end() - 1, snrDb) - knotsDb.begin();
        const double share = (snrDb - knotsDb[next - 1]) / (knotsDb[next] - knotsDb[next - 1]);
        double lost = 0;
        for (const auto& knots : states)
        {
            const auto& [fromDb, fromShare] = knots[next - 1];
            const IdealState state{fromDb + share * (knots[next].snrDb - fromDb),
                                   fromShare +
                                       std::max(share, 0.0) * (knots[next].staleShare - fromShare)};
            lost += isIdeal ? ideal.GetAwgnPer(state.snrDb, part)
                            : GetAbstraction().Predict(motion, part, Failure::IF_FOUND, state).per;
        }
        return lost / static_cast<double>(states.size());
    });
}

double
ModeLink::GetDeliveredShare(double dopplerHz, size_t mpdus, double snrDb)
{
    // Each draw is taken at another place in the aggregate.
    const auto measure = [&] {
        constexpr size_t DRAWS = 48;
        double delivered = 0;
        size_t draw = 0;
        ForEachDraw(
            m_spec,
            GetAbstraction().GetIdeal(),
            dopplerHz,
            DRAWS,
            [&](FrameChannel channel) {
                const size_t first = (2 * draw++ + 1) * mpdus / (2 * DRAWS) * FULL_FRAME_BYTES;
                channel.snr *= FromDb(snrDb);
                delivered +=
                    1 - GetAbstraction()
                            .Predict(channel,
                                     {mpdus * FULL_FRAME_BYTES, first, first + FULL_FRAME_BYTES},
                                     Failure::IF_FOUND)
                            .per;
            });
        return std::vector{delivered / DRAWS};
    };
    const auto [known, isNew] = m_shares.try_emplace({dopplerHz, mpdus, snrDb}, 0);
    if (isNew)
    {
        known->second = GetCachedResult(m_spec,
                                        Concat("delivery ", dopplerHz, ' ', mpdus, ' ', snrDb),
                                        measure)[0];
    }
    return known->second;
}

} // namespace ns3::codedofdm
