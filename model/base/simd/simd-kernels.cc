// SPDX-License-Identifier: GPL-2.0-only

#include "simd-kernels.h"

#include "kernel-sets-impl.h"

#include "ns3/coded-ofdm-error.h"

#include <cstdlib>

namespace ns3::codedofdm
{

const std::vector<Kernels>&
GetAvailableKernels()
{
    static const std::vector<Kernels> available = [] {
        std::vector<Kernels> sets{GetPlainKernels()};
        const auto add = [&sets](const Kernels* kernels) {
            if (kernels != nullptr)
            {
                sets.push_back(*kernels);
            }
        };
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
        return sets;
    }();
    return available;
}

const Kernels&
GetKernels()
{
    static const Kernels chosen = [] {
        const char* name = std::getenv("CODED_OFDM_KERNELS");
        return name == nullptr ? GetAvailableKernels().back()
                               : FindByName(GetAvailableKernels(), name, "CODED_OFDM_KERNELS");
    }();
    return chosen;
}

} // namespace ns3::codedofdm
