// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SAMPLE_KERNELS_IMPL_H
#define CODED_OFDM_SAMPLE_KERNELS_IMPL_H

#include "ns3/coded-ofdm-types.h"

#include <vector>

namespace ns3::codedofdm
{

/** SampleKernels::filter takes this many taps. */
constexpr size_t FILTER_TAPS = 32;

/** SampleKernels::convolve is quickest on a multiple of this many samples. */
constexpr size_t CONVOLVED_SAMPLES = 64;

/** Taps that read consecutive samples. */
struct TapRun
{
    const Complex* samples;
    size_t taps;
};

/** The inner loops of the radio's stages. Like Kernels, once plain and once for each set. */
struct SampleKernels
{
    const char* name;

    /** out[n] = sum over i < FILTER_TAPS of taps[i] in[n + i]. The buffers must not overlap. */
    void (*filter)(const Complex* in, const float* taps, Complex* out, size_t count);

    /**
     * out[n] = the sum, over the runs and their taps i, of the tap times run.samples[first + n +
     * i]. \param taps those of one run after another
     */
    void (*convolve)(const TapRun* runs,
                     size_t runCount,
                     const Complex* taps,
                     size_t first,
                     Complex* out,
                     size_t count);

    /** Multiplies x by scale (1 + (drive |x|^2)^smoothness)^(-1 / (2 smoothness)). */
    void (*compress)(Complex* samples, size_t count, float drive, float smoothness, float scale);

    /** Multiplies sample n by exp(j radians[n]). */
    void (*turn)(Complex* samples, const float* radians, size_t count);
};

/** Those of the instruction set that GetKernels() chose. */
const SampleKernels& GetSampleKernels();

/** In the order of GetAvailableKernels(). */
const std::vector<SampleKernels>& GetAvailableSampleKernels();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SAMPLE_KERNELS_IMPL_H
