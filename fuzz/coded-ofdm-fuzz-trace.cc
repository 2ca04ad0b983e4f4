// SPDX-License-Identifier: GPL-2.0-only

// Any bytes, as a trace's CSV or as either form of Q-D, give an Error or finite taps.

#include "../model/channel/trace/channel-trace-impl.h"

#include <cstdlib>

using namespace ns3::codedofdm;

namespace
{

TraceFile
Parse(const InputFile& file, const std::string& text, int format)
{
    std::istringstream stream(text);
    TraceFile trace = format == 0 ? ParseTraceCsv(file, stream) : TraceFile();
    const QdSettings settings{60e9, 5e-3, 100};
    if (format == 1)
    {
        ParseQdText(file, text, settings, {0, 1}, trace);
    }
    if (format == 2)
    {
        ParseQdJson(file, text, settings, trace);
    }
    return trace;
}

} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const InputFile file = OpenTrace("trace,repeat=yes");
    for (int format = 0; format < 3; ++format)
    {
        try
        {
            TraceFile trace = Parse(file, {reinterpret_cast<const char*>(data), size}, format);
            const DelayProfile profile = ChannelTrace::MakeProfile("trace", {file, trace, 20e6});
            const ChannelTrace& source = *ChannelTrace::Of(profile);
            std::vector<Complex> taps(profile.GetPaths().size());
            source.GetTaps(source.Find({0, 1}, {1, 1}, 1).value(), {0, 0}, taps.data());
            for (const Complex tap : taps)
            {
                if (!std::isfinite(Power(tap)))
                {
                    std::abort();
                }
            }
        }
        catch (const Error&)
        {
            continue;
        }
    }
    return 0;
}
