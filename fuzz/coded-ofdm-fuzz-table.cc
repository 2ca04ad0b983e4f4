// SPDX-License-Identifier: GPL-2.0-only

// Any bytes give an Error, or tables that are probabilities, never rise, and survive our own CSV.

#include "../model/link/table-io/table-formats-impl.h"

#include "ns3/table-export.h"

#include <cstdlib>

using namespace ns3::codedofdm;

namespace
{

void
CheckTable(const TableFile::Mode& mode)
{
    const ErrorTable table(mode.curves);
    for (const double frameBits : {1.0, 800.0, 1e6})
    {
        double previous = 1;
        for (int step = -40; step <= 80; ++step)
        {
            const double per = table.GetPer(step * std::abs(step) / 16.0, frameBits);
            if (!(per >= 0 && per <= previous * (1 + 1e-6)))
            {
                std::abort();
            }
            previous = per;
        }
    }
}

std::vector<TableFile::Mode>
TryToRead(const char* source, std::string_view bytes)
{
    try
    {
        return TableFile(source, bytes).GetModes();
    }
    catch (const Error&)
    {
        return {};
    }
}

} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    for (const char* source : {"curve", "curve,columns=snr:per,noise=-90"})
    {
        for (const TableFile::Mode& mode :
             TryToRead(source, {reinterpret_cast<const char*>(data), size}))
        {
            CheckTable(mode);
            for (const TableFile::Mode& again : TryToRead("again", FormatCurves(mode.curves)))
            {
                CheckTable(again);
            }
        }
    }
    return 0;
}
