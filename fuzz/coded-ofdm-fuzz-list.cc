// SPDX-License-Identifier: GPL-2.0-only

// Any bytes give an Error or a LIST within its limits, and a journal gives back only what is
// intact.

#include "../helper/program/sweep-journal-impl.h"

#include <algorithm>
#include <cstdlib>

using namespace ns3::codedofdm;

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    for (const auto& [job, result] : UnpackResults(bytes))
    {
        if (bytes.find(Trim(PackResult(job, result))) == std::string_view::npos)
        {
            std::abort();
        }
    }
    try
    {
        const auto values = ParseList(bytes, -300, 300);
        const auto isInRange = [](double value) { return value >= -300 && value <= 300; };
        if (values.empty() || values.size() > MAX_LIST_LENGTH ||
            !std::all_of(values.begin(), values.end(), isInRange))
        {
            std::abort();
        }
    }
    catch (const Error&)
    {
        return 0;
    }
    return 0;
}
