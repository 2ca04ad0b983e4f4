// SPDX-License-Identifier: GPL-2.0-only

// Hermite-symmetric coding (Sasamori and Handa), with two streams or with the I stream alone.

#include "ns3/coded-ofdm-error.h"
#include "ns3/hermite-pair.h"
#include "ns3/hermite-rotation.h"
#include "ns3/scheme-registry.h"
#include "ns3/subchannel-scheme.h"

#include <algorithm>
#include <boost/range/algorithm/transform.hpp>

namespace ns3::codedofdm
{
namespace
{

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
            const auto getJointSinr = m_pair.GetJointSinr();
            for (size_t i = 0; i < m_pairs; ++i)
            {
                sinrs[i] = sinrs[m_pairs + i] =
                    getJointSinr(response.GetSinr(i), response.GetSinr(m_pairs + i));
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
