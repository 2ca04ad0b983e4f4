// SPDX-License-Identifier: GPL-2.0-only

#include "kernel-sets-impl.h"

namespace ns3::codedofdm
{
namespace
{

void
Filter(const Complex* in, const float* taps, Complex* out, size_t count)
{
    for (size_t n = 0; n < count; ++n)
    {
        Complex sum = 0;
        for (size_t i = 0; i < FILTER_TAPS; ++i)
        {
            sum += taps[i] * in[n + i];
        }
        out[n] = sum;
    }
}

void
Convolve(const TapRun* runs,
         size_t runCount,
         const Complex* taps,
         size_t first,
         Complex* out,
         size_t count)
{
    for (size_t n = 0; n < count; ++n)
    {
        Complex sum = 0;
        const Complex* tap = taps;
        for (const TapRun* run = runs; run != runs + runCount; ++run)
        {
            for (size_t i = 0; i < run->taps; ++i)
            {
                sum += *tap++ * run->samples[first + n + i];
            }
        }
        out[n] = sum;
    }
}

void
Compress(Complex* samples, size_t count, float drive, float smoothness, float scale)
{
    for (size_t n = 0; n < count; ++n)
    {
        // Above saturation the power is taken out of the bracket, which would overflow.
        const double power = drive * Power(samples[n]);
        const double bracket = 1 + std::pow(power > 1 ? 1 / power : power, smoothness);
        samples[n] *= static_cast<float>(scale * std::pow(bracket, -0.5 / smoothness) /
                                         std::sqrt(power > 1 ? power : 1));
    }
}

void
Turn(Complex* samples, const float* radians, size_t count)
{
    for (size_t n = 0; n < count; ++n)
    {
        samples[n] *= std::polar(1.0F, radians[n]);
    }
}

} // namespace

const SampleKernels&
GetPlainSampleKernels()
{
    static const SampleKernels kernels{"plain", Filter, Convolve, Compress, Turn};
    return kernels;
}

} // namespace ns3::codedofdm
