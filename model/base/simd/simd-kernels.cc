// SPDX-License-Identifier: GPL-2.0-only

#include "simd-kernels.h"

#include "../value-checks-impl.h"
#include "band-steps-impl.h"
#include "kernel-sets-impl.h"

#include "ns3/coded-ofdm-error.h"

#include <algorithm>
#include <cstdlib>

namespace ns3::codedofdm
{
namespace
{

template <typename Part>
std::vector<Part>
ListAvailable(Part KernelSet::*part)
{
    std::vector<Part> parts;
    const auto add = [&](const KernelSet* set) {
        if (set != nullptr)
        {
            parts.push_back(set->*part);
        }
    };
    const KernelSet plain{GetPlainKernels(),
                          GetPlainSampleKernels(),
                          BandSteps<float>::GetKernels("plain")};
    add(&plain);
    add(GetBaselineKernels());
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    {
        add(GetAvx2Kernels());
    }
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq"))
    {
        add(GetAvx512Kernels());
    }
#endif
    return parts;
}

template <typename Part>
Part
Choose(const std::vector<Part>& available)
{
    const char* name = std::getenv("CODED_OFDM_KERNELS");
    const auto chosen = std::find_if(available.rbegin(), available.rend(), [name](const auto& set) {
        return name == nullptr || set.name == std::string(name);
    });
    Require(chosen != available.rend(),
            "CODED_OFDM_KERNELS=",
            name == nullptr ? "" : name,
            ": unknown name; allowed: ",
            Join(ListNames(available)));
    return *chosen;
}

} // namespace

const std::vector<Kernels>&
GetAvailableKernels()
{
    static const auto available = ListAvailable(&KernelSet::kernels);
    return available;
}

const std::vector<SampleKernels>&
GetAvailableSampleKernels()
{
    static const auto available = ListAvailable(&KernelSet::samples);
    return available;
}

const std::vector<BandKernels>&
GetAvailableBandKernels()
{
    static const auto available = ListAvailable(&KernelSet::bands);
    return available;
}

const BandKernels&
GetBandKernels()
{
    static const BandKernels chosen = Choose(GetAvailableBandKernels());
    return chosen;
}

const Kernels&
GetKernels()
{
    static const Kernels chosen = Choose(GetAvailableKernels());
    return chosen;
}

const SampleKernels&
GetSampleKernels()
{
    static const SampleKernels chosen = Choose(GetAvailableSampleKernels());
    return chosen;
}

} // namespace ns3::codedofdm
