// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/file-access.h"
#include "ns3/plain-text.h"
#include "ns3/table-store.h"

#include <cstdlib>
#include <filesystem>

namespace ns3::codedofdm::test
{
namespace
{

std::string
GetLine(const std::string& text, const std::string& start)
{
    const size_t first = text.find(start);
    return text.substr(first, text.find('\n', first) - first);
}

CODED_OFDM_TEST("error-table", "a sound table is not used if other code measured it, on any link")
{
    const std::string folder = CreateTempDirFilename("tables");
    std::filesystem::create_directories(folder);
    setenv("CODED_OFDM_TABLES", folder.c_str(), 1);
    const auto measure = [](const LinkSpec& spec) {
        return MeasureStoredTable(spec, {1458, 1, 2}, "");
    };
    const auto isUsed = [&folder](const LinkSpec& spec, std::string text) {
        text.erase(text.rfind("# digest: "));
        const std::string path = folder + "/" + GetStoredName(spec);
        WriteFileAtomically(path, text + "# digest: " + GetDigest(text) + "\n");
        return FindStoredTable(spec) == path;
    };
    // Another code stands for another interleaver, and another estimator for a changed receiver.
    for (const auto& [link, change] :
         {std::pair{"--numerology=802.11ac --width=40 --fec=bcc-1/2 --cfo=0.01", " --fec=bcc-3/4"},
          {"--scheme=pcc --fec=bcc-1/2 --channel=tgn-b", " --estimator=ls"}})
    {
        const LinkSpec spec = MakeLink(link);
        const std::string own = measure(spec);
        const std::string other = measure(MakeLink(Concat(link, change)));
        CHECK(isUsed(spec, own), link);
        CHECK(
            !isUsed(spec, ReplaceAll(own, GetLine(own, "# probe: "), GetLine(other, "# probe: "))),
            link);
    }
    unsetenv("CODED_OFDM_TABLES");
}

} // namespace
} // namespace ns3::codedofdm::test
