// SPDX-License-Identifier: GPL-2.0-only

#include "cfo-measurement.h"

#include "../../base/value-checks-impl.h"
#include "../snr-range-impl.h"

#include "ns3/channel-draws.h"
#include "ns3/frame-transmitter.h"
#include "ns3/ofdm-air.h"
#include "ns3/ofdm-modulator.h"
#include "ns3/pair-imbalance.h"

#include <algorithm>
#include <boost/accumulators/accumulators.hpp>
#include <boost/accumulators/statistics/stats.hpp>
#include <boost/accumulators/statistics/variance.hpp>

namespace ns3::codedofdm
{

namespace
{

struct EstimatorInfo
{
    const char* name;
    bool equalises;
    bool spacesSymbols;
};

constexpr EstimatorInfo ESTIMATORS[] = {{"plain", false, false},
                                        {"equalised", true, false},
                                        {"pilots", false, true}};

namespace stats = boost::accumulators;
using Moments = stats::accumulator_set<double, stats::stats<stats::tag::variance>>;

/** Unbiased. */
double
GetVariance(const Moments& moments)
{
    return stats::variance(moments) / (1 - 1 / static_cast<double>(stats::count(moments)));
}

/** One run of symbols, with one more at each end so that every window that counts has neighbours.
 */
class Trial
{
  public:
    Trial(const LinkSpec& spec, const EstimatorInfo& info, size_t pairs)
        : m_format(spec.GetFormat()),
          m_info(info),
          m_transmitter(spec),
          m_delays(spec.GetProfile()->GetDelaysSamples(m_format.sampleRateHz)),
          m_air(m_format, m_delays),
          m_toneResponse(m_format.tones, m_format.fftSize, m_delays),
          m_draws(spec),
          m_step(info.spacesSymbols ? DivideRoundingUp(m_format.fftSize, m_format.strideSamples)
                                    : 1),
          m_symbols(m_step * DivideRoundingUp(pairs, m_format.labelsPerSymbol) + 2),
          m_labels(m_symbols * m_format.labelsPerSymbol),
          m_received(m_symbols * m_format.tones.size()),
          m_response(m_format.tones.size()),
          m_llrs(m_symbols * m_format.GetCodedBitsPerSymbol())
    {
    }

    /** Returns the power that one symbol puts on a subcarrier. */
    double Run(double snr, Random& random)
    {
        const FrameChannel channel = m_draws.Draw(snr, random);
        Transmit(random);
        m_air.Propagate(m_sent.data(), m_symbols, channel, random);
        m_air.Demodulate(m_symbols, 0, m_received.data());
        if (m_info.equalises)
        {
            CancelNeighbours(channel);
        }
        channel.GetState(m_format, static_cast<double>(m_symbols) / 2, m_state);
        return m_toneResponse.GetBandPower(m_state.gains.data()) *
               std::min(static_cast<double>(m_format.strideSamples) / m_format.fftSize, 1.0);
    }

    const Complex* GetPair(size_t pair) const
    {
        const size_t symbol = 1 + pair / m_format.labelsPerSymbol * m_step;
        return m_received.data() + symbol * m_format.tones.size() +
               2 * (pair % m_format.labelsPerSymbol);
    }

  private:
    void Transmit(Random& random)
    {
        const size_t lead = m_air.GetLeadSymbols();
        m_sent = m_transmitter.DrawRows(lead + m_symbols, -static_cast<ptrdiff_t>(lead), random);
        for (size_t s = 0; s < lead + m_symbols; ++s)
        {
            if (s % m_step != (lead + 1) % m_step)
            {
                std::fill_n(&m_sent[s * m_format.tones.size()], m_format.tones.size(), Complex());
            }
        }
    }

    void CancelNeighbours(const FrameChannel& channel)
    {
        m_air.Demodulate(m_symbols, channel.cfo, m_received.data());
        m_transmitter.GetScheme().Receive({m_symbols,
                                           m_received.data(),
                                           m_air.GetSamples(),
                                           m_air.GetLeadSamples(),
                                           m_air.GetSampleCount(),
                                           KnownChannel(channel),
                                           nullptr},
                                          m_llrs.data());
        const size_t count = m_symbols * m_format.labelsPerSymbol;
        for (size_t i = 0; i < count; ++i)
        {
            m_labels[i] = 0;
            for (size_t bit = 0; bit < m_format.bitsPerLabel; ++bit)
            {
                m_labels[i] |= m_llrs[bit * count + i] > 0 ? 1U << bit : 0;
            }
        }
        // The rows keep their pilots. The offset's phase is now zero at a window's first sample.
        Complex* decided = m_sent.data() + m_air.GetLeadSymbols() * m_format.tones.size();
        m_transmitter.GetScheme().Modulate(m_labels.data(), m_symbols, decided);
        const Complex middle = Phasor(channel.cfo / 2);
        for (size_t s = 0; s < m_symbols; ++s)
        {
            channel.GetState(m_format, static_cast<double>(s), m_state);
            m_toneResponse.Get(m_state.gains.data(), m_response.data());
            for (size_t t = 0; t < m_response.size(); ++t)
            {
                decided[s * m_response.size() + t] *= middle * m_response[t];
            }
        }
        // Sent again, the decided rows show what each window has of the symbols around its own.
        OfdmModulator modulator(m_format);
        std::vector<Complex> samples(m_symbols * m_format.strideSamples + m_format.fftSize);
        std::vector<Complex> overlapped(m_received.size());
        modulator.Modulate(decided, m_symbols, samples.data());
        modulator.Demodulate(samples.data(), m_symbols, 0, overlapped.data());
        for (size_t i = 0; i < m_received.size() && m_format.Overlaps(); ++i)
        {
            m_received[i] -= overlapped[i] - decided[i];
        }
    }

    const SymbolFormat& m_format;
    const EstimatorInfo& m_info;
    FrameTransmitter m_transmitter;
    std::vector<double> m_delays;
    OfdmAir m_air;
    ToneResponse m_toneResponse;
    ChannelDraws m_draws;
    size_t m_step; ///< from one symbol that counts to the next
    size_t m_symbols;
    ChannelState m_state;
    std::vector<Label> m_labels;
    std::vector<Complex> m_sent;
    std::vector<Complex> m_received;
    std::vector<Complex> m_response;
    std::vector<float> m_llrs;
};

} // namespace

std::vector<std::string>
GetCfoEstimatorNames()
{
    return ListNames(ESTIMATORS);
}

CfoStatistics
MeasureCfoEstimator(const LinkSpec& spec, double snrDb, const CfoTrials& options)
{
    const std::vector<std::string> paired = GetSchemesWithOption("cfoCorrection");
    RequireSetting(std::count(paired.begin(), paired.end(), spec.GetOptions().scheme) > 0,
                   "scheme",
                   spec.GetOptions().scheme,
                   "the estimator needs a scheme that sends pairs",
                   "allowed: {}",
                   Join(paired));
    CheckSnrDb(snrDb);
    RequireInRange("pairs", options.pairs, 1, MAX_CFO_PAIRS);
    RequireInRange("trials", options.trials, 2, MAX_CFO_TRIALS);
    Trial trial(spec, FindByName(ESTIMATORS, options.estimator, "estimator"), options.pairs);
    Moments estimates;
    Moments imbalances;
    for (uint32_t i = 0; i < options.trials; ++i)
    {
        Random random(options.seed, i);
        const double power = trial.Run(FromDb(snrDb), random);
        PairImbalanceEstimator estimator(spec.GetFormat().fftSize);
        for (size_t pair = 0; pair < options.pairs; ++pair)
        {
            const Complex* tones = trial.GetPair(pair);
            estimator.AddPairs(tones, 1);
            imbalances((Power(tones[1]) - Power(tones[0])) / power);
        }
        estimates(estimator.GetCfo(power));
    }
    return {stats::mean(estimates),
            GetVariance(estimates),
            stats::mean(imbalances),
            GetVariance(imbalances)};
}

} // namespace ns3::codedofdm
