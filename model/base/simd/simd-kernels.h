// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SIMD_KERNELS_H
#define CODED_OFDM_SIMD_KERNELS_H

#include "ns3/coded-ofdm-types.h"

#include <vector>

namespace ns3::codedofdm
{

/** The Viterbi kernels take this many trellis steps at a time. */
constexpr size_t VITERBI_BLOCK_STEPS = 24;
/** The number of sinusoids that make up one fading path. */
constexpr size_t PATH_SINUSOIDS = 16;
/** These two keep every product of Kernels::boundEvents a normal float, which is fast. */
constexpr float LEAST_BIT_LOSS = 1e-8F;
constexpr float EVENT_FLOOR = 1e-21F;

constexpr size_t
GetViterbiWorkSize(size_t steps)
{
    return (64 + 2 * VITERBI_BLOCK_STEPS) * DivideRoundingUp(steps, VITERBI_BLOCK_STEPS);
}

/** The parity checks of a quasi-cyclic LDPC code, as the list of its base matrix's blocks. */
struct LdpcGraph
{
    static constexpr size_t COLUMNS = 24;
    static constexpr size_t MAX_LAYERS = 12;
    static constexpr size_t MAX_BLOCKS = 88;
    static constexpr size_t MAX_BLOCK_SIZE = 81;

    size_t blockSize;
    size_t layers;                       ///< the rows of the base matrix
    uint8_t layerStarts[MAX_LAYERS + 1]; ///< each layer's first block, and the end of the last
    uint8_t columns[MAX_BLOCKS];
    uint8_t shifts[MAX_BLOCKS]; ///< a layer's check i holds bit (i + shift) mod blockSize
};

/**
 * The inner loops, once in plain C++ and once for each instruction set. No buffer needs alignment
 * or padding unless its kernel says so.
 */
struct Kernels
{
    const char* name;

    /**
     * Decodes the K = 7 (133, 171) code from state 0 to state 0.
     * \param llrs two for each step; log P(1) / P(0); the vector kernels clip them at +-256
     * \param work room for 64 * (steps / VITERBI_BLOCK_STEPS + 1) + 2 * (steps +
     * VITERBI_BLOCK_STEPS) values \param bits one for each step
     */
    void (*viterbi)(const float* llrs, size_t steps, int32_t* work, uint8_t* bits);

    /** Adds Gaussian noise of standard deviation sigma to `count` floats. The key fixes the noise.
     */
    void (*addNoise)(float* values, size_t count, float sigma, uint64_t key);

    /**
     * Max-log soft bits of Gray amplitude levels +-1, +-3, ... on each axis of `scale * points`.
     * Bit b of point i goes to llrs[b * stride + i], times weights[i]; the real axis comes first.
     */
    void (*demapQam)(const Complex* points,
                     const float* weights,
                     size_t count,
                     float scale,
                     unsigned bitsPerAxis,
                     float* llrs,
                     size_t stride);

    /**
     * out[n] = sum over p of (gains[p] + n slopes[p]) rows[p][n]: a filter when the rows are
     * delayed copies of a signal, and a row of a matrix product otherwise. slopes may be null.
     */
    void (*combine)(const Complex* const* rows,
                    const Complex* gains,
                    const Complex* slopes,
                    size_t rowCount,
                    Complex* out,
                    size_t count);

    /** out[n] = a[n] b[n]. out may be a or b. */
    void (*multiply)(const Complex* a, const Complex* b, Complex* out, size_t count);

    /** The sums of |x|^2 and of x^2. */
    void (*moments)(const Complex* values, size_t count, float* power, Complex* square);

    /**
     * Winds each path's PATH_SINUSOIDS sinusoids on to their phases: turns[i] is cycles[p]
     * shifts[p][i] + starts[i], less the nearest whole number. starts may be null, for zeros.
     */
    void (*windTurns)(const float* const* shifts,
                      const double* cycles,
                      const float* starts,
                      size_t paths,
                      float* turns);

    /** out[p] = sum of amplitudes[i] exp(j 2 pi turns[i]) over path p's PATH_SINUSOIDS entries,
     * |turns| <= 1/2. amplitudes may be null, for ones. */
    void (*sumPhasors)(const float* turns, const float* amplitudes, size_t paths, Complex* out);

    /**
     * The union bound on the K = 7 code's error events, through its trellis: the sum, over the
     * paths that leave the sent one and rejoin it, of the product of the Bhattacharyya parameters
     * of the bits in which they differ. The bound on each state is capped at one, so it cannot
     * diverge, and has a floor of EVENT_FLOOR.
     * \param losses two for each step, from LEAST_BIT_LOSS to 1
     * \param leadSteps that come first and count no events; like `steps`, a multiple of 6
     */
    float (*boundEvents)(const float* losses, size_t leadSteps, size_t steps);

    /**
     * Decodes one LDPC word, layer by layer, until every check holds. All kernels give the same
     * bits. \param llrs log P(1) / P(0) of each bit of the word, clipped at +-32 \return false when
     * the checks do not hold after that many iterations
     */
    bool (*decodeLdpc)(const LdpcGraph& graph,
                       const float* llrs,
                       unsigned iterations,
                       uint8_t* bits);
};

/** The fastest kernels that this processor runs, or those that CODED_OFDM_KERNELS names. */
const Kernels& GetKernels();

/** Every set that this processor runs, from the plain one to the fastest. */
const std::vector<Kernels>& GetAvailableKernels();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SIMD_KERNELS_H
