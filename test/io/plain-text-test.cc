// SPDX-License-Identifier: GPL-2.0-only

#include "../../helper/program/sweep-journal-impl.h"
#include "../coded-ofdm-test.h"

#include "ns3/program-plot.h"

namespace ns3::codedofdm::test
{
namespace
{

CODED_OFDM_TEST("files", "a LIST has three forms and a limit")
{
    using Values = std::vector<double>;
    CHECK(ParseList("3", -9, 99) == Values{3}, "");
    CHECK(ParseList("0,5,1e1", -9, 99) == Values({0, 5, 10}), "");
    CHECK(ParseList("-0.3:0.1:0.1", -9, 99) == Values({-0.3, -0.2, -0.1, 0, 0.1}), "");
    CHECK(ParseList("9:-4:0,20", -9, 99) == Values({9, 5, 1, 20}), "");
    for (const char* text : {"", "a", "1,,2", "1:2", "0:0:1", "5:1:0", "nan", "0:1e-300:1"})
    {
        CHECK_REFUSES("a LIST", ParseList(text, -9, 99));
    }
    CHECK_REFUSES("allowed: -9 to 99", ParseList("100", -9, 99));
}

CODED_OFDM_TEST("files", "a user's text stays text in CSV, commands and plots")
{
    CHECK(QuoteForCsv("a,\"b\"\nc") == "\"a,\"\"b\"\"\nc\"", "");
    CHECK(QuoteForShell("it's `x`") == "'it'\\''s `x`'", "");
    CHECK(QuoteForShell("a\nb") == "$'a\\nb'", "");
    CHECK(MakePrintable("\x1b[0m\xff\u00b5") == "\\x1b[0m\\xff\u00b5", "");
    const std::string text = "\"; print 1; \"`date`@x\nprint 2";
    const std::string script =
        GetGnuplotCommands(LinePlot{text, {text}, {text}, {{text, {{0, 1}}}}});
    CHECK(script.find_first_of("`@") == std::string::npos &&
              script.find("\nprint") == std::string::npos &&
              script.find(" \"\";") == std::string::npos,
          script);
}

CODED_OFDM_TEST("files", "a torn or damaged journal gives back only whole results")
{
    const auto recover = [](const std::string& journal) {
        std::string found;
        for (const auto& [name, outcome] : UnpackResults(journal))
        {
            found += name + "=" + outcome.bytes;
        }
        return found;
    };
    const std::string result("a\0b", 3);
    const std::string first = PackResult("x 0", {0, "first\n"});
    const std::string bytes = first + PackResult("x 7", {0, result});
    const std::string second = "x 7=" + result;
    CHECK(recover(bytes) == "x 0=first\n" + second, "");
    // Each line has a line break at both ends.
    for (size_t at = 1; at + 1 < first.size(); ++at)
    {

        std::string damaged = bytes;
        damaged[at] ^= 1;
        CHECK(recover(damaged) == second, "damaged at byte ", at);
        CHECK(recover(first.substr(0, at) + bytes.substr(first.size())) == second,
              "torn at byte ",
              at);
    }
}

} // namespace
} // namespace ns3::codedofdm::test
