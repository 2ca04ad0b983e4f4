// SPDX-License-Identifier: GPL-2.0-only

// The output of NIST's Q-D realization software, as ns-3's qd-channel and 802.11ay modules read it.

#include "../../io/json-file-impl.h"
#include "trace-file-impl.h"

#include <filesystem>
#include <regex>
#include <set>

namespace ns3::codedofdm
{
namespace
{

namespace fs = std::filesystem;

/** Of one step: the delays in seconds, the power gains in dB, and the phases in radians. */
using QdPaths = std::array<std::vector<double>, 3>;

std::optional<EndPair>
ReadQdNodes(const fs::path& path)
{
    static const std::regex pattern(R"(Tx(\d{1,6})Rx(\d{1,6})\.txt)");
    const std::string name = path.filename();
    std::smatch match;
    return std::regex_match(name, match, pattern)
               ? std::optional(EndPair{static_cast<uint32_t>(std::stoul(match[1])),
                                       static_cast<uint32_t>(std::stoul(match[2]))})
               : std::nullopt;
}

void
AddQdStep(const InputFile& file,
          size_t line,
          const QdPaths& paths,
          const QdSettings& settings,
          TraceRow row,
          TraceFile& trace)
{
    const auto& [delaysS, gainsDb, phases] = paths;
    file.RequireAt(line,
                   gainsDb.size() == delaysS.size() && phases.size() == delaysS.size(),
                   "a step's delays, gains and phases differ in number");
    file.RequireAt(line,
                   trace.rows.size() + delaysS.size() < MAX_TRACE_ROWS,
                   "too many paths; the limit is {}",
                   MAX_TRACE_ROWS);
    if (delaysS.empty())
    {
        trace.rows.push_back(row);
    }
    for (size_t p = 0; p < delaysS.size(); ++p)
    {
        file.RequireAt(line,
                       delaysS[p] >= 0 && delaysS[p] <= 1 && gainsDb[p] <= MAX_TRACE_GAIN_DB,
                       "a path has a delay of {} s and a gain of {} dB; allowed: 0 to 1 s, and up "
                       "to {} dB",
                       delaysS[p],
                       gainsDb[p],
                       MAX_TRACE_GAIN_DB);
        // The file's phase is that of the reflections alone.
        row.place = delaysS[p];
        row.gain = std::polar(std::sqrt(FromDb(gainsDb[p])),
                              phases[p] - 2 * PI * settings.carrierHz * delaysS[p]);
        trace.rows.push_back(row);
    }
}

QdSettings
ReadQdSettings(const InputFile& file, const fs::path& folder)
{
    std::map<std::string, double, std::less<>> values;
    for (const fs::path& path :
         {folder / "paraCfgCurrent.txt", folder / "../../../Input/paraCfgCurrent.txt"})
    {
        std::error_code error;
        const std::string text = fs::exists(path, error) ? OpenTrace(path).ReadText() : "";
        for (const std::string_view line : Split(text, '\n'))
        {
            const size_t gap = std::min(line.find_first_of(" \t"), line.size());
            values.emplace(line.substr(0, gap), ParseNumber(Trim(line.substr(gap))).value_or(0));
        }
    }
    const double steps = std::clamp<double>(values["numberOfTimeDivisions"], 0, MAX_TRACE_ROWS);
    const double carrierHz =
        file.GetNumber("carrier", 1e6, 1e12).value_or(values["carrierFrequency"]);
    const double stepS =
        file.GetNumber("step", 1e-9, 1e6).value_or(values["totalTimeDuration"] / steps);
    file.Require(carrierHz >= 1e6 && carrierHz <= 1e12 && stepS >= 1e-9 && stepS <= 1e6,
                 "no paraCfgCurrent.txt, here or in the scenario's Input, gives carrierFrequency, "
                 "totalTimeDuration and numberOfTimeDivisions; add it, or give hertz and seconds "
                 "as in {}",
                 file.Suggest("carrier=60e9,step=0.005"));
    return {carrierHz, stepS, steps >= 1 ? static_cast<size_t>(steps) : MAX_TRACE_ROWS};
}

} // namespace

void
ParseQdText(const InputFile& file,
            std::string_view text,
            const QdSettings& settings,
            EndPair nodes,
            TraceFile& trace)
{
    // A step is its number of paths and then, unless that is 0, QdPaths and four lines of angles.
    constexpr size_t STEP_LINES = 7;
    const auto lines = Split(text.substr(0, text.find_last_not_of(" \t\r\n") + 1), '\n');
    for (size_t line = 0, step = 0; line < lines.size(); ++step)
    {
        const auto count = ParseCount(Trim(lines[line++]));
        file.RequireAt(line, count.has_value(), "a step must start with its number of paths");
        file.RequireAt(line,
                       step < settings.steps,
                       "there are more steps than numberOfTimeDivisions, {}; for several arrays a "
                       "node, use the JSON output",
                       settings.steps);
        QdPaths paths;
        for (size_t part = 0; *count > 0 && part < STEP_LINES; ++part)
        {
            const auto cells = Split(line < lines.size() ? lines[line] : "", ',');
            std::vector<double> values;
            ++line;
            for (const std::string_view cell : cells)
            {
                const auto value = ParseNumber(Trim(cell));
                file.RequireAt(line,
                               cells.size() == *count && (value || part >= paths.size()),
                               "the step needs {} numbers here, with commas between; the file is "
                               "truncated, or is no Q-D trace",
                               *count);
                values.push_back(value.value_or(0));
            }
            if (part < paths.size())
            {
                paths[part] = values;
            }
        }
        const double timeS = static_cast<double>(step) * settings.stepS;
        AddQdStep(file, line, paths, settings, {nodes, timeS, {}, 0, 0}, trace);
    }
}

void
ParseQdJson(const InputFile& file,
            std::string_view text,
            const QdSettings& settings,
            TraceFile& trace)
{
    const auto limitDepth = [&file](int depth, Json::parse_event_t, const Json&) {
        file.Require(depth <= 8, "the JSON is too deep for Q-D's output");
        return true;
    };
    std::set<std::pair<EndPair, EndPair>> seen;
    std::istringstream lines{std::string(text)};
    size_t line = 0;
    for (std::string part; std::getline(lines, part);)
    {
        ++line;
        if (Trim(part).empty())
        {
            continue;
        }
        ReadJson(file, "Q-D's output, which has one object a line", [&] {
            const Json link = Json::parse(part, limitDepth);
            const auto getIndex = [&](const char* key, uint32_t most) {
                file.RequireAt(line,
                               link.at(key).is_number_unsigned() && link.at(key) <= most,
                               "{} is no whole number from 0 to {}",
                               key,
                               most);
                return link.at(key).get<uint32_t>();
            };
            TraceRow row{};
            row.nodes = {getIndex("TX", MAX_TRACE_NODE), getIndex("RX", MAX_TRACE_NODE)};
            row.antennas = {getIndex("PAA_TX", MAX_TRACE_ANTENNA),
                            getIndex("PAA_RX", MAX_TRACE_ANTENNA)};
            file.RequireAt(line,
                           seen.emplace(row.nodes, row.antennas).second,
                           "these TX, RX, PAA_TX and PAA_RX come twice");
            const std::array lists{&link.at("Delay"), &link.at("Gain"), &link.at("Phase")};
            for (size_t step = 0; step < lists[0]->size(); ++step)
            {
                QdPaths paths;
                for (size_t list = 0; list < lists.size(); ++list)
                {
                    // A lone path may be a number in place of a list, which iterates as itself.
                    for (const Json& value : lists[list]->at(step))
                    {
                        paths[list].push_back(value.get<double>());
                    }
                }
                row.timeS = static_cast<double>(step) * settings.stepS;
                AddQdStep(file, line, paths, settings, row, trace);
            }
        });
    }
}

bool
IsQdPath(const std::string& path)
{
    std::error_code error;
    return fs::is_directory(path, error) || EndsWith(path, ".json") || ReadQdNodes(path);
}

TraceFile
ReadQdFiles(const InputFile& file)
{
    std::error_code error;
    fs::path folder = fs::path(file.GetPath()).parent_path();
    std::set<fs::path> paths{file.GetPath()};
    if (fs::is_directory(file.GetPath(), error))
    {
        const fs::path output = fs::path(file.GetPath()) / "Output/Ns3/QdFiles";
        folder = fs::exists(output, error) ? output : fs::path(file.GetPath());
        paths.clear();
        for (const auto& entry : fs::directory_iterator(folder, error))
        {
            if (ReadQdNodes(entry.path()))
            {
                paths.insert(entry.path());
            }
        }
        if (fs::exists(folder / "qdOutput.json", error))
        {
            paths = {folder / "qdOutput.json"};
        }
        file.Require(!paths.empty(), "the folder has no qdOutput.json, and no Tx0Rx1.txt");
    }
    const QdSettings settings = ReadQdSettings(file, folder);
    TraceFile trace{{}, false, true, true, "absolute"};
    for (const fs::path& path : paths)
    {
        const InputFile part = OpenTrace(path);
        const auto nodes = ReadQdNodes(path);
        nodes ? ParseQdText(part, part.ReadText(), settings, *nodes, trace)
              : ParseQdJson(part, part.ReadText(), settings, trace);
    }
    return trace;
}

} // namespace ns3::codedofdm
