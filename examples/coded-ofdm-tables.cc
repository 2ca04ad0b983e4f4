// SPDX-License-Identifier: GPL-2.0-only

// Lists, measures, converts and exports ladders of error tables.

#include "ns3/file-access.h"
#include "ns3/job-sweep.h"
#include "ns3/link-flags.h"
#include "ns3/program-report.h"
#include "ns3/table-export.h"
#include "ns3/table-store.h"

#include <algorithm>

using namespace ns3::codedofdm;

namespace
{

struct TablesRequest
{
    std::string action{"list"};
    std::vector<std::string> schemes{"ofdm"};
    std::string ladder{"802.11a"};
    LinkOptions link;
    MeasureOptions effort{GetDefaultTableEffort()};
    std::optional<std::string> table;
    std::optional<std::string> into;
    std::string format{"csv"};
};

/** One mode's table, where there is one, and where it is from. */
struct ListedTable
{
    std::string name;
    std::map<std::string, std::string> labels;
    std::shared_ptr<const ErrorTable> table;
    std::string file;
};

void
AddFlags(Program& program, TablesRequest& request)
{
    program.AddChoice("action",
                      "list the tables, measure those that are missing, or export them",
                      request.action,
                      {"list", "measure", "export"});
    program.AddNames("scheme", "a ladder for each", request.schemes, GetSchemeNames());
    program.AddChoice("ladder",
                      "whose modes; --modulation and --fec name a single one instead",
                      request.ladder,
                      {"802.11a", "802.11ax", "802.11ax-ldpc"});
    AddLinkFlags(program, request.link, {"scheme"});
    AddRadioFlags(program, request.link);
    program.Add("table", "list or export your own file, as PATH[,option=value...]", request.table);
    program.AddChoice("format", "for export", request.format, {"csv", "emane", "wmediumd"});
    program.Add(
        "into",
        "for measure: measure anew, with --minErrors, --maxFrames and --seed, into this folder",
        request.into);
    AddMeasureFlags(program, request.effort);
}

std::vector<LinkSpec>
ListLinks(const Program& program, const TablesRequest& request)
{
    std::vector<std::pair<std::string, std::string>> modes{{"bpsk", "bcc-1/2"},
                                                           {"bpsk", "bcc-3/4"},
                                                           {"qpsk", "bcc-1/2"},
                                                           {"qpsk", "bcc-3/4"},
                                                           {"8psk", "bcc-1/2"},
                                                           {"8psk", "bcc-3/4"},
                                                           {"16qam", "bcc-1/2"},
                                                           {"16qam", "bcc-3/4"},
                                                           {"64qam", "bcc-2/3"},
                                                           {"64qam", "bcc-3/4"}};
    if (request.ladder != "802.11a")
    {
        modes.insert(modes.end(),
                     {{"64qam", "bcc-5/6"},
                      {"256qam", "bcc-3/4"},
                      {"256qam", "bcc-5/6"},
                      {"1024qam", "bcc-3/4"},
                      {"1024qam", "bcc-5/6"}});
    }
    if (request.ladder == "802.11ax-ldpc")
    {
        modes.erase(modes.begin() + 1); // BPSK 3/4 is 802.11a's alone
        for (auto& [modulation, fec] : modes)
        {
            fec = ReplaceAll(fec, "bcc", "ldpc");
        }
    }
    const bool isSingle = program.IsGiven("modulation") || program.IsGiven("fec");
    std::vector<LinkSpec> links;
    for (const std::string& scheme : request.schemes)
    {
        LinkOptions options = request.link;
        options.scheme = scheme;
        if (isSingle)
        {
            links.emplace_back(options);
            continue;
        }
        // 8PSK stands in only for a scheme that cannot carry QAM.
        const auto& carried = GetSchemeInfo(scheme).modulations;
        for (const auto& [modulation, fec] : modes)
        {
            if (carried.empty() ? modulation != "8psk"
                                : std::count(carried.begin(), carried.end(), modulation) != 0)
            {
                options.modulation = modulation;
                options.fec = fec;
                links.emplace_back(options);
            }
        }
    }
    return links;
}

/** Links that share a table have it measured once. MPI ranks share the tables out. */
void
Measure(const Program& program, const TablesRequest& request, const std::vector<LinkSpec>& links)
{
    if (const auto obstacle = request.into ? PrepareFolder(*request.into) : std::nullopt)
    {
        Fail("--into=", *request.into, ": ", *obstacle, "; name a folder that can be written");
    }
    std::vector<LinkSpec> distinct;
    std::set<std::string> names;
    std::copy_if(
        links.begin(),
        links.end(),
        std::back_inserter(distinct),
        [&names](const LinkSpec& link) { return names.insert(GetStoredName(link)).second; });
    MeasureOptions effort = request.effort;
    effort.seed = program.GetSeed();
    const auto measure = [&](const LinkSpec& link) {
        if (!request.into)
        {
            return GetMeasuredTable(link) != nullptr;
        }
        WriteFileAtomically(*request.into + "/" + GetStoredName(link),
                            MeasureStoredTable(link, effort, program.GetCommand()));
        return true;
    };
    Sweep(program, distinct, measure, Workers::IN_TURN);
}

std::vector<ListedTable>
GetOwnTables(const Program& program, const TablesRequest& request)
{
    auto links = ListLinks(program, request);
    if (request.action == "measure")
    {
        Measure(program, request, links);
    }
    std::vector<ListedTable> listed;
    for (const LinkSpec& link : links)
    {
        if (request.into)
        {
            const std::string path = *request.into + "/" + GetStoredName(link);
            const TableFile::Mode mode = TableFile(path).GetOnlyMode();
            if (std::none_of(listed.begin(), listed.end(), [&path](const ListedTable& entry) {
                    return entry.file == path;
                }))
            {
                listed.push_back({mode.name, mode.labels, mode.MakeTable(link), path});
            }
            continue;
        }
        const LinkOptions& options = link.GetOptions();
        const auto table =
            request.action != "list" || FindStoredTable(link) ? GetMeasuredTable(link) : nullptr;
        listed.push_back({Join({options.scheme, options.modulation, options.fec}, "-"),
                          link.Describe(),
                          table,
                          FindStoredTable(link).value_or("")});
    }
    return listed;
}

std::vector<ListedTable>
GetUsersTables(const Program& program, const TablesRequest& request, const TableFile& file)
{
    LinkOptions options = request.link;
    options.scheme = request.schemes.front();
    const LinkSpec link(options);
    const bool isDescribed = program.IsGiven("modulation") || program.IsGiven("fec");
    std::vector<TableFile::Mode> modes = file.GetModes();
    if (isDescribed)
    {
        TableFile::Mode mode{Join({options.modulation, options.fec}, "-"),
                             {},
                             file.Get(link)->GetCurves()};
        mode.labels = mode.curves.front().labels;
        mode.labels.insert({{"modulation", options.modulation}, {"fec", options.fec}});
        modes = {mode};
    }
    std::vector<ListedTable> listed;
    for (TableFile::Mode& mode : modes)
    {
        Require(!mode.isEbN0Only,
                *request.table,
                ": gives Eb/N0 only; for its SNR, describe its link with --modulation and --fec");
        if (modes.size() > 1 && mode.labels.count("scheme") == 0)
        {
            mode.labels["curve"] = mode.name;
        }
        for (ErrorCurve& curve : mode.curves)
        {
            curve.labels = mode.labels;
        }
        listed.push_back({mode.name, mode.labels, mode.MakeTable(link), *request.table});
    }
    return listed;
}

void
List(const Program& program,
     const std::vector<ListedTable>& listed,
     uint32_t frameBytes,
     const std::vector<std::string>& notes)
{
    Report report(program, {"curve", "modulation", "fec", "snr_db_per_10", "snr_db_per_1", "file"});
    report.AddNote(Concat("the SNRs at which 10% and 1% of frames of ",
                          frameBytes,
                          " bytes are lost; empty above a floor, or where there is no table yet"));
    for (const std::string& note : notes)
    {
        report.AddNote(note);
    }
    const double frameBits = 8.0 * frameBytes;
    LinePlot plot{Concat("Frames of ", frameBytes, " bytes"), {"SNR (dB)"}, {"PER", true, 1e-4, 1}};
    for (ListedTable entry : listed)
    {
        const auto find = [&](double per) {
            const auto snrDb = entry.table ? entry.table->FindSnrDb(per, frameBits) : std::nullopt;
            return snrDb ? std::optional(std::round(*snrDb * 100) / 100) : std::nullopt;
        };
        report.AddRow({entry.name,
                       entry.labels["modulation"],
                       entry.labels["fec"],
                       find(0.1),
                       find(0.01),
                       entry.file});
        if (const auto firstDb = find(0.999))
        {
            const double spanDb = std::min(60.0, find(1e-4).value_or(MAX_SNR_DB) - *firstDb);
            PlotSeries& series =
                plot.series.emplace_back(PlotSeries{entry.name, {}, LineStyle::LINE});
            for (int step = 0; step <= 100; ++step)
            {
                const double snrDb = *firstDb + spanDb * step / 100;
                series.points.push_back({snrDb, entry.table->GetPer(snrDb, frameBits)});
            }
        }
    }
    report.AddPlot(plot);
    report.Finish();
}

void
Export(const Program& program,
       const TablesRequest& request,
       const std::vector<ListedTable>& listed,
       const std::vector<std::string>& notes)
{
    std::vector<ErrorTable> tables;
    std::string text = Report(program, {}).GetHeading();
    for (const ListedTable& entry : listed)
    {
        tables.push_back(*entry.table);
        text += FormatCurves(entry.table->GetCurves());
    }
    std::for_each(notes.begin(), notes.end(), [](const std::string& note) {
        Warn(MakePrintable(note));
    });
    std::string name = "coded-ofdm-table.csv";
    if (request.format == "emane")
    {
        name = "emane-pcr.xml";
        text = FormatForEmane(tables, request.effort.frameBytes, program.GetCommand());
    }
    else if (request.format == "wmediumd")
    {
        name = "wmediumd-per.txt";
        text = FormatForWmediumd(tables, request.effort.frameBytes, program.GetCommand());
    }
    if (!program.GetOutputFolder().empty())
    {
        WriteFileAtomically(program.GetOutputFolder() + "/" + name, text);
    }
    Print(text);
}

void
Run(Program& program)
{
    TablesRequest request;
    AddFlags(program, request);
    program.Parse("coded-ofdm-tables",
                  "Lists, measures and exports ladders of error tables, and converts those of "
                  "other simulators.");
    program.RefuseUnless(request.action != "measure", {"table"}, "--action=list, --action=export");
    program.RefuseUnless(request.action == "export", {"format"}, "--action=export");
    program.RefuseUnless(request.action == "measure", {"into"}, "--action=measure");
    program.RefuseUnless(request.into.has_value(),
                         {"minErrors", "maxFrames", "seed"},
                         "--action=measure --into=FOLDER");

    const auto file = request.table ? std::optional(TableFile(*request.table)) : std::nullopt;
    const auto listed =
        file ? GetUsersTables(program, request, *file) : GetOwnTables(program, request);
    const auto notes = file ? file->GetNotes() : std::vector<std::string>();
    if (request.action == "export")
    {
        Export(program, request, listed, notes);
    }
    else
    {
        List(program, listed, request.effort.frameBytes, notes);
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv, Run);
}
