// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TRELLIS_PLACES_IMPL_H
#define CODED_OFDM_TRELLIS_PLACES_IMPL_H

#include <cstddef>

namespace ns3::codedofdm
{

/**
 * The trellis of the K = 7 (133, 171) code, as the vector kernels lay it out. Bit t mod 6 of a
 * state's place holds input t, so a step joins the places that differ in that bit, in place.
 */
struct TrellisPlaces
{
    static constexpr size_t STATES = 64;
    static constexpr size_t MEMORY = 6;

    /** The parity of the inputs that lie these delays before a step of this phase. */
    static constexpr bool GetParity(size_t place,
                                    size_t phase,
                                    size_t first,
                                    size_t second,
                                    size_t third)
    {
        const size_t twice = (place << MEMORY) | place;
        const size_t now = phase + MEMORY;
        return (((twice >> (now - first)) ^ (twice >> (now - second)) ^ (twice >> (now - third))) &
                1) != 0;
    }

    // The outputs on the branch that keeps its place, where the taps at delays 0 and 6 cancel.
    static constexpr bool GetOutputA(size_t place, size_t phase)
    {
        return GetParity(place, phase, 2, 3, 5);
    }

    static constexpr bool GetOutputB(size_t place, size_t phase)
    {
        return GetParity(place, phase, 1, 2, 3);
    }
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TRELLIS_PLACES_IMPL_H
