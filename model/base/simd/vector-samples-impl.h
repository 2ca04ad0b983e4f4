// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_VECTOR_SAMPLES_IMPL_H
#define CODED_OFDM_VECTOR_SAMPLES_IMPL_H

#include "kernel-sets-impl.h"
#include "vector-math-impl.h"

namespace ns3::codedofdm
{

/** SampleKernels for one instruction set. What does not fill a vector goes to the plain kernel. */
template <typename Arch>
class VectorSamples
{
  public:
    CODED_OFDM_KERNEL static void Filter(const Complex* in,
                                         const float* taps,
                                         Complex* out,
                                         size_t count)
    {
        const auto* from = reinterpret_cast<const float*>(in);
        auto* to = reinterpret_cast<float*>(out);
        size_t n = 0;
        for (; n + 8 * PAIRS <= count; n += 8 * PAIRS)
        {
            FilterBlock<8>(from + 2 * n, taps, to + 2 * n);
        }
        for (; n + 4 * PAIRS <= count; n += 4 * PAIRS)
        {
            FilterBlock<4>(from + 2 * n, taps, to + 2 * n);
        }
        GetPlainSampleKernels().filter(in + n, taps, out + n, count - n);
    }

    CODED_OFDM_KERNEL static void Convolve(const TapRun* runs,
                                           size_t runCount,
                                           const Complex* taps,
                                           size_t first,
                                           Complex* out,
                                           size_t count)
    {
        constexpr size_t BLOCK = WINDOW * PAIRS;
        static_assert(CONVOLVED_SAMPLES % BLOCK == 0);
        if (count < BLOCK)
        {
            GetPlainSampleKernels().convolve(runs, runCount, taps, first, out, count);
            return;
        }
        for (size_t next = 0; next < count; next += BLOCK)
        {
            const size_t n = next + BLOCK <= count ? next : count - BLOCK;
            ConvolveBlock(runs,
                          runCount,
                          reinterpret_cast<const float*>(taps),
                          first + n,
                          reinterpret_cast<float*>(out + n));
        }
    }

    CODED_OFDM_KERNEL static void Compress(Complex* samples,
                                           size_t count,
                                           float drive,
                                           float smoothness,
                                           float scale)
    {
        // In stages over a block, since one vector's chain of steps is too long to overlap the
        // next.
        constexpr size_t BLOCK = 16 * LANES;
        const size_t whole = count - count % LANES;
        const auto isEven = Math::GetTurnSigns() < Floats(0);
        const auto order = static_cast<int>(smoothness);
        const bool isSmallAndWhole = static_cast<float>(order) == smoothness && order <= 3;
        for (size_t first = 0; first < whole; first += BLOCK)
        {
            const size_t vectors = (whole - first < BLOCK ? whole - first : BLOCK) / LANES;
            Floats logs[BLOCK / LANES];
            for (size_t v = 0; v < vectors; ++v)
            {
                // Even lanes take the first vector's samples, and odd lanes the second's.
                const auto* parts = reinterpret_cast<float*>(samples + first + v * LANES);
                const Floats a = Floats::load_unaligned(parts);
                const Floats b = Floats::load_unaligned(parts + LANES);
                const Floats own = xsimd::select(isEven, a, b);
                const Floats other = SwapLanes<1>(xsimd::select(isEven, b, a));
                const Floats power = xsimd::fma(own, own, other * other) * drive;
                logs[v] =
                    isSmallAndWhole ? GetLogByProducts(power, order) : GetLog(power, smoothness);
            }
            for (size_t v = 0; v < vectors; ++v)
            {
                const Floats gain = Math::Exp2(logs[v] * (-0.5F / smoothness)) * scale;
                auto* parts = reinterpret_cast<float*>(samples + first + v * LANES);
                (Floats::load_unaligned(parts) * PickLanes<FourPattern<0, 0, 2, 2>>(gain))
                    .store_unaligned(parts);
                (Floats::load_unaligned(parts + LANES) * PickLanes<FourPattern<1, 1, 3, 3>>(gain))
                    .store_unaligned(parts + LANES);
            }
        }
        GetPlainSampleKernels().compress(samples + whole, count - whole, drive, smoothness, scale);
    }

    CODED_OFDM_KERNEL static void Turn(Complex* samples, const float* radians, size_t count)
    {
        size_t n = 0;
        for (; n + LANES <= count; n += LANES)
        {
            const Floats turns = Floats::load_unaligned(radians + n) * static_cast<float>(0.5 / PI);
            const auto [sine, cosine] =
                Math::SinCosTurns(turns - ((turns + Math::ROUNDER) - Math::ROUNDER));
            const auto x = Complexes::load_unaligned(samples + n);
            Complexes(x.real() * cosine - x.imag() * sine, x.real() * sine + x.imag() * cosine)
                .store_unaligned(samples + n);
        }
        GetPlainSampleKernels().turn(samples + n, radians + n, count - n);
    }

  private:
    using Math = VectorMath<Arch>;
    using Floats = xsimd::batch<float, Arch>;
    using Complexes = xsimd::batch<Complex, Arch>;

    static constexpr size_t LANES = Floats::size;
    static constexpr size_t PAIRS = LANES / 2; ///< complex values in a vector
    static constexpr size_t SHARING_TAPS = 4;
    /** The vectors that Convolve() sums at once. Each takes three registers. */
    static constexpr size_t WINDOW = LANES < 16 ? 4 : 8;

    /** Taps that lie a vector apart read the same vectors of the input, so those are loaded once.
     */
    template <size_t OUTPUTS>
    static void FilterBlock(const float* in, const float* taps, float* out)
    {
        static_assert(FILTER_TAPS % (SHARING_TAPS * PAIRS) == 0);
        Floats sums[OUTPUTS];
#pragma GCC unroll 8
        for (Floats& sum : sums)
        {
            sum = Floats(0);
        }
#pragma GCC unroll 1
        for (size_t group = 0; group < FILTER_TAPS / SHARING_TAPS; ++group)
        {
            const size_t tap = group / PAIRS * SHARING_TAPS * PAIRS + group % PAIRS;
#pragma GCC unroll 16
            for (size_t v = 0; v < OUTPUTS + SHARING_TAPS - 1; ++v)
            {
                const Floats x = Floats::load_unaligned(in + 2 * tap + v * LANES);
#pragma GCC unroll 4
                for (size_t t = 0; t < SHARING_TAPS; ++t)
                {
                    if (t <= v && v - t < OUTPUTS)
                    {
                        sums[v - t] = xsimd::fma(x, Floats(taps[tap + t * PAIRS]), sums[v - t]);
                    }
                }
            }
        }
#pragma GCC unroll 8
        for (size_t v = 0; v < OUTPUTS; ++v)
        {
            sums[v].store_unaligned(out + v * LANES);
        }
    }

    /** The input's vectors stay in a ring of registers, and each tap a vector on loads one more. */
    static void ConvolveBlock(const TapRun* runs,
                              size_t runCount,
                              const float* taps,
                              size_t first,
                              float* out)
    {
        Floats byReal[WINDOW];
        Floats byImaginary[WINDOW];
#pragma GCC unroll 8
        for (size_t v = 0; v < WINDOW; ++v)
        {
            byReal[v] = byImaginary[v] = Floats(0);
        }
        for (const TapRun* run = runs; run != runs + runCount; taps += 2 * run->taps, ++run)
        {
            const auto* in = reinterpret_cast<const float*>(run->samples + first);
            const size_t end = 2 * run->taps;
            for (size_t turn = 0; turn < end; turn += WINDOW * LANES)
            {
                for (size_t start = turn; start < turn + LANES && start < end; start += 2)
                {
                    Floats ring[WINDOW];
#pragma GCC unroll 8
                    for (size_t v = 0; v + 1 < WINDOW; ++v)
                    {
                        ring[v] = Floats::load_unaligned(in + start + v * LANES);
                    }
#pragma GCC unroll 8
                    for (size_t step = 0; step < WINDOW; ++step)
                    {
                        const size_t i = start + step * LANES;
                        if (i >= end)
                        {
                            break;
                        }
                        ring[(step + WINDOW - 1) % WINDOW] =
                            Floats::load_unaligned(in + i + (WINDOW - 1) * LANES);
                        const Floats real(taps[i]);
                        const Floats imaginary(taps[i + 1]);
#pragma GCC unroll 8
                        for (size_t v = 0; v < WINDOW; ++v)
                        {
                            const Floats x = ring[(step + v) % WINDOW];
                            byReal[v] = xsimd::fma(x, real, byReal[v]);
                            byImaginary[v] = xsimd::fma(x, imaginary, byImaginary[v]);
                        }
                    }
                }
            }
        }
#pragma GCC unroll 8
        for (size_t v = 0; v < WINDOW; ++v)
        {
            Math::JoinParts(byReal[v], byImaginary[v]).store_unaligned(out + v * LANES);
        }
    }

    /** log2(1 + power^smoothness) */
    static Floats GetLog(Floats power, float smoothness)
    {
        const Floats log = Math::Log2(xsimd::max(power, Floats(1e-30F))) * smoothness;
        return xsimd::max(log, Floats(0)) +
               Math::Log2(1.0F + Math::Exp2(-xsimd::min(xsimd::abs(log), Floats(60))));
    }

    static Floats GetLogByProducts(Floats power, int order)
    {
        const Floats factor = xsimd::min(xsimd::max(power, Floats(1e-10F)), Floats(1e12F));
        return Math::Log2(1.0F + factor * (order > 1 ? factor : Floats(1)) *
                                     (order > 2 ? factor : Floats(1)));
    }
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_VECTOR_SAMPLES_IMPL_H
