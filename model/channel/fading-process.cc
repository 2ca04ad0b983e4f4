// SPDX-License-Identifier: GPL-2.0-only

#include "fading-process.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{

FadingProcess::FadingProcess(std::shared_ptr<const DelayProfile> profile, Kind kind, Random& random)
    : m_profile(std::move(profile)),
      m_kind(m_profile->IsFixed() || m_profile->GetGainDraw() ? Kind::FROZEN : kind)
{
    Redraw(random);
}

void
FadingProcess::Redraw(Random& random)
{
    const auto& paths = m_profile->GetPaths();
    if (m_kind == Kind::FROZEN)
    {
        m_frozen.assign(paths.size(), 0);
        if (m_profile->GetGainDraw())
        {
            m_profile->GetGainDraw()(random, m_frozen.data());
            return;
        }
        random.AddNoise(m_frozen.data(), paths.size(), 1);
        for (size_t p = 0; p < paths.size(); ++p)
        {
            m_frozen[p] = m_frozen[p] * std::sqrt(static_cast<float>(paths[p].fadingPower)) +
                          std::sqrt(static_cast<float>(paths[p].fixedPower));
        }
        return;
    }

    const size_t count = paths.size() * PATH_SINUSOIDS;
    const double nominalHz = m_profile->GetNominalDopplerHz();
    m_shifts.resize(count);
    m_phaseTurns.resize(count);
    m_amplitudes.resize(m_kind == Kind::GAUSSIAN ? count : 0);
    for (size_t i = 0; i < count; ++i)
    {
        // One angle of arrival in each of a path's sectors, so that every draw spans the spectrum.
        const double share =
            (static_cast<double>(i % PATH_SINUSOIDS) + random.GetUniform()) / PATH_SINUSOIDS;
        const auto& edgeHz = paths[i / PATH_SINUSOIDS].dopplerEdgeHz;
        m_shifts[i] = static_cast<float>(edgeHz && nominalHz > 0
                                             ? *edgeHz / nominalHz * std::cos(PI / 2 * share)
                                             : std::cos(PI * share));
        m_phaseTurns[i] = static_cast<float>(random.GetUniform());
    }
    for (float& amplitude : m_amplitudes)
    {
        amplitude = std::sqrt(-std::log(static_cast<float>(random.GetUniform())));
    }
}

void
FadingProcess::GetGains(double dopplerCycles, Complex* gains) const
{
    if (!IsVarying())
    {
        std::copy(m_frozen.begin(), m_frozen.end(), gains);
        return;
    }
    constexpr size_t CHUNK_PATHS = 32;
    // Adding and subtracting this rounds to a whole number, in a loop that compilers vectorise.
    constexpr double ROUNDER = 0x1.8p52;
    const auto& paths = m_profile->GetPaths();
    std::array<float, CHUNK_PATHS * PATH_SINUSOIDS>
        turns; // NOLINT(cppcoreguidelines-pro-type-member-init)
    for (size_t path = 0; path < paths.size(); path += CHUNK_PATHS)
    {
        const size_t count = std::min(CHUNK_PATHS, paths.size() - path);
        const size_t first = path * PATH_SINUSOIDS;
        for (size_t i = 0; i < count * PATH_SINUSOIDS; ++i)
        {
            const double phase = dopplerCycles * m_shifts[first + i] + m_phaseTurns[first + i];
            turns[i] = static_cast<float>(phase - ((phase + ROUNDER) - ROUNDER));
        }
        GetKernels().sumPhasors(turns.data(),
                                m_amplitudes.empty() ? nullptr : m_amplitudes.data() + first,
                                count,
                                gains + path);
    }
    for (size_t p = 0; p < paths.size(); ++p)
    {
        gains[p] = gains[p] * std::sqrt(static_cast<float>(paths[p].fadingPower) / PATH_SINUSOIDS) +
                   std::sqrt(static_cast<float>(paths[p].fixedPower));
    }
}

size_t
FadingProcess::GetStateBytes() const
{
    return sizeof(*this) + m_frozen.capacity() * sizeof(Complex) +
           (m_shifts.capacity() + m_phaseTurns.capacity() + m_amplitudes.capacity()) *
               sizeof(float);
}

} // namespace ns3::codedofdm
