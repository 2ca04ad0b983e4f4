// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_MODEM_LOSS_IMPL_H
#define CODED_OFDM_MODEM_LOSS_IMPL_H

#include "ideal-link-impl.h"

#include <tuple>

namespace ns3::codedofdm
{

/** What counts as a loss. */
enum class Failure
{
    ANY,
    MISSED,   ///< the frame is not found, or a SIGNAL field is misread
    IF_FOUND, ///< an error in the data of a frame that was found
};

/** Frames of one link that the modem is taken to treat alike, once their IdealState is known. */
struct FrameClass
{
    Failure failure;
    size_t bytes;
    double staleShare{0};
    double dopplerHz{0};
    double cfo{0};
    double clockPpm{0};
    bool hasUsualOffset{false}; ///< each frame has its own, as between two typical oscillators

    auto Tie() const
    {
        return std::tie(failure, bytes, staleShare, dopplerHz, cfo, clockPpm, hasUsualOffset);
    }

    bool operator<(const FrameClass& other) const
    {
        return Tie() < other.Tie();
    }
};

/** The offset in subcarrier spacings of one ppm. */
double GetCfoPerPpm(const LinkSpec& spec);

/** How the modem's PER lies against the ideal radio's, on one class of frames. */
struct ModemLoss
{
    /** \param marginDb the IdealState's SNR over the AWGN waterfall */
    double GetPer(double marginDb) const;
    /** The share that is lost at this margin, though the curve has long fallen. */
    double GetFloor(double marginDb) const;

    double lossDb;     ///< the margin at which half of the frames are lost
    double widthDb;    ///< over which the PER's tail falls by a factor of e
    double floor;      ///< the share that is still lost just above the waterfall
    double farFloor;   ///< and without any noise
    double doubtDb;    ///< by which the curve may lie too high or too low
    double floorDoubt; ///< likewise
    /** By which the IdealState lay below the SNR over the band: mean and deviation at the
     * waterfall, and the most in any frame. */
    double gapDb;
    double gapDeviationDb;
    double mostGapDb;
    double ceilingDb; ///< the usual IdealState without noise
    double frameS;    ///< the longest age that was tried
    double misfit;    ///< twice the log likelihood by which this curve beats the ideal radio's own
};

/**
 * Sends seeded frames of the class through the modem, each on a new draw of the link's channel, or
 * takes the result of that from the cache.
 * \param effort multiplies the 160 frames that are sent
 */
ModemLoss MeasureModemLoss(const LinkSpec& spec,
                           IdealLink& ideal,
                           const FrameClass& frames,
                           size_t effort);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_MODEM_LOSS_IMPL_H
