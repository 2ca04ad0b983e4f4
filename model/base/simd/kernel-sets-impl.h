// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_KERNEL_SETS_IMPL_H
#define CODED_OFDM_KERNEL_SETS_IMPL_H

#include "band-kernels-impl.h"
#include "sample-kernels-impl.h"

#include "ns3/simd-kernels.h"

namespace ns3::codedofdm
{

/** All that one instruction set has. */
struct KernelSet
{
    Kernels kernels;
    SampleKernels samples;
    BandKernels bands;
};

const Kernels& GetPlainKernels();
const SampleKernels& GetPlainSampleKernels();
bool DecodePlainLdpc(const LdpcGraph& graph, const float* llrs, unsigned iterations, uint8_t* bits);

// Null when the build has no such instruction set.
const KernelSet* GetBaselineKernels();
const KernelSet* GetAvx2Kernels();
const KernelSet* GetAvx512Kernels();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_KERNEL_SETS_IMPL_H
