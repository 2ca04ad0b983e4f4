// SPDX-License-Identifier: GPL-2.0-only

#include "sample-conditioner.h"

#include "ns3/ofdm-modulator.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

constexpr size_t CHUNK_SAMPLES = 64;
/** The shortest frame spans more chunks than this. */
constexpr size_t FRAME_CHUNKS = 5;

/** Means over a chunk, in double precision, so that no scale overflows. */
struct ChunkMoments
{
    std::complex<double> mean;
    std::complex<double> square;
    double power{0};
};

std::vector<ChunkMoments>
GetChunkMoments(const std::vector<Complex>& samples)
{
    std::vector<ChunkMoments> chunks(samples.size() / CHUNK_SAMPLES);
    for (size_t n = 0; n < chunks.size() * CHUNK_SAMPLES; ++n)
    {
        const std::complex<double> y = samples[n];
        ChunkMoments& chunk = chunks[n / CHUNK_SAMPLES];
        chunk.mean += y / double{CHUNK_SAMPLES};
        chunk.square += y * y / double{CHUNK_SAMPLES};
        chunk.power += (y.real() * y.real() + y.imag() * y.imag()) / CHUNK_SAMPLES;
    }
    return chunks;
}

/** The power of the strongest signal that lasts as long as a frame. */
double
GetFramePower(const std::vector<ChunkMoments>& chunks)
{
    double most = 0;
    for (auto first = chunks.begin(); chunks.end() - first >= ptrdiff_t{FRAME_CHUNKS}; ++first)
    {
        const auto isWeaker = [](const auto& a, const auto& b) { return a.power < b.power; };
        most = std::max(most, std::min_element(first, first + FRAME_CHUNKS, isWeaker)->power);
    }
    return most;
}

} // namespace

SampleConditioner::SampleConditioner(double decimation, bool balances, double centre)
    : m_balances(balances),
      m_centre(centre),
      m_decimation(decimation),
      m_filter(0.477, 32), // flat up to the outermost tone of any numerology
      m_held(static_cast<size_t>(std::ceil(m_filter.GetReach() * decimation))),
      m_next(static_cast<double>(m_held.size()))
{
}

void
SampleConditioner::Add(std::vector<Complex> block, std::vector<Complex>& out)
{
    RemoveDc(block);
    if (m_balances)
    {
        Balance(block);
    }
    TurnSamples(block.data(), block.size(), -m_centre, -m_added);
    m_added += static_cast<double>(block.size());
    Decimate(block, out);
}

void
SampleConditioner::Finish(std::vector<Complex>& out)
{
    Decimate(std::vector<Complex>(m_decimation == 1 ? 0 : m_held.size()), out);
}

// A frame's own mean is no offset: with a carrier offset it is part of a subcarrier. So quiet
// chunks weigh most, and the estimate moves only when the block disagrees with it beyond chance.
void
SampleConditioner::RemoveDc(std::vector<Complex>& block)
{
    std::complex<double> sum;
    double precision = 0;
    for (const ChunkMoments& chunk : GetChunkMoments(block))
    {
        // Exact zeros are padding or lost samples, which tell nothing of the radio.
        if (chunk.power > 0)
        {
            const double weight =
                CHUNK_SAMPLES / (chunk.power * (1 + 1e-12) - std::norm(chunk.mean));
            sum += weight * chunk.mean;
            precision += weight;
        }
    }
    constexpr double BEYOND_CHANCE = 9; // one time in e^9
    if (precision > 0 && std::norm(sum / precision - m_dc) * precision > BEYOND_CHANCE)
    {
        m_dc = sum / precision;
    }
    const Complex dc(m_dc);
    for (Complex& sample : block)
    {
        sample -= dc;
    }
}

// y = x + w conj(x) has E[y^2] / E[|y|^2] = 2 w / (1 + |w|^2) when x is circular.
void
SampleConditioner::Balance(std::vector<Complex>& block)
{
    const std::vector<ChunkMoments> chunks = GetChunkMoments(block);
    const double strong = GetFramePower(chunks) / 10;
    for (const ChunkMoments& chunk : chunks)
    {
        if (chunk.power > strong && std::isfinite(chunk.power))
        {
            m_circularitySum += chunk.square / chunk.power;
            ++m_strongChunks;
        }
    }
    // An image 35 dB down is harmless, and one 12 dB down is no radio's.
    const std::complex<double> circularity = m_circularitySum / std::max(m_strongChunks, 1.0);
    const double chance = 4 * std::sqrt(2 / (CHUNK_SAMPLES * m_strongChunks + 1));
    if (std::abs(circularity) > std::max(0.035, chance) && std::abs(circularity) < 0.5)
    {
        const Complex image(circularity / (1 + std::sqrt(1 - std::norm(circularity))));
        for (Complex& sample : block)
        {
            sample -= image * std::conj(sample);
        }
    }
}

void
SampleConditioner::Decimate(const std::vector<Complex>& block, std::vector<Complex>& out)
{
    if (m_decimation == 1)
    {
        out.insert(out.end(), block.begin(), block.end());
        return;
    }
    m_held.insert(m_held.end(), block.begin(), block.end());
    const double reach = m_filter.GetReach() * m_decimation;
    const double step = 1 / m_decimation;
    while (m_next + reach < static_cast<double>(m_held.size()))
    {
        Complex sum;
        for (auto n = static_cast<size_t>(m_next - reach); static_cast<double>(n) < m_next + reach;
             ++n)
        {
            sum += m_held[n] * m_filter.Get((static_cast<double>(n) - m_next) * step);
        }
        out.push_back(sum * static_cast<float>(step));
        m_next += m_decimation;
    }
    const double used = std::floor(m_next - reach);
    m_held.erase(m_held.begin(), m_held.begin() + static_cast<ptrdiff_t>(used));
    m_next -= used;
}

void
NormaliseSamples(const std::vector<Complex>& samples, std::vector<Complex>& out)
{
    constexpr double MOST_AMPLITUDE = 30;
    const double power = GetFramePower(GetChunkMoments(samples));
    const double gain = power > 0 ? 1 / std::sqrt(power) : 0;
    out.resize(samples.size());
    std::transform(samples.begin(), samples.end(), out.begin(), [gain](Complex sample) {
        const std::complex<double> scaled = gain * std::complex<double>(sample);
        const bool isSane = std::abs(scaled.real()) + std::abs(scaled.imag()) < MOST_AMPLITUDE;
        return isSane ? Complex(scaled) : Complex();
    });
}

} // namespace ns3::codedofdm
