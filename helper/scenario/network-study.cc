// SPDX-License-Identifier: GPL-2.0-only

#include "network-study.h"

#include "../../model/wifi/error-model/device-radio-impl.h"
#include "saturated-devices-impl.h"

#include "ns3/job-sweep.h"
#include "ns3/link-flags.h"
#include "ns3/ofdm-phy.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/scheme-modes.h"
#include "ns3/script-error.h"
#include "ns3/table-file.h"

#include <algorithm>

namespace ns3::codedofdm
{

PlotSeries
GetSchemeSeries(const std::vector<std::string>& schemes,
                const std::string& scheme,
                const std::string& label)
{
    if (scheme == STOCK_SCHEME)
    {
        return {label, {}, LineStyle::REFERENCE};
    }
    const auto place = std::find(schemes.begin(), schemes.end(), scheme);
    return {label,
            {},
            LineStyle::LINE_AND_MARKERS,
            place - schemes.begin() - std::count(schemes.begin(), place, STOCK_SCHEME)};
}

NetworkOptions
WithScheme(NetworkOptions options, const std::string& entry)
{
    std::vector<std::string> rest;
    for (const auto part : Split(entry, ':'))
    {
        const bool isFec = StartsWith(part, "fec=");
        if (!isFec && !StartsWith(part, "modulation="))
        {
            rest.emplace_back(part);
            continue;
        }
        Require(options.manager == "constant",
                "--schemes=",
                entry,
                ": names a mode, which the manager ",
                options.manager,
                " would not keep; allowed with: --manager=constant");
        (isFec ? options.fec : options.modulation) = part.substr(part.find('=') + 1);
    }
    options.scheme = Join(rest, ":");
    return options;
}

WifiMode
GetNearestMode(const std::string& scheme, double rateMbps, uint32_t widthMhz)
{
    const OfdmPhy stock(widthMhz == 5    ? OFDM_PHY_5_MHZ
                        : widthMhz == 10 ? OFDM_PHY_10_MHZ
                                         : OFDM_PHY_DEFAULT);
    const auto modes = scheme == STOCK_SCHEME ? std::vector<WifiMode>(stock.begin(), stock.end())
                                              : GetLadder(scheme, widthMhz);
    const auto getGap = [&](WifiMode mode) {
        return std::abs(
            std::log(1e-6 * static_cast<double>(mode.GetDataRate(widthMhz)) / rateMbps));
    };
    return *std::min_element(modes.begin(), modes.end(), [&](WifiMode a, WifiMode b) {
        return getGap(a) < getGap(b);
    });
}

std::string
GetRadioText(const LinkOptions& flags, const std::string& preset)
{
    std::string text = flags.radio.count("radio") > 0 ? flags.radio.at("radio") : preset;
    for (const auto& [name, value] : flags.radio)
    {
        text += name == "radio" ? "" : Concat(":", name, "=", value);
    }
    return text;
}

std::string
DescribeRadio(const std::string& radio, const OfdmStandard& standard)
{
    const DeviceRadio parts(radio, standard);
    if (parts.IsIdeal())
    {
        return "receivers know the channel and the symbol timing exactly; what leaks between "
               "subcarriers and symbols is noise unless the scheme equalises it";
    }
    std::vector<std::string> settings;
    for (const OptionValues& values : {parts.receiver, parts.transmitter})
    {
        for (const auto& [name, value] : values)
        {
            settings.push_back(Concat(name, "=", value));
        }
    }
    return Concat("radio: ",
                  Join(settings),
                  parts.tolerancePpm > 0 ? Concat("; each oscillator within ",
                                                  parts.tolerancePpm,
                                                  " ppm unless --cfoPpm is given")
                                         : "",
                  "; the SNR is that of plain OFDM's slowest mode");
}

NetworkStudy::NetworkStudy(Program& program,
                           NetworkOptions defaults,
                           std::vector<std::string> schemes,
                           uint32_t runs)
    : m_program(program),
      m_options(std::move(defaults)),
      m_schemes(std::move(schemes)),
      m_runs(runs)
{
    program.AllowNs3Settings();
    program.AddNames("schemes",
                     "stock (ns-3's own PHY), " + Join(GetSchemeNames()) +
                         "; options follow colons, as in hc:rotation=best, and so may the constant "
                         "manager's mode, as in rc:modulation=16qam",
                     m_schemes);
    program.AddChoice("errorModel",
                      "how frames are judged; table with --table",
                      m_options.errorModel,
                      {"closed-form", "table", "fading", "waveform"});
    program.Add("table", "a file with your own error table for the data frames", m_options.table);
    program.Add("kFactor", "the Rician K factor, linear", m_options.kFactor, 0, 1e9);
    program.Add("speed",
                "m/s: gives the fading its Doppler while the distance holds; by default the nodes "
                "stand still",
                m_options.speed,
                0,
                2000);
    program.Add("cfoResidual",
                "the share of the offset that receivers leave uncorrected, with the ideal radio",
                m_options.cfoResidual,
                0,
                1);
    AddRadioFlags(program, m_radioFlags);
    program.AddChoice("interference",
                      "how fading and waveform take other frames; flat is as in ns-3",
                      m_options.interference,
                      {"subcarrier", "flat"});
    program.Add("standard", Join(GetStandardNames()), m_options.standard);
    program.Add("band", "2.4, 5 or 6 GHz; 0 for 5, or 2.4 on 802.11g", m_options.bandGhz, 0, 6);
    program.Add("guardInterval",
                "of 802.11n, ac and ax, in ns; 0 for 800",
                m_options.guardNs,
                0,
                3200);
    program.Add("ldpc",
                "data frames use LDPC; by default on 802.11ac and ax, or as --fec says",
                m_isLdpc);
    program.Add("width",
                "of the channel in MHz; 0 for 20, or 10 on 802.11p",
                m_options.widthMhz,
                0,
                160);
    program.AddChoice("phy", "YansWifiPhy or SpectrumWifiPhy", m_phy, {"yans", "spectrum"});
    program.Add("infrastructure",
                "an access point and its stations, in place of ad hoc nodes",
                m_options.isInfrastructure);
    program.AddChoice("manager",
                      "the rate manager; constant with --modulation or --fec",
                      m_options.manager,
                      GetManagerNames());
    program.Add("modulation", "of the constant manager", m_options.modulation);
    program.Add("fec", "of the constant manager", m_options.fec);
    program.Add(
        "ladder",
        "the modes that the other managers choose from, as in bpsk:turbo-1/2,qpsk:turbo-1/2",
        m_options.ladder);
    program.Add("stations",
                "each sends saturated UDP to the node at the centre",
                m_options.stations,
                1,
                1000);
    program.Add("payloadBytes", "of a UDP packet", m_options.payloadBytes, 12, 2268);
    program.Add("duration", "seconds of each run that are counted", m_options.durationS, 1e-3, 1e5);
    program.Add(
        "warmUp",
        "seconds before that, once all stations have joined; by default, what the manager needs",
        m_options.warmUpS,
        0,
        1e5);
    program.Add("runs",
                "independent runs of each point; by default more where a run sees few channels",
                m_runs,
                1,
                10000);
}

NetworkOptions
NetworkStudy::Settle()
{
    m_options.isSpectrum = m_phy == "spectrum";
    // In a network the antennas are ns-3's attributes.
    LinkOptions radio = m_radioFlags;
    for (const auto& [name, count] : {std::pair{"txAntennas", &m_options.txAntennas},
                                      {"rxAntennas", &m_options.rxAntennas},
                                      {"streams", &m_options.streams}})
    {
        if (const auto given = radio.radio.extract(name))
        {
            *count = static_cast<uint32_t>(ParseNumber(given.mapped()).value());
        }
    }
    if (const auto given = radio.radio.extract("correlation"))
    {
        m_options.correlation = given.mapped();
    }

    m_options.seed = RngSeedManager::GetSeed();
    if (!m_options.table.empty() && !m_program.IsGiven("errorModel"))
    {
        m_options.errorModel = "table";
    }
    Require(m_options.table.empty() || m_options.errorModel == "table",
            "--table=",
            m_options.table,
            ": only one method reads a table; allowed: --errorModel=table");

    if (!radio.radio.empty())
    {
        m_options.radio = GetRadioText(radio, m_options.GetRadio());
    }
    if (m_program.IsGiven("ldpc"))
    {
        m_options.isLdpc = m_isLdpc;
    }
    if (!m_program.IsGiven("fec") &&
        m_options.isLdpc.value_or(GetOfdmStandard(m_options).format >= FrameFormat::VHT))
    {
        m_options.fec = "ldpc-1/2";
    }
    Constellation::Get(m_options.modulation);
    GetFec(m_options.fec);
    if (m_program.IsGiven("modulation") || m_program.IsGiven("fec"))
    {
        m_options.manager = m_program.IsGiven("manager") ? m_options.manager : "constant";
        Require(m_options.manager == "constant",
                "--manager=",
                m_options.manager,
                ": chooses the mode itself; allowed: --manager=constant with --modulation and "
                "--fec, or --ladder");
    }
    for (const std::string& scheme : m_schemes)
    {
        const auto names = GetSchemeNames();
        const std::string name(Split(scheme, ':').front());
        Require(name == STOCK_SCHEME || std::count(names.begin(), names.end(), name) > 0,
                "--schemes=",
                scheme,
                ": unknown name; allowed: stock, ",
                Join(names));
    }
    KeepSchemesThatRun();
    return m_options;
}

void
NetworkStudy::KeepSchemesThatRun()
{
    std::vector<std::string> kept;
    std::vector<std::string> causes;
    for (const std::string& scheme : m_schemes)
    {
        try
        {
            CheckScheme(WithScheme(m_options, scheme));
            kept.push_back(scheme);
        }
        catch (const Error& error)
        {
            // A ladder that plain OFDM cannot take is at fault itself.
            if (m_program.IsGiven("schemes") || (scheme == "ofdm" && !m_options.ladder.empty()))
            {
                throw;
            }
            causes.push_back(GetFlagMessage(error));
            m_leftOut.push_back(
                Concat(scheme, " is left out: ", Split(causes.back(), ';').front()));
        }
    }
    if (kept.empty())
    {
        Fail(causes.front());
    }
    m_schemes = kept;
}

std::vector<NetworkSummary>
NetworkStudy::Run(const std::vector<NetworkOptions>& networks) const
{
    const auto results = Simulate(networks);
    std::vector<NetworkSummary> summaries(results.size());
    std::transform(results.begin(), results.end(), summaries.begin(), Summarise);
    return summaries;
}

uint32_t
NetworkStudy::CountRuns(const NetworkOptions& network) const
{
    if (m_program.IsGiven("runs") || !network.IsPerLink() || network.channel == "awgn")
    {
        return m_runs;
    }
    // A station's channel is a new one after about half a wavelength. In a room that takes a
    // second.
    constexpr double WANTED_CHANNELS = 32;
    constexpr double HALF_WAVELENGTH_M = 0.03;
    const double channels =
        network.stations *
        (1 + network.durationS * std::max(network.speed.value_or(0.025), network.driftSpeed) /
                 HALF_WAVELENGTH_M);
    return std::max(m_runs, static_cast<uint32_t>(std::ceil(WANTED_CHANNELS / channels)));
}

std::vector<std::vector<NetworkResult>>
NetworkStudy::Simulate(const std::vector<NetworkOptions>& networks) const
{
    constexpr size_t MAX_JOBS = 1000000;
    Require(networks.size() * m_runs <= MAX_JOBS,
            "--runs=",
            m_runs,
            ": gives ",
            networks.size() * m_runs,
            " simulations; allowed: up to ",
            MAX_JOBS);
    // The runs of a network share its rate thresholds, so they stay together when there is work
    // enough.
    const auto getRunsAJob = [&](size_t i) {
        return networks.size() >= 32 ? CountRuns(networks[i]) : 1;
    };
    // What several workers would each make is made before they fork: a mode's transmitter and
    // tables, and the Ideal manager's thresholds for a channel.
    std::set<std::string> prepared;
    std::map<std::string, size_t> uses;
    std::vector<std::pair<size_t, uint32_t>> jobs;
    for (size_t i = 0; i < networks.size(); ++i)
    {
        const NetworkOptions& network = networks[i];
        const std::string modes = Join({network.scheme, network.modulation, network.fec});
        const size_t use = ++uses[Concat(modes,
                                         " ",
                                         network.channel,
                                         " ",
                                         network.speed.value_or(-1),
                                         " ",
                                         network.cfoPpm)];
        if (prepared.insert(modes).second || (use == 2 && network.manager == "ideal"))
        {
            PrepareSaturatedNetwork(network);
        }
        m_runCounts.insert(CountRuns(network));
        for (uint32_t run = 0; run < CountRuns(network); run += getRunsAJob(i))
        {
            jobs.emplace_back(i, run);
        }
    }
    const auto simulate = [&](const std::pair<size_t, uint32_t>& job) {
        NetworkOptions options = networks[job.first];
        std::vector<NetworkResult> runs;
        for (uint32_t run = job.second; run < job.second + getRunsAJob(job.first); ++run)
        {
            options.run = GetRunNumber(m_program.GetSeed(), run);
            runs.push_back(RunSaturatedNetwork(options));
        }
        return runs;
    };
    std::vector<std::vector<NetworkResult>> results(networks.size());
    auto job = jobs.begin();
    for (const auto& runs : Sweep(m_program, jobs, simulate, Workers::PROCESSES))
    {
        auto& own = results[job++->first];
        own.insert(own.end(), runs.begin(), runs.end());
    }
    return results;
}

std::string
NetworkStudy::GetLabel(const std::string& scheme) const
{
    const std::string label = ReplaceAll(ReplaceAll(scheme, ":modulation=", " "), ":fec=", " ");
    const std::string name = WithScheme(m_options, scheme).scheme;
    if (name == STOCK_SCHEME)
    {
        return m_options.IsPerLink() ? label : label + " (AWGN only)";
    }
    return ParseScheme(name).receiver == "ideal" ? label + " (a bound)" : label;
}

std::string
NetworkStudy::GetSetting() const
{
    return Concat(m_options.standard,
                  ", ",
                  ReplaceAll(m_options.GetRadio(), ":", " "),
                  " radio, ",
                  m_options.manager,
                  " manager");
}

std::string
NetworkStudy::DescribeCorrection() const
{
    return DeviceRadio(m_options.GetRadio()).findsFrame
               ? "receivers estimate the offset and remove it"
               : Concat(100 * m_options.cfoResidual.value_or(1),
                        "% of the offset is left uncorrected");
}

void
NetworkStudy::AddNotes(Report& report) const
{
    const NetworkOptions& options = m_options;
    const bool namesModes = std::any_of(m_schemes.begin(), m_schemes.end(), [&](const auto& entry) {
        return WithScheme(options, entry).scheme != entry;
    });
    report.AddNote(Concat(options.standard,
                          options.isInfrastructure ? " infrastructure, " : " ad hoc, ",
                          options.stations,
                          " station(s) sending saturated UDP of ",
                          options.payloadBytes,
                          " bytes; manager ",
                          options.manager,
                          options.manager == "constant"
                              ? Concat(" at ",
                                       options.modulation,
                                       " ",
                                       options.fec,
                                       namesModes ? ", or the mode in a scheme's name" : "")
                              : ""));
    const uint32_t fewest = m_runCounts.empty() ? m_runs : *m_runCounts.begin();
    report.AddNote(Concat(fewest,
                          m_runCounts.size() > 1 ? Concat(" to ", *m_runCounts.rbegin()) : "",
                          " run(s) of ",
                          options.durationS,
                          " s a point, counted once the stations have joined, on the same channels "
                          "for every scheme; intervals are 95%, over ",
                          fewest > 1
                              ? "the runs"
                              : "the tenths of the run, which is too narrow when fades are slow"));
    const auto transmitter = DeviceRadio(options.GetRadio()).transmitter;
    const bool hasOwnPowers =
        transmitter.count("backoff") > 0 && !ParseNumber(transmitter.at("backoff"));
    report.AddNote(Concat(
        hasOwnPowers ? "every scheme has the same amplifier, radiates as much as each mode's "
                       "back-off allows, and pays"
                     : "every scheme has the same transmit power and pays",
        " its own airtime, ACKs included; ns-3's preamble detection threshold is off for all"));
    AddModelNotes(report);
    for (const std::string& note : m_leftOut)
    {
        report.AddNote(note);
    }
    for (const std::string& scheme : m_schemes)
    {
        if (const std::string name = WithScheme(options, scheme).scheme;
            name != STOCK_SCHEME && ParseScheme(name).receiver == "ideal")
        {
            report.AddNote(scheme + " is a bound: its receiver cannot be built");
        }
        else if (const std::string radio = WithScheme(options, scheme).GetRadio();
                 radio != options.GetRadio())
        {
            report.AddNote(Concat(scheme, " has the radio ", radio, ", which is told the channel"));
        }
    }
}

void
NetworkStudy::AddModelNotes(Report& report) const
{
    report.AddNote(DescribeRadio(m_options.GetRadio(), GetOfdmStandard(m_options)));
    if (m_options.IsPerLink())
    {
        report.AddNote(
            Concat("errorModel ",
                   m_options.errorModel,
                   ": each pair has its own channel, stock's too",
                   m_program.IsGiven("speeds") ? ""
                   : m_options.speed           ? Concat(", moving at ", *m_options.speed, " m/s")
                                               : ", between nodes that stand still",
                   "; the plain OFDM L-SIG must survive the same echoes and offset as the data"));
    }
    else
    {
        report.AddNote("errorModel " + m_options.errorModel +
                       ": each frame is lost independently, on the mean SNR; the plain OFDM L-SIG "
                       "sees the offset but not the echoes");
        if (std::count(m_schemes.begin(), m_schemes.end(), STOCK_SCHEME) > 0)
        {
            report.AddNote("stock keeps ns-3's AWGN tables here: it ignores the channel, the "
                           "offset, the radio and --table");
        }
    }
    if (m_options.manager == "ideal")
    {
        report.AddNote("ns-3's Ideal manager goes by the last frame's SNR, with thresholds for "
                       "this channel: 0.7 dB above where a mode loses one frame in ten; where an "
                       "aggregate's tail would be lost to motion, it is told a lower SNR");
    }
    if (m_options.manager == "effective-snr")
    {
        report.AddNote("the effective-snr manager is a bound: it is told every mode's PER on the "
                       "receiver's channel before each frame");
    }
    if (GetOfdmStandard(m_options).HasMcs())
    {
        report.AddNote(
            Concat("a scheme carries the Data field; preambles, ACKs and beacons are the "
                   "standard's; guard interval ",
                   m_options.guardNs != 0 ? m_options.guardNs : 800,
                   " ns; ",
                   m_options.UsesLdpc() ? "LDPC" : "the convolutional code"));
    }
    if (!m_options.table.empty())
    {
        const TableFile file(m_options.table);
        for (const std::string& note : file.GetNotes())
        {
            report.AddNote(note);
        }
        if (file.GetModes().size() == 1 && m_options.manager != "constant")
        {
            Warn("--table has one curve, which stands for every mode that it fits; "
                 "--manager=constant keeps to one mode");
        }
    }
}

} // namespace ns3::codedofdm
