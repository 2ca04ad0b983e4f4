// SPDX-License-Identifier: GPL-2.0-only

// The kernels as a textbook writes them. Tests hold every vector kernel equal to these.

#include "kernel-sets-impl.h"
#include "noise-lanes-impl.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>

namespace ns3::codedofdm
{
namespace
{

/** Unquantised. The state holds the last six inputs, the newest in bit 5. */
void
Viterbi(const float* llrs, size_t steps, int32_t* work, uint8_t* bits)
{
    constexpr unsigned STATES = 64;
    std::array<double, STATES> metrics{};
    std::fill(metrics.begin() + 1, metrics.end(), -std::numeric_limits<double>::infinity());
    for (size_t t = 0; t < steps; ++t)
    {
        const auto extend = [&](unsigned window) {
            return metrics[window % STATES] +
                   (__builtin_parity(window & 0133) != 0 ? llrs[2 * t] : 0.0) +
                   (__builtin_parity(window & 0171) != 0 ? llrs[2 * t + 1] : 0.0);
        };
        std::array<double, STATES> next{};
        uint64_t oldest = 0;
        for (unsigned state = 0; state < STATES; ++state)
        {
            const double fromZero = extend(2 * state);
            const double fromOne = extend(2 * state + 1);
            next[state] = std::max(fromZero, fromOne);
            oldest |= static_cast<uint64_t>(fromOne > fromZero) << state;
        }
        metrics = next;
        std::memcpy(work + 2 * t, &oldest, sizeof oldest);
    }
    unsigned state = 0;
    for (size_t t = steps; t-- > 0;)
    {
        uint64_t oldest = 0;
        std::memcpy(&oldest, work + 2 * t, sizeof oldest);
        bits[t] = static_cast<uint8_t>(state >> 5);
        state = (2 * state + ((oldest >> state) & 1)) % STATES;
    }
}

/** Box and Muller's method. The radius has 39 random bits, so it reaches 7.4 sigma. */
void
AddNoise(float* values, size_t count, float sigma, uint64_t key)
{
    std::array<uint32_t, 4 * NOISE_LANES> seeds{};
    SeedNoiseLanes(key, seeds.data());
    for (size_t lane = 0; lane < NOISE_LANES; ++lane)
    {
        std::array state{seeds[lane],
                         seeds[NOISE_LANES + lane],
                         seeds[2 * NOISE_LANES + lane],
                         seeds[3 * NOISE_LANES + lane]};
        for (size_t i = lane; i < count; i += NOISE_BLOCK)
        {
            const uint32_t high = NextNoiseWord(state.data());
            const uint32_t low = NextNoiseWord(state.data());
            const double uniform = (high >> 1) * 0x1p-31 + ((low & 255) + 0.5) * 0x1p-39;
            const Complex noise = static_cast<float>(sigma * std::sqrt(-2 * std::log(uniform))) *
                                  Phasor((low >> 8) * 0x1p-24 - 0.5);
            values[i] += noise.real();
            if (i + NOISE_LANES < count)
            {
                values[i + NOISE_LANES] += noise.imag();
            }
        }
    }
}

void
DemapAxis(double x, float weight, unsigned bits, float* llrs, size_t stride)
{
    const unsigned levels = 1U << bits;
    for (unsigned bit = 0; bit < bits; ++bit)
    {
        std::array<double, 2> nearest{};
        nearest.fill(std::numeric_limits<double>::max());
        for (unsigned i = 0; i < levels; ++i)
        {
            const double level = 2.0 * i + 1 - levels;
            double& best = nearest[((i ^ (i >> 1)) >> (bits - 1 - bit)) & 1];
            best = std::min(best, level * (level - 2 * x));
        }
        llrs[bit * stride] = static_cast<float>((nearest[0] - nearest[1]) * weight);
    }
}

void
DemapQam(const Complex* points,
         const float* weights,
         size_t count,
         float scale,
         unsigned bitsPerAxis,
         float* llrs,
         size_t stride)
{
    for (size_t i = 0; i < count; ++i)
    {
        DemapAxis(points[i].real() * scale, weights[i], bitsPerAxis, llrs + i, stride);
        DemapAxis(points[i].imag() * scale,
                  weights[i],
                  bitsPerAxis,
                  llrs + bitsPerAxis * stride + i,
                  stride);
    }
}

void
Combine(const Complex* const* rows,
        const Complex* gains,
        const Complex* slopes,
        size_t rowCount,
        Complex* out,
        size_t count)
{
    for (size_t n = 0; n < count; ++n)
    {
        Complex sum = 0;
        for (size_t p = 0; p < rowCount; ++p)
        {
            sum += (slopes == nullptr ? gains[p] : gains[p] + static_cast<float>(n) * slopes[p]) *
                   rows[p][n];
        }
        out[n] = sum;
    }
}

void
Multiply(const Complex* a, const Complex* b, Complex* out, size_t count)
{
    for (size_t n = 0; n < count; ++n)
    {
        out[n] = a[n] * b[n];
    }
}

void
Moments(const Complex* values, size_t count, float* power, Complex* square)
{
    *power = 0;
    *square = 0;
    for (size_t n = 0; n < count; ++n)
    {
        *power += Power(values[n]);
        *square += values[n] * values[n];
    }
}

void
WindTurns(const float* const* shifts,
          const double* cycles,
          const float* starts,
          size_t paths,
          float* __restrict turns)
{
    // Adding and subtracting this rounds to a whole number.
    constexpr double ROUNDER = 0x1.8p52;
    for (size_t path = 0, first = 0; path < paths; ++path, first += PATH_SINUSOIDS)
    {
        for (size_t i = 0; i < PATH_SINUSOIDS; ++i)
        {
            const double turn =
                cycles[path] * shifts[path][i] + (starts == nullptr ? 0 : starts[first + i]);
            turns[first + i] = static_cast<float>(turn - ((turn + ROUNDER) - ROUNDER));
        }
    }
}

void
SumPhasors(const float* turns, const float* amplitudes, size_t paths, Complex* out)
{
    std::fill_n(out, paths, Complex());
    for (size_t i = 0; i < paths * PATH_SINUSOIDS; ++i)
    {
        out[i / PATH_SINUSOIDS] +=
            (amplitudes == nullptr ? 1.0F : amplitudes[i]) * Phasor(turns[i]);
    }
}

float
BoundEvents(const float* losses, size_t leadSteps, size_t steps)
{
    constexpr unsigned STATES = 64;
    std::array<float, STATES> bounds{1};
    float events = 0;
    for (size_t t = 0; t < leadSteps + steps; ++t)
    {
        const auto extend = [&](unsigned window) {
            return bounds[window % STATES] *
                   (__builtin_parity(window & 0133) != 0 ? losses[2 * t] : 1) *
                   (__builtin_parity(window & 0171) != 0 ? losses[2 * t + 1] : 1);
        };
        events += t < leadSteps ? 0 : extend(1) + EVENT_FLOOR;
        std::array<float, STATES> next{};
        for (unsigned state = 0; state < STATES; ++state)
        {
            next[state] = std::min(1.0F, extend(2 * state) + extend(2 * state + 1) + EVENT_FLOOR);
        }
        bounds = next;
    }
    return events;
}

} // namespace

const Kernels&
GetPlainKernels()
{
    static const Kernels kernels{"plain",
                                 Viterbi,
                                 AddNoise,
                                 DemapQam,
                                 Combine,
                                 Multiply,
                                 Moments,
                                 WindTurns,
                                 SumPhasors,
                                 BoundEvents,
                                 DecodePlainLdpc};
    return kernels;
}

} // namespace ns3::codedofdm
