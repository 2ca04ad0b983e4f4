// SPDX-License-Identifier: GPL-2.0-only

#include "polyphase-modem.h"

#include "ns3/batch-fft.h"
#include "ns3/coded-ofdm-error.h"

#include <algorithm>

namespace ns3::codedofdm
{

PolyphaseModem::PolyphaseModem(const std::string& spreading, uint32_t labels, uint32_t upsampling)
    : m_labels(labels),
      m_upsampling(upsampling),
      m_code(GetSpreadingCode(spreading, labels)),
      m_spreader(spreading, labels),
      m_weights(m_labels * upsampling),
      m_branches(m_weights.size()),
      m_scratch(m_weights.size())
{
    RequireSetting(upsampling >= 1, "upsampling", "0", "allowed: 1 or more", "");
}

void
PolyphaseModem::Transmit(const Complex* points, Complex* samples)
{
    Fft(FftDirection::INVERSE, m_labels, 1, points, m_scratch.data());
    std::fill_n(samples, m_scratch.size(), Complex());
    const float scale = std::sqrt(static_cast<float>(m_upsampling) / static_cast<float>(m_labels));
    for (size_t n = 0; n < m_labels; ++n)
    {
        samples[n * m_upsampling] = scale * m_code[n] * m_scratch[n];
    }
}

void
PolyphaseModem::TransformBranches(const Complex* values, std::vector<Complex>& branches)
{
    for (size_t phase = 0; phase < m_upsampling; ++phase)
    {
        for (size_t n = 0; n < m_labels; ++n)
        {
            m_scratch[phase * m_labels + n] = values[n * m_upsampling + phase];
        }
    }
    Fft(FftDirection::FORWARD, m_labels, m_upsampling, m_scratch.data(), branches.data());
}

void
PolyphaseModem::SetChannel(const Complex* taps)
{
    TransformBranches(taps, m_weights);
    const float scale = std::sqrt(static_cast<float>(m_weights.size()));
    for (size_t k = 0; k < m_labels; ++k)
    {
        float power = 1e-20F;
        for (size_t i = k; i < m_weights.size(); i += m_labels)
        {
            power += Power(m_weights[i]);
        }
        for (size_t i = k; i < m_weights.size(); i += m_labels)
        {
            m_weights[i] = std::conj(m_weights[i]) / (scale * power);
        }
    }
}

void
PolyphaseModem::Receive(const Complex* samples, Complex* estimates)
{
    TransformBranches(samples, m_branches);
    std::fill_n(estimates, m_labels, Complex());
    for (size_t first = 0; first < m_branches.size(); first += m_labels)
    {
        for (size_t k = 0; k < m_labels; ++k)
        {
            estimates[k] += m_weights[first + k] * m_branches[first + k];
        }
    }
    m_spreader.Despread(estimates, 1);
}

} // namespace ns3::codedofdm
