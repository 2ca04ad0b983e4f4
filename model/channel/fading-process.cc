// SPDX-License-Identifier: GPL-2.0-only

#include "fading-process.h"

#include "ns3/simd-kernels.h"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

namespace ns3::codedofdm
{

namespace
{

enum DopplerSpectrum
{
    JAKES,
    ONE_SIDED,
    BELL,
    SPECTRA,
};

/** One shift in each of a path's equally likely sectors, so that every draw spans the spectrum. */
double
DrawShift(size_t sinusoid, DopplerSpectrum spectrum, Random& random)
{
    const double share =
        (static_cast<double>(sinusoid % PATH_SINUSOIDS) + random.GetUniform()) / PATH_SINUSOIDS;
    // 1 / (1 + 9 f^2), up to five times the Doppler spread (IEEE 802.11-03/940r4, 4.7.1).
    return spectrum == BELL ? std::tan((1 - 2 * share) * std::atan(3.0 * 5)) / 3
                            : std::cos((spectrum == ONE_SIDED ? PI / 2 : PI) * share);
}

/** A tuning's low bits choose a set of shifts, and the others say how far ahead its clock is. */
constexpr uint32_t SHIFT_SETS = 256;

/**
 * The sets of shifts that ergodic processes share, spectrum after spectrum. A network has one
 * process for each pair of nodes, and their own shifts would not fit in the processor's cache.
 */
const float*
GetSharedShifts(uint32_t tuning, DopplerSpectrum spectrum)
{
    constexpr size_t SIDE = size_t{SHIFT_SETS} * PATH_SINUSOIDS;
    alignas(64) static const auto shifts = [] {
        std::array<float, SPECTRA * SIDE> drawn{};
        Random random(0);
        for (size_t i = 0; i < drawn.size(); ++i)
        {
            drawn[i] =
                static_cast<float>(DrawShift(i, static_cast<DopplerSpectrum>(i / SIDE), random));
        }
        return drawn;
    }();
    return &shifts[spectrum * SIDE + size_t{tuning % SHIFT_SETS} * PATH_SINUSOIDS];
}

/** A path's own Doppler edge over the profile's nominal Doppler, where it has both. */
inline std::optional<double>
GetDopplerShare(const DelayProfile& profile, const ChannelPath& path)
{
    if (!path.dopplerEdgeHz)
    {
        return std::nullopt;
    }
    const double nominalHz = profile.GetNominalDopplerHz();
    return nominalHz > 0 ? std::optional(*path.dopplerEdgeHz / nominalHz) : std::nullopt;
}

} // namespace

FadingProcess::FadingProcess(std::shared_ptr<const DelayProfile> profile, Kind kind, Random& random)
    : m_profile(std::move(profile)),
      m_kind(m_profile->IsVarying() ? kind : Kind::FROZEN)
{
    Redraw(random);
}

void
FadingProcess::Redraw(Random& random)
{
    const auto& paths = m_profile->GetPaths();
    if (const ChannelSource* source = m_profile->GetSource())
    {
        m_frozen.assign(paths.size(), 0);
        source->Draw(random, m_frozen);
        return;
    }
    if (m_kind == Kind::FROZEN)
    {
        m_frozen.assign(paths.size(), 0);
        random.AddNoise(m_frozen.data(), paths.size(), 1);
        for (size_t p = 0; p < paths.size(); ++p)
        {
            m_frozen[p] = m_frozen[p] * std::sqrt(static_cast<float>(paths[p].fadingPower)) +
                          std::sqrt(static_cast<float>(paths[p].fixedPower));
        }
        return;
    }

    if (m_kind == Kind::ERGODIC)
    {
        // Millions of cycles ahead, the phases of a set are as good as drawn one by one.
        m_tunings.resize(paths.size());
        for (uint32_t& tuning : m_tunings)
        {
            tuning = static_cast<uint32_t>(random.GetWord() | 1U << 31U);
        }
        return;
    }

    const size_t count = paths.size() * PATH_SINUSOIDS;
    m_shifts.resize(count);
    m_phaseTurns.resize(count);
    m_amplitudes.resize(count);
    const double nominalHz = m_profile->GetNominalDopplerHz();
    for (size_t i = 0; i < count; ++i)
    {
        const auto& edgeHz = paths[i / PATH_SINUSOIDS].dopplerEdgeHz;
        m_shifts[i] = static_cast<float>(edgeHz && nominalHz > 0
                                             ? *edgeHz / nominalHz * DrawShift(i, ONE_SIDED, random)
                                             : DrawShift(i, JAKES, random));
        m_phaseTurns[i] = static_cast<float>(random.GetUniform());
    }
    for (float& amplitude : m_amplitudes)
    {
        amplitude = std::sqrt(-std::log(static_cast<float>(random.GetUniform())));
    }
}

inline std::pair<const float*, double>
FadingProcess::GetShiftsAndClock(size_t path, bool isAtRest, double dopplerCycles) const
{
    if (m_kind != Kind::ERGODIC)
    {
        return {&m_shifts[path * PATH_SINUSOIDS], dopplerCycles};
    }
    const auto share = GetDopplerShare(*m_profile, m_profile->GetPaths()[path]);
    const uint32_t lead = m_tunings[path] / SHIFT_SETS;
    if (isAtRest)
    {
        return {GetSharedShifts(m_tunings[path], BELL), dopplerCycles};
    }
    return {GetSharedShifts(m_tunings[path], share ? ONE_SIDED : JAKES),
            share.value_or(1) * dopplerCycles + lead};
}

void
FadingProcess::SetCarrierOffset(double offsetHz)
{
    if (std::exchange(m_offsetHz, offsetHz) == offsetHz)
    {
        return;
    }
    m_offsetTurns.clear();
    for (size_t p = 0; offsetHz != 0 && p < m_profile->GetPaths().size(); ++p)
    {
        m_offsetTurns.push_back(Phasor(-offsetHz * m_profile->GetPaths()[p].delayS));
    }
}

void
FadingProcess::GetGains(double dopplerCycles, Complex* gains) const
{
    GetCarrierGains(dopplerCycles, gains);
    for (size_t p = 0; p < m_offsetTurns.size(); ++p)
    {
        gains[p] *= m_offsetTurns[p];
    }
}

inline Complex
FadingProcess::GetFixedGain(const ChannelPath& path, double dopplerCycles) const
{
    Complex fixed = std::sqrt(static_cast<float>(path.fixedPower));
    if (path.fixedShift != 0)
    {
        const double share = GetDopplerShare(*m_profile, path).value_or(1);
        fixed *= Phasor(path.fixedShift * share * (dopplerCycles + m_otherCycles));
    }
    return fixed;
}

void
FadingProcess::GetCarrierGains(double dopplerCycles, Complex* gains) const
{
    if (const ChannelSource* source = m_profile->GetSource())
    {
        source->GetGains(m_frozen, IsVarying() ? dopplerCycles + m_otherCycles : 0, gains);
        return;
    }
    if (!IsVarying())
    {
        std::copy(m_frozen.begin(), m_frozen.end(), gains);
        return;
    }
    constexpr size_t CHUNK_PATHS = 32;
    const auto& paths = m_profile->GetPaths();
    const Kernels& kernels = GetKernels();
    const bool isErgodic = m_kind == Kind::ERGODIC;
    // NOLINTBEGIN(cppcoreguidelines-pro-type-member-init)
    std::array<const float*, CHUNK_PATHS> shifts;
    std::array<double, CHUNK_PATHS> cycles;
    std::array<float, CHUNK_PATHS * PATH_SINUSOIDS> turns;
    std::array<float, CHUNK_PATHS * PATH_SINUSOIDS> stoodTurns;
    // NOLINTEND(cppcoreguidelines-pro-type-member-init)
    for (size_t path = 0; path < paths.size(); path += CHUNK_PATHS)
    {
        const size_t count = std::min(CHUNK_PATHS, paths.size() - path);
        const size_t first = path * PATH_SINUSOIDS;
        const auto wind = [&](bool isAtRest, double clock, const float* start, float* out) {
            for (size_t p = 0; p < count; ++p)
            {
                std::tie(shifts[p], cycles[p]) = GetShiftsAndClock(path + p, isAtRest, clock);
            }
            kernels.windTurns(shifts.data(), cycles.data(), start, count, out);
        };
        const float* start = isErgodic ? nullptr : &m_phaseTurns[first];
        // The clock of motion also holds each path's own lead.
        if (m_isAtRest || m_otherCycles != 0)
        {
            wind(!m_isAtRest, m_otherCycles, start, stoodTurns.data());
            start = stoodTurns.data();
        }
        wind(m_isAtRest, dopplerCycles, start, turns.data());
        kernels.sumPhasors(turns.data(),
                           isErgodic ? nullptr : &m_amplitudes[first],
                           count,
                           gains + path);
    }
    for (size_t p = 0; p < paths.size(); ++p)
    {
        gains[p] *= std::sqrt(static_cast<float>(paths[p].fadingPower) / PATH_SINUSOIDS);
        if (paths[p].fixedPower > 0)
        {
            gains[p] += GetFixedGain(paths[p], dopplerCycles);
        }
    }
}

void
FadingProcess::GetFixedGains(double dopplerCycles, Complex* gains) const
{
    const auto& paths = m_profile->GetPaths();
    for (size_t p = 0; p < paths.size(); ++p)
    {
        gains[p] = GetFixedGain(paths[p], IsVarying() ? dopplerCycles : 0) *
                   (m_offsetTurns.empty() ? 1 : m_offsetTurns[p]);
    }
}

size_t
FadingProcess::GetStateBytes() const
{
    return sizeof(*this) + m_tunings.capacity() * sizeof(uint32_t) +
           (m_frozen.capacity() + m_offsetTurns.capacity()) * sizeof(Complex) +
           (m_shifts.capacity() + m_phaseTurns.capacity() + m_amplitudes.capacity()) *
               sizeof(float);
}

} // namespace ns3::codedofdm
