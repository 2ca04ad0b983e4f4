// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_BATCH_FFT_H
#define CODED_OFDM_BATCH_FFT_H

#include "ns3/coded-ofdm-types.h"

namespace ns3::codedofdm
{

enum class FftDirection
{
    FORWARD, ///< exp(-j 2 pi k n / N)
    INVERSE,
};

/**
 * `count` unscaled transforms of `size` points that lie end to end, through FFTW. The buffers
 * must not overlap. Plans are made once, under a lock, so any thread may call this.
 */
void Fft(FftDirection direction, size_t size, size_t count, const Complex* in, Complex* out);

/** Likewise, of the first `count` columns of a matrix whose rows are `stride` apart. */
void FftOfColumns(FftDirection direction,
                  size_t size,
                  size_t count,
                  size_t stride,
                  const Complex* in,
                  Complex* out);

/** Where subcarrier `tone`, -size/2 ... size/2 - 1, lies in a transform. */
inline size_t
GetBin(int tone, size_t size)
{
    return tone < 0 ? size - static_cast<size_t>(-tone) : static_cast<size_t>(tone);
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_BATCH_FFT_H
