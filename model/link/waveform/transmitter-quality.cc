// SPDX-License-Identifier: GPL-2.0-only

#include "transmitter-quality.h"

#include "../../base/root-finder-impl.h"
#include "frame-transmitter.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/ofdm-air.h"
#include "ns3/plain-text.h"
#include "ns3/sample-window.h"
#include "ns3/transmit-limits.h"

#include <mutex>
#include <numeric>

namespace ns3::codedofdm
{
namespace
{

/** Sends the same symbols through a radio at one back-off after another. */
class TransmitterBench
{
  public:
    explicit TransmitterBench(const LinkSpec& spec)
        : m_spec(spec),
          m_format(spec.GetFormat()),
          m_transmitter(spec),
          m_symbols(std::max<size_t>(SAMPLES / m_format.strideSamples, 48)),
          m_lead(OfdmAir(m_format, {0}).GetLeadSymbols()),
          m_signal(RADIO_OVERSAMPLING * ((m_lead + m_symbols - 1) * m_format.strideSamples +
                                         m_format.guardSamples + m_format.fftSize))
    {
        Draw(0);
        OfdmModulator(m_format, 0, RADIO_OVERSAMPLING)
            .Modulate(m_rows.data(), m_lead + m_symbols, m_signal.data());
    }

    TransmitterQuality Measure()
    {
        OptionValues radio = m_spec.GetRadio().values;
        if (radio.count("backoff") > 0 && radio["backoff"] == "least")
        {
            radio["backoff"] = Concat(FindLeastBackoffDb(radio));
        }
        TransmitterQuality quality = Radiate(radio);
        MeasureErrors(quality);
        // The few symbols with the highest peaks lose most frames, so it takes more to see them.
        const double evmDb = quality.evmDb;
        for (uint64_t batch = 1; batch < TAIL_BATCHES && !quality.stages.transmitter.empty();
             ++batch)
        {
            Draw(batch);
            MeasureErrors(quality);
        }
        quality.evmDb = evmDb;
        quality.trainingGain = MeasureTrainingGain(quality.stages);
        return quality;
    }

  private:
    static constexpr size_t SAMPLES = 100000;
    static constexpr uint64_t TAIL_BATCHES = 8;

    void Draw(uint64_t batch)
    {
        Random random(1, batch);
        m_rows =
            m_transmitter.DrawRows(m_lead + m_symbols, -static_cast<ptrdiff_t>(m_lead), random);
        m_clean = GetPoints({});
    }

    double FindLeastBackoffDb(OptionValues radio)
    {
        // On a grid of 0.05 dB. No signal here is so near saturation, or needs so much room.
        constexpr double LEAST_DB = 0.6;
        constexpr double MOST_DB = LEAST_DB + 25.6;
        const double limitDb =
            GetEvmLimitDb(m_spec.GetConstellation().GetBits(), m_spec.GetFec().GetRate());
        const double backoffDb = FindCrossing(LEAST_DB, MOST_DB, 0.051, [&](double trialDb) {
            radio["backoff"] = Concat(trialDb);
            TransmitterQuality quality = Radiate(radio);
            if (quality.maskMarginDb < 0)
            {
                return false;
            }
            MeasureErrors(quality);
            return quality.evmDb <= limitDb;
        });
        Require(backoffDb < MOST_DB,
                "--backoff=least: no back-off keeps scheme ",
                m_spec.GetOptions().scheme,
                " with ",
                m_spec.GetOptions().modulation,
                " inside the spectral mask and the EVM limit of ",
                limitDb,
                " dB; allowed: a back-off in dB, and see --show=transmitter");
        return backoffDb;
    }

    TransmitterQuality Radiate(const OptionValues& radio) const
    {
        std::vector<Complex> signal = m_signal;
        const auto backoff = radio.find("backoff");
        RadioStages stages = MakeRadioStages(radio,
                                             m_format.sampleRateHz,
                                             GetBandEdge(m_spec.GetNumerology()),
                                             signal);
        return {std::move(stages),
                backoff == radio.end() ? std::nullopt : ParseNumber(backoff->second),
                0,
                MeasureMaskMarginDb(signal, m_spec.GetNumerology()),
                {},
                1};
    }

    std::vector<Complex> GetPoints(const RadioStages& stages)
    {
        const AirSetup setup{stages, nullptr, false, GetBandEdge(m_spec.GetNumerology())};
        OfdmAir air(m_format, {0}, setup);
        Random random(2);
        const FadingProcess flat(m_spec.GetProfile(), FadingProcess::Kind::FROZEN, random);
        air.Propagate(m_rows.data(), m_symbols, {&flat, 0, 0, 0, 1e30}, random);
        // An equaliser is made for the SNR of a test instrument.
        const FrameTruth truth{{&flat, 0, 0, 0, 1e4}, air.GetLeadSamples(), air.GetPhases()};
        const auto frontEnd = GetEstimators().front().create(
            {m_spec.GetNumerology(),
             m_format,
             0,
             false,
             setup.IsFiltered() ? ChooseWindowDelay({{0, 1}}, m_format) : 0});
        m_commonPhaseVariance = 0;
        for (size_t s = 0; s < m_symbols && truth.phases != nullptr; ++s)
        {
            const float* phases = truth.phases + truth.dataStart + s * m_format.strideSamples;
            m_commonPhaseVariance +=
                std::pow(std::accumulate(phases, phases + m_format.fftSize, 0.0) / m_format.fftSize,
                         2) /
                static_cast<double>(m_symbols);
        }
        std::vector<Complex> points;
        if (const auto reception = frontEnd->Receive(
                {{air.GetSamples() - truth.dataStart}, truth.dataStart + air.GetSampleCount()},
                &truth,
                m_transmitter.GetScheme(),
                m_symbols))
        {
            m_transmitter.GetScheme().Combine(*reception, points);
        }
        return points;
    }

    void MeasureErrors(TransmitterQuality& quality)
    {
        std::vector<Complex> points = GetPoints(quality.stages);
        quality.commonPhaseVariance = m_commonPhaseVariance;
        const size_t width = points.size() / m_symbols;
        std::complex<double> product;
        double energy = 0;
        for (size_t first = 0; first < points.size(); first += width)
        {
            product += Correlate(&points[first], &m_clean[first], width);
            energy += GetEnergy(&m_clean[first], width);
        }
        const Complex back(energy / product);
        std::transform(points.begin(),
                       points.end(),
                       m_clean.begin(),
                       points.begin(),
                       [back](Complex point, Complex clean) { return back * point - clean; });
        double sum = 0;
        for (size_t first = 0; first < points.size(); first += width)
        {
            quality.symbolErrors.push_back(static_cast<float>(
                GetEnergy(&points[first], width) / energy * static_cast<double>(m_symbols)));
            sum += quality.symbolErrors.back();
        }
        quality.evmDb = ToDb(std::max(sum / static_cast<double>(m_symbols), 1e-15));
    }

    double MeasureTrainingGain(const RadioStages& stages) const
    {
        const FramePreamble preamble(m_spec.GetNumerology(), true);
        const FrameField& training = preamble.GetTraining();
        std::vector<Complex> sent(RADIO_OVERSAMPLING * (training.GetEnd() - training.start));
        OfdmModulator(training.format, 0, RADIO_OVERSAMPLING)
            .Modulate(training.rows.data(), 1, sent.data());
        std::vector<Complex> radiated = sent;
        Random random(3);
        for (const auto& stage : stages.transmitter)
        {
            stage->Apply({radiated.data(), radiated.size()}, random);
        }
        const size_t period = size_t{RADIO_OVERSAMPLING} * m_format.fftSize;
        return std::abs(Correlate(&radiated[period / 2], &sent[period / 2], period)) /
               GetEnergy(&sent[period / 2], period);
    }

    LinkSpec m_spec;
    const SymbolFormat& m_format;
    FrameTransmitter m_transmitter;
    size_t m_symbols;
    size_t m_lead;
    std::vector<Complex> m_signal;
    std::vector<Complex> m_rows;
    std::vector<Complex> m_clean;    ///< the points of an ideal radio
    double m_commonPhaseVariance{0}; ///< in the last GetPoints()
};

} // namespace

std::shared_ptr<const TransmitterQuality>
GetTransmitterQuality(const LinkSpec& spec)
{
    // What cannot change the transmitter is left out, so that links share a measurement.
    LinkOptions options = spec.OnAwgn().GetOptions();
    options.receiver.clear();
    options.cfoCorrection.reset();
    for (const auto& [name, value] : spec.GetRadio().values)
    {
        if (GetImpairments().at(name).create != nullptr || name == "backoff")
        {
            options.radio[name] = value;
        }
    }
    const LinkSpec sender(options);

    static std::mutex mutex;
    static std::map<OptionValues, std::shared_ptr<const TransmitterQuality>> known;
    const std::lock_guard lock(mutex);
    auto& quality = known[sender.Describe()];
    if (!quality)
    {
        quality = std::make_shared<const TransmitterQuality>(TransmitterBench(sender).Measure());
    }
    return quality;
}

double
GetTransmitPowerOffsetDb(const LinkSpec& spec)
{
    const OptionValues& radio = spec.GetRadio().values;
    if (radio.count("backoff") == 0 || radio.at("backoff") != "least")
    {
        return 0;
    }
    LinkOptions slowest;
    slowest.modulation = "bpsk";
    slowest.fec = "bcc-1/2";
    const LinkOptions& options = spec.GetOptions();
    slowest.numerology = options.numerology;
    slowest.width = options.width;
    slowest.fft = options.fft;
    slowest.subcarriers = options.subcarriers;
    slowest.radio = radio;
    return GetTransmitterQuality(LinkSpec(slowest))->backoffDb.value_or(0) -
           GetTransmitterQuality(spec)->backoffDb.value_or(0);
}

} // namespace ns3::codedofdm
