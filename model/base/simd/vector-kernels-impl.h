// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_VECTOR_KERNELS_IMPL_H
#define CODED_OFDM_VECTOR_KERNELS_IMPL_H

#include "band-steps-impl.h"
#include "kernel-sets-impl.h"
#include "noise-lanes-impl.h"
#include "vector-event-bound-impl.h"
#include "vector-ldpc-impl.h"
#include "vector-samples-impl.h"
#include "vector-viterbi-impl.h"

namespace ns3::codedofdm
{

/** The kernels for one instruction set. What does not fill a vector goes to the plain kernel. */
template <typename Arch>
class VectorKernels
{
  public:
    CODED_OFDM_KERNEL static void AddNoise(float* values, size_t count, float sigma, uint64_t key)
    {
        uint32_t seeds[4 * NOISE_LANES];
        SeedNoiseLanes(key, seeds);
        const size_t whole = count - count % NOISE_BLOCK;
        float rest[NOISE_BLOCK] = {};
        for (size_t lane = 0; lane < NOISE_LANES; lane += LANES)
        {
            Words state[4];
            for (size_t w = 0; w < 4; ++w)
            {
                state[w] = Words::load_unaligned(seeds + w * NOISE_LANES + lane);
            }
            for (size_t first = 0; first < count; first += NOISE_BLOCK)
            {
                const Words high = NextNoiseWord(state);
                const Words low = NextNoiseWord(state);
                const Floats uniform =
                    ToFloat(high >> 1) * 0x1p-31F + (ToFloat(low & Words(255)) + 0.5F) * 0x1p-39F;
                const Floats radius =
                    xsimd::sqrt(xsimd::abs(2 * Math::LN_2 * Math::Log2(uniform))) * sigma;
                const auto [sine, cosine] = Math::SinCosTurns(ToFloat(low >> 8) * 0x1p-24F - 0.5F);
                float* out = (first < whole ? values + first : rest) + lane;
                (Load(out) + radius * cosine).store_unaligned(out);
                (Load(out + NOISE_LANES) + radius * sine).store_unaligned(out + NOISE_LANES);
            }
        }
        for (size_t i = whole; i < count; ++i)
        {
            values[i] += rest[i - whole];
        }
    }

    CODED_OFDM_KERNEL static void DemapQam(const Complex* points,
                                           const float* weights,
                                           size_t count,
                                           float scale,
                                           unsigned bitsPerAxis,
                                           float* llrs,
                                           size_t stride)
    {
        if (count < LANES)
        {
            GetPlainKernels().demapQam(points, weights, count, scale, bitsPerAxis, llrs, stride);
            return;
        }
        for (size_t next = 0; next < count; next += LANES)
        {
            const size_t i = next + LANES <= count ? next : count - LANES;
            const auto point = xsimd::batch<Complex, Arch>::load_unaligned(points + i);
            const Floats weight = Load(weights + i);
            DemapAxis(point.real() * scale, weight, bitsPerAxis, llrs + i, stride);
            DemapAxis(point.imag() * scale,
                      weight,
                      bitsPerAxis,
                      llrs + bitsPerAxis * stride + i,
                      stride);
        }
    }

    CODED_OFDM_KERNEL static void Combine(const Complex* const* rows,
                                          const Complex* gains,
                                          const Complex* slopes,
                                          size_t rowCount,
                                          Complex* out,
                                          size_t count)
    {
        if (count < PAIRS)
        {
            GetPlainKernels().combine(rows, gains, slopes, rowCount, out, count);
        }
        else if (slopes != nullptr)
        {
            CombineAll<true>(rows, AsFloats(gains), AsFloats(slopes), rowCount, out, count);
        }
        else
        {
            CombineAll<false>(rows, AsFloats(gains), nullptr, rowCount, out, count);
        }
    }

    CODED_OFDM_KERNEL static void Multiply(const Complex* a,
                                           const Complex* b,
                                           Complex* out,
                                           size_t count)
    {
        if (count < PAIRS)
        {
            GetPlainKernels().multiply(a, b, out, count);
            return;
        }
        const auto product = [a, b](size_t i) {
            const Floats x = Load(a + i);
            const Floats y = Load(b + i);
            const Floats swapped = SwapLanes<1>(y);
            const auto isReal = Math::GetTurnSigns() < Floats(0);
            return Math::JoinParts(x * xsimd::select(isReal, y, swapped),
                                   x * xsimd::select(isReal, swapped, y));
        };
        // The last vector overlaps the one before it, so it is read before `out` changes.
        const Floats last = product(count - PAIRS);
        for (size_t i = 0; i + PAIRS < count; i += PAIRS)
        {
            Store(product(i), out + i);
        }
        Store(last, out + count - PAIRS);
    }

    CODED_OFDM_KERNEL static void Moments(const Complex* values,
                                          size_t count,
                                          float* power,
                                          Complex* square)
    {
        if (count < PAIRS)
        {
            GetPlainKernels().moments(values, count, power, square);
            return;
        }
        const size_t counted = (PAIRS - count % PAIRS) % PAIRS;
        const Floats last = xsimd::select(GetPairIndices() >= Floats(static_cast<float>(counted)),
                                          Load(values + count - PAIRS),
                                          Floats(0));
        Floats squares = last * last;
        Floats products = last * SwapLanes<1>(last);
        size_t i = 0;
        for (; i + 2 * PAIRS < count; i += 2 * PAIRS)
        {
            // Two at a time, so that a sum waits for the last one half as often.
            const Floats x = Load(values + i);
            const Floats y = Load(values + i + PAIRS);
            squares += xsimd::fma(x, x, y * y);
            products += xsimd::fma(x, SwapLanes<1>(x), y * SwapLanes<1>(y));
        }
        if (i + PAIRS < count)
        {
            const Floats x = Load(values + i);
            squares = xsimd::fma(x, x, squares);
            products = xsimd::fma(x, SwapLanes<1>(x), products);
        }
        squares = SumLanes<2>(squares);
        *power = squares.get(0) + squares.get(1);
        auto* parts = reinterpret_cast<float*>(square);
        parts[0] = squares.get(0) - squares.get(1);
        parts[1] = 2 * SumLanes<2>(products).get(0);
    }

    CODED_OFDM_KERNEL static void WindTurns(const float* const* shifts,
                                            const double* cycles,
                                            const float* starts,
                                            size_t paths,
                                            float* __restrict turns)
    {
        // Loops of a fixed length with no branch, which the compiler vectorises.
        constexpr double ROUNDER = 0x1.8p52;
        static constexpr float ZEROS[PATH_SINUSOIDS] = {};
        for (size_t path = 0; path < paths; ++path, turns += PATH_SINUSOIDS)
        {
            const float* shift = shifts[path];
            const float* start = starts == nullptr ? ZEROS : starts + path * PATH_SINUSOIDS;
            const double clock = cycles[path];
            for (size_t i = 0; i < PATH_SINUSOIDS; ++i)
            {
                const double turn = clock * shift[i] + start[i];
                turns[i] = static_cast<float>(turn - ((turn + ROUNDER) - ROUNDER));
            }
        }
    }

    CODED_OFDM_KERNEL static void SumPhasors(const float* turns,
                                             const float* amplitudes,
                                             size_t paths,
                                             Complex* out)
    {
        auto* parts = reinterpret_cast<float*>(out);
        for (size_t path = 0; path < paths; ++path)
        {
            Floats real(0);
            Floats imaginary(0);
            for (size_t i = path * PATH_SINUSOIDS; i < (path + 1) * PATH_SINUSOIDS; i += LANES)
            {
                const auto [sine, cosine] = Math::SinCosTurns(Load(turns + i));
                const Floats amplitude = amplitudes == nullptr ? Floats(1) : Load(amplitudes + i);
                real = xsimd::fma(amplitude, cosine, real);
                imaginary = xsimd::fma(amplitude, sine, imaginary);
            }
            parts[2 * path] = SumLanes<1>(real).get(0);
            parts[2 * path + 1] = SumLanes<1>(imaginary).get(0);
        }
    }

  private:
    using Math = VectorMath<Arch>;
    using Floats = xsimd::batch<float, Arch>;
    using Ints = xsimd::batch<int32_t, Arch>;
    using Words = xsimd::batch<uint32_t, Arch>;

    static constexpr size_t LANES = Floats::size;
    static constexpr size_t PAIRS = LANES / 2; ///< complex values in a vector

    static const float* AsFloats(const Complex* values)
    {
        return reinterpret_cast<const float*>(values);
    }

    static Floats Load(const float* values)
    {
        return Floats::load_unaligned(values);
    }

    static Floats Load(const Complex* values)
    {
        return Load(AsFloats(values));
    }

    static void Store(Floats batch, Complex* values)
    {
        batch.store_unaligned(reinterpret_cast<float*>(values));
    }

    static Floats ToFloat(Words words)
    {
        return xsimd::to_float(CastLanes<Ints>(words));
    }

    static Floats GetPairIndices()
    {
        return MakeBatch<Floats>([](size_t lane) { return lane / 2; });
    }

    /** Each Gray bit is the sign bit of the axis folded about the bit before it. */
    static void DemapAxis(Floats x, Floats weight, unsigned bits, float* llrs, size_t stride)
    {
        weight *= 4.0F;
        for (Floats halfLevels(static_cast<float>(1U << (bits - 1))); --bits > 0;
             halfLevels *= 0.5F)
        {
            const Floats size = xsimd::abs(x);
            const Floats passed =
                xsimd::to_float(xsimd::to_int(xsimd::min(size * 0.5F, halfLevels - 1.0F)));
            const Floats gap = (passed + 1.0F) * (size - passed) * weight;
            (gap ^ (x & Floats(-0.0F))).store_unaligned(llrs);
            llrs += stride;
            x = halfLevels - size;
        }
        (x * weight).store_unaligned(llrs);
    }

    /** VECTORS vectors from `first` on, the last of which may be moved back to end at `count`. */
    template <bool SLOPED, size_t VECTORS>
    static void CombineSome(const Complex* const* rows,
                            const float* gains,
                            const float* slopes,
                            size_t rowCount,
                            Complex* out,
                            size_t first,
                            size_t count)
    {
        size_t starts[VECTORS];
        Floats times[VECTORS];
        Floats byReal[VECTORS];
        Floats byImaginary[VECTORS];
#pragma GCC unroll 4
        for (size_t v = 0; v < VECTORS; ++v)
        {
            starts[v] = first + (v + 1) * PAIRS <= count ? first + v * PAIRS : count - PAIRS;
            times[v] = GetPairIndices() + static_cast<float>(starts[v]);
            byReal[v] = byImaginary[v] = Floats(0);
        }
        for (size_t p = 0; p < rowCount; ++p)
        {
#pragma GCC unroll 4
            for (size_t v = 0; v < VECTORS; ++v)
            {
                Floats real(gains[2 * p]);
                Floats imaginary(gains[2 * p + 1]);
                if constexpr (SLOPED)
                {
                    real = xsimd::fma(times[v], Floats(slopes[2 * p]), real);
                    imaginary = xsimd::fma(times[v], Floats(slopes[2 * p + 1]), imaginary);
                }
                const Floats x = Load(rows[p] + starts[v]);
                byReal[v] = xsimd::fma(x, real, byReal[v]);
                byImaginary[v] = xsimd::fma(x, imaginary, byImaginary[v]);
            }
        }
#pragma GCC unroll 4
        for (size_t v = 0; v < VECTORS; ++v)
        {
            Store(Math::JoinParts(byReal[v], byImaginary[v]), out + starts[v]);
        }
    }

    template <bool SLOPED>
    static void CombineAll(const Complex* const* rows,
                           const float* gains,
                           const float* slopes,
                           size_t rowCount,
                           Complex* out,
                           size_t count)
    {
        size_t first = 0;
        // Four sloped vectors take more than 16 registers.
        constexpr size_t MOST = SLOPED && LANES < 16 ? 3 : 4;
        for (; first + 2 * PAIRS < count; first += MOST * PAIRS)
        {
            CombineSome<SLOPED, MOST>(rows, gains, slopes, rowCount, out, first, count);
        }
        if (first < count)
        {
            CombineSome<SLOPED, 2>(rows, gains, slopes, rowCount, out, first, count);
        }
    }
};

template <typename Arch>
const KernelSet*
GetVectorKernels(const char* name)
{
    using Set = VectorKernels<Arch>;
    using Samples = VectorSamples<Arch>;
    static const KernelSet set{
        {name,
         VectorViterbi<Arch>::Decode,
         Set::AddNoise,
         Set::DemapQam,
         Set::Combine,
         Set::Multiply,
         Set::Moments,
         Set::WindTurns,
         Set::SumPhasors,
         VectorEventBound<Arch>::Bound,
         VectorLdpc<Arch>::Decode},
        {name, Samples::Filter, Samples::Convolve, Samples::Compress, Samples::Turn},
        BandSteps<xsimd::batch<float, Arch>>::GetKernels(name)};
    return &set;
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_VECTOR_KERNELS_IMPL_H
