// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WORD_LANES_IMPL_H
#define CODED_OFDM_WORD_LANES_IMPL_H

#include "psk-phases-impl.h"
#include "word-code.h"

#include <algorithm>
#include <array>
#include <limits>
#include <xsimd/xsimd.hpp>

// The parts of a max-log decoder that takes one word in each lane of a vector. A word's score is
// its log likelihood, up to a constant.

namespace ns3::codedofdm
{

using Scores = xsimd::batch<float>;

constexpr float NO_SCORE = std::numeric_limits<float>::lowest();

struct ComplexLanes
{
    Scores re;
    Scores im;

    /** Times the conjugate of a point. */
    ComplexLanes Derotate(Complex point) const
    {
        return {re * point.real() + im * point.imag(), im * point.real() - re * point.imag()};
    }
};

/** The scores of a sum under the first half of the phases; the other half's are their negatives. */
template <uint32_t PHASE_BITS>
std::array<Scores, (1U << PHASE_BITS) / 2>
ScorePhases(const ComplexLanes& sum)
{
    if constexpr (PHASE_BITS == 1)
    {
        return {sum.re};
    }
    else if constexpr (PHASE_BITS == 2)
    {
        return {sum.re, sum.im};
    }
    else
    {
        static_assert(PHASE_BITS == 3);
        constexpr float ROOT_HALF = 0.70710678F;
        return {sum.re, (sum.re + sum.im) * ROOT_HALF, sum.im, (sum.im - sum.re) * ROOT_HALF};
    }
}

template <size_t HALF>
Scores
GetBestScore(const std::array<Scores, HALF>& scores)
{
    Scores best = xsimd::abs(scores[0]);
#pragma GCC unroll 4
    for (size_t p = 1; p < HALF; ++p)
    {
        best = xsimd::max(best, xsimd::abs(scores[p]));
    }
    return best;
}

/** Raises the best score of each phase to its score here plus `rest`. */
template <size_t HALF>
void
UpdateMaxima(const std::array<Scores, HALF>& scores, Scores rest, Scores* best)
{
#pragma GCC unroll 4
    for (size_t p = 0; p < HALF; ++p)
    {
        best[p] = xsimd::max(best[p], rest + scores[p]);
        best[p + HALF] = xsimd::max(best[p + HALF], rest - scores[p]);
    }
}

/**
 * The soft bits of an index, from the best score of each of its 2^bits values, which it
 * overwrites. \return the end of the soft bits
 */
inline Scores*
GetIndexLlrs(Scores* best, uint32_t bits, Scores* llrs)
{
    for (uint32_t bit = bits; bit-- > 0;)
    {
        const size_t half = size_t{1} << bit;
        Scores zero(NO_SCORE);
        Scores one(NO_SCORE);
        for (size_t i = 0; i < half; ++i)
        {
            zero = xsimd::max(zero, best[i]);
            one = xsimd::max(one, best[half + i]);
            best[i] = xsimd::max(best[i], best[half + i]);
        }
        llrs[bit] = one - zero;
    }
    return llrs + bits;
}

/** The same for the Gray code of a phase. */
template <uint32_t PHASE_BITS>
Scores*
GetPhaseLlrs(const Scores* best, Scores* llrs)
{
    std::array<Scores, 1U << PHASE_BITS> byCode{};
    for (uint32_t phase = 0; phase < byCode.size(); ++phase)
    {
        byCode[GetGrayCode(phase)] = best[phase];
    }
    return GetIndexLlrs(byCode.data(), PHASE_BITS, llrs);
}

/** WordCode::Decode(), by a `decode(const ComplexLanes* word, Scores* llrs)`. */
template <typename Decoder>
void
DecodeInLanes(const WordCode& code,
              const Complex* matched,
              size_t words,
              float* llrs,
              Decoder&& decode)
{
    const size_t length = code.length;
    const size_t bits = code.bits;
    std::vector<ComplexLanes> word(length);
    std::vector<Scores> soft(bits);
    std::array<float, Scores::size> re{};
    std::array<float, Scores::size> im{};
    for (size_t first = 0; first < words; first += Scores::size)
    {
        const size_t lanes = std::min(size_t{Scores::size}, words - first);
        for (size_t i = 0; i < length; ++i)
        {
#pragma GCC unroll 16
            for (size_t lane = 0; lane < Scores::size; ++lane)
            {
                const Complex value = matched[(first + std::min(lane, lanes - 1)) * length + i];
                re[lane] = value.real();
                im[lane] = value.imag();
            }
            word[i] = {Scores::load_unaligned(re.data()), Scores::load_unaligned(im.data())};
        }
        decode(word.data(), soft.data());
        for (size_t bit = 0; bit < bits; ++bit)
        {
            soft[bit].store_unaligned(re.data());
            for (size_t lane = 0; lane < lanes; ++lane)
            {
                llrs[(first + lane) * bits + bit] = re[lane];
            }
        }
    }
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_WORD_LANES_IMPL_H
