// SPDX-License-Identifier: GPL-2.0-only

// What a second receive antenna leaves of each scheme's gain over plain OFDM, at one data rate.

#include "ns3/job-sweep.h"
#include "ns3/link-flags.h"
#include "ns3/program-report.h"
#include "ns3/scheme-modes.h"
#include "ns3/transmitter-quality.h"
#include "ns3/waveform-measurement.h"

#include <algorithm>
#include <utility>

using namespace ns3;
using namespace ns3::codedofdm;

namespace
{

/** How far a scheme's data rate may be from plain OFDM's: room for the prefix that pcc saves. */
constexpr double RATE_TOLERANCE = 0.1;

struct Contender
{
    std::string scheme;
    LinkSpec spec;
    size_t baseline; ///< the index of plain OFDM with these antennas and this rate
};

/** The SNR at a PER, and its 95% interval. NaN where the PER is never so low. */
struct Crossing
{
    double snrDb;
    double lowDb;
    double highDb;
};

/** The scheme with plain OFDM's code, and the modulation that gives it the same data rate. */
LinkSpec
MatchRate(const std::string& scheme, const LinkSpec& plain)
{
    LinkOptions options = plain.GetOptions();
    const LinkOptions parsed = ParseScheme(scheme);
    static_cast<SchemeOptions&>(options) = parsed;
    options.scheme = parsed.scheme;
    for (const char* modulation : {"bpsk", "qpsk", "16qam", "64qam", "256qam", "1024qam"})
    {
        options.modulation = modulation;
        if (Constellation::Get(modulation).GetBits() < plain.GetConstellation().GetBits())
        {
            continue;
        }
        LinkSpec spec(options);
        if (std::abs(spec.GetDataRateBps() / plain.GetDataRateBps() - 1) <= RATE_TOLERANCE)
        {
            return spec;
        }
    }
    Refuse("schemes",
           scheme,
           "has no modulation within {}% of the rate of plain OFDM with {}",
           "allowed: other {modes} or {schemes}",
           100 * RATE_TOLERANCE,
           plain.GetOptions().modulation + " " + plain.GetOptions().fec);
}

/** Between the two whole dB that straddle the target, on a logarithmic scale of PER. */
Crossing
FindCrossing(const LinkSpec& spec, double target, const MeasureOptions& effort)
{
    constexpr int LEAST_DB = -20;
    constexpr int MOST_DB = 60;
    MeasureOptions rough = effort;
    rough.minErrors = 10;
    rough.maxFrames = static_cast<uint64_t>(10 / target);
    int snrDb = LEAST_DB;
    for (int step = 16; step > 0; step /= 2)
    {
        while (snrDb + step < MOST_DB &&
               MeasureWaveformPoint(spec, snrDb + step, rough).per > target)
        {
            snrDb += step;
        }
    }
    CurvePoint before = MeasureWaveformPoint(spec, snrDb, effort);
    CurvePoint after = before;
    while (before.per <= target && before.snrDb > LEAST_DB)
    {
        after = std::exchange(before, MeasureWaveformPoint(spec, before.snrDb - 1, effort));
    }
    while (after.per > target && after.snrDb < MOST_DB)
    {
        before = std::exchange(after, MeasureWaveformPoint(spec, after.snrDb + 1, effort));
    }
    if (before.per <= target || after.per > target)
    {
        return {NAN, NAN, NAN};
    }
    Require(after.per > 0,
            "--maxFrames=",
            effort.maxFrames,
            ": no frame was lost at ",
            after.snrDb,
            " dB; allowed: more");
    const double fallPerDb = std::log(before.per.value_or(1) / after.per.value_or(1));
    const double share = std::log(before.per.value_or(1) / target) / fallPerDb;
    const auto cross = [&](std::optional<double> CurvePoint::*per) {
        return before.snrDb + share +
               ((1 - share) * std::log((before.*per).value_or(1) / target) +
                share * std::log((after.*per).value_or(1) / target)) /
                   fallPerDb;
    };
    return {cross(&CurvePoint::per), cross(&CurvePoint::perLow), cross(&CurvePoint::perHigh)};
}

void
Run(Program& program)
{
    LinkOptions link;
    link.numerology = "802.11ax";
    link.channel = "tgn-d";
    std::vector<std::string> schemes{"pcc",
                                     "hc",
                                     "hc:rotation=best:receiver=ml",
                                     "rc",
                                     "pc",
                                     "dcm"};
    std::vector<std::string> modes{"bpsk:bcc-1/2", "bpsk:bcc-3/4", "qpsk:bcc-1/2", "qpsk:bcc-3/4"};
    std::vector<std::string> antennas{"1", "2"};
    double target = 0.1;
    MeasureOptions effort{500, 300};
    program.AddNames("schemes", "to set against ofdm; options follow colons", schemes);
    program.AddNames("modes", "plain OFDM's; a scheme keeps the code and matches the rate", modes);
    program.AddNames("rxAntennas",
                     "the numbers of receive antennas",
                     antennas,
                     {"1", "2", "3", "4"});
    program.Add("numerology", "802.11a, 802.11p, 802.11n, 802.11ac or 802.11ax", link.numerology);
    program.Add("channel", "the delay profile, as for coded-ofdm-link", link.channel);
    program.Add("per", "the share of frames lost at which SNRs are compared", target, 1e-4, 0.5);
    std::string radio = "typical";
    program.AddChoice("radio", "the preset", radio, {"ideal", "typical"});
    std::optional<std::string> correlation;
    program.Add("correlation",
                "between neighbouring antennas, as for coded-ofdm-link",
                correlation);
    AddMeasureFlags(program, effort);
    program.Parse(
        "coded-ofdm-diversity",
        "Each scheme's gain over plain OFDM at one data rate, by the number of receive antennas.");
    effort.seed = program.GetSeed();
    effort.threads = 1;
    link.Set("radio", radio);

    std::vector<Contender> contenders;
    std::vector<std::string> leftOut;
    for (const std::string& mode : modes)
    {
        for (const std::string& count : antennas)
        {
            const auto parts = Split(mode, ':');
            Require(parts.size() == 2,
                    "--modes=",
                    mode,
                    ": is no mode; allowed: MODULATION:CODE, as in qpsk:bcc-1/2");
            LinkOptions plain = link;
            plain.modulation = parts[0];
            plain.fec = parts[1];
            plain.Set("rxAntennas", count);
            if (correlation && count != "1")
            {
                plain.Set("correlation", *correlation);
            }
            const size_t baseline = contenders.size();
            const LinkSpec spec(plain);
            contenders.push_back({"ofdm", spec, baseline});
            for (const std::string& scheme : schemes)
            {
                try
                {
                    contenders.push_back({scheme, MatchRate(scheme, spec), baseline});
                }
                catch (const Error& error)
                {
                    if (program.IsGiven("schemes"))
                    {
                        throw;
                    }
                    const std::string reason(Split(error.GetReason(), ';').front());
                    leftOut.push_back(Format("{} is left out at {}: {}", scheme, mode, reason));
                }
            }
        }
    }
    const auto results = SweepByName(
        program,
        contenders,
        [&](const Contender& contender) { return FindCrossing(contender.spec, target, effort); },
        Workers::THREADS,
        {"schemes", "modes", "rxAntennas"},
        [](const Contender& contender) {
            const LinkOptions& options = contender.spec.GetOptions();
            return Concat(Join({contender.scheme, options.modulation, options.fec}, " "),
                          " on ",
                          contender.spec.GetFormat().rxAntennas,
                          " antenna(s)");
        });
    const auto getCrossing = [&](size_t i) { return results[i].value_or(Crossing{NAN, NAN, NAN}); };

    const std::string setting = Concat(link.numerology, ", ", link.channel, ", ", radio, " radio");
    Report report(program,
                  {"scheme",
                   "modulation",
                   "fec",
                   "rate_mbps",
                   "airtime_us",
                   "rx_antennas",
                   "snr_db",
                   "snr_low",
                   "snr_high",
                   "power_db",
                   "gain_db"});
    report.AddNote(Format("by waveform, on {} and {} with the {} radio: ",
                          link.numerology,
                          link.channel,
                          radio) +
                   Format("snr_db, at one antenna, loses {}% of frames of {} bytes, and is empty "
                          "where none does; intervals are 95%",
                          100 * target,
                          effort.frameBytes));
    report.AddNote(
        "power_db is what the mode's back-off lets it radiate beyond plain OFDM's slowest mode; "
        "gain_db is over ofdm at the same rate and antennas, with that power counted");
    report.AddNote(correlation ? "the antennas' correlation is " + *correlation
                               : "the antennas fade independently");
    for (const std::string& note : leftOut)
    {
        report.AddNote(note);
    }
    MapPlot plot{Format("Gain over plain OFDM in dB at a PER of {}%: {}", 100 * target, setting),
                 "Plain OFDM's data rate in Mb/s, and the receive antennas",
                 ""};
    plot.categories = {"the scheme wins", "plain OFDM wins", "within the 95% interval"};
    std::transform(schemes.rbegin(),
                   schemes.rend(),
                   std::back_inserter(plot.rows),
                   [](const std::string& scheme) {
                       return ReplaceAll(ReplaceAll(scheme, ":receiver=", " "), ":", " ");
                   });
    const auto getNeedDb = [&](size_t i) {
        return getCrossing(i).snrDb - GetTransmitPowerOffsetDb(contenders[i].spec);
    };
    for (size_t i = 0; i < contenders.size(); ++i)
    {
        const auto& [scheme, spec, baseline] = contenders[i];
        const uint32_t count = spec.GetFormat().rxAntennas;
        const auto [snrDb, lowDb, highDb] = getCrossing(i);
        const double gainDb = getNeedDb(baseline) - getNeedDb(i);
        report.AddRow({scheme,
                       spec.GetOptions().modulation,
                       spec.GetOptions().fec,
                       1e-6 * spec.GetDataRateBps(),
                       1e6 * spec.GetDurationS(effort.frameBytes),
                       count,
                       snrDb,
                       lowDb,
                       highDb,
                       GetTransmitPowerOffsetDb(spec),
                       gainDb});
        if (i == baseline)
        {
            plot.columns.push_back(
                Concat(FormatNumber(1e-6 * spec.GetDataRateBps(), 3), ", ", count));
        }
        else if (!std::isnan(gainDb))
        {
            const Crossing plain = getCrossing(baseline);
            const double doubtDb = std::hypot(highDb - lowDb, plain.highDb - plain.lowDb) / 2;
            const size_t row =
                std::find(schemes.rbegin(), schemes.rend(), scheme) - schemes.rbegin();
            const double category = gainDb > doubtDb ? 0 : gainDb < -doubtDb ? 1 : 2;
            plot.tiles.push_back({plot.columns.size() - 1,
                                  row,
                                  category,
                                  Concat(std::round(10 * gainDb) / 10 + 0.0)});
        }
    }
    report.AddPlot(plot);
    report.Finish();
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram(argc, argv, Run);
}
