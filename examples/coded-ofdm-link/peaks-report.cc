// SPDX-License-Identifier: GPL-2.0-only

#include "peaks-report.h"

#include "../peak-plots.h"

#include "ns3/link-peaks.h"

namespace ns3::codedofdm
{

PeaksReport::PeaksReport(Program& program)
    : m_program(&program)
{
    program.Add("peaks",
                "print the transmitter's PAR, and its PICR at --cfo, in place of error rates",
                m_requested);
    program.Add("symbols", "for peaks: how many are measured", m_symbols, 1, MAX_PEAK_SYMBOLS);
    program.Add("oversampling",
                "for peaks: samples for each bin of the FFT",
                m_oversampling,
                1,
                MAX_OVERSAMPLING);
}

bool
PeaksReport::IsRequested() const
{
    m_program->RefuseUnless(m_requested, {"symbols", "oversampling"}, "--peaks");
    m_program->RefuseUnless(
        !m_requested,
        {"snr", "ebn0", "method", "formula", "table", "frameBytes", "minErrors", "maxFrames"},
        "--peaks=false");
    return m_requested;
}

void
PeaksReport::Finish(const LinkSpec& spec) const
{
    const PeakLevels levels =
        MeasureLinkPeaks(spec, m_symbols, m_oversampling, m_program->GetSeed());
    const LinkOptions& options = spec.GetOptions();
    Report report(*m_program, {"share_above", "par_db", "picr_db"});
    report.AddNote(Concat("the levels that a share of ",
                          m_symbols,
                          " symbols exceeds, rounded up to ",
                          LevelCounts::STEP_DB,
                          " dB; share 0 gives the largest seen, which is no bound"));
    report.AddNote("measured at the transmitter on random data, so the channel, the code and the "
                   "receiver play no part");
    if (options.cfo == 0)
    {
        report.AddNote("PICR needs a frequency offset, such as --cfo=0.1");
    }
    const auto addRow = [&](double share) {
        report.AddRow({share,
                       levels.par.GetLevelDb(share),
                       options.cfo == 0 ? Cell() : Cell(levels.picr.GetLevelDb(share))});
    };
    addRow(0.5);
    // Each level has ten symbols above it at least.
    for (uint64_t oneIn = 10; 10 * oneIn <= m_symbols; oneIn *= 10)
    {
        addRow(1 / static_cast<double>(oneIn));
    }
    addRow(0);
    AddPeakPlots(report, m_program->GetName(), options.scheme + ", " + options.modulation, levels);
    report.Finish();
}

} // namespace ns3::codedofdm
