// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PROGRESS_BAR_H
#define CODED_OFDM_PROGRESS_BAR_H

#include <chrono>
#include <string>

namespace ns3::codedofdm
{

/**
 * Progress on standard error: a bar on a terminal, and otherwise a line now and then. Work that
 * ends quickly prints nothing. Any thread may call Set().
 */
class ProgressBar
{
  public:
    explicit ProgressBar(const std::string& label);
    ~ProgressBar();
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;

    /** \param share of the work that is done, from 0 to 1 */
    void Set(double share);

  private:
    using Clock = std::chrono::steady_clock;

    std::string m_label;
    bool m_onTerminal;
    bool m_drawn{false};
    Clock::time_point m_start;
    Clock::time_point m_nextDraw;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PROGRESS_BAR_H
