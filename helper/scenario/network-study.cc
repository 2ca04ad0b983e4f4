// SPDX-License-Identifier: GPL-2.0-only

#include "network-study.h"

#include "../../model/wifi/error-model/device-radio-impl.h"
#include "saturated-devices.h"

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
    std::vector<std::string> ofRadio;
    for (const auto part : Split(entry, ':'))
    {
        if (StartsWith(part, "backoff=") || StartsWith(part, "estimator="))
        {
            ofRadio.emplace_back(part);
            continue;
        }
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
    for (const std::string& setting : ofRadio)
    {
        if (StartsWith(setting, "backoff="))
        {
            options.backoff = setting.substr(setting.find('=') + 1);
            continue;
        }
        const std::string backoff = std::exchange(options.backoff, "");
        options.radio = options.GetRadio() + ":" + setting;
        options.backoff = backoff;
    }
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
                GetMaxWidthMhz());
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
                "around the node at the centre, or in each room of a scenario",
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
    m_options.links = MakeLinkStore();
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

void
NetworkStudy::FixRuns(uint32_t runs)
{
    m_runs = m_program.IsGiven("runs") ? m_runs : runs;
    m_hasFixedRuns = true;
}

uint32_t
NetworkStudy::CountRuns(const NetworkOptions& network) const
{
    if (m_hasFixedRuns || m_program.IsGiven("runs") || !network.IsPerLink() ||
        network.channel == "awgn" || network.channel.rfind("trace:", 0) == 0)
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

std::vector<NetworkStudy::Job>
NetworkStudy::Plan(const std::vector<NetworkOptions>& networks, std::vector<size_t>& batches) const
{
    constexpr size_t MAX_JOBS = 1000000;
    Require(networks.size() * m_runs <= MAX_JOBS,
            "--runs=",
            m_runs,
            ": gives ",
            networks.size() * m_runs,
            " simulations; allowed: up to ",
            MAX_JOBS);
    // The runs of a network share its links, so they stay together when there is work enough.
    constexpr size_t WANTED_BATCHES = 16;
    const auto getRunsABatch = [&](size_t i) {
        return static_cast<uint32_t>(
            DivideRoundingUp(CountRuns(networks[i]),
                             DivideRoundingUp(WANTED_BATCHES, networks.size())));
    };
    // What cannot work is refused, and what every worker needs is made, before they fork.
    std::set<std::string> prepared;
    std::vector<Job> jobs;
    for (size_t i = 0; i < networks.size(); ++i)
    {
        const NetworkOptions& network = networks[i];
        if (prepared.insert(Join({network.scheme, network.modulation, network.fec})).second)
        {
            PrepareSaturatedNetwork(network);
        }
        m_runCounts.insert(CountRuns(network));
        for (uint32_t run = 0; run < CountRuns(network); ++run)
        {
            batches.push_back(jobs.size() - run % getRunsABatch(i));
            jobs.push_back({i, run});
        }
    }
    return jobs;
}

std::vector<std::vector<NetworkResult>>
NetworkStudy::Simulate(const std::vector<NetworkOptions>& networks) const
{
    return Simulate(networks,
                    [](const NetworkOptions& options) { return RunSaturatedNetwork(options); });
}

std::set<std::string>
NetworkStudy::GetListFlags()
{
    return {"schemes",
            "distance",
            "snr",
            "snrs",
            "speeds",
            "delaySpread",
            "cfoPpm",
            "grounds",
            "runs"};
}

std::string
NetworkStudy::Describe(const NetworkOptions& network)
{
    return Concat(
        network.scheme,
        network.manager == "constant" ? Concat(" ", network.modulation, " ", network.fec) : "",
        " on ",
        network.channel,
        " at ",
        network.snrDb ? Concat(*network.snrDb, " dB") : Concat(network.distanceM, " m"),
        network.speed ? Concat(", ", *network.speed, " m/s") : "",
        network.cfoPpm != 0 ? Concat(", ", network.cfoPpm, " ppm") : "",
        network.radio.empty() && network.backoff.empty() ? "" : ", radio " + network.GetRadio(),
        network.neighbourDb ? ", beside a neighbour" : "");
}

} // namespace ns3::codedofdm
