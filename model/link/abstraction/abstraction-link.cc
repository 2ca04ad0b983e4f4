// SPDX-License-Identifier: GPL-2.0-only

#include "abstraction-link.h"

#include "../ordered-frames-impl.h"
#include "effective-sinr-impl.h"
#include "ldpc-frames-impl.h"
#include "radio-model-impl.h"

#include "ns3/channel-draws.h"
#include "ns3/information-loss.h"
#include "ns3/link-method.h"
#include "ns3/rate-interval.h"
#include "ns3/table-store.h"

namespace ns3::codedofdm
{

namespace
{

/** One state stands for this many Doppler cycles at most: a fade 20 dB deep lasts about 0.04. */
constexpr double CYCLES_A_STATE = 1.0 / 32;
/** And for no longer than a stale estimate takes to add about this share to the noise. */
constexpr double NOISE_STEP_A_STATE = 0.1;
/** Where an interferer starts or stops. */
constexpr double STATES_WITH_EDGES = 16;
/** Nearer than this to 0 or 1, a PER no longer tells the SNR. */
constexpr double LEAST_TELLING = 1e-9;

/** The `snr` at which a link on AWGN has a given effective SINR. */
class AwgnEquivalent
{
  public:
    AwgnEquivalent(const LinkSpec& awgn, EffectiveSinr& effective)
    {
        const auto scheme = awgn.CreateScheme();
        const auto gain = scheme->GetAwgnGain();
        ChannelState state{{1}, {}, 0, 0};
        std::vector<float> sinrs;
        for (int step = 0; step <= (gain ? 0 : STEPS); ++step)
        {
            const double snrDb = LOWEST_DB + step * STEP_DB;
            state.noise = static_cast<float>(FromDb(-snrDb));
            scheme->GetSinrs(state, sinrs);
            const double sinrDb = gain ? snrDb + ToDb(*gain) : ToDb(effective.Get(*scheme, sinrs));
            m_sinrsDb.push_back(step == 0 ? sinrDb : std::max(sinrDb, m_sinrsDb.back()));
        }
    }

    double GetSnrDb(double sinr) const
    {
        const double sinrDb = ToDb(std::max(sinr, 1e-30));
        const auto after = std::lower_bound(m_sinrsDb.begin(), m_sinrsDb.end(), sinrDb);
        const double beforeDb =
            LOWEST_DB + STEP_DB * static_cast<double>(after - m_sinrsDb.begin() - 1);
        if (after == m_sinrsDb.begin())
        {
            return LOWEST_DB + sinrDb - *after;
        }
        if (after == m_sinrsDb.end())
        {
            return beforeDb + sinrDb - after[-1];
        }
        return beforeDb + STEP_DB * (sinrDb - after[-1]) / (*after - after[-1]);
    }

    /** The inverse of GetSnrDb(). */
    double GetSinr(double snrDb) const
    {
        const auto last = static_cast<double>(m_sinrsDb.size() - 1);
        const double steps = (snrDb - LOWEST_DB) / STEP_DB;
        const double inside = std::clamp(steps, 0.0, last);
        const double before = m_sinrsDb[static_cast<size_t>(inside)];
        const double after = m_sinrsDb[static_cast<size_t>(std::ceil(inside))];
        return FromDb(before + (after - before) * (inside - std::floor(inside)) +
                      STEP_DB * (steps - inside));
    }

  private:
    static constexpr double LOWEST_DB = -30;
    static constexpr double STEP_DB = 1;
    static constexpr int STEPS = 100;

    std::vector<double> m_sinrsDb; ///< at each step; one entry where the two are proportional
};

} // namespace

class AbstractionLink::Impl
{
  public:
    explicit Impl(const LinkSpec& spec)
        : m_spec(spec),
          m_radio(spec.GetRadio().IsIdeal() ? nullptr : std::make_unique<RadioModel>(spec)),
          m_scheme(m_radio ? nullptr : spec.CreateScheme()),
          m_loss(InformationLoss::Get(spec.GetConstellation(), spec.GetFec().rho)),
          m_effective(spec),
          m_equivalent(spec.OnAwgn(), m_effective),
          m_table(GetMeasuredTable(spec.OnAwgn()))
    {
        if (spec.GetFec().family == FecFamily::LDPC)
        {
            m_ldpc.emplace(spec, *m_table);
        }
    }

    FrameEstimate Estimate(const FrameChannel& channel,
                           size_t frameBytes,
                           size_t firstByte,
                           size_t endByte)
    {
        m_spec.CheckChannel(channel);
        CheckFrameBytes(frameBytes);
        if (firstByte >= endByte || endByte > frameBytes)
        {
            Fail("the bytes from ",
                 firstByte,
                 " up to ",
                 endByte,
                 " are no part of a frame of ",
                 frameBytes);
        }
        const SymbolFormat& format = m_spec.GetFormat();
        const size_t all = channel.IsVarying() || m_radio || channel.HasInterference()
                               ? m_spec.GetSymbols(frameBytes)
                               : 1;
        const double symbolsPerByte = static_cast<double>(all) / static_cast<double>(frameBytes);
        const double first = symbolsPerByte * static_cast<double>(firstByte);
        const double symbols = endByte - firstByte == frameBytes
                                   ? static_cast<double>(all)
                                   : symbolsPerByte * static_cast<double>(endByte - firstByte);
        const double cyclesPerSymbol =
            channel.IsVarying() ? channel.dopplerHz * format.strideSamples / format.sampleRateHz
                                : 0;
        double states = symbols * cyclesPerSymbol / CYCLES_A_STATE;
        states = std::max(states,
                          channel.HasEdge(format, first, first + symbols) ? STATES_WITH_EDGES : 1);
        double missed = 0;
        if (m_radio)
        {
            const double lead = m_radio->GetTrainingLeadSamples() / format.strideSamples;
            channel.GetState(format,
                             -lead - (format.guardSamples + format.fftSize / 2.0) /
                                         format.strideSamples,
                             m_state);
            missed = m_radio->Train(m_state, all, channel.IsVarying() ? channel.dopplerHz : 0);
            const double before = m_radio->GetStaleness((lead + first) * cyclesPerSymbol);
            const double after = m_radio->GetStaleness((lead + first + symbols) * cyclesPerSymbol);
            states = std::max(states, (after - before) / (1 + after) / NOISE_STEP_A_STATE);
        }
        states = std::clamp(std::ceil(states), 1.0, std::ceil(symbols));
        m_stateSinrs.resize(static_cast<size_t>(states));
        const auto bits = static_cast<double>(8 * (endByte - firstByte));
        for (size_t i = 0; i < m_stateSinrs.size(); ++i)
        {
            channel.GetState(format,
                             first + (static_cast<double>(i) + 0.5) * symbols / states - 0.5,
                             m_state);
            m_stateSinrs[i] = static_cast<float>(m_radio ? GetSinrBehindRadio(bits) : GetSinr());
        }
        FrameEstimate estimate =
            m_ldpc ? JoinWords(*m_ldpc, frameBytes, endByte - firstByte) : Join(bits);
        estimate.missed = missed;
        return estimate;
    }

    const std::vector<float>& GetSubchannelSinrs() const
    {
        return m_sinrs;
    }

  private:
    double GetSinr()
    {
        m_scheme->GetSinrs(m_state, m_sinrs);
        return m_effective.Get(*m_scheme, m_sinrs);
    }

    /** The SINR that, on every symbol, would lose as many frames as the distortion's bursts do. */
    double GetSinrBehindRadio(double bits)
    {
        const SymbolBursts& bursts = m_radio->GetBursts();
        const auto getSinr = [&](double distortion) {
            AddDistortion(distortion, bursts.GetMean(), m_cleanSinrs, m_sinrs);
            if (!m_radio->GetScheme().TakesToneGains())
            {
                AddWhiteDistortion(bursts.GetMean(), m_cleanSinrs, m_sinrs);
            }
            return std::max(m_effective.Get(m_radio->GetScheme(), m_sinrs), 1e-30);
        };
        m_radio->GetSinrs(m_state, m_cleanSinrs);
        const double mean = bursts.GetMean();
        const double worst = bursts.GetClasses().back().distortion;
        if (worst < 1.2 * mean || mean < 1e-9)
        {
            return getSinr(mean);
        }
        // One over the effective SINR is nearly a straight line in the distortion.
        const double burst = std::sqrt(mean * worst);
        const double burstSinr = getSinr(burst);
        const double sinr = getSinr(mean);
        const double slope = std::max(1.0, (1 / burstSinr - 1 / sinr) / (burst - mean));
        const double parts = std::max(1.0, bits / bursts.GetBits());
        double lost = 0;
        for (const auto& [share, distortion] : bursts.GetClasses())
        {
            const double snrDb = m_equivalent.GetSnrDb(
                1 / std::max(1 / sinr + slope * (distortion - mean), 0.5 / sinr));
            // Where a whole frame is sure to be lost, the table of a short one tells of a symbol.
            const double per = m_table->GetPer(snrDb, bits);
            lost += share * std::max(-std::expm1(std::log1p(-std::min(per, 0.99)) / parts),
                                     per > 0.99 ? m_table->GetPer(snrDb, bursts.GetBits()) : 0);
        }
        const double per = -std::expm1(parts * std::log1p(-std::min(lost, 1.0)));
        const auto snrDb =
            per > LEAST_TELLING && per < 0.999 ? m_table->FindSnrDb(per, bits) : std::nullopt;
        return snrDb         ? m_equivalent.GetSinr(*snrDb)
               : per < 0.999 ? sinr
                             : std::min(sinr,
                                        m_equivalent.GetSinr(
                                            m_table->FindSnrDb(0.999, bits).value_or(MAX_SNR_DB)));
    }

    FrameEstimate Join(double bits) const
    {
        if (m_stateSinrs.size() > 1 && !m_spec.GetFec().spansFrame)
        {
            return JoinParts(bits);
        }
        const double snrDb = m_equivalent.GetSnrDb(
            m_stateSinrs.size() == 1 ? m_stateSinrs[0] : m_loss.GetEffectiveSinr(m_stateSinrs));
        return {snrDb, m_table->GetPer(snrDb, bits)};
    }

    FrameEstimate JoinWords(const LdpcFrames& ldpc, size_t frameBytes, size_t ownBytes) const
    {
        std::vector<double> snrsDb;
        for (const float sinr : m_stateSinrs)
        {
            snrsDb.push_back(m_equivalent.GetSnrDb(sinr));
        }
        return ldpc.Estimate(snrsDb, frameBytes, static_cast<double>(ownBytes) / frameBytes);
    }

    /** For a decoder with a short memory, each part of the frame must get through by itself. */
    FrameEstimate JoinParts(double bits) const
    {

        // A part takes its share of the whole frame's risk: a short frame has ends, which a part
        // lacks.
        const double share = 1 / static_cast<double>(m_stateSinrs.size());
        double logSuccess = 0;
        double worstDb = std::numeric_limits<double>::max();
        for (const float sinr : m_stateSinrs)
        {
            const double snrDb = m_equivalent.GetSnrDb(sinr);
            worstDb = std::min(worstDb, snrDb);
            logSuccess += share * std::log1p(-m_table->GetPer(snrDb, bits));
        }
        const double per = 0 - std::expm1(logSuccess);
        const bool tells = per > LEAST_TELLING && per < 1 - LEAST_TELLING;
        return {tells ? m_table->FindSnrDb(per, bits).value_or(worstDb) : worstDb, per};
    }

    LinkSpec m_spec;
    std::unique_ptr<RadioModel> m_radio; ///< null for the ideal one, which has the scheme below
    std::unique_ptr<Scheme> m_scheme;
    const InformationLoss& m_loss;
    EffectiveSinr m_effective;
    AwgnEquivalent m_equivalent;
    std::shared_ptr<const ErrorTable> m_table;
    std::optional<LdpcFrames> m_ldpc;
    ChannelState m_state;
    std::vector<float> m_cleanSinrs;
    std::vector<float> m_sinrs;
    std::vector<float> m_stateSinrs; ///< the effective one of each state
};

std::optional<std::string>
AbstractionLink::FindObstacle(const LinkSpec& spec)
{
    if (spec.CorrectsCfo())
    {
        return "--cfoCorrection=blind: the abstraction does not model the estimator's error; use "
               "the waveform, or give the offset that is left with --cfo";
    }
    std::vector<float> sinrs;
    return ProbeSinrs(spec.OnAwgn(), sinrs);
}

AbstractionLink::AbstractionLink(const LinkSpec& spec)
{
    const auto obstacle = FindObstacle(spec);
    Require(!obstacle, obstacle.value_or(""));
    m_impl = std::make_unique<Impl>(spec);
}

AbstractionLink::~AbstractionLink() = default;

FrameEstimate
AbstractionLink::Estimate(const FrameChannel& channel, size_t frameBytes)
{
    FrameEstimate estimate = m_impl->Estimate(channel, frameBytes, 0, frameBytes);
    estimate.per += estimate.missed * (1 - estimate.per);
    return estimate;
}

FrameEstimate
AbstractionLink::Estimate(const FrameChannel& channel,
                          size_t frameBytes,
                          size_t firstByte,
                          size_t endByte)
{
    return m_impl->Estimate(channel, frameBytes, firstByte, endByte);
}

const std::vector<float>&
AbstractionLink::GetSubchannelSinrs() const
{
    return m_impl->GetSubchannelSinrs();
}

CurvePoint
MeasureAbstractionPoint(const LinkSpec& spec, double snrDb, const MeasureOptions& options)
{
    CheckMeasurement(snrDb, options);
    // This measures a missing table on every core, before the threads would wait for it.
    const AbstractionLink first(spec);
    const double snr = FromDb(snrDb);
    const bool isFixed = spec.GetProfile()->IsFixed();
    FrameMean pers;
    OrderedFrames<double>::Run(
        options,
        64,
        [&] {
            return [&,
                    link = std::make_shared<AbstractionLink>(spec),
                    draws = std::make_shared<ChannelDraws>(spec)](uint64_t frame) {
                Random random(options.seed, frame);
                return link->Estimate(draws->Draw(snr, random), options.frameBytes).per;
            };
        },
        [&](double per) {
            pers.Add(per);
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
