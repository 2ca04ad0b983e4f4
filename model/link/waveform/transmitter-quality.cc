// SPDX-License-Identifier: GPL-2.0-only

#include "transmitter-quality.h"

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
                                         m_format.guardSamples + m_format.fftSize)),
          m_bandEdge(GetBandEdge(spec.GetNumerology())),
          m_radio(spec.GetRadio().values),
          m_idealPath(MakePath({}))
    {
        Draw(0);
        OfdmModulator(m_format, 0, RADIO_OVERSAMPLING)
            .Modulate(m_rows.data(), m_lead + m_symbols, m_signal.data());
        // What stands ahead of the amplifier does the same at every back-off.
        OptionValues shaping;
        for (const auto& [name, value] : spec.GetRadio().values)
        {
            if (GetImpairments().at(name).place == StagePlace::SHAPING)
            {
                shaping.insert(m_radio.extract(name));
            }
        }
        m_shaping = MakeRadioStages(shaping, m_format.sampleRateHz, m_bandEdge, m_signal);
    }

    TransmitterQuality Measure()
    {
        const bool isLeast = m_radio.count("backoff") > 0 && m_radio["backoff"] == "least";
        TransmitterQuality quality = isLeast ? TryLeastBackoff() : Try();
        Path path = MakePath(quality.stages);
        // The few symbols with the highest peaks lose most frames, so it takes more to see them.
        const double evmDb = quality.evmDb;
        for (uint64_t batch = 1; batch < TAIL_BATCHES && !quality.stages.transmitter.empty();
             ++batch)
        {
            Draw(batch);
            MeasureErrors(path, quality);
        }
        quality.evmDb = evmDb;
        quality.trainingGain = MeasureTrainingGain(quality.stages);
        return quality;
    }

  private:
    static constexpr size_t SAMPLES = 100000;
    static constexpr uint64_t TAIL_BATCHES = 8;

    /** From the transmitter's rows to the receiver's grid, with no channel. */
    struct Path
    {
        OfdmAir air;
        std::unique_ptr<FrontEnd> frontEnd;
    };

    Path MakePath(const RadioStages& stages) const
    {
        const AirSetup setup{stages, nullptr, false, m_bandEdge};
        return {OfdmAir(m_format, {0}, setup),
                GetEstimators().front().create(
                    {m_spec.GetNumerology(),
                     m_format,
                     0,
                     false,
                     setup.IsFiltered() ? ChooseWindowDelay({{0, 1}}, m_format) : 0})};
    }

    void Draw(uint64_t batch)
    {
        Random random(1, batch);
        m_rows =
            m_transmitter.DrawRows(m_lead + m_symbols, -static_cast<ptrdiff_t>(m_lead), random);
        m_clean = GetPoints(m_idealPath);
    }

    TransmitterQuality TryLeastBackoff()
    {
        // On a grid of 0.05 dB. No signal here is so near saturation, or needs so much room.
        constexpr double STEP_DB = 0.05;
        constexpr int MOST_SECANTS = 7;
        int tooLittle = 12;
        int enough = tooLittle + 512;
        const double limitDb =
            GetEvmLimitDb(m_spec.GetConstellation().GetBits(), m_spec.GetFec().GetRate());
        // The shortfall is nearly a straight line in the back-off, so secants need half the trials
        // that a bisection does. They start from plain OFDM's line, and bisection takes over if
        // they stray.
        double guess = std::max(3.5, -limitDb / 4 - 0.5) / STEP_DB;
        double slope = -2 * STEP_DB;
        std::optional<std::pair<int, double>> last;
        std::optional<TransmitterQuality> least;
        for (int trial = 0; enough - tooLittle > 1; ++trial)
        {
            const int steps =
                trial < MOST_SECANTS
                    ? static_cast<int>(
                          std::clamp<double>(std::ceil(guess), tooLittle + 1, enough - 1))
                    : (tooLittle + enough) / 2;
            m_radio["backoff"] = Concat(steps * STEP_DB);
            TransmitterQuality quality = Try();
            const double shortfallDb = std::max(-quality.maskMarginDb, quality.evmDb - limitDb);
            if (last)
            {
                slope = std::min((shortfallDb - last->second) / (steps - last->first), -1e-2);
            }
            last = {steps, shortfallDb};
            guess = steps - shortfallDb / slope;
            (shortfallDb > 0 ? tooLittle : enough) = steps;
            least = shortfallDb > 0 ? std::move(least) : std::move(quality);
        }
        Require(least.has_value(),
                "--backoff=least: no back-off keeps scheme ",
                m_spec.GetOptions().scheme,
                " with ",
                m_spec.GetOptions().modulation,
                " inside the spectral mask and the EVM limit of ",
                limitDb,
                " dB; allowed: a back-off in dB, and see --show=transmitter");
        return least.value_or(TransmitterQuality{});
    }

    /** The radio as it is set, on the first batch of symbols. */
    TransmitterQuality Try()
    {
        m_radiated = m_signal;
        TransmitterQuality quality{};
        quality.stages = MakeRadioStages(m_radio, m_format.sampleRateHz, m_bandEdge, m_radiated);
        quality.stages.transmitter.insert(quality.stages.transmitter.begin(),
                                          m_shaping.transmitter.begin(),
                                          m_shaping.transmitter.end());
        if (const auto backoff = m_radio.find("backoff"); backoff != m_radio.end())
        {
            quality.backoffDb = ParseNumber(backoff->second);
        }
        quality.maskMarginDb = MeasureMaskMarginDb(m_radiated, m_spec.GetNumerology());
        Path path = MakePath(quality.stages);
        MeasureErrors(path, quality);
        return quality;
    }

    std::vector<Complex> GetPoints(Path& path)
    {
        OfdmAir& air = path.air;
        Random random(2);
        const FadingProcess flat(m_spec.GetProfile(), FadingProcess::Kind::FROZEN, random);
        air.Propagate(m_rows.data(), m_symbols, {&flat, 0, 0, 0, 1e30}, random);
        // An equaliser is made for the SNR of a test instrument.
        const FrameTruth truth{{&flat, 0, 0, 0, 1e4}, air.GetLeadSamples(), air.GetPhases()};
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
        if (const auto reception = path.frontEnd->Receive(
                {air.GetSamples() - truth.dataStart, truth.dataStart + air.GetSampleCount()},
                &truth,
                m_transmitter.GetScheme(),
                m_symbols))
        {
            m_transmitter.GetScheme().Combine(*reception, points);
        }
        return points;
    }

    void MeasureErrors(Path& path, TransmitterQuality& quality)
    {
        std::vector<Complex> points = GetPoints(path);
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
    std::vector<Complex> m_signal; ///< the first batch, as it reaches the amplifier
    double m_bandEdge;
    OptionValues m_radio; ///< from the amplifier on
    RadioStages m_shaping;
    Path m_idealPath;
    std::vector<Complex> m_radiated;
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
