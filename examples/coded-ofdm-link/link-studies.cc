// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/value-checks-impl.h"
#include "../peak-plots.h"
#include "link-request.h"

#include "ns3/adaptive-modulation.h"
#include "ns3/frame-transmitter.h"
#include "ns3/label-errors.h"
#include "ns3/link-spectrum.h"
#include "ns3/peak-meter.h"
#include "ns3/program-report.h"
#include "ns3/transmit-limits.h"
#include "ns3/transmitter-quality.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{

namespace
{

void
ShowSubcarriers(const Program& program, const LinkRequest& request)
{
    constexpr size_t MAX_LISTED_TONES = 8;
    program.RefuseUnless(false, {"table", "formula"}, "--show=errors");
    if (request.method != "waveform" || request.snrsDb.size() + request.ebn0sDb.size() == 0)
    {
        throw UsageError("--show=subcarriers: needs --snr or --ebn0, and --method=waveform");
    }
    const LinkSpec spec(request.link);
    const std::vector<double> snrsDb = request.GetSnrsDb(spec.GetEbN0OffsetDb(), {});
    const auto results = SweepSnrs(program, spec, snrsDb, [&](double snrDb) {
        return MeasureLabelErrors(spec, snrDb, request.effort);
    });

    std::vector<std::string> places;
    for (const auto& tones : GetLabelTones(spec))
    {
        std::vector<std::string> names;
        for (const int tone : tones)
        {
            names.push_back(Concat(tone));
        }
        places.push_back(tones.size() > MAX_LISTED_TONES ? "spread" : Join(names, " "));
    }
    Report report(
        program,
        {"snr_db", "label", "subcarriers", "ber", "ber_low", "ber_high", "bits", "bit_errors"});
    DescribeLink(report, spec);
    LinePlot plot{
        Concat(request.link.scheme, ", ", request.link.modulation, ", ", request.link.channel),
        {"place in the symbol"},
        {"bit error rate", true}};
    for (size_t i = 0; i < snrsDb.size(); ++i)
    {
        PlotSeries& series =
            plot.series.emplace_back(PlotSeries{"SNR " + FormatNumber(snrsDb[i], 4) + " dB"});
        for (size_t label = 0; results[i] && label < places.size(); ++label)
        {
            const auto& [ber, bits, errors] = results[i]->at(label);
            report.AddRow(
                {snrsDb[i], label, places[label], ber.rate, ber.low, ber.high, bits, errors});
            series.points.push_back({static_cast<double>(label), ber.rate, ber.low, ber.high});
        }
    }
    report.AddPlot(plot);
    report.Finish();
}

void
ShowSpectrum(const Program& program, const LinkRequest& request)
{
    program.RefuseUnless(false,
                         {"snr",
                          "ebn0",
                          "method",
                          "table",
                          "channel",
                          "cfo",
                          "doppler",
                          "frameBytes",
                          "minErrors",
                          "maxFrames"},
                         "--show=errors");
    const LinkSpec spec(request.link);
    const LinkSpectrum spectrum(spec, program.GetSeed());
    const SymbolFormat& format = spec.GetFormat();
    Report report(program, {"frequency_mhz", "density_db"});
    DescribeLink(report, spec, "channel");
    report.AddNote("the transmitter with no filter or window; 0 dB is one subcarrier's power in "
                   "each subcarrier spacing");
    const double bandwidthHz = spectrum.GetBandwidthHz(0.99);
    report.AddField("dataRateMbps", FormatNumber(spec.GetDataRateBps() / 1e6));
    report.AddField("bandwidth99Mhz", FormatNumber(bandwidthHz / 1e6, 4));
    report.AddField("spectralEfficiency99", FormatNumber(spec.GetDataRateBps() / bandwidthHz, 4));
    report.AddField("rollOffDbPerDecade", FormatNumber(spectrum.GetRollOffDbPerDecade(), 3));
    constexpr int HALF_POINTS = 1000;
    PlotSeries series{request.link.scheme, {}, LineStyle::LINE};
    for (int i = -HALF_POINTS; i < HALF_POINTS; ++i)
    {
        const double share = (i + 0.5) / HALF_POINTS;
        const PlotPoint point{share * format.sampleRateHz / 1e6,
                              ToDb(spectrum.GetDensity(share * format.fftSize) + 1e-30)};
        report.AddRow({point.x, point.y});
        series.points.push_back(point);
    }
    report.AddPlot(LinePlot{"Power spectrum",
                            {"frequency (MHz)"},
                            {"power density (dB)", false, -80, 10},
                            {series}});
    report.Finish();
}

void
ShowAdaptive(const Program& program, const LinkRequest& request)
{
    program.RefuseUnless(false, {"modulation", "ebn0", "table"}, "--show=errors");
    const AdaptiveModulation adaptive(request.link);
    Report report(program,
                  {"snr_db", "modulation", "per", "throughput_bps_per_hz", "throughput_mbps"});
    report.AddField("method", request.method);
    report.AddField("frameBytes", Concat(request.effort.frameBytes));
    DescribeLink(report, adaptive.GetLinks().front(), "modulation");
    report.AddNote("the modulation with the most throughput at each mean SNR; no preamble, padding "
                   "or MAC is charged");
    PlotSeries series{request.link.scheme};
    for (const double snrDb : request.snrsDb.empty() ? ParseList("0:2:40", 0, 40) : request.snrsDb)
    {
        const auto choice = adaptive.Choose([&](const LinkSpec& spec) {
            LinkRequest one = request;
            one.link.modulation = spec.GetOptions().modulation;
            one.snrsDb = {snrDb};
            const LinkAnswer answer = AnswerLinkRequest(program, one);
            for (const std::string& note : answer.notes)
            {
                report.AddNote(note);
            }
            const std::optional<double> per = answer.curve.points.front().per;
            Require(per.has_value(),
                    "--method=",
                    request.method,
                    ": gives no frame error rate for this link; use --method=waveform");
            return per.value_or(1);
        });
        const LinkSpec& spec = adaptive.GetLinks()[choice.link];
        report.AddRow({snrDb,
                       spec.GetOptions().modulation,
                       choice.per,
                       choice.throughput,
                       spec.GetDataRateBps() * (1 - choice.per) / 1e6});
        series.points.push_back({snrDb, choice.throughput});
    }
    report.AddPlot(LinePlot{"Adaptive modulation, " + request.link.channel,
                            {"SNR (dB)"},
                            {"throughput (bit/s/Hz)"},
                            {series}});
    report.Finish();
}

void
ShowTransmitter(const Program& program, const LinkRequest& request)
{
    program.RefuseUnless(false,
                         {"snr", "ebn0", "method", "table", "channel", "doppler"},
                         "--show=errors");
    const LinkSpec spec(request.link);
    constexpr double DEVIATION_DB = 0.025;
    const auto quality = GetTransmitterQuality(spec, DEVIATION_DB);
    Report report(program, {"backoff_db", "evm_db", "mask_margin_db"});
    DescribeLink(report, spec, "channel");
    report.AddField(
        "evmLimitDb",
        Concat(GetEvmLimitDb(spec.GetConstellation().GetBits(), spec.GetFec().GetRate())));
    report.AddField("transmitPowerOffsetDb", FormatNumber(GetTransmitPowerOffsetDb(spec), 4));
    report.AddNote("a margin below 0 misses the standard's spectral mask; a contiguous band is "
                   "held to 802.11a's");
    report.AddRow({quality->backoffDb, quality->evmDb, quality->maskMarginDb});
    report.Finish();
}

struct LinkStudy
{
    const char* name;
    void (*show)(const Program& program, const LinkRequest& request);
};

constexpr std::array<LinkStudy, 5> STUDIES{{{"budget", ShowBudget},
                                            {"subcarriers", ShowSubcarriers},
                                            {"spectrum", ShowSpectrum},
                                            {"adaptive", ShowAdaptive},
                                            {"transmitter", ShowTransmitter}}};

/**
 * The PAR and PICR of each of a link's symbols, with random data and the pilots, as they leave the
 * transmitter. PAR is a symbol's peak over the mean power of all symbols; symbols that overlap are
 * added first. PICR is that of one symbol's subcarriers at the link's `cfo`, before the receiver
 * joins any of them.
 */
PeakLevels
MeasureLinkPeaks(const LinkSpec& spec, uint64_t symbols, uint32_t oversampling, uint64_t seed)
{
    const SymbolFormat& format = spec.GetFormat();
    PeakMeter meter(format.tones, format.fftSize, oversampling, spec.GetOptions().cfo);
    FrameTransmitter transmitter(spec);
    Random random(seed);

    // A prefix repeats samples of its symbol, and so adds no peak.
    const uint32_t stride = std::min(format.strideSamples, format.fftSize);
    const uint64_t lead = DivideRoundingUp(format.fftSize, stride) - 1;
    const size_t finished = size_t{stride} * oversampling;
    // Scheme::Modulate() puts unit mean power on each subcarrier.
    const auto meanPower = static_cast<double>(format.tones.size());

    std::vector<Complex> overhang(size_t{format.fftSize} * oversampling); // of earlier symbols
    PeakLevels levels;
    for (uint64_t s = 0; s < lead + symbols; ++s)
    {
        const Complex* row = transmitter.DrawUnrelatedRows(1, random).data();
        const Complex* sent = meter.Synthesise(row).data();
        float peak = 0;
        for (size_t n = 0; n < finished; ++n)
        {
            peak = std::max(peak, Power(overhang[n] + sent[n]));
        }
        for (size_t n = finished; n < overhang.size(); ++n)
        {
            overhang[n - finished] = overhang[n] + sent[n];
        }
        if (s >= lead)
        {
            levels.par.Add(peak / meanPower);
            levels.picr.Add(meter.GetPicr(row));
        }
    }
    return levels;
}

} // namespace

void
DescribeLink(Report& report, const LinkSpec& spec, const std::string& except)
{
    for (const auto& [key, value] : spec.Describe())
    {
        if (key != except)
        {
            report.AddField(key, value);
        }
    }
    if (spec.IsBound())
    {
        report.AddNote("the ideal receiver is a bound: it cannot be built");
    }
}

std::vector<std::string>
GetStudyNames()
{
    std::vector<std::string> names = ListNames(STUDIES);
    names.insert(names.begin(), "errors");
    return names;
}

void
ShowStudy(const Program& program, const LinkRequest& request, const std::string& name)
{
    FindByName(STUDIES, name, "show").show(program, request);
}

void
ShowPeaks(const Program& program, const LinkRequest& request)
{
    const LinkSpec spec(request.link);
    const PeakLevels levels =
        MeasureLinkPeaks(spec, request.peakSymbols, request.oversampling, program.GetSeed());
    const LinkOptions& options = spec.GetOptions();
    Report report(program, {"share_above", "par_db", "picr_db"});
    report.AddNote(Concat("the levels that a share of ",
                          request.peakSymbols,
                          " symbols exceeds, rounded up to ",
                          LevelCounts::STEP_DB,
                          " dB; share 0 gives the largest seen, which is no bound"));
    report.AddNote("measured at the transmitter on random data, so the channel, the code and the "
                   "receiver play no part");
    if (options.cfo == 0)
    {
        report.AddNote("PICR needs a frequency offset, such as --cfo=0.1");
    }
    const auto addRow = [&](double share) {
        report.AddRow({share,
                       levels.par.GetLevelDb(share),
                       options.cfo == 0 ? Cell() : Cell(levels.picr.GetLevelDb(share))});
    };
    addRow(0.5);
    // Each level has ten symbols above it at least.
    for (uint64_t oneIn = 10; 10 * oneIn <= request.peakSymbols; oneIn *= 10)
    {
        addRow(1 / static_cast<double>(oneIn));
    }
    addRow(0);
    AddPeakPlots(report, program.GetName(), options.scheme + ", " + options.modulation, levels);
    report.Finish();
}

} // namespace ns3::codedofdm
