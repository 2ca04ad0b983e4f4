// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SAMPLE_WINDOW_H
#define CODED_OFDM_SAMPLE_WINDOW_H

#include "ns3/symbol-format.h"

#include <functional>

namespace ns3::codedofdm
{

/** Samples that a receiver holds. Before and after them it hears silence. */
struct SampleSpan
{
    const Complex* samples;
    size_t count;       ///< of each antenna's
    size_t antennas{1}; ///< whose samples follow one another

    /** Copies each antenna's `length` samples from `first` on, which may lie outside. */
    void Copy(ptrdiff_t first, size_t length, std::vector<Complex>& out) const;

    /** The same, with an offset taken out whose phase is zero at the copy's sample `origin`. */
    void Copy(ptrdiff_t first,
              size_t length,
              double turnsPerSample,
              double origin,
              std::vector<Complex>& out) const;
};

/** The sum of a conj(b). */
std::complex<double> Correlate(const Complex* a, const Complex* b, size_t count);

/** The sum of |x|^2. */
double GetEnergy(const Complex* values, size_t count);

/** The mean delay of delays with their powers. */
double GetCentroid(const std::vector<std::pair<double, double>>& profile);

/**
 * The ISI and ICI on a subcarrier, over the path's own power, from a path that arrives this long
 * after the start of the prefix that the receiver assumes.
 */
double GetIsiShare(double delaySamples, const SymbolFormat& format);

/**
 * The delay at which to start a symbol's prefix, and so its FFT window, for the least ISI. For
 * pairs of subcarriers without a prefix that is the profile's centroid. \param profile delays in
 * samples, with their powers
 */
int ChooseWindowDelay(const std::vector<std::pair<double, double>>& profile,
                      const SymbolFormat& format);

/** The same for a caller that has a quicker way to the ISI at each delay of the window. */
int ChooseWindowDelay(double centroid,
                      const SymbolFormat& format,
                      const std::function<double(int)>& getIsi);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SAMPLE_WINDOW_H
