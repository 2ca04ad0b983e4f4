// SPDX-License-Identifier: GPL-2.0-only

// Hermite-symmetric coding (Sasamori and Handa), with two streams or with the I stream alone.

#include "../../base/made-once-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/frame-random.h"
#include "ns3/gray-constellation.h"
#include "ns3/hermite-rotation.h"
#include "ns3/scheme-registry.h"
#include "ns3/subchannel-scheme.h"

#include <algorithm>
#include <array>
#include <boost/range/algorithm/transform.hpp>
#include <functional>
#include <limits>
#include <tuple>

namespace ns3::codedofdm
{

namespace
{

/**
 * Minimises p |x|^2 + p |y|^2 + 2 Re(conj(y) q x) - 2 Re(conj(x) zx) - 2 Re(conj(y) zy) over both
 * points, for each value of each bit of x.
 */
void
DetectStream(const Constellation& constellation,
             Complex zx,
             Complex zy,
             float p,
             Complex q,
             float* llrs,
             size_t stride)
{
    constexpr unsigned MAX_BITS = 16;
    std::array<std::array<float, 2>, MAX_BITS> least{};
    least.fill({std::numeric_limits<float>::max(), std::numeric_limits<float>::max()});
    const auto& points = constellation.GetPoints();
    const float inverse = 1 / (p + 1e-30F);
    for (unsigned label = 0; label < points.size(); ++label)
    {
        const Complex x = points[label];
        const Complex rest = zy - q * x;
        const Complex y = points[constellation.Decide(rest * inverse)];
        const float metric =
            p * (Power(x) + Power(y)) - 2 * (std::conj(x) * zx + std::conj(y) * rest).real();
        for (unsigned bit = 0; bit < constellation.GetBits(); ++bit)
        {
            float& best = least[bit][(label >> bit) & 1];
            best = std::min(best, metric);
        }
    }
    for (unsigned bit = 0; bit < constellation.GetBits(); ++bit)
    {
        llrs[bit * stride] = least[bit][0] - least[bit][1];
    }
}

/**
 * Two mirrored subcarriers of hc. With c the Q stream's point times j and its rotation, the upper
 * one carries (a + c) / sqrt 2, and the conjugate of the lower one (a - c) / sqrt 2.
 */
struct HermitePair
{
    const Constellation* constellation;
    Complex turn; ///< c over the Q stream's point

    /**
     * Exact max-log soft bits of both streams. For each point of one stream it slices the other,
     * so it weighs 2 M candidates, not M^2.
     * \param upper the upper subcarrier's matched output, conj(gain) y / noise
     * \param lower the conjugate of the lower one's
     * \param llrsA, llrsB bit b goes to [b * stride]
     */
    void DetectJointly(Complex upper,
                       Complex lower,
                       float upperSinr,
                       float lowerSinr,
                       float* llrsA,
                       float* llrsB,
                       size_t stride) const
    {
        const float root = std::sqrt(0.5F);
        const Complex za = (upper + lower) * root;
        const Complex zb = (upper - lower) * root * std::conj(turn);
        const float p = (upperSinr + lowerSinr) / 2;
        const float q = (upperSinr - lowerSinr) / 2;
        DetectStream(*constellation, za, zb, p, q * std::conj(turn), llrsA, stride);
        DetectStream(*constellation, zb, za, p, q * turn, llrsB, stride);
    }
};

constexpr double LOWEST_MEAN_DB = -12;
constexpr size_t MEANS = 21;
constexpr size_t IMBALANCES = 13;
constexpr double STEP_DB = 3;
constexpr size_t TRIALS = 1024;

/** log(-log B), which is nearly straight in dB. Every call has the same data and noise. */
double
MeasureQuality(const HermitePair& pair, double meanDb, double imbalanceDb)
{
    const auto& points = pair.constellation->GetPoints();
    const size_t bits = pair.constellation->GetBits();
    const auto lowerSinr = static_cast<float>(2 * FromDb(meanDb) / (1 + FromDb(imbalanceDb)));
    const auto upperSinr = static_cast<float>(lowerSinr * FromDb(imbalanceDb));
    Random random(1);
    std::vector<Complex> noise(2 * TRIALS);
    random.AddNoise(noise.data(), noise.size(), 1);
    std::vector<float> llrs(2 * bits * TRIALS);
    for (size_t i = 0; i < TRIALS; ++i)
    {
        const auto count = static_cast<uint32_t>(points.size());
        const Complex a = std::sqrt(0.5F) * points[random.GetIndex(count)];
        const Complex c = std::sqrt(0.5F) * pair.turn * points[random.GetIndex(count)];
        pair.DetectJointly(upperSinr * (a + c) + std::sqrt(upperSinr) * noise[2 * i],
                           lowerSinr * (a - c) + std::sqrt(lowerSinr) * noise[2 * i + 1],
                           upperSinr,
                           lowerSinr,
                           &llrs[2 * bits * i],
                           &llrs[2 * bits * i + bits],
                           1);
    }
    // B is the mean of 1 / cosh(L / 2), summed here around its largest term.
    std::transform(llrs.begin(), llrs.end(), llrs.begin(), [](float llr) { return std::abs(llr); });
    const double least = *std::min_element(llrs.begin(), llrs.end());
    double sum = 0;
    for (const double llr : llrs)
    {
        sum += 2 * std::exp((least - llr) / 2) / (1 + std::exp(-llr));
    }
    return std::log(std::max(1e-12, least / 2 - std::log(sum / static_cast<double>(llrs.size()))));
}

/** The entry below `value` on a grid of `count` steps, and the share of the way to the next. */
std::pair<size_t, double>
Locate(double steps, size_t count)
{
    const double limited = std::clamp(steps, 0.0, static_cast<double>(count - 1));
    const size_t index = std::min(static_cast<size_t>(limited), count - 2);
    return {index, limited - static_cast<double>(index)};
}

/** The equivalent SINR over the pair's mean one, in dB: a row for each imbalance. */
using LossTable = std::array<std::array<double, MEANS>, IMBALANCES>;

/**
 * Joint detection has no SINR, so this finds the one that is as good: the SINR at which equal
 * subcarriers give soft bits with the same Bhattacharyya parameter. It is measured through
 * DetectJointly(), with a fixed seed, which takes up to some seconds, for 256QAM.
 */
LossTable
MeasureLosses(const HermitePair& pair)
{
    LossTable lossesDb{};
    const auto getDb = [](size_t steps) { return STEP_DB * static_cast<double>(steps); };
    std::vector<double> balanced;
    for (size_t m = 0; m < MEANS; ++m)
    {
        const double quality = MeasureQuality(pair, LOWEST_MEAN_DB + getDb(m), 0);
        balanced.push_back(m == 0 ? quality : std::max(quality, balanced.back() + 1e-3));
    }
    for (size_t i = 1; i < IMBALANCES; ++i)
    {
        for (size_t m = 0; m < MEANS; ++m)
        {
            const double quality = MeasureQuality(pair, LOWEST_MEAN_DB + getDb(m), getDb(i));
            const auto after = std::lower_bound(balanced.begin() + 1, balanced.end() - 1, quality);
            const double equalDb = getDb(after - balanced.begin()) -
                                   STEP_DB * (*after - quality) / (*after - after[-1]);
            // No receiver does better than the mean, and this one no worse than the weaker tone.
            lossesDb[i][m] = std::clamp(equalDb - getDb(m), ToDb(2 / (1 + FromDb(getDb(i)))), 0.0);
        }
    }
    return lossesDb;
}

float
GetJointSinr(const LossTable& lossesDb, float upperSinr, float lowerSinr)
{
    const double mean = (double{upperSinr} + lowerSinr) / 2 + 1e-30;
    const auto [m, alongMean] = Locate((ToDb(mean) - LOWEST_MEAN_DB) / STEP_DB, MEANS);
    const auto [i, alongImbalance] =
        Locate(std::abs(ToDb((upperSinr + 1e-30) / (lowerSinr + 1e-30))) / STEP_DB, IMBALANCES);
    const auto read = [m = m, share = alongMean](const auto& row) {
        return row[m] + share * (row[m + 1] - row[m]);
    };
    return static_cast<float>(mean * FromDb((1 - alongImbalance) * read(lossesDb[i]) +
                                            alongImbalance * read(lossesDb[i + 1])));
}

/** The positive tones that have a mirror, ascending, then their mirrors, then the pilots. */
SymbolFormat
GetMirroredFormat(const SchemeSettings& settings, uint32_t streams)
{
    const Numerology& numerology = settings.numerology;
    const auto& data = numerology.dataTones;
    SymbolFormat format = SymbolFormat::WithTiming(numerology);
    // The middle of a resource unit lies between two tones.
    const int sum = numerology.name.empty() ? 0 : data.front() + data.back();
    std::copy_if(data.begin(), data.end(), std::back_inserter(format.tones), [&](int tone) {
        return 2 * tone > sum && std::binary_search(data.begin(), data.end(), sum - tone);
    });
    const size_t pairs = format.tones.size();
    RequireSetting(pairs > 0 && data.size() % 2 == 0,
                   "subcarriers",
                   data.size(),
                   "this scheme sends on mirrored pairs",
                   "allowed: an even number from 4");
    for (size_t i = 0; i < pairs; ++i)
    {
        format.tones.push_back(sum - format.tones[i]);
    }
    format.AddPilots(numerology);
    format.labelsPerSymbol = static_cast<uint32_t>(streams * pairs);
    format.bitsPerLabel = settings.constellation->GetBits();
    return format;
}

/** Label i of each stream lies on the mirrored pair i. The I stream's labels come first. */
class HcScheme : public SubchannelScheme
{
  public:
    HcScheme(const SchemeSettings& settings, uint32_t streams)
        : HcScheme(settings, GetMirroredFormat(settings, streams), streams)
    {
    }

    std::optional<double> GetAwgnGain() const override
    {
        return 2.0 / m_streams;
    }

    std::optional<Combining> GetCombining() const override
    {
        if (!IsFreeOfCrosstalk())
        {
            return std::nullopt;
        }
        Combining combining{{}, 1.0 / m_streams};
        for (size_t label = 0; label < GetFormat().labelsPerSymbol; ++label)
        {
            const int tone = GetFormat().tones[label % m_pairs];
            combining.tones.push_back({tone, -tone});
        }
        return combining;
    }

    void GetErrorCorrelations(std::vector<float>& sums) override
    {
        SubchannelScheme::GetErrorCorrelations(sums);
        sums.resize(m_correlations.size());
        boost::transform(sums, m_correlations, sums.begin(), std::plus<>());
    }

  protected:
    void MapSymbol(const Label* labels, Complex* values) override
    {
        const auto& points = GetConstellation().GetPoints();
        for (size_t i = 0; i < m_pairs; ++i)
        {
            const Complex a = points[labels[i]];
            const Complex c = m_streams == 2 ? m_pair.turn * points[labels[m_pairs + i]] : 0;
            values[i] = m_amplitude * (a + c);
            values[m_pairs + i] = m_amplitude * std::conj(a - c);
        }
    }

    void Detect(const SubchannelResponse& response, const SymbolRun& run) override
    {
        if (m_receiver == Receiver::ML)
        {
            DetectJointly(response, run);
            return;
        }
        GetDetectorSinrs(response, m_sinrs);
        const auto& points = GetConstellation().GetPoints();
        const size_t labels = m_sinrs.size();
        // With one stream the estimates are packed behind the values that are still to be read.
        for (size_t s = 0; s < run.symbols; ++s)
        {
            const Complex* values = run.values + s * 2 * m_pairs;
            Complex* estimates = run.values + s * labels;
            for (size_t i = 0; i < m_pairs; ++i)
            {
                const Filter& filter = m_filters[i];
                const Complex upper = filter.upper * values[i];
                const Complex lower = std::conj(filter.lower * values[m_pairs + i]);
                estimates[i] = upper + lower;
                if (m_streams == 2)
                {
                    estimates[m_pairs + i] = (upper - lower) * std::conj(m_pair.turn);
                }
                if (m_receiver == Receiver::IDEAL)
                {
                    const Label* sent = run.sent + s * labels;
                    estimates[i] -= filter.crosstalk * m_pair.turn * points[sent[m_pairs + i]];
                    estimates[m_pairs + i] -=
                        filter.crosstalk * std::conj(m_pair.turn) * points[sent[i]];
                }
            }
        }
        DemapRun(run, m_sinrs);
    }

    /** Also sets the linear receivers' filters. */
    void GetDetectorSinrs(const SubchannelResponse& response, std::vector<float>& sinrs) override
    {
        sinrs.resize(m_streams * m_pairs);
        // A real stream hears only the part of the other one that lies on its own axis.
        const float crosstalkShare = IsFreeOfCrosstalk() ? 0
                                     : GetConstellation().IsReal()
                                         ? 2 * m_pair.turn.real() * m_pair.turn.real()
                                         : 1;
        m_correlations.resize(sinrs.size());
        for (size_t i = 0; i < m_pairs; ++i)
        {
            // The two labels' errors are the sum and the difference of the two subcarriers'.
            const float upper = response.GetSinr(i);
            const float lower = response.GetSinr(m_pairs + i);
            const float correlation =
                (upper - lower) / (upper + lower + (m_receiver == Receiver::ZF ? 1e-20F : 2));
            m_correlations[i] = m_correlations[(m_streams - 1) * m_pairs + i] =
                crosstalkShare * correlation * correlation;
        }
        if (m_receiver == Receiver::ML)
        {
            const LossTable& lossesDb =
                MakeOnce(std::tuple(m_pair.constellation, m_pair.turn.real(), m_pair.turn.imag()),
                         [this] { return MeasureLosses(m_pair); });
            for (size_t i = 0; i < m_pairs; ++i)
            {
                sinrs[i] = sinrs[m_pairs + i] =
                    GetJointSinr(lossesDb, response.GetSinr(i), response.GetSinr(m_pairs + i));
            }
            return;
        }
        for (size_t i = 0; i < m_pairs; ++i)
        {
            const size_t mirror = m_pairs + i;
            Complex upper = GetWeight(response, i);
            Complex lower = GetWeight(response, mirror);
            const float upperGain = (upper * response.gains[i]).real();
            const float lowerGain = (lower * response.gains[mirror]).real();
            const float unbias = 1 / (upperGain + lowerGain + 1e-30F);
            upper *= unbias / m_amplitude;
            lower *= unbias / m_amplitude;
            const float crosstalk = (upperGain - lowerGain) * unbias;
            const float error = Power(upper) * response.noise[i] +
                                Power(lower) * response.noise[mirror] +
                                crosstalkShare * crosstalk * crosstalk;
            m_filters[i] = {upper, lower, crosstalk};
            sinrs[i] = sinrs[(m_streams - 1) * m_pairs + i] = error > 0 ? 1 / error : 0;
        }
    }

  private:
    enum class Receiver
    {
        MMSE,
        ZF,
        ML,
        MRC,   ///< the paper's combiner, crosstalk and all
        IDEAL, ///< the paper's formula: the combiner, with the other stream taken away
    };

    /** The estimate of a is upper y+ + conj(lower y-), which holds `crosstalk` times c. */
    struct Filter
    {
        Complex upper;
        Complex lower;
        float crosstalk;
    };

    HcScheme(const SchemeSettings& settings, const SymbolFormat& format, uint32_t streams)
        : SubchannelScheme(
              settings,
              format,
              SubchannelPlan::Repeated(2 * format.labelsPerSymbol / streams, 1, false)),
          m_streams(streams),
          m_pairs(format.labelsPerSymbol / streams),
          m_amplitude(1 / std::sqrt(static_cast<float>(streams))),
          m_pair{settings.constellation,
                 Phasor((90 + ParseRotationDeg(settings.options.GetText("rotation").value_or("0"),
                                               *settings.constellation)) /
                        360)},
          m_filters(m_pairs)
    {
        for (const auto& [name, receiver] : {std::pair{"zf", Receiver::ZF},
                                             {"ml", Receiver::ML},
                                             {"mrc", Receiver::MRC},
                                             {"ideal", Receiver::IDEAL}})
        {
            m_receiver = settings.options.receiver == name ? receiver : m_receiver;
        }
    }

    bool IsFreeOfCrosstalk() const
    {
        return m_streams == 1 || m_receiver == Receiver::IDEAL;
    }

    Complex GetWeight(const SubchannelResponse& response, size_t k) const
    {
        const bool inverts = m_receiver == Receiver::MMSE || m_receiver == Receiver::ZF;
        const float noise = m_receiver == Receiver::ZF ? 1e-20F : response.noise[k];
        return std::conj(response.gains[k]) / (noise + (inverts ? Power(response.gains[k]) : 0));
    }

    void DetectJointly(const SubchannelResponse& response, const SymbolRun& run) const
    {
        for (size_t first = 0; first < run.symbols * 2 * m_pairs; first += 2 * m_pairs)
        {
            for (size_t i = 0; i < m_pairs; ++i)
            {
                const size_t mirror = m_pairs + i;
                m_pair.DetectJointly(
                    GetWeight(response, i) * run.values[first + i],
                    std::conj(GetWeight(response, mirror) * run.values[first + mirror]),
                    response.GetSinr(i),
                    response.GetSinr(mirror),
                    run.llrs + first + i,
                    run.llrs + first + mirror,
                    run.llrStride);
            }
        }
    }

    uint32_t m_streams;
    size_t m_pairs;
    float m_amplitude;
    HermitePair m_pair;
    Receiver m_receiver{Receiver::MMSE};
    std::vector<Filter> m_filters;
    std::vector<float> m_sinrs;
    std::vector<float> m_correlations;
};

template <uint32_t STREAMS>
std::unique_ptr<Scheme>
Create(const SchemeSettings& settings)
{
    return std::make_unique<HcScheme>(settings, STREAMS);
}

const bool ROTATION_REGISTERED =
    RegisterSchemeOption({"rotation", "degrees on the Q stream, or best"});
const bool HC_REGISTERED = RegisterScheme({"hc",
                                           "Hermite-symmetric: two real streams, on I and on Q",
                                           {"mmse", "zf", "ml", "mrc", "ideal"},
                                           {},
                                           {"rotation"},
                                           true,
                                           Create<2>});
const bool HC_I_REGISTERED =
    RegisterScheme({"hc-i", "Hermite-symmetric, on I alone", {"mrc"}, {}, {}, true, Create<1>});

} // namespace

} // namespace ns3::codedofdm
