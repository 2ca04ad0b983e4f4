// SPDX-License-Identifier: GPL-2.0-only

// Built with -mavx2 -mfma on x86-64.

#include "vector-kernels-impl.h"

namespace ns3::codedofdm
{

const KernelSet*
GetAvx2Kernels()
{
#if XSIMD_WITH_FMA3_AVX2
    return GetVectorKernels<xsimd::fma3<xsimd::avx2>>("avx2");
#else
    return nullptr;
#endif
}

} // namespace ns3::codedofdm
