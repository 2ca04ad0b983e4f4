// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_REFERENCE_ROWS_H
#define CODED_OFDM_REFERENCE_ROWS_H

#include "ns3/plain-text.h"

#include <fstream>
#include <string>
#include <vector>

namespace ns3::codedofdm::test
{

/** The lines of a file of reference values, without its header. */
inline std::vector<std::string>
ReadReferenceRows(const std::string& path)
{
    std::ifstream file(path);
    std::string line;
    std::getline(file, line);
    std::vector<std::string> rows;
    while (std::getline(file, line))
    {
        rows.push_back(line);
    }
    return rows;
}

/** A row's flags, with its profiles found beside the file of reference values. */
inline std::string
LocateProfiles(std::string_view flags, const std::string& path)
{
    return ReplaceAll(std::string(flags), "file:shared", "file:" + path.substr(0, path.rfind('/')));
}

/** Removes --snr from a row's flags, and returns its value. */
inline double
TakeSnrDb(std::string& flags)
{
    const size_t snrAt = flags.find("--snr=");
    const double snrDb = std::stod(flags.substr(snrAt + 6));
    flags.erase(snrAt, flags.find(' ', snrAt) - snrAt);
    return snrDb;
}

} // namespace ns3::codedofdm::test

#endif // CODED_OFDM_REFERENCE_ROWS_H
