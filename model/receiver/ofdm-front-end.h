// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_OFDM_FRONT_END_H
#define CODED_OFDM_OFDM_FRONT_END_H

#include "ns3/ofdm-scheme-base.h"

#include <memory>

namespace ns3::codedofdm
{

/** What a receiver's antennas heard. */
struct Capture
{
    std::vector<const Complex*> antennas;
    size_t count; ///< of each one's samples
};

/** What only the simulation knows of a frame. */
struct FrameTruth
{
    FrameChannel channel;
    size_t dataStart; ///< in the capture: where the first data symbol starts, on the first path
};

/** From samples to what a scheme detects from. One for each thread. */
class FrontEnd
{
  public:
    virtual ~FrontEnd() = default;

    /**
     * Unset when it finds no frame. The result is valid until the next call.
     * \param truth null for a front end that can be built
     */
    virtual std::optional<Reception> Receive(const Capture& capture,
                                             const FrameTruth* truth,
                                             Scheme& scheme,
                                             size_t symbols) = 0;
};

/** Is told the channel and the timing. \param correctsCfo by the scheme's blind estimate */
std::unique_ptr<FrontEnd> CreatePerfectFrontEnd(const SymbolFormat& format, bool correctsCfo);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_OFDM_FRONT_END_H
