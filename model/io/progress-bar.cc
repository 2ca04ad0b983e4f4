// SPDX-License-Identifier: GPL-2.0-only

#include "progress-bar.h"

#include "file-access.h"
#include "plain-text.h"

#include "ns3/coded-ofdm-error.h"

#include <algorithm>
#include <mutex>
#include <sys/ioctl.h>
#include <unistd.h>

namespace ns3::codedofdm
{
namespace
{

using namespace std::chrono_literals;

constexpr size_t BAR_WIDTH = 20;
constexpr const char* CLEAR_TO_END = "\033[K";

size_t
GetTerminalWidth()
{
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80;
}

} // namespace

ProgressBar::ProgressBar(const std::string& label)
    : m_label(MakePrintable(label)),
      m_onTerminal(isatty(STDERR_FILENO) != 0),
      m_start(Clock::now()),
      m_nextDraw(m_start + (m_onTerminal ? 200ms : 1000ms))
{
}

ProgressBar::~ProgressBar()
{
    if (m_drawn && m_onTerminal)
    {
        WriteAll(STDERR_FILENO, CLEAR_TO_END);
    }
}

void
ProgressBar::Set(double share)
{
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    const auto now = Clock::now();
    if (now < m_nextDraw)
    {
        return;
    }
    m_nextDraw = now + (m_onTerminal ? 100ms : 10000ms);
    m_drawn = true;
    share = share > 0 ? std::min(share, 1.0) : 0;
    const auto state =
        Concat(static_cast<int>(100 * share), "% after ", (now - m_start) / 1s, " s");
    if (!m_onTerminal)
    {
        WriteAll(STDERR_FILENO, Concat(m_label, ": ", state, "\n"));
        return;
    }
    std::string bar(static_cast<size_t>(share * BAR_WIDTH), '#');
    bar.resize(BAR_WIDTH, '.');
    const auto line = Concat("[", bar, "] ", state, ": ", m_label);
    // The cursor rests at the start of the line, so that a warning overwrites the bar.
    WriteAll(STDERR_FILENO, Concat(line.substr(0, GetTerminalWidth() - 1), CLEAR_TO_END, "\r"));
}

} // namespace ns3::codedofdm
