// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RATE_INTERVAL_H
#define CODED_OFDM_RATE_INTERVAL_H

#include <cstdint>

namespace ns3::codedofdm
{

/** A rate and its 95% interval. */
struct RateInterval
{
    double rate;
    double low;
    double high;
};

/** Clopper and Pearson's interval. The counts need not be whole. */
RateInterval GetBinomialInterval(double errors, double trials);

/** The mean of one share a frame, from 0 to 1, with the frame as the independent unit. */
class FrameMean
{
  public:
    void Add(double share);

    uint64_t GetFrames() const
    {
        return m_frames;
    }

    double GetSum() const
    {
        return m_sum;
    }

    /**
     * Korn and Graubard's interval: the binomial one, for as many independent trials as would
     * give the variance seen between frames.
     * \param trialsPerFrame the most that one frame can be worth
     */
    RateInterval GetInterval(double trialsPerFrame) const;

  private:
    uint64_t m_frames{0};
    double m_sum{0};
    double m_squares{0};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RATE_INTERVAL_H
