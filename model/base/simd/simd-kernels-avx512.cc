// SPDX-License-Identifier: GPL-2.0-only

// Built with -mavx512f -mavx512cd -mavx512dq -mavx512bw -mfma on x86-64.

#include "vector-kernels-impl.h"

namespace ns3::codedofdm
{

const KernelSet*
GetAvx512Kernels()
{
#if XSIMD_WITH_AVX512BW
    return GetVectorKernels<xsimd::avx512bw>("avx512");
#else
    return nullptr;
#endif
}

} // namespace ns3::codedofdm
