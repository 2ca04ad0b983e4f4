// SPDX-License-Identifier: GPL-2.0-only

#include "sweep-journal-impl.h"

#include "ns3/coded-ofdm-types.h"
#include "ns3/file-access.h"

#include <boost/algorithm/hex.hpp>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <unistd.h>
#include <utility>

namespace ns3::codedofdm
{
namespace
{

namespace fs = std::filesystem;

constexpr std::chrono::hours ABANDONED_AFTER{30 * 24};

/** One entry for each sweep so far that has no list flags. */
std::vector<std::string> g_journalPaths;

/** The parts of a flag's value that could be a path, as in `file:PATH,option=value`. */
std::vector<std::string>
GetPossiblePaths(const std::string& argument)
{
    constexpr size_t MAX_COMMAS = 16;
    std::vector<std::string> paths;
    for (size_t mark = argument.find('='); mark != std::string::npos;
         mark = argument.find(':', mark + 1))
    {
        size_t end = mark;
        for (size_t commas = 0; commas < MAX_COMMAS && end != std::string::npos; ++commas)
        {
            end = argument.find(',', end + 1);
            paths.push_back(argument.substr(mark + 1, end - mark - 1));
        }
    }
    return paths;
}

/** Unset when an input is a pipe, whose contents cannot be known. */
std::optional<std::string>
DescribeRun(const Program& program, const std::set<std::string>& listFlags)
{
    std::string text = Concat(MODULE_VERSION,
                              program.GetName(),
                              DescribeBinary(GetLibraryPath()),
                              DescribeBinary("/proc/self/exe"));
    for (const char* variable : {"NS_GLOBAL_VALUE",
                                 "NS_ATTRIBUTE_DEFAULT",
                                 "NS_LOG",
                                 "CODED_OFDM_TABLES",
                                 "CODED_OFDM_KERNELS"})
    {
        const char* value = std::getenv(variable);
        text += Concat(value == nullptr ? "" : value, "\n");
    }
    for (const auto& argument : program.GetArguments())
    {
        const std::string flag = argument.substr(2, argument.find('=') - 2);
        if (flag == "output" || listFlags.count(flag) != 0)
        {
            continue;
        }
        text += argument + '\0';
        for (const auto& path : GetPossiblePaths(argument))
        {
            std::error_code error;
            if (fs::is_other(path, error))
            {
                return std::nullopt;
            }
            if (fs::is_regular_file(path, error) && access(path.c_str(), R_OK) == 0)
            {
                text += fs::file_size(path, error) <= MAX_FILE_BYTES
                            ? GetDigest(ReadFileBytes(path))
                            : DescribeBinary(path);
            }
        }
    }
    return text;
}

void
RemoveAbandonedJournals(const std::string& folder)
{
    std::error_code error;
    for (const auto& entry : fs::directory_iterator(folder, error))
    {
        const auto written = entry.last_write_time(error);
        if (!error && entry.path().extension() == ".journal" &&
            written + ABANDONED_AFTER < fs::file_time_type::clock::now())
        {
            fs::remove(entry.path(), error);
        }
    }
}

} // namespace

std::vector<std::string>&
GetFailedPoints()
{
    static std::vector<std::string> failures;
    return failures;
}

std::string
PackResult(const std::string& name, const Outcome& outcome)
{
    // The first line break ends a line that was torn.
    const std::string record =
        boost::algorithm::hex(name) + " " + boost::algorithm::hex(outcome.Pack());
    return Concat("\n", record, " ", GetDigest(record), "\n");
}

JobResults
UnpackResults(std::string_view bytes)
{
    JobResults results;
    for (const std::string_view line : Split(bytes, '\n'))
    {
        const auto fields = Split(line, ' ');
        if (fields.size() == 3 && fields[2] == GetDigest(line.substr(0, line.rfind(' '))))
        {
            results[boost::algorithm::unhex(std::string(fields[0]))] =
                Outcome::Unpack(boost::algorithm::unhex(std::string(fields[1])));
        }
    }
    return results;
}

SweepJournal::SweepJournal(const Program& program, const std::set<std::string>& listFlags)
    : m_folder(GetCacheFolder("sweeps").value_or(""))
{
    const auto run = DescribeRun(program, listFlags);
    if (run && !m_folder.empty())
    {
        const std::string place = listFlags.empty() ? Concat(g_journalPaths.size()) : "";
        m_path = Format("{}/{}.journal", m_folder, GetDigest(*run + place));
        RemoveAbandonedJournals(m_folder);
    }
    if (listFlags.empty())
    {
        g_journalPaths.push_back(m_path);
    }
}

std::string
SweepJournal::Recover() const
{
    return Concat(std::ifstream(m_path).rdbuf());
}

void
SweepJournal::Append(const std::string& line)
{
    if (m_path.empty())
    {
        return;
    }
    std::error_code error;
    fs::create_directories(m_folder, error);
    std::ofstream file(m_path, std::ios::app);
    if (!(file << line).flush())
    {
        Warn(Format("{}: {}; an interrupted sweep will not resume; set CODED_OFDM_CACHE to a "
                    "folder that can be written",
                    MakePrintable(m_folder),
                    error ? error.message() : GetSystemError()));
        m_path.clear();
    }
}

void
SweepJournal::RemoveFinished()
{
    for (const auto& path : std::exchange(g_journalPaths, {}))
    {
        unlink(path.c_str());
    }
}

} // namespace ns3::codedofdm
