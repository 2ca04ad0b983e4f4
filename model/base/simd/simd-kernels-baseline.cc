// SPDX-License-Identifier: GPL-2.0-only

#include "vector-kernels-impl.h"

namespace ns3::codedofdm
{

const KernelSet*
GetBaselineKernels()
{
#if XSIMD_WITH_SSE2
    return GetVectorKernels<xsimd::sse2>("sse2");
#elif XSIMD_WITH_NEON64
    return GetVectorKernels<xsimd::neon64>("neon");
#else
    return nullptr;
#endif
}

} // namespace ns3::codedofdm
