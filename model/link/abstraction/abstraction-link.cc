// SPDX-License-Identifier: GPL-2.0-only

#include "abstraction-link.h"

#include "../../base/root-finder-impl.h"
#include "awgn-reference-impl.h"
#include "interferer-skirts-impl.h"
#include "known-error-impl.h"
#include "ldpc-frames-impl.h"
#include "radio-model-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/information-loss.h"

#include <utility>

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
/** An upper bound that is below this stands for the PER. */
constexpr double NEGLIGIBLE_PER = 1e-6;
/** ICI below this share of the noise is left out. */
constexpr double NEGLIGIBLE_ICI = 1e-3;
/** The length of the frame for which the SINRs that settle its fate are worked out. */
constexpr double LIMIT_BITS = 1e4;

/** A link's receiver, on every subcarrier or on a sample of them. */
struct BandView
{
    BandView(const LinkSpec& spec, std::unique_ptr<ToneSample> tones)
        : sample(std::move(tones)),
          radio(spec.GetRadio().IsIdeal() ? nullptr
                                          : std::make_unique<RadioModel>(spec, sample.get())),
          ownScheme(radio || sample ? nullptr : spec.CreateScheme()),
          scheme(radio    ? radio->GetScheme()
                 : sample ? sample->GetScheme()
                          : *ownScheme),
          effective(spec, scheme.GetFormat().labelsPerSymbol)
    {
        // A pair's window keeps the leakage to the nearest tones.
        if (!sample && !spec.GetFormat().hasPairs && spec.GetFec().family == FecFamily::BCC)
        {
            skirts.emplace(spec.GetFormat());
        }
    }

    const ChannelState& Take(const ChannelState& state)
    {
        return sample                               ? sample->Take(state)
               : skirts && !state.toneNoise.empty() ? skirts->Charge(state)
                                                    : state;
    }

    std::unique_ptr<ToneSample> sample;
    std::unique_ptr<RadioModel> radio; ///< null for the ideal one
    std::unique_ptr<Scheme> ownScheme;
    Scheme& scheme;
    EffectiveSinr effective;
    uint64_t trainedFor{0}; ///< the frame whose preamble `radio` last saw
    double missed{0};       ///< of that frame
    std::optional<InterfererSkirts> skirts;
};

/** The bytes of a frame that are judged. */
struct FramePart
{
    size_t frameBytes;
    size_t firstByte;
    size_t endByte;
    uint64_t frameId{0};
};

} // namespace

class AbstractionLink::Impl
{
  public:
    Impl(const LinkSpec& spec, bool takesSample)
        : m_spec(spec),
          m_view(spec, takesSample ? ToneSample::Make(spec) : nullptr),
          m_loss(InformationLoss::Get(spec.GetConstellation(), spec.GetFec().rho)),
          m_equivalent(spec.OnAwgn(), m_view.effective),
          m_table(GetAwgnTable(spec)),
          m_error(spec)
    {
        if (spec.GetFec().family == FecFamily::LDPC)
        {
            m_ldpc.emplace(spec, *m_table);
        }
        else if (!spec.GetFec().spansFrame)
        {
            const auto sureDb = m_table->FindSnrDb(LEAST_TELLING, LIMIT_BITS);
            const double lostDb = FindCrossing(-MAX_SNR_DB, MAX_SNR_DB, 0.01, [this](double snrDb) {
                return m_table->GetPer(snrDb, LIMIT_BITS) < 1;
            });
            m_limits = {m_equivalent.GetSinr(lostDb - 0.1),
                        sureDb ? m_equivalent.GetSinr(*sureDb) : HUGE_VAL};
        }
    }

    /** \param wantsSnr false where the effective SNR may be wrong */
    FrameEstimate Estimate(const FrameChannel& channel, const FramePart& part, bool wantsSnr)
    {
        m_spec.CheckChannel(channel);
        CheckFrameBytes(part.frameBytes);
        if (part.firstByte >= part.endByte || part.endByte > part.frameBytes)
        {
            Fail("the bytes from ",
                 part.firstByte,
                 " up to ",
                 part.endByte,
                 " are no part of a frame of ",
                 part.frameBytes);
        }
        std::optional<FrameEstimate> estimate = Estimate(m_view, channel, part, wantsSnr);
        m_hasSinrs = wantsSnr && !(estimate && m_view.sample) && !channel.HasInterference();
        return estimate
                   ? *estimate
                   : Estimate(GetWholeView(), channel, part, wantsSnr).value_or(FrameEstimate{});
    }

    double GetErrorDb(const FrameChannel& channel, size_t endByte) const
    {
        return m_error.GetDb(channel, 8 * static_cast<double>(endByte) / m_spec.GetDataRateBps());
    }

    const std::vector<float>& GetSubchannelSinrs()
    {
        if (!std::exchange(m_hasSinrs, true))
        {
            BandView& view = GetWholeView();
            if (view.radio)
            {
                view.trainedFor = 0;
                view.radio->Train(m_training, m_symbols, m_dopplerHz, true);
                view.radio->GetSinrs(m_state, m_cleanSinrs);
                Distort(view, view.radio->GetBursts().GetMean());
            }
            else
            {
                view.scheme.GetSinrs(m_state, m_sinrs);
            }
        }
        return m_sinrs;
    }

  private:
    BandView& GetWholeView()
    {
        if (m_view.sample && !m_wholeView)
        {
            m_wholeView = std::make_unique<BandView>(m_spec, nullptr);
        }
        return m_wholeView ? *m_wholeView : m_view;
    }

    /** Unset where the view is a sample that cannot tell. */
    std::optional<FrameEstimate> Estimate(BandView& view,
                                          const FrameChannel& channel,
                                          const FramePart& part,
                                          bool wantsSnr)
    {
        const auto [frameBytes, firstByte, endByte, frameId] = part;
        const SymbolFormat& format = m_spec.GetFormat();
        const size_t all = channel.IsVarying() || view.radio || channel.HasInterference()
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
        if (RadioModel* radio = view.radio.get())
        {
            const double lead = radio->GetTrainingLeadSamples() / format.strideSamples;
            if (std::exchange(view.trainedFor, frameId) != frameId || frameId == 0)
            {
                GetStillState(channel,
                              -lead - (format.guardSamples + format.fftSize / 2.0) /
                                          format.strideSamples,
                              m_training);
                m_symbols = all;
                m_dopplerHz = channel.IsVarying() ? channel.dopplerHz : 0;
                view.missed = radio->Train(view.sample ? view.sample->Take(m_training) : m_training,
                                           all,
                                           m_dopplerHz,
                                           !wantsSnr);
            }
            missed = view.missed;
            const double before = radio->GetStaleness((lead + first) * cyclesPerSymbol);
            const double after = radio->GetStaleness((lead + first + symbols) * cyclesPerSymbol);
            states = std::max(states, (after - before) / (1 + after) / NOISE_STEP_A_STATE);
        }
        states = std::clamp(std::ceil(states), 1.0, std::ceil(symbols));
        m_stateSinrs.resize(static_cast<size_t>(states));
        const auto bits = static_cast<double>(8 * (endByte - firstByte));
        const double errorDb = GetErrorDb(channel, endByte);
        const double error = errorDb > 0 ? FromDb(errorDb) : 1;
        const EffectiveSinr::Limits limits{
            wantsSnr || bits < LIMIT_BITS ? 0 : m_limits.hopeless / error,
            wantsSnr ? HUGE_VAL : m_limits.enough * error};
        bool isSure = true;
        bool isOverstated = false;
        for (size_t i = 0; i < m_stateSinrs.size(); ++i)
        {
            GetState(view,
                     channel,
                     first + (static_cast<double>(i) + 0.5) * symbols / states - 0.5);
            if (view.sample && !view.sample->Resolves(m_state))
            {
                return std::nullopt;
            }
            const double sinr =
                view.radio ? GetSinrBehindRadio(view, bits, limits.enough) : GetSinr(view, limits);
            m_stateSinrs[i] = static_cast<float>(sinr);
            isOverstated = isOverstated || (view.sample && view.sample->Overstates());
            isSure = isSure && sinr >= limits.enough;
        }
        FrameEstimate estimate = isSure ? FrameEstimate{} : JoinStates(part, wantsSnr);
        estimate.isInDoubt = !isSure && error > 1 && CouldChange(part, static_cast<float>(error));
        estimate.missed = missed;
        return isOverstated && (wantsSnr || estimate.per > NEGLIGIBLE_PER)
                   ? std::nullopt
                   : std::optional(estimate);
    }

    /** At the middle of the symbol's window, which is half the work of a state with slopes. */
    void GetStillState(FrameChannel channel, double symbol, ChannelState& state) const
    {
        const SymbolFormat& format = m_spec.GetFormat();
        channel.startCycles = channel.GetCycles(
            format,
            symbol * format.strideSamples + format.guardSamples + (format.fftSize - 1) / 2.0);
        channel.dopplerHz = 0;
        channel.GetState(format, symbol, state);
    }

    /** Sets m_state. */
    void GetState(const BandView& view, const FrameChannel& channel, double symbol)
    {
        const SymbolFormat& format = m_spec.GetFormat();
        const double turn = PI * channel.dopplerHz * format.fftSize / format.sampleRateHz;
        const double noise = 1 / channel.snr + (view.radio ? view.radio->GetBursts().GetMean() : 0);
        if (!channel.IsVarying() || turn * turn / 6 > NEGLIGIBLE_ICI * noise)
        {
            channel.GetState(format, symbol, m_state);
            return;
        }
        GetStillState(channel, symbol, m_state);
        // They tell a radio that its estimate ages.
        m_state.slopes.assign(view.radio ? m_state.gains.size() : 0, 0);
    }

    double GetSinr(BandView& view, EffectiveSinr::Limits limits)
    {
        view.scheme.GetSinrs(view.Take(m_state), m_sinrs);
        return view.effective.Get(view.scheme, m_sinrs, limits);
    }

    /** Sets m_sinrs from m_cleanSinrs. */
    void Distort(const BandView& view, double distortion)
    {
        const double mean = view.radio->GetBursts().GetMean();
        AddDistortion(distortion, mean, m_cleanSinrs, m_sinrs);
        if (!view.scheme.TakesToneGains())
        {
            AddWhiteDistortion(mean, m_cleanSinrs, m_sinrs);
        }
    }

    /** The SINR that, on every symbol, would lose as many frames as the distortion's bursts do. */
    double GetSinrBehindRadio(BandView& view, double bits, double enough)
    {
        const SymbolBursts& bursts = view.radio->GetBursts();
        const auto getSinr = [&](double distortion) {
            Distort(view, distortion);
            return std::max(view.effective.Get(view.scheme, m_sinrs), 1e-30);
        };
        view.radio->GetSinrs(view.Take(m_state), m_cleanSinrs);
        const double mean = bursts.GetMean();
        const double worst = bursts.GetClasses().back().distortion;
        if (worst * enough < 1)
        {
            Distort(view, worst);
            if (view.effective.IsSurely(view.scheme, m_sinrs, enough))
            {
                return enough;
            }
        }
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

    FrameEstimate JoinStates(const FramePart& part, bool wantsSnr)
    {
        return m_ldpc ? JoinWords(*m_ldpc, part, wantsSnr)
                      : Join(8 * static_cast<double>(part.endByte - part.firstByte), wantsSnr);
    }

    /** Whether the outcome is open, if the states' SINRs may be wrong by this factor either way. */
    bool CouldChange(const FramePart& part, float error)
    {
        const auto getPer = [&](float factor) {
            std::for_each(m_stateSinrs.begin(), m_stateSinrs.end(), [factor](float& sinr) {
                sinr *= factor;
            });
            return JoinStates(part, false).per;
        };
        constexpr double RARE = 1e-3;
        return getPer(1 / error) > RARE && getPer(error * error) < 1 - RARE;
    }

    FrameEstimate Join(double bits, bool wantsSnr) const
    {
        if (m_stateSinrs.size() > 1 && !m_spec.GetFec().spansFrame)
        {
            return JoinParts(bits, wantsSnr);
        }
        const double snrDb = m_equivalent.GetSnrDb(
            m_stateSinrs.size() == 1 ? m_stateSinrs[0] : m_loss.GetEffectiveSinr(m_stateSinrs));
        return {snrDb, m_table->GetPer(snrDb, bits)};
    }

    FrameEstimate JoinWords(LdpcFrames& ldpc, const FramePart& part, bool wantsSnr)
    {
        m_stateSnrsDb.clear();
        for (const float sinr : m_stateSinrs)
        {
            m_stateSnrsDb.push_back(m_equivalent.GetSnrDb(sinr));
        }
        return ldpc.Estimate(m_stateSnrsDb,
                             part.frameBytes,
                             static_cast<double>(part.endByte - part.firstByte) / part.frameBytes,
                             wantsSnr);
    }

    /** For a decoder with a short memory, each part of the frame must get through by itself. */
    FrameEstimate JoinParts(double bits, bool wantsSnr) const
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
        const bool tells = wantsSnr && per > LEAST_TELLING && per < 1 - LEAST_TELLING;
        return {tells ? m_table->FindSnrDb(per, bits).value_or(worstDb) : worstDb, per};
    }

    LinkSpec m_spec;
    BandView m_view;
    std::unique_ptr<BandView> m_wholeView; ///< beside a sample, once it has been needed
    const InformationLoss& m_loss;
    AwgnEquivalent m_equivalent;
    std::shared_ptr<const ErrorTable> m_table;
    KnownError m_error;
    std::optional<LdpcFrames> m_ldpc;
    EffectiveSinr::Limits m_limits{0, HUGE_VAL};

    // Of the last frame.
    ChannelState m_training;
    size_t m_symbols{0};
    double m_dopplerHz{0};
    ChannelState m_state;
    bool m_hasSinrs{true}; ///< m_sinrs are those of every subchannel in m_state
    std::vector<float> m_cleanSinrs;
    std::vector<float> m_sinrs;
    std::vector<float> m_stateSinrs; ///< the effective one of each state
    std::vector<double> m_stateSnrsDb;
};

AbstractionLink::AbstractionLink(const LinkSpec& spec)
    : AbstractionLink(spec, true)
{
}

AbstractionLink::AbstractionLink(const LinkSpec& spec, bool takesSample)
{
    const auto obstacle = FindObstacle(spec);
    Require(!obstacle, obstacle.value_or(""));
    m_impl = std::make_unique<Impl>(spec, takesSample);
}

AbstractionLink::~AbstractionLink() = default;

FrameEstimate
AbstractionLink::Estimate(const FrameChannel& channel, size_t frameBytes)
{
    FrameEstimate estimate = m_impl->Estimate(channel, {frameBytes, 0, frameBytes}, true);
    estimate.per += estimate.missed * (1 - estimate.per);
    return estimate;
}

FrameEstimate
AbstractionLink::Estimate(const FrameChannel& channel,
                          size_t frameBytes,
                          size_t firstByte,
                          size_t endByte)
{
    return m_impl->Estimate(channel, {frameBytes, firstByte, endByte}, true);
}

FrameFate
AbstractionLink::GetFate(const FrameChannel& channel,
                         size_t frameBytes,
                         size_t firstByte,
                         size_t endByte,
                         uint64_t frameId)
{
    const FrameEstimate estimate =
        m_impl->Estimate(channel, {frameBytes, firstByte, endByte, frameId}, false);
    return {estimate.per, estimate.missed, estimate.isInDoubt};
}

double
AbstractionLink::GetDoubtDb(const FrameChannel& channel, size_t frameBytes) const
{
    return m_impl->GetErrorDb(channel, frameBytes);
}

const std::vector<float>&
AbstractionLink::GetSubchannelSinrs() const
{
    return m_impl->GetSubchannelSinrs();
}

} // namespace ns3::codedofdm
