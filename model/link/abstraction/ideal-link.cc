// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/root-finder-impl.h"
#include "ideal-link-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/link-method.h"
#include "ns3/sample-window.h"
#include "ns3/table-store.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

/** One state stands for this many Doppler cycles at most: a fade 20 dB deep lasts about 0.04. */
constexpr double CYCLES_A_STATE = 1.0 / 32;
/** And for no longer than an old estimate takes to add about this share to the noise. */
constexpr double NOISE_STEP_A_STATE = 0.2;
/** Where an interferer starts or stops. */
constexpr double STATES_WITH_EDGES = 4;
/** ICI below this share of the noise is left out. */
constexpr double NEGLIGIBLE_ICI = 1e-3;
constexpr size_t METER_TONES = 32;

/** The link with its channel and antennas alone, and a receiver that has SINRs. */
LinkSpec
MakeIdeal(const LinkSpec& spec)
{
    LinkOptions options = spec.GetOptions();
    options.profile = spec.GetProfile();
    options.kFactor = 0;
    options.named.erase("cfoCorrection");
    options.radio.clear();
    for (const char* name : {"txAntennas", "rxAntennas", "streams", "correlation"})
    {
        const auto given = spec.GetRadio().values.equal_range(name);
        options.radio.insert(given.first, given.second);
    }
    if (CountSinrs(LinkSpec(options).OnAwgn()) == 0)
    {
        options.receiver.clear();
    }
    if (CountSinrs(LinkSpec(options).OnAwgn()) == 0)
    {
        options.scheme = LinkOptions().scheme;
        options.named.clear();
    }
    return LinkSpec(options);
}

std::vector<int>
GetMeterTones(const LinkSpec& spec)
{
    const std::vector<int> all = spec.GetNumerology().GetOccupiedTones();
    std::vector<int> tones;
    for (size_t i = 0; i < METER_TONES; ++i)
    {
        tones.push_back(all[(2 * i + 1) * all.size() / (2 * METER_TONES)]);
    }
    return tones;
}

/** At the middle of the symbol's window, which is half the work of a state with slopes. */
void
GetStillState(const SymbolFormat& format, FrameChannel channel, double symbol, ChannelState& state)
{
    channel.startCycles = channel.GetCycles(format,
                                            symbol * format.strideSamples + format.guardSamples +
                                                (format.fftSize - 1) / 2.0);
    channel.dopplerHz = 0;
    channel.GetState(format, symbol, state);
}

/** The symbol that stands for these: the middle one, unless a short interferer strikes another. */
double
FindWorstSymbol(const SymbolFormat& format, const FrameChannel& channel, double first, double end)
{
    const double stride = format.strideSamples;
    const auto getPower = [&](double middle) {
        double power = 0;
        for (const BandInterference& other : *channel.interference)
        {
            power += other.GetCover(middle - stride / 2, middle + stride / 2) *
                     GetMean(other.GetToneNoise());
        }
        return power;
    };
    double worst = stride * (first + end) / 2;
    for (size_t i = 0; channel.HasEdge(format, first, end) && i < channel.interference->size(); ++i)
    {
        const double own = (*channel.interference)[i].GetMiddle(stride * first, stride * end);
        worst = getPower(own) > getPower(worst) ? own : worst;
    }
    return worst / stride - 0.5;
}

} // namespace

IdealLink::IdealLink(const LinkSpec& spec, bool takesSample)
    : m_estimator(*spec.GetRadio().estimator),
      m_removesOffset(m_estimator.findsFrame || spec.CorrectsCfo()),
      m_hasStandIn(CountSinrs(spec.OnAwgn()) == 0),
      m_spec(MakeIdeal(spec)),
      m_isExact(!m_hasStandIn && HasShippedTable(GetTableLink(m_spec))),
      m_dataRateBps(spec.GetDataRateBps()),
      m_trainingLeadS(spec.GetFormat().fftSize / spec.GetFormat().sampleRateHz),
      m_sample(takesSample ? ToneSample::Make(m_spec) : nullptr),
      m_whole(m_sample ? nullptr : m_spec.CreateScheme()),
      m_effective(m_spec, (m_sample ? m_sample->GetFormat() : m_spec.GetFormat()).labelsPerSymbol),
      m_equivalent(m_spec.OnAwgn(), m_effective),
      m_table(GetAwgnTable(m_spec)),
      m_meter(GetMeterTones(spec),
              spec.GetFormat().fftSize,
              spec.GetProfile()->GetDelaysSamples(spec.GetFormat().sampleRateHz))
{
    if (spec.GetFec().family == FecFamily::LDPC)
    {
        m_ldpc.emplace(m_spec, *m_table);
    }
}

void
IdealLink::GetTones(const std::vector<Complex>& gains, std::vector<Complex>& tones) const
{
    const size_t paths = m_spec.GetProfile()->GetPaths().size();
    tones.resize(gains.size() / paths * METER_TONES);
    for (size_t pair = 0; pair * paths < gains.size(); ++pair)
    {
        m_meter.Get(&gains[pair * paths], &tones[pair * METER_TONES]);
    }
}

double
IdealLink::MeasureGain(const FrameChannel& channel)
{
    GetStillState(m_spec.GetFormat(), channel, 0, m_state);
    GetTones(m_state.gains, m_tones);
    return std::max(GetEnergy(m_tones.data(), m_tones.size()) / static_cast<double>(m_tones.size()),
                    1e-12);
}

double
IdealLink::SetState(const FrameChannel& channel, double symbol)
{
    const SymbolFormat& format = m_spec.GetFormat();
    const double turn = PI * channel.dopplerHz * format.fftSize / format.sampleRateHz;
    turn* turn / 6 > NEGLIGIBLE_ICI / channel.snr&& m_trained.empty()
        ? channel.GetState(format, symbol, m_state)
        : GetStillState(format, channel, symbol, m_state);
    if (m_estimator.readsPreamble)
    {
        m_state.noise += GetMean(m_state.toneNoise);
        m_state.toneNoise.clear();
    }
    if (m_trained.empty())
    {
        return 0;
    }
    // Pilots follow the common phase.
    GetTones(m_state.gains, m_tones);
    const Complex back =
        Phasor(-std::arg(Correlate(m_tones.data(), m_trained.data(), m_tones.size())) / (2 * PI));
    float change = 0;
    for (size_t i = 0; i < m_tones.size(); ++i)
    {
        change += Power(back * m_tones[i] - m_trained[i]);
    }
    change /= static_cast<float>(m_tones.size());
    m_state.noise += change;
    return change / m_state.noise;
}

IdealState
IdealLink::Evaluate(FrameChannel channel, const FramePart& part)
{
    const SymbolFormat& format = m_spec.GetFormat();
    channel.cfo = m_removesOffset ? 0 : channel.cfo;
    channel.dopplerHz = channel.IsVarying() ? channel.dopplerHz : 0;
    const double symbolS = format.strideSamples / format.sampleRateHz;
    const double symbolsPerByte = 8 / m_dataRateBps / symbolS;
    const double first = symbolsPerByte * static_cast<double>(part.firstByte);
    const double symbols = std::max(symbolsPerByte * static_cast<double>(part.GetBytes()), 1.0);
    double states =
        std::max(symbols * symbolS * channel.dopplerHz / CYCLES_A_STATE,
                 channel.HasEdge(format, first, first + symbols) ? STATES_WITH_EDGES : 1);
    const auto getChange = [&](size_t byte) {
        return std::pow(2 * PI * channel.dopplerHz * GetAgeS(byte), 2) / 2 * channel.snr;
    };
    m_trained.clear();
    if (const double after = getChange(part.endByte); KeepsEstimate() && after > NEGLIGIBLE_ICI)
    {
        GetStillState(format, channel, -m_trainingLeadS / symbolS - 0.5, m_state);
        GetTones(m_state.gains, m_trained);
        states = std::max(states,
                          (after - getChange(part.firstByte)) / (1 + after) / NOISE_STEP_A_STATE);
    }
    states = std::clamp(std::ceil(states), 1.0, std::ceil(symbols));

    Scheme& scheme = m_sample ? m_sample->GetScheme() : *m_whole;
    std::pair<float, double> worst{HUGE_VALF, 0};
    m_sinrs.clear();
    while (static_cast<double>(m_sinrs.size()) < states)
    {
        const double from = first + static_cast<double>(m_sinrs.size()) * symbols / states;
        const double staleShare =
            SetState(channel, FindWorstSymbol(format, channel, from, from + symbols / states));
        scheme.GetSinrs(m_sample ? m_sample->Take(m_state) : m_state, m_subchannelSinrs);
        m_sinrs.push_back(static_cast<float>(m_effective.Get(scheme, m_subchannelSinrs)));
        worst = std::min(worst, {m_sinrs.back(), staleShare});
    }
    return {JoinStates(part), worst.second};
}

double
IdealLink::JoinStates(const FramePart& part)
{
    // A decoder averages the states that one of its words spans. The convolutional code's memory is
    // shorter than a state.
    const size_t words = m_spec.GetFec().spansFrame && !m_ldpc ? 1
                         : m_ldpc && m_sinrs.size() > 1
                             ? m_ldpc->CountWords(part.frameBytes, part.GetBytes())
                             : m_sinrs.size();
    const size_t groups = std::min(words, m_sinrs.size());
    std::vector<double> snrsDb;
    for (size_t i = 0; i < groups; ++i)
    {
        const std::vector<float> spanned(m_sinrs.data() + i * m_sinrs.size() / groups,
                                         m_sinrs.data() + (i + 1) * m_sinrs.size() / groups);
        snrsDb.push_back(m_equivalent.GetSnrDb(
            spanned.size() == 1 ? spanned[0]
                                : m_effective.GetMeanLoss().GetEffectiveSinr(spanned)));
    }
    // Each word must get through, and takes its share of the whole part's risk. Far from the
    // waterfall the curve tells nothing, so the words are moved there and back.
    const auto [worst, best] = std::minmax_element(snrsDb.begin(), snrsDb.end());
    if (*best - *worst < 0.1)
    {
        return (*best + *worst) / 2;
    }
    const double shiftDb = GetWaterfallDb(part) - *worst;
    double logSuccess = 0;
    for (const double snrDb : snrsDb)
    {
        logSuccess += std::log1p(-GetAwgnPer(snrDb + shiftDb, part)) / static_cast<double>(groups);
    }
    return FindCrossing(*worst, *best, 0.02, [&](double snrDb) {
        return GetAwgnPer(snrDb + shiftDb, part) <= -std::expm1(logSuccess);
    });
}

const std::vector<float>&
IdealLink::GetSubchannelSinrs()
{
    if (m_sample)
    {
        m_whole = m_whole ? std::move(m_whole) : m_spec.CreateScheme();
        m_whole->GetSinrs(m_state, m_subchannelSinrs);
    }
    return m_subchannelSinrs;
}

double
IdealLink::GetAwgnPer(double snrDb, const FramePart& part)
{
    return m_ldpc ? m_ldpc->GetPer(snrDb, part.frameBytes, part.GetBytes())
                  : m_table->GetPer(snrDb, 8 * static_cast<double>(part.GetBytes()));
}

double
IdealLink::GetWaterfallDb(const FramePart& part)
{
    // LDPC's words depend on the whole frame's length.
    constexpr size_t MOST_KEPT = 4096;
    if (m_waterfallsDb.size() == MOST_KEPT)
    {
        m_waterfallsDb.clear();
    }
    const auto [known, isNew] =
        m_waterfallsDb.try_emplace({m_ldpc ? part.frameBytes : 0, part.GetBytes()}, 0);
    if (isNew)
    {
        known->second = FindCrossing(-40, 88, 0.005, [&](double snrDb) {
            return GetAwgnPer(snrDb, part) <= 0.5;
        });
    }
    return known->second;
}

} // namespace ns3::codedofdm
