// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TRACE_FILE_IMPL_H
#define CODED_OFDM_TRACE_FILE_IMPL_H

#include "../../io/input-file-impl.h"

#include "ns3/coded-ofdm-types.h"

#include <array>

namespace ns3::codedofdm
{

constexpr size_t MAX_TRACE_BYTES = 128 << 20;
constexpr size_t MAX_TRACE_ROWS = 4000000;
constexpr uint32_t MAX_TRACE_NODE = 1000000;
constexpr uint32_t MAX_TRACE_ANTENNA = 255;
constexpr double MAX_TRACE_GAIN_DB = 300;

/** Of the transmitter, then of the receiver. */
using EndPair = std::array<uint32_t, 2>;

/** One path, or one point of a response. */
struct TraceRow
{
    EndPair nodes;
    double timeS;
    EndPair antennas;
    double place; ///< a delay in seconds, or hertz from the channel's centre
    Complex gain;
};

/** What a trace's files hold. */
struct TraceFile
{
    std::vector<TraceRow> rows; ///< in any order
    bool isResponse{false};
    bool hasPhase{true};
    bool hasNodes{false};
    std::string gain{"relative"}; ///< the file's own value of that option
};

/** The values of the option `gain`. */
const std::vector<std::string>& GetTraceGains();

/** \param source PATH[,option=value...] */
InputFile OpenTrace(const std::string& source);

TraceFile ParseTraceCsv(const InputFile& file, std::istream& bytes);

/** True for a folder, and for a file that is named as Q-D's are. */
bool IsQdPath(const std::string& path);
TraceFile ReadQdFiles(const InputFile& file);

/** What Q-D's paraCfgCurrent.txt says of its traces. */
struct QdSettings
{
    double carrierHz;
    double stepS;
    size_t steps; ///< the most that a file may have
};

/** Each adds a file's rows. */
void ParseQdText(const InputFile& file,
                 std::string_view text,
                 const QdSettings& settings,
                 EndPair nodes,
                 TraceFile& trace);
void ParseQdJson(const InputFile& file,
                 std::string_view text,
                 const QdSettings& settings,
                 TraceFile& trace);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TRACE_FILE_IMPL_H
