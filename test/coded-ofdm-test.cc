// SPDX-License-Identifier: GPL-2.0-only

#include "coded-ofdm-test.h"

#include <filesystem>
#include <iostream>
#include <map>

namespace ns3::codedofdm::test
{
namespace
{

class Suite : public TestSuite
{
  public:
    explicit Suite(const std::string& name)
        : TestSuite("coded-ofdm-" + name)
    {
    }

    using TestSuite::AddTestCase;
};

/** Of the case that is running. ns-3 runs one at a time. */
size_t g_assertions = 0;
std::string g_skipReason;

} // namespace

void
Case::Check(bool holds,
            const std::string& what,
            const std::string& note,
            const char* file,
            int line)
{
    ++g_assertions;
    if (!holds)
    {
        ReportTestFailure(what, "false", "true", note, file, line);
    }
}

void
Case::CheckNear(double actual,
                double expected,
                double tolerance,
                const std::string& what,
                const std::string& note,
                const char* file,
                int line)
{
    ++g_assertions;
    if (!(std::abs(actual - expected) <= tolerance))
    {
        ReportTestFailure(what,
                          Concat(actual),
                          Concat(expected, " +- ", tolerance),
                          note,
                          file,
                          line);
    }
}

void
Case::CheckRefuses(const std::function<void()>& action,
                   const std::string& words,
                   const char* file,
                   int line)
{
    ++g_assertions;
    std::string message = "no error";
    try
    {
        action();
    }
    catch (const Error& error)
    {
        message = error.what();
        if (message.find(words) != std::string::npos)
        {
            return;
        }
    }
    ReportTestFailure("the request is refused", message, words, "", file, line);
}

void
Case::DoRun()
{
    g_assertions = 0;
    g_skipReason.clear();
    try
    {
        Body();
    }
    catch (const std::exception& error)
    {
        Check(false, "no exception escapes", error.what(), __FILE__, __LINE__);
    }
    if (g_skipReason.empty())
    {
        Check(g_assertions > 0, "the case asserts something", "", __FILE__, __LINE__);
    }
    else if (!IsStatusFailure())
    {
        // ns-3's runner knows no skip, and will print PASS: tools/run-tests counts this line.
        std::cout << "SKIP " << GetName() << ": " << g_skipReason << std::endl;
    }
}

bool
AddCase(const std::string& suite, Case* testCase)
{
    static std::map<std::string, Suite> suites;
    suites.try_emplace(suite, suite).first->second.AddTestCase(testCase);
    return true;
}

std::optional<std::string>
FindSharedFile(const std::string& relativePath)
{
    const auto path = std::filesystem::path(CODED_OFDM_SOURCE_DIR) / ".." / "shared" / relativePath;
    if (std::filesystem::exists(path))
    {
        return path.string();
    }
    g_skipReason = "../shared/" + relativePath + " is absent";
    return std::nullopt;
}

} // namespace ns3::codedofdm::test
