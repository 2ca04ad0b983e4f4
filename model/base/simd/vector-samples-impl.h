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
        constexpr size_t BLOCK = OUTPUTS * PAIRS;
        if (count < BLOCK)
        {
            GetPlainSampleKernels().filter(in, taps, out, count);
            return;
        }
        for (size_t next = 0; next < count; next += BLOCK)
        {
            const size_t first = next + BLOCK <= count ? next : count - BLOCK;
            FilterBlock(reinterpret_cast<const float*>(in + first),
                        taps,
                        reinterpret_cast<float*>(out + first));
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
        const auto order = static_cast<int>(smoothness);
        const bool isSmallAndWhole = static_cast<float>(order) == smoothness && order <= 3;
        for (size_t first = 0; first < whole; first += BLOCK)
        {
            const size_t vectors = (whole - first < BLOCK ? whole - first : BLOCK) / LANES;
            Floats logs[BLOCK / LANES];
            for (size_t v = 0; v < vectors; ++v)
            {
                const auto x = Complexes::load_unaligned(samples + first + v * LANES);
                const Floats power = xsimd::fma(x.real(), x.real(), x.imag() * x.imag()) * drive;
                logs[v] =
                    isSmallAndWhole ? GetLogByProducts(power, order) : GetLog(power, smoothness);
            }
            for (size_t v = 0; v < vectors; ++v)
            {
                const Floats gain = Math::Exp2(logs[v] * (-0.5F / smoothness)) * scale;
                const auto x = Complexes::load_unaligned(samples + first + v * LANES);
                Complexes(x.real() * gain, x.imag() * gain)
                    .store_unaligned(samples + first + v * LANES);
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
    static constexpr size_t OUTPUTS = 8;       ///< vectors that the filter sums at once
    static constexpr size_t SHARING_TAPS = 4;

    /** Taps that lie a vector apart read the same vectors of the input, so those are loaded once.
     */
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
