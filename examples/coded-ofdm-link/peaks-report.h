// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PEAKS_REPORT_H
#define CODED_OFDM_PEAKS_REPORT_H

#include "ns3/link-spec.h"
#include "ns3/program-run.h"

namespace ns3::codedofdm
{

/** --peaks: the PAR and PICR of the link's transmitter, in place of its error rates. */
class PeaksReport
{
  public:
    /** Adds the flags. */
    explicit PeaksReport(Program& program);

    /** After Parse(). Refuses flags that have no use in what was asked for. */
    bool IsRequested() const;
    void Finish(const LinkSpec& spec) const;

  private:
    const Program* m_program;
    bool m_requested{false};
    uint64_t m_symbols{100000};
    uint32_t m_oversampling{4};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PEAKS_REPORT_H
