// SPDX-License-Identifier: GPL-2.0-only

// What a study's labels, titles and notes say of its networks.

#include "../../model/wifi/error-model/device-radio-impl.h"
#include "network-study.h"
#include "saturated-devices.h"

#include "ns3/scheme-modes.h"
#include "ns3/table-file.h"

#include <algorithm>

namespace ns3::codedofdm
{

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
                  "radio ",
                  ReplaceAll(m_options.GetRadio(), ":", " "),
                  ", ",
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
NetworkStudy::AddNotes(Report& report, const std::string& traffic) const
{
    const NetworkOptions& options = m_options;
    const bool namesModes = std::any_of(m_schemes.begin(), m_schemes.end(), [&](const auto& entry) {
        return entry.find(":modulation=") != std::string::npos ||
               entry.find(":fec=") != std::string::npos;
    });
    report.AddNote(Concat(
        options.standard,
        options.isInfrastructure ? " infrastructure, " : " ad hoc, ",
        traffic.empty() ? Concat(options.stations, " station(s) sending saturated UDP") : traffic,
        " of ",
        options.payloadBytes,
        " bytes; manager ",
        options.manager,
        options.manager == "constant" ? Concat(" at ",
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
                          fewest > 1 || !traffic.empty()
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
            report.AddNote(Concat(scheme, " has the radio ", radio));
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
