// SPDX-License-Identifier: GPL-2.0-only

#include "tone-response.h"

#include "ns3/batch-fft.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <utility>

namespace ns3::codedofdm
{

ToneResponse::ToneResponse(const std::vector<int>& tones,
                           uint32_t fftSize,
                           const std::vector<double>& delaysSamples)
    : m_paths(delaysSamples.size()),
      m_fftSize(fftSize),
      m_response(tones.size())
{
    // An estimate of long echoes has a path at every sample.
    constexpr size_t MOST_ROWS = 128;
    if (m_paths > MOST_ROWS &&
        std::all_of(delaysSamples.begin(), delaysSamples.end(), [next = 0.0](double delay) mutable {
            return delay == next++;
        }))
    {
        m_bins = MapEach(tones, [fftSize](int tone) { return GetBin(tone, fftSize); });
        return;
    }
    m_steering.reserve(tones.size() * delaysSamples.size());
    for (const double delay : delaysSamples)
    {
        m_rows.push_back(m_steering.data() + m_steering.size());
        // Along evenly spaced tones a product in double precision takes the place of a sine.
        const auto getTurn = [&](int tone) {
            return std::polar(1.0, -2 * PI * tone * delay / fftSize);
        };
        std::complex<double> turn = 1;
        std::complex<double> step = 1;
        int last = 0;
        int gap = 0;
        for (const int tone : tones)
        {
            if (std::exchange(gap, tone - last) != tone - last)
            {
                step = getTurn(gap);
            }
            last = tone;
            turn *= step;
            m_steering.emplace_back(turn);
        }
    }
}

void
ToneResponse::Get(const Complex* gains, size_t first, size_t last, Complex* response) const
{
    if (!m_bins.empty())
    {
        thread_local std::vector<Complex> folded;
        thread_local std::vector<Complex> spectrum;
        folded.assign(m_fftSize, 0);
        spectrum.resize(m_fftSize);
        for (size_t path = first, place = first % m_fftSize; path < last; ++path)
        {
            folded[place] += gains[path];
            place = place + 1 == m_fftSize ? 0 : place + 1;
        }
        Fft(FftDirection::FORWARD, m_fftSize, 1, folded.data(), spectrum.data());
        std::transform(m_bins.begin(), m_bins.end(), response, [](size_t bin) {
            return spectrum[bin];
        });
        return;
    }
    GetKernels().combine(m_rows.data() + first,
                         gains + first,
                         nullptr,
                         last - first,
                         response,
                         m_response.size());
}

float
ToneResponse::GetBandPower(const Complex* gains)
{
    Get(gains, m_response.data());
    float power = 0;
    Complex square;
    GetKernels().moments(m_response.data(), m_response.size(), &power, &square);
    return power / static_cast<float>(m_response.size());
}

} // namespace ns3::codedofdm
