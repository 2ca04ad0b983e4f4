// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PILOT_ALIGNER_IMPL_H
#define CODED_OFDM_PILOT_ALIGNER_IMPL_H

#include "channel-trainer-impl.h"
#include "phase-tracker-impl.h"

namespace ns3::codedofdm
{

/** Transforms a frame's symbols, and fits the oscillators' offsets to their pilots. */
class PilotAligner
{
  public:
    /** Both must outlive it. */
    PilotAligner(const SymbolFormat& format, const ChannelTrainer& trainer);

    /** \param drift that the FFT allows for. The windows follow the clock in whole samples. */
    void Fit(size_t symbols, double drift);

    /** Whether the drift that the pilots show calls for another FFT than this one did. */
    bool Refutes(double drift) const
    {
        return m_modem.Feels(m_phases.GetDrift() - drift, m_trainer.GetRelativeNoise());
    }

    PhaseTracker& GetPhases()
    {
        return m_phases;
    }

    float GetPilotNoise() const
    {
        return m_pilotNoise;
    }

    /**
     * Takes the offsets and these common phases out of the rows.
     * \return a row for each symbol, antenna after antenna
     */
    Complex* CorrectRows(const std::vector<Complex>& common);

  private:
    /** What the pilots put on their own tones in each symbol's window. */
    std::vector<Complex> GetPilotRows();
    /** Hands the tracker the pilots of these symbols, whose windows have moved by `slip`. */
    void AddPilots(const std::vector<Complex>& known, size_t first, size_t end, ptrdiff_t slip);

    const SymbolFormat& m_format;
    const ChannelTrainer& m_trainer;
    WindowDemodulator m_modem;
    std::vector<double> m_frequencies; ///< of each pilot, or pair of pilots, in cycles a sample
    PhaseTracker m_phases;
    size_t m_symbols{0};
    float m_pilotNoise{0};
    std::vector<ptrdiff_t> m_slips; ///< by how many samples each window was moved
    std::vector<Complex> m_samples;
    std::vector<Complex> m_rows;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PILOT_ALIGNER_IMPL_H
