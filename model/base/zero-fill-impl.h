// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ZERO_FILL_IMPL_H
#define CODED_OFDM_ZERO_FILL_IMPL_H

#include "ns3/coded-ofdm-types.h"

#include <cstring>
#include <vector>

namespace ns3::codedofdm
{

/** std::fill and std::vector::assign write complex values one at a time. */
inline void
FillZeros(Complex* values, size_t count)
{
    if (count > 0)
    {
        std::memset(static_cast<void*>(values), 0, count * sizeof(Complex));
    }
}

inline void
AssignZeros(std::vector<Complex>& values, size_t count)
{
    values.resize(count);
    FillZeros(values.data(), count);
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ZERO_FILL_IMPL_H
