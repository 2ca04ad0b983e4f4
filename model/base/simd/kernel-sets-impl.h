// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_KERNEL_SETS_IMPL_H
#define CODED_OFDM_KERNEL_SETS_IMPL_H

#include "ns3/simd-kernels.h"

namespace ns3::codedofdm
{

const Kernels& GetPlainKernels();
bool DecodePlainLdpc(const LdpcGraph& graph, const float* llrs, unsigned iterations, uint8_t* bits);

// Null when the build has no such instruction set.
const Kernels* GetBaselineKernels();
const Kernels* GetAvx2Kernels();
const Kernels* GetAvx512Kernels();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_KERNEL_SETS_IMPL_H
