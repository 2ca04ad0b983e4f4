// SPDX-License-Identifier: GPL-2.0-only

#include "abstraction-link.h"

#include "../ordered-frames-impl.h"
#include "effective-sinr-impl.h"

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
          m_scheme(spec.CreateScheme()),
          m_loss(InformationLoss::Get(spec.GetConstellation(), spec.GetFec().rho)),
          m_effective(spec),
          m_equivalent(spec.OnAwgn(), m_effective),
          m_table(GetMeasuredTable(spec.OnAwgn()))
    {
    }

    FrameEstimate Estimate(const FrameChannel& channel, size_t frameBytes)
    {
        m_spec.CheckChannel(channel);
        CheckFrameBytes(frameBytes);
        const auto bits = static_cast<double>(8 * frameBytes);
        const SymbolFormat& format = m_spec.GetFormat();
        const auto symbols =
            static_cast<double>(channel.IsVarying() ? m_spec.GetSymbols(frameBytes) : 1);
        const double cycles =
            channel.dopplerHz * symbols * format.strideSamples / format.sampleRateHz;
        const double states = std::clamp(std::ceil(cycles / CYCLES_A_STATE), 1.0, symbols);

        m_stateSinrs.resize(static_cast<size_t>(states));
        for (size_t i = 0; i < m_stateSinrs.size(); ++i)
        {
            channel.GetState(format,
                             (static_cast<double>(i) + 0.5) * symbols / states - 0.5,
                             m_state);
            m_scheme->GetSinrs(m_state, m_sinrs);
            m_stateSinrs[i] = static_cast<float>(m_effective.Get(*m_scheme, m_sinrs));
        }
        if (states == 1 || m_spec.GetFec().spansFrame)
        {
            const double snrDb = m_equivalent.GetSnrDb(
                states == 1 ? m_stateSinrs[0] : m_loss.GetEffectiveSinr(m_stateSinrs));
            return {snrDb, m_table->GetPer(snrDb, bits)};
        }
        return JoinParts(bits);
    }

    const std::vector<float>& GetSubchannelSinrs() const
    {
        return m_sinrs;
    }

  private:
    /** For a decoder with a short memory, each part of the frame must get through by itself. */
    FrameEstimate JoinParts(double bits) const
    {
        // Outside this range a PER no longer tells the SNR, and the worst part's stands for it.
        constexpr double LEAST_TELLING = 1e-9;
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
    std::unique_ptr<Scheme> m_scheme;
    const InformationLoss& m_loss;
    EffectiveSinr m_effective;
    AwgnEquivalent m_equivalent;
    std::shared_ptr<const ErrorTable> m_table;
    ChannelState m_state;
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
    return m_impl->Estimate(channel, frameBytes);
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
