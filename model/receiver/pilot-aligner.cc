// SPDX-License-Identifier: GPL-2.0-only

#include "pilot-aligner-impl.h"

#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

constexpr size_t MOST_RUN_SYMBOLS = 16;
/** What the overlapping symbols' data adds to a pilot's noise, over the signal's power. */
constexpr float OVERLAP_INTERFERENCE = 0.25F;

} // namespace

PilotAligner::PilotAligner(const SymbolFormat& format, const ChannelTrainer& trainer)
    : m_format(format),
      m_trainer(trainer),
      m_modem(format)
{
    for (size_t i = 0; i < format.pilots.size(); i += format.GetTonesPerValue())
    {
        m_frequencies.push_back(format.GetValueCentre(format.pilots[i].index) / format.fftSize);
    }
}

std::vector<Complex>
PilotAligner::GetPilotRows()
{
    const size_t tones = m_format.tones.size();
    std::vector<Complex> rows(m_symbols * tones);
    for (size_t s = 0; s < m_symbols; ++s)
    {
        m_format.SetPilots(static_cast<ptrdiff_t>(s), &rows[s * tones]);
    }
    if (m_format.Overlaps())
    {
        m_samples.assign(m_symbols * m_format.strideSamples + m_format.fftSize, 0);
        OfdmModulator(m_format).Modulate(rows.data(), m_symbols, m_samples.data());
        m_modem.Demodulate(m_samples.data(), m_symbols, rows.data());
    }
    return rows;
}

void
PilotAligner::Fit(size_t symbols, double drift)
{
    const FrameSync& sync = m_trainer.GetSync();
    const size_t tones = m_format.tones.size();
    m_symbols = symbols;
    m_pilotNoise =
        sync.noise +
        (m_format.Overlaps() ? OVERLAP_INTERFERENCE : LEAST_RELATIVE_NOISE_POWER) * sync.power;
    m_phases.Start({sync.turnsDeviation,
                    m_trainer.GetTiedDrift(),
                    m_trainer.GetGains().smoothError + 1e-4F * sync.power,
                    m_pilotNoise},
                   m_frequencies,
                   m_trainer.GetTime(0),
                   m_format.strideSamples);
    m_modem.SetDrift(drift, m_trainer.GetRelativeNoise());
    const std::vector<Complex> known = GetPilotRows();
    m_rows.resize(m_format.rxAntennas * symbols * tones);
    m_slips.resize(symbols);
    for (size_t first = 0, nextFit = 2; first < symbols;)
    {
        const size_t end = std::min({first + MOST_RUN_SYMBOLS, nextFit, symbols});
        const ptrdiff_t slip = std::lround(m_phases.GetDrift() *
                                           m_trainer.GetTime(static_cast<double>(first + end) / 2));
        const size_t length =
            (end - first - 1) * m_format.strideSamples + m_format.guardSamples + m_format.fftSize;
        m_trainer.Cut(static_cast<ptrdiff_t>(first * m_format.strideSamples) +
                          m_trainer.GetGains().windowDelay - slip,
                      length,
                      m_samples);
        for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna)
        {
            m_modem.Demodulate(&m_samples[antenna * length],
                               end - first,
                               &m_rows[(antenna * symbols + first) * tones]);
        }
        AddPilots(known, first, end, slip);
        if (end == nextFit || end == symbols)
        {
            m_phases.Fit();
            nextFit += (nextFit + 1) / 2;
        }
        first = end;
    }
    m_phases.Fit();
}

void
PilotAligner::AddPilots(const std::vector<Complex>& known, size_t first, size_t end, ptrdiff_t slip)
{
    const size_t tones = m_format.tones.size();
    const size_t joined = m_format.GetTonesPerValue();
    const auto& pilots = m_format.pilots;
    // By the place of the pilots' pattern, where the streams have patterns of their own.
    const size_t shifts = std::any_of(pilots.begin(),
                                      pilots.end(),
                                      [](const auto& pilot) { return pilot.opposedStreams != 0; })
                              ? pilots.size()
                              : 1;
    std::vector<Complex> gains(m_format.rxAntennas * pilots.size() * shifts);
    for (size_t row = 0; row < size_t{m_format.rxAntennas} * m_format.streams; ++row)
    {
        for (size_t i = 0; i < pilots.size(); ++i)
        {
            const Complex gain =
                m_trainer.GetGains().smooth[m_trainer.GetPlaces()[row * tones + pilots[i].index]] *
                Phasor(-m_frequencies[i / joined] * static_cast<double>(slip));
            for (size_t shift = 0; shift < shifts; ++shift)
            {
                const uint32_t opposed = pilots[(i + shift) % pilots.size()].opposedStreams;
                gains[(row / m_format.streams * pilots.size() + i) * shifts + shift] +=
                    (opposed >> row % m_format.streams & 1) == 0 ? gain : -gain;
            }
        }
    }
    for (size_t s = first; s < end; ++s)
    {
        m_slips[s] = slip;
        for (size_t i = 0; i < pilots.size(); i += joined)
        {
            Complex match;
            float power = 0;
            for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna)
            {
                for (size_t j = i; j < i + joined; ++j)
                {
                    const size_t place = s * tones + pilots[j].index;
                    const Complex expected =
                        gains[(antenna * pilots.size() + j) * shifts + s % shifts] * known[place];
                    match += m_rows[antenna * m_symbols * tones + place] * std::conj(expected);
                    power += Power(expected);
                }
            }
            m_phases.Add(match, power);
        }
    }
}

Complex*
PilotAligner::CorrectRows(const std::vector<Complex>& common)
{
    const size_t tones = m_format.tones.size();
    const double drift = m_phases.GetDrift();
    std::vector<Complex> turns(tones);
    std::vector<Complex> turned(tones);
    std::vector<Complex> steps(tones, Phasor(-m_phases.GetOffset() * m_format.strideSamples));
    DelayTones(steps.data(), m_format.tones, m_format.fftSize, drift * m_format.strideSamples);
    for (size_t s = 0; s < m_symbols; ++s)
    {
        if (s % MOST_RUN_SYMBOLS == 0 || m_slips[s] != m_slips[s - 1])
        {
            const double time = m_trainer.GetTime(static_cast<double>(s));
            std::fill(turns.begin(), turns.end(), Phasor(-m_phases.GetOffset() * time));
            DelayTones(turns.data(),
                       m_format.tones,
                       m_format.fftSize,
                       drift * time - static_cast<double>(m_slips[s]));
        }
        const Complex back = std::conj(common[s]);
        const Complex* row = turns.data();
        GetKernels().combine(&row, &back, nullptr, 1, turned.data(), tones);
        for (size_t first = s * tones; first < m_rows.size(); first += m_symbols * tones)
        {
            GetKernels().multiply(&m_rows[first], turned.data(), &m_rows[first], tones);
        }
        GetKernels().multiply(turns.data(), steps.data(), turns.data(), tones);
    }
    return m_rows.data();
}

} // namespace ns3::codedofdm
