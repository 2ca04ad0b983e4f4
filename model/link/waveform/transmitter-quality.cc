// SPDX-License-Identifier: GPL-2.0-only

#include "transmitter-quality.h"

#include "../../base/made-once-impl.h"
#include "../result-cache-impl.h"
#include "frame-transmitter.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/ofdm-air.h"
#include "ns3/plain-text.h"
#include "ns3/sample-window.h"
#include "ns3/transmit-limits.h"

#include <numeric>

namespace ns3::codedofdm
{
namespace
{

constexpr double BACKOFF_STEP_DB = 0.05;

/**
 * The EVM of a low-cost chip in a mode with this limit. Fitted to the ESP32-C6's data sheet: the
 * mean of its two slowest modes, and the margin that gives its EVM at 54 Mb/s and its fall in power
 * up to HE MCS 9.
 */
double
GetChipEvmDb(double limitDb)
{
    constexpr double SLOWEST_EVM_DB = -27.75;
    constexpr double MARGIN_DB = 4;
    return std::min(SLOWEST_EVM_DB, limitDb - MARGIN_DB);
}

/** The standard error of the mean of the symbols' error powers. */
double
GetDeviationDb(const std::vector<float>& errors, double mean)
{
    const double squares =
        std::accumulate(errors.begin(), errors.end(), 0.0, [mean](double sum, float error) {
            return sum + (error - mean) * (error - mean);
        });
    return ToDb(1 + std::sqrt(squares) / static_cast<double>(errors.size()) / mean);
}

FadingProcess
MakeFlatChannel(const LinkSpec& awgn)
{
    Random unused(0);
    return {awgn.GetProfile(), FadingProcess::Kind::FROZEN, unused};
}

/** A radio at one back-off, and what has been measured of it. */
struct Trial : TransmitterQuality
{
    RadioStages stages;
    std::vector<float> symbolErrors; ///< each symbol's error power, over the signal's
};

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
          m_flat(MakeFlatChannel(spec)),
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
        m_shaping = MakeRadioStages(shaping, spec.GetNumerology(), m_signal);
    }

    Trial Measure(double deviationDb)
    {
        const auto backoff = m_radio.find("backoff");
        const std::string rule = backoff != m_radio.end() ? backoff->second : "";
        return rule == "least"     ? MeetLimits(GetEvmLimit(), 0, deviationDb)
               : rule == "typical" ? MatchChip(deviationDb)
                                   : Extend(Try(), deviationDb);
    }

    RadioStages MakeStages(std::optional<double> backoffDb)
    {
        if (backoffDb)
        {
            m_radio["backoff"] = Concat(*backoffDb);
        }
        m_radiated = m_signal;
        RadioStages stages = MakeRadioStages(m_radio, m_spec.GetNumerology(), m_radiated);
        stages.transmitter.insert(stages.transmitter.begin(),
                                  m_shaping.transmitter.begin(),
                                  m_shaping.transmitter.end());
        return stages;
    }

  private:
    static constexpr size_t SAMPLES = 100000; ///< of a batch
    /** No signal here is so near saturation, or needs so much room. */
    static constexpr int LEAST_STEPS = 12;
    static constexpr int MOST_STEPS = LEAST_STEPS + 512;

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
        m_clean.clear();
    }

    /** Adds batches: clipping is rare, and the few symbols that it strikes make most of the EVM. */
    Trial Extend(Trial quality, double deviationDb)
    {
        constexpr uint64_t MOST_BATCHES = 200;
        const uint64_t least = quality.stages.transmitter.empty() ? 1 : 4;
        Path path = MakePath(quality.stages);
        for (uint64_t batch = 1;
             batch < least ||
             (batch < MOST_BATCHES &&
              GetDeviationDb(quality.symbolErrors, FromDb(quality.evmDb)) > deviationDb);
             ++batch)
        {
            Draw(batch);
            MeasureErrors(path, quality);
        }
        return quality;
    }

    double GetEvmLimit() const
    {
        return GetEvmLimitDb(m_spec.GetConstellation().GetBits(), m_spec.GetFec().GetRate());
    }

    Trial MatchChip(double deviationDb)
    {
        // Phase noise may keep a scheme from the chip's EVM. More back-off than leaves this much to
        // the amplifier would then cost power, and gain next to nothing.
        constexpr double LEAST_EXCESS_DB = 1.5;
        const double reachableDb = TryBackoff(MOST_STEPS).evmDb + LEAST_EXCESS_DB;
        const double limitDb = std::max(GetChipEvmDb(GetEvmLimit()), reachableDb);
        // Clipping comes in bursts, which lose frames at any SNR. Those losses fall tenfold with
        // about each dB, so 3 dB above a back-off that loses a quarter they are under 0.1%.
        constexpr int FLOOR_STEPS = 60;
        constexpr int SEARCH_STEPS = 4;
        const int least = FindLeastSteps(limitDb);
        int lossy = std::max(least - FLOOR_STEPS, LEAST_STEPS);
        for (Trial quality = TryBackoff(lossy);
             quality.evmDb > reachableDb && MeasureLoss(quality) > 0.25;)
        {
            quality = TryBackoff(lossy += SEARCH_STEPS);
        }
        return MeetLimits(limitDb, std::max(least, lossy + FLOOR_STEPS), deviationDb);
    }

    /** The share of full frames that the transmitter's distortion alone loses. */
    double MeasureLoss(const Trial& quality)
    {
        constexpr size_t FRAME_BITS = 8 * 1500;
        // A slow mode is far from any floor, and a few of its frames are as long as two batches.
        const auto frames = static_cast<size_t>(
            std::clamp(2 * SAMPLES * m_spec.GetDataRateBps() / m_format.sampleRateHz / FRAME_BITS,
                       4.0,
                       40.0));
        Random random(4);
        std::vector<uint8_t> data(frames * FRAME_BITS);
        random.FillBits(data.data(), data.size());
        const DataField field = m_transmitter.GetDataField(data.size());
        Path path = MakePath(quality.stages);
        std::vector<float> llrs(field.symbols * m_format.GetCodedBitsPerSymbol());
        field.scheme.Receive(Carry(path,
                                   m_transmitter.Encode(data, m_lead, random),
                                   field.symbols,
                                   FromDb(-quality.evmDb)),
                             llrs.data());
        std::vector<uint8_t> decoded(data.size());
        m_transmitter.Decode(llrs, decoded);
        size_t lost = 0;
        for (size_t first = 0; first < data.size(); first += FRAME_BITS)
        {
            lost +=
                std::equal(&data[first], data.data() + first + FRAME_BITS, &decoded[first]) ? 0 : 1;
        }
        return static_cast<double>(lost) / static_cast<double>(frames);
    }

    static double GetShortfallDb(const Trial& quality, double limitDb)
    {
        return std::max(-quality.maskMarginDb, quality.evmDb - limitDb);
    }

    /** \param steps of back-off to start from; 0 to search for them */
    Trial MeetLimits(double limitDb, int steps, double deviationDb)
    {
        // One batch finds the place. The whole sample may then ask for a little more.
        steps = steps > 0 ? steps : FindLeastSteps(limitDb);
        Trial quality = Extend(TryBackoff(steps), deviationDb);
        for (int trial = 0; trial < 4 && GetShortfallDb(quality, limitDb) > deviationDb; ++trial)
        {
            constexpr double EVM_DB_A_STEP = 3.5 * BACKOFF_STEP_DB;
            steps += static_cast<int>(std::ceil(GetShortfallDb(quality, limitDb) / EVM_DB_A_STEP));
            Draw(0);
            quality = Extend(TryBackoff(steps), deviationDb);
        }
        return quality;
    }

    int FindLeastSteps(double limitDb)
    {
        constexpr int MOST_SECANTS = 7;
        int tooLittle = LEAST_STEPS;
        int enough = MOST_STEPS;
        // The shortfall is nearly a straight line in the back-off, so secants need half the trials
        // that a bisection does. They start from plain OFDM's line, and bisection takes over if
        // they stray.
        double guess = std::max(3.5, -limitDb / 4 - 0.5) / BACKOFF_STEP_DB;
        double slope = -2 * BACKOFF_STEP_DB;
        std::optional<std::pair<int, double>> last;
        for (int trial = 0; enough - tooLittle > 1; ++trial)
        {
            const int steps =
                trial < MOST_SECANTS
                    ? static_cast<int>(
                          std::clamp<double>(std::ceil(guess), tooLittle + 1, enough - 1))
                    : (tooLittle + enough) / 2;
            const double shortfallDb = GetShortfallDb(TryBackoff(steps), limitDb);
            if (last)
            {
                slope = std::min((shortfallDb - last->second) / (steps - last->first), -1e-2);
            }
            last = {steps, shortfallDb};
            guess = steps - shortfallDb / slope;
            (shortfallDb > 0 ? tooLittle : enough) = steps;
        }
        RequireSetting(enough < MOST_STEPS,
                       "backoff",
                       m_spec.GetRadio().values.at("backoff"),
                       "no back-off keeps scheme {} with {} inside the spectral mask and the EVM "
                       "limit of {} dB",
                       "allowed: a back-off in dB, and see {show=transmitter}",
                       m_spec.GetOptions().scheme,
                       m_spec.GetOptions().modulation,
                       limitDb);
        return enough;
    }

    Trial TryBackoff(int steps)
    {
        m_radio["backoff"] = Concat(steps * BACKOFF_STEP_DB);
        return Try();
    }

    /** The radio as it is set, on the first batch of symbols. */
    Trial Try()
    {
        Trial quality{};
        quality.stages = MakeStages(std::nullopt);
        if (const auto backoff = m_radio.find("backoff"); backoff != m_radio.end())
        {
            quality.backoffDb = ParseNumber(backoff->second);
        }
        quality.maskMarginDb = MeasureMaskMarginDb(m_radiated, m_spec.GetNumerology());
        Path path = MakePath(quality.stages);
        MeasureErrors(path, quality);
        return quality;
    }

    /** \param snr that the receiver is told of. No noise is added. */
    Reception Carry(Path& path, const std::vector<Complex>& rows, size_t symbols, double snr)
    {
        OfdmAir& air = path.air;
        Random random(2);
        air.Propagate(rows.data(), symbols, {&m_flat, 0, 0, 0, 1e30}, random);
        const FrameTruth truth{{&m_flat, 0, 0, 0, snr}, air.GetLeadSamples(), air.GetPhases()};
        return path.frontEnd
            ->Receive({air.GetSamples() - truth.dataStart, truth.dataStart + air.GetSampleCount()},
                      &truth,
                      {m_transmitter.GetScheme(), symbols})
            .value(); // NOLINT(bugprone-unchecked-optional-access): it is told where the frame is
    }

    std::vector<Complex> GetPoints(Path& path)
    {
        // An equaliser is made for the SNR of a test instrument.
        std::vector<Complex> points;
        m_transmitter.GetScheme().Combine(Carry(path, m_rows, m_symbols, 1e4), points);
        return points;
    }

    void MeasureErrors(Path& path, Trial& quality)
    {
        if (m_clean.empty())
        {
            m_clean = GetPoints(m_idealPath);
        }
        std::vector<Complex> points = GetPoints(path);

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
        for (size_t first = 0; first < points.size(); first += width)
        {
            quality.symbolErrors.push_back(static_cast<float>(
                GetEnergy(&points[first], width) / energy * static_cast<double>(m_symbols)));
        }
        const double sum =
            std::accumulate(quality.symbolErrors.begin(), quality.symbolErrors.end(), 0.0);
        quality.evmDb =
            ToDb(std::max(sum / static_cast<double>(quality.symbolErrors.size()), 1e-15));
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
    FadingProcess m_flat;
    Path m_idealPath;
    std::vector<Complex> m_radiated;
    std::vector<Complex> m_rows;
    std::vector<Complex> m_clean; ///< the points of an ideal radio
};

/** Without what cannot change the transmitter, so that links share a measurement. */
LinkSpec
GetSender(const LinkSpec& spec)
{
    LinkOptions options = spec.OnAwgn().GetOptions();
    options.receiver.clear();
    options.named.erase("cfoCorrection");
    for (const auto& [name, value] : spec.GetRadio().values)
    {
        if (GetImpairments().at(name).create != nullptr || name == "backoff")
        {
            options.radio[name] = value;
        }
    }
    return LinkSpec(options);
}

} // namespace

std::shared_ptr<const TransmitterQuality>
GetTransmitterQuality(const LinkSpec& spec, double deviationDb)
{
    const LinkSpec sender = GetSender(spec);
    const auto& values = GetCachedResult(sender, Concat("transmitter ", deviationDb), [&] {
        const Trial trial = TransmitterBench(sender).Measure(deviationDb);
        return std::vector{trial.backoffDb.value_or(0), trial.evmDb, trial.maskMarginDb};
    });
    return std::make_shared<const TransmitterQuality>(
        TransmitterQuality{values[0] > 0 ? std::optional(values[0]) : std::nullopt,
                           values[1],
                           values[2]});
}

const RadioStages&
GetRadioStages(const LinkSpec& spec)
{
    const LinkSpec sender = GetSender(spec);
    return MakeOnce(sender.Describe(), [&] {
        return sender.GetRadio().IsIdeal()
                   ? RadioStages()
                   : TransmitterBench(sender).MakeStages(GetTransmitterQuality(sender)->backoffDb);
    });
}

double
GetTransmitPowerOffsetDb(const LinkSpec& spec)
{
    if (!spec.GetRadio().HasBackoffRule())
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
    slowest.radio = spec.GetRadio().values;
    return GetTransmitterQuality(LinkSpec(slowest))->backoffDb.value_or(0) -
           GetTransmitterQuality(spec)->backoffDb.value_or(0);
}

} // namespace ns3::codedofdm
