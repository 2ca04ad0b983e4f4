// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_VECTOR_MATH_IMPL_H
#define CODED_OFDM_VECTOR_MATH_IMPL_H

#include "vector-lanes-impl.h"

#include "ns3/coded-ofdm-types.h"

namespace ns3::codedofdm
{

/**
 * Functions for arguments that are known to be ordinary, each within 1e-6. xsimd's own spend most
 * of their time on range reduction and special values.
 */
template <typename Arch>
struct VectorMath
{
    using Floats = xsimd::batch<float, Arch>;
    using Ints = xsimd::batch<int32_t, Arch>;

    static Floats GetTurnSigns()
    {
        return MakeBatch<Floats>([](size_t lane) { return lane % 2 == 0 ? -1 : 1; });
    }

    /** byReal + j byImaginary, for vectors of complex values. */
    static Floats JoinParts(Floats byReal, Floats byImaginary)
    {
        return xsimd::fma(SwapLanes<1>(byImaginary), GetTurnSigns(), byReal);
    }

    /** The sine and cosine of |turns| <= 1/2. */
    static std::pair<Floats, Floats> SinCosTurns(Floats turns)
    {
        const auto sine = [](Floats quarterOrLess) {
            const Floats x = quarterOrLess * static_cast<float>(2 * PI);
            const Floats square = x * x;
            Floats sum(-1.0F / 39916800);
            sum = xsimd::fma(sum, square, Floats(1.0F / 362880));
            sum = xsimd::fma(sum, square, Floats(-1.0F / 5040));
            sum = xsimd::fma(sum, square, Floats(1.0F / 120));
            sum = xsimd::fma(sum, square, Floats(-1.0F / 6));
            return xsimd::fma(sum * square, x, x);
        };
        const Floats folded = xsimd::max(xsimd::min(turns, 0.5F - turns), -0.5F - turns);
        return {sine(folded), sine(0.25F - xsimd::abs(turns))};
    }

    /** Of a positive, normal number. */
    static Floats Log2(Floats x)
    {
        // The mantissa is taken between the roots of 1/2 and of 2, for the series of atanh.
        constexpr int32_t ROOT_OF_HALF = 0x3f3504f3;
        const Ints bits = CastLanes<Ints>(x) - ROOT_OF_HALF;
        const auto mantissa = CastLanes<Floats>((bits & Ints(0x7fffff)) + ROOT_OF_HALF);
        const Floats ratio = (mantissa - 1.0F) / (mantissa + 1.0F);
        const Floats square = ratio * ratio;
        Floats sum(2 / LN_2 / 7);
        sum = xsimd::fma(sum, square, Floats(2 / LN_2 / 5));
        sum = xsimd::fma(sum, square, Floats(2 / LN_2 / 3));
        sum = xsimd::fma(sum, square, Floats(2 / LN_2));
        return xsimd::fma(sum, ratio, xsimd::to_float(bits >> MANTISSA_BITS));
    }

    /** Of |x| < 125. */
    static Floats Exp2(Floats x)
    {
        const Floats rounded = x + ROUNDER;
        const Floats rest = (x - (rounded - ROUNDER)) * LN_2;
        Floats sum(1.0F / 720);
        sum = xsimd::fma(sum, rest, Floats(1.0F / 120));
        sum = xsimd::fma(sum, rest, Floats(1.0F / 24));
        sum = xsimd::fma(sum, rest, Floats(1.0F / 6));
        sum = xsimd::fma(sum, rest, Floats(0.5F));
        sum = xsimd::fma(sum, rest, Floats(1));
        sum = xsimd::fma(sum, rest, Floats(1));
        return CastLanes<Floats>(CastLanes<Ints>(sum) +
                                 (CastLanes<Ints>(rounded) << MANTISSA_BITS));
    }

    static constexpr float LN_2 = 0.69314718F;
    static constexpr int MANTISSA_BITS = 23;
    /** Adding this rounds to a whole number, which the sum's low bits then hold. */
    static constexpr float ROUNDER = 0x1.8p23F;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_VECTOR_MATH_IMPL_H
