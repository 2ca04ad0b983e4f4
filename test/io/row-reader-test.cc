// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/io/row-reader-impl.h"
#include "../coded-ofdm-test.h"

namespace ns3::codedofdm::test
{
namespace
{

CODED_OFDM_TEST("files", "rows are read one at a time, up to the limit that the caller sets")
{
    std::string text = "n,half\n";
    for (size_t n = 0; n < MAX_FILE_LINES + 10; ++n)
    {
        text += std::to_string(n) + ",0.5\n";
    }
    const InputFile file({"table", ""}, "long.csv", {});
    std::istringstream bytes(text);
    const auto isHeader = [](const Cells& names) { return names.front() == "n"; };
    RowReader rows(file, bytes, {isHeader, {}, {}, 2 * MAX_FILE_LINES});
    CHECK(rows.Next() && bytes.tellg() == 13, "it has read to byte ", bytes.tellg());
    double sum = 0;
    while (rows.Next())
    {
        sum += rows.GetNumber(0) + rows.GetNumber(1);
    }
    CHECK(sum == 100009 * (100010 / 2.0 + 0.5), sum);
}

} // namespace

} // namespace ns3::codedofdm::test
