// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TAP_GRID_IMPL_H
#define CODED_OFDM_TAP_GRID_IMPL_H

#include "ns3/coded-ofdm-types.h"

#include <array>
#include <vector>

// A link's delays are fixed when it is made. These turn any channel into taps at even delays.
namespace ns3::codedofdm
{

constexpr size_t PATH_TAPS_A_SAMPLE = 3;
constexpr size_t RESPONSE_TAPS_A_SAMPLE = 2;

/**
 * A path as its six nearest taps, by Lagrange's interpolation in delay. At PATH_TAPS_A_SAMPLE its
 * response errs by less than -45 dB over the band. No tap lies before zero.
 */
struct TapShares
{
    /** \param delayTaps in units of the taps' spacing */
    explicit TapShares(double delayTaps);

    void AddTo(Complex gain, Complex* taps) const
    {
        for (size_t i = 0; i < count; ++i)
        {
            taps[first + i] += weights[i] * gain;
        }
    }

    size_t first;
    size_t count; ///< 1 for a path that lies on a tap
    std::array<float, 6> weights{1};
};

/**
 * The response of minimum phase that has these magnitudes.
 * \param logGains natural logarithms over one period of frequency, in an FFT's order
 * \param lags the magnitudes are smoothed to what echoes of this many samples can do
 */
std::vector<Complex> GetMinimumPhase(const std::vector<float>& logGains, size_t lags = SIZE_MAX);

/** One record's responses, antenna pair after antenna pair. */
using Responses = std::vector<Complex>;

struct FittedTaps
{
    /** For each record, antenna pair after antenna pair. Each record has its own length. */
    std::vector<std::vector<Complex>> records;
    double leftShare; ///< of a record's power that its taps do not explain, on average
};

/**
 * Finds each record's first and last echo, and the taps between by regularised least squares, at
 * RESPONSE_TAPS_A_SAMPLE. That drops a card's own timing offset, and the noise at other delays.
 * \param frequencies ascending, over the sample rate; at least two
 */
FittedTaps FitTaps(const std::vector<double>& frequencies,
                   double sampleRateHz,
                   const std::vector<Responses>& records,
                   bool hasPhase);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TAP_GRID_IMPL_H
