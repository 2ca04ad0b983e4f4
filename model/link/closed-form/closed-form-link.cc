// SPDX-License-Identifier: GPL-2.0-only

#include "closed-form-link.h"

#include "../../base/value-checks-impl.h"
#include "../snr-range-impl.h"
#include "channel-ensemble-impl.h"
#include "decoder-formula-impl.h"
#include "gray-error-rates.h"

#include "ns3/hc-paper-formulas.h"
#include "ns3/link-method.h"
#include "ns3/rate-interval.h"
#include "ns3/scheme-registry.h"
#include "ns3/tone-response.h"

#include <algorithm>
#include <boost/algorithm/cxx11/any_of.hpp>
#include <map>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

constexpr double Z_95 = 1.959964;
/** Draws resolve a rate while the half width of its interval is below this share of it. */
constexpr double MAX_RELATIVE_MARGIN = 0.5;
constexpr double EDGE_STEP_DB = 4;
constexpr double LOWEST_EDGE_DB = -20;
constexpr double HIGHEST_EDGE_DB = 100;
constexpr size_t MAX_SLICES = 128;

/** A decoder's formula, averaged over the states of a channel that holds still for a frame. */
class FadingAverage
{
  public:
    using SinrFunction = std::function<void(const ChannelState& state, std::vector<float>& sinrs)>;

    FadingAverage(ChannelEnsemble ensemble, SinrFunction getSinrs, DecoderFormula decoder)
        : m_ensemble(std::move(ensemble)),
          m_getSinrs(std::move(getSinrs)),
          m_decoder(std::move(decoder))
    {
    }

    /** Only states that are draws give intervals. */
    CurvePoint Evaluate(double snrDb, double frameBits)
    {
        const RateInterval ber = Resolve(snrDb, [this](double db) { return GetSlice(db).ber; });
        const RateInterval per = Resolve(snrDb, [&](double db) { return GetPer(db, frameBits); });
        CurvePoint point;
        point.ber = std::min(ber.rate, 0.5);
        point.per = std::min(per.rate, 1.0);
        if (GetSlice(snrDb).ser)
        {
            point.ser = Resolve(snrDb, [this](double db) {
                            return GetSlice(db).ser.value_or(Mean());
                        }).rate;
        }
        if (m_ensemble.kind == ChannelEnsemble::Kind::SAMPLED)
        {
            point.berLow = std::min(ber.low, 0.5);
            point.berHigh = std::min(ber.high, 0.5);
            point.perLow = std::min(per.low, 1.0);
            point.perHigh = std::min(per.high, 1.0);
        }
        return point;
    }

  private:
    /** A weighted mean and the half width of its 95% interval. */
    struct Mean
    {
        double value{0};
        double margin{0};
    };

    /** What is known at one SNR, whatever the frame's length. */
    struct Slice
    {
        Mean ber;
        std::optional<Mean> ser;
        std::vector<double> hazards; ///< of each state
    };

    const Slice& GetSlice(double snrDb)
    {
        if (const auto found = m_slices.find(snrDb); found != m_slices.end())
        {
            return found->second;
        }
        Slice slice;
        std::vector<double> bers;
        std::vector<double> sers;
        std::vector<float> sinrs;
        const auto noise = static_cast<float>(FromDb(-snrDb));
        for (ChannelState& state : m_ensemble.states)
        {
            state.noise = noise;
            m_getSinrs(state, sinrs);
            const DecodedRates rates = m_decoder.apply(sinrs);
            bers.push_back(rates.ber);
            slice.hazards.push_back(rates.hazard);
            if (rates.ser)
            {
                sers.push_back(*rates.ser);
            }
        }
        slice.ber = Average(bers);
        if (!sers.empty())
        {
            slice.ser = Average(sers);
        }
        if (m_slices.size() == MAX_SLICES)
        {
            m_slices.clear();
        }
        return m_slices[snrDb] = std::move(slice);
    }

    Mean Average(const std::vector<double>& values) const
    {
        Mean mean{
            std::inner_product(values.begin(), values.end(), m_ensemble.weights.begin(), 0.0)};
        if (mean.value > 0)
        {
            // Relative to the mean, whose square may underflow.
            double variance = 0;
            for (size_t i = 0; i < values.size(); ++i)
            {
                const double deviation =
                    m_ensemble.weights[i] * (values[i] - mean.value) / mean.value;
                variance += deviation * deviation;
            }
            mean.margin = Z_95 * std::sqrt(variance) * mean.value;
        }
        return mean;
    }

    Mean GetPer(double snrDb, double frameBits)
    {
        return Average(MapEach(GetSlice(snrDb).hazards, [&](double hazard) {
            return -std::expm1(-m_decoder.getFrameHazard(hazard, frameBits));
        }));
    }

    // Where the fades that cause the errors are too rare for the draws, their mean is too low and
    // their scatter says nothing. The curve then keeps the slope that it had where they last
    // sufficed, and the interval reaches up to 10 dB a decade, the slowest fall without a floor.
    // Which SNRs are resolved is judged on a grid, so that the curve stays monotone.
    RateInterval Resolve(double snrDb, const std::function<Mean(double snrDb)>& getMean) const
    {
        const auto isResolved = [&getMean](double db) {
            const Mean mean = getMean(db);
            return db <= LOWEST_EDGE_DB || mean.margin < MAX_RELATIVE_MARGIN * mean.value;
        };
        const Mean own = getMean(snrDb);
        double edgeDb = EDGE_STEP_DB * std::ceil(snrDb / EDGE_STEP_DB);
        if (m_ensemble.kind != ChannelEnsemble::Kind::SAMPLED || isResolved(edgeDb))
        {
            return {own.value, std::max(own.value - own.margin, 0.0), own.value + own.margin};
        }
        edgeDb = std::min(edgeDb, HIGHEST_EDGE_DB);
        while (!isResolved(edgeDb))
        {
            edgeDb -= EDGE_STEP_DB;
        }
        const Mean edge = getMean(edgeDb);
        const double diversity =
            edge.value > 0 ? ToDb(getMean(edgeDb - EDGE_STEP_DB).value / edge.value) / EDGE_STEP_DB
                           : 1;
        const double fall = FromDb(edgeDb - snrDb);
        return {std::max(own.value, edge.value * std::pow(fall, std::max(diversity, 1.0))),
                0,
                std::max(own.value + own.margin, (edge.value + edge.margin) * fall)};
    }

    ChannelEnsemble m_ensemble;
    SinrFunction m_getSinrs;
    DecoderFormula m_decoder;
    std::map<double, Slice> m_slices;
};

constexpr size_t MAX_TABLE_ENTRIES = 1 << 16;

/** One way to the error rates. */
struct Formula
{
    std::function<CurvePoint(double snrDb, double frameBits)> evaluate;
    std::string assumptions;
};

std::string
DescribeDraws(const ChannelEnsemble& ensemble, const std::string& subject)
{
    return Format("{} a mean over {} seeded channel draws that each hold for a frame, with the "
                  "interval of that mean; where deep fades are too rare for them, the interval "
                  "starts at 0 and the curve is extrapolated",
                  subject,
                  ensemble.states.size());
}

Formula
GetBestFormula(const LinkSpec& spec)
{
    const std::shared_ptr<Scheme> scheme = spec.CreateScheme();
    const DecoderFormula decoder = FindDecoderFormula(spec.GetFec())(spec);
    ChannelEnsemble ensemble = GetChannelEnsemble(spec);

    const std::optional<Combining> combining = scheme->GetCombining();
    const bool flat = spec.GetProfile()->GetPaths().size() == 1;
    const bool gaussian = spec.IsCircular() && (combining || (flat && scheme->GetAwgnGain()));
    const bool uncoded = decoder.assumptions.empty();
    const bool sampled = ensemble.kind == ChannelEnsemble::Kind::SAMPLED;
    std::function<ErrorRates(double snr)> exact;
    if (sampled && uncoded && gaussian && combining && !spec.GetProfile()->GetSource())
    {
        exact = GetCombiningFormula(spec, *combining);
    }

    std::vector<std::string> notes{uncoded ? "Gray error rates from each subchannel's SINR"
                                           : decoder.assumptions};
    if (!gaussian)
    {
        notes.emplace_back(
            "leakage and crosstalk count as Gaussian noise, independent between decisions");
    }
    if (sampled)
    {
        notes.push_back(
            DescribeDraws(ensemble,
                          exact ? "BER and SER are exact, and the PER is" : "each rate is"));
    }
    else if (ensemble.kind == ChannelEnsemble::Kind::QUADRATURE)
    {
        notes.emplace_back("integrated over a flat fade that holds for a frame");
    }
    if (spec.GetDopplerHz() > 0)
    {
        notes.emplace_back("the PER is too low for a frame that outlasts a fade, which the method "
                           "abstraction follows");
    }
    if (!flat)
    {
        notes.emplace_back("a frame uses every subchannel equally, as one of whole symbols does");
    }
    std::string kind = uncoded && gaussian && (exact || !sampled) ? "exact" : "approximation";
    if (spec.IsBound())
    {
        kind = "bound (no receiver can be built that reaches it), and for that bound " + kind;
    }

    const auto average = std::make_shared<FadingAverage>(
        std::move(ensemble),
        [scheme](const ChannelState& state, std::vector<float>& sinrs) {
            scheme->GetSinrs(state, sinrs);
        },
        decoder);
    const auto evaluate = [average, exact](double snrDb, double frameBits) {
        CurvePoint point = average->Evaluate(snrDb, frameBits);
        if (exact)
        {
            const ErrorRates rates = exact(FromDb(snrDb));
            point.ber = rates.ber;
            point.ser = rates.ser;
            point.berLow = point.berHigh = std::nullopt;
        }
        return point;
    };
    return {evaluate, kind + ": " + Join(notes, "; ")};
}

Formula
GetHcPaperFormula(const LinkSpec& spec)
{
    RequireSetting(spec.GetFec().GetRate() == 1 && spec.IsCircular(),
                   "formula",
                   "hc-paper",
                   "the paper's formulas have no code, offset, Doppler or path past the prefix",
                   "use {formula=best}");
    hcpaper::GetMeanBer(spec, 1); // refuses other receivers and channels
    const auto evaluate = [spec](double snrDb, double frameBits) {
        CurvePoint point;
        point.ber = hcpaper::GetMeanBer(spec, FromDb(snrDb));
        point.per = -std::expm1(frameBits * std::log1p(-*point.ber));
        return point;
    };
    return {evaluate,
            Concat(spec.IsBound() ? "bound" : "approximation",
                   ": Sasamori and Handa's eq. 8 to 12, which count nearest neighbours only and no "
                   "crosstalk; the PER is their eq. 14, which takes bit errors as independent")};
}

Formula
GetPccPaperFormula(const LinkSpec& spec)
{
    const SymbolFormat& format = spec.GetFormat();
    RequireSetting(format.GetTonesPerValue() == 2 && !format.Overlaps() &&
                       spec.GetOptions().cfo == 0 && spec.GetDopplerHz() == 0,
                   "formula",
                   "pcc-paper",
                   "the paper's formula is for pcc with no offset and no Doppler",
                   "use {formula=best}");
    const DecoderFormula decoder = FindDecoderFormula(spec.GetFec())(spec);
    ChannelEnsemble ensemble = GetChannelEnsemble(spec);
    std::vector<std::string> notes{"approximation: Panta, Suraweera and Armstrong's eq. 5 to 10, "
                                   "which give a pair's subcarriers one phase and no leakage"};
    if (!decoder.assumptions.empty())
    {
        notes.push_back(decoder.assumptions);
    }
    if (ensemble.kind == ChannelEnsemble::Kind::SAMPLED)
    {
        notes.push_back(DescribeDraws(ensemble, "each rate is"));
    }
    const auto tones =
        std::make_shared<ToneResponse>(format.tones,
                                       format.fftSize,
                                       spec.GetProfile()->GetDelaysSamples(format.sampleRateHz));
    const auto getSinrs =
        [tones,
         pairs = format.labelsPerSymbol,
         response = std::vector<Complex>(format.tones.size())](const ChannelState& state,
                                                               std::vector<float>& sinrs) mutable {
            tones->Get(state.gains.data(), response.data());
            sinrs.resize(pairs);
            for (size_t i = 0; i < pairs; ++i)
            {
                // Eq. 5: the mean of the pair's two amplitudes, and half the noise.
                const double amplitude =
                    (std::sqrt(Power(response[2 * i])) + std::sqrt(Power(response[2 * i + 1]))) / 2;
                sinrs[i] = static_cast<float>(2 * amplitude * amplitude / state.noise);
            }
        };
    const auto average = std::make_shared<FadingAverage>(std::move(ensemble), getSinrs, decoder);
    return {
        [average](double snrDb, double frameBits) { return average->Evaluate(snrDb, frameBits); },
        Join(notes, "; ")};
}

struct FormulaInfo
{
    const char* name;
    Formula (*create)(const LinkSpec& spec);
};

constexpr FormulaInfo FORMULAS[] = {
    {"best", GetBestFormula},
    {"hc-paper", GetHcPaperFormula},
    {"pcc-paper", GetPccPaperFormula},
};

} // namespace

double
ClosedFormLink::LookUp(double step, double frameBits)
{
    if (const auto found = m_table.find({frameBits, step}); found != m_table.end())
    {
        return found->second;
    }
    if (m_table.size() == MAX_TABLE_ENTRIES)
    {
        m_table.clear();
    }
    const double per = m_evaluate(step * m_tableStepDb, frameBits).per.value_or(1);
    return m_table[{frameBits, step}] = std::log(-std::log1p(-std::clamp(per, 1e-300, 1 - 1e-15)));
}

void
ClosedFormLink::Check(const LinkSpec& spec)
{
    const auto require =
        [](bool holds, const std::string& setting, const std::string& value, const char* what) {
            RequireSetting(holds,
                           setting,
                           value,
                           "closed-form has no formula for {}",
                           "use the method waveform or table",
                           what);
        };
    const LinkOptions& options = spec.GetOptions();

    require(!spec.CorrectsCfo(), "cfoCorrection", "blind", "what the estimator leaves");
    for (const auto& [name, value] : spec.GetRadio().values)
    {
        require(false, name, value, "a real radio, several antennas or an interferer");
    }
    require(FindDecoderFormula(spec.GetFec()) != nullptr, "fec", options.fec, "this code");
    const size_t sinrs = CountSinrs(spec);
    require(sinrs > 0, "receiver", options.receiver, "a receiver that has no SINR");
    // The formulas need the SINRs of constellation points that are decided singly.
    require(sinrs == spec.GetFormat().labelsPerSymbol &&
                !boost::algorithm::any_of_equal(GetSchemesWithOption("wordLength"), options.scheme),
            "scheme",
            options.scheme,
            "a receiver that decides whole words");
}

ClosedFormLink::ClosedFormLink(const LinkSpec& spec, const std::string& formula)
    : m_ebn0OffsetDb(spec.GetEbN0OffsetDb()),
      m_tableStepDb(spec.GetProfile()->IsFixed() ? 0.125 : 1)
{
    Check(spec);
    const Formula chosen = FindByName(FORMULAS, formula, "formula").create(spec);
    m_evaluate = chosen.evaluate;
    m_assumptions = chosen.assumptions;
}

std::vector<std::string>
ClosedFormLink::GetFormulaNames()
{
    return ListNames(FORMULAS);
}

CurvePoint
ClosedFormLink::Evaluate(double snrDb, size_t frameBytes)
{
    CheckSnrDb(snrDb);
    CheckFrameBytes(frameBytes);
    CurvePoint point = m_evaluate(snrDb, 8 * static_cast<double>(frameBytes));
    point.snrDb = snrDb;
    point.ebn0Db = snrDb + m_ebn0OffsetDb;
    return point;
}

double
ClosedFormLink::GetPer(double snrDb, double frameBits)
{
    RequireThat(!std::isnan(snrDb) && std::isfinite(frameBits) && frameBits >= 0,
                "closed-form has no PER for {} bits at {} dB",
                frameBits,
                snrDb);
    const double place = std::clamp(snrDb, -MAX_SNR_DB, MAX_SNR_DB - 1) / m_tableStepDb;
    const double step = std::floor(place);
    const double below = LookUp(step, frameBits);
    const double above = place == step ? below : LookUp(step + 1, frameBits);
    return -std::expm1(-std::exp(below + (place - step) * (above - below)));
}

const std::string&
ClosedFormLink::GetAssumptions() const
{
    return m_assumptions;
}

} // namespace ns3::codedofdm
