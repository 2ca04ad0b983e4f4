// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TEST_H
#define CODED_OFDM_TEST_H

#include "ns3/coded-ofdm-error.h"
#include "ns3/test.h"

#include <cmath>
#include <functional>
#include <optional>
#include <string>

namespace ns3::codedofdm::test
{

/** An ns-3 test case that reports an escaping exception as a failure. */
class Case : public TestCase
{
  public:
    explicit Case(const std::string& behaviour)
        : TestCase(behaviour)
    {
    }

  protected:
    virtual void Body() = 0;

    void Check(bool holds,
               const std::string& what,
               const std::string& note,
               const char* file,
               int line);
    void CheckNear(double actual,
                   double expected,
                   double tolerance,
                   const std::string& what,
                   const std::string& note,
                   const char* file,
                   int line);
    void CheckRefuses(const std::function<void()>& action,
                      const std::string& words,
                      const char* file,
                      int line);

  private:
    void DoRun() final;
};

/** Adds a case to the ns-3 TestSuite "coded-ofdm-<suite>", which takes it over. */
bool AddCase(const std::string& suite, Case* testCase);

/** The path of a file in the reference folder beside the checkout; unset, with a note, when it is
 * absent. */
std::optional<std::string> FindSharedFile(const std::string& relativePath);

} // namespace ns3::codedofdm::test

#define CODED_OFDM_TEST_CLASS(suite, behaviour, Name)                                              \
    struct Name : ::ns3::codedofdm::test::Case                                                     \
    {                                                                                              \
        using Case::Case;                                                                          \
        void Body() override;                                                                      \
        static const bool added;                                                                   \
    };                                                                                             \
    const bool Name::added = ::ns3::codedofdm::test::AddCase(suite, new Name(behaviour));          \
    void Name::Body()
#define CODED_OFDM_TEST_AT(suite, behaviour, number)                                               \
    CODED_OFDM_TEST_CLASS(suite, behaviour, Case##number)
#define CODED_OFDM_TEST_EXPAND(suite, behaviour, number)                                           \
    CODED_OFDM_TEST_AT(suite, behaviour, number)

/** Starts a test's body. Use it in an unnamed namespace. ns-3 allows none of "/\|? in the
 * behaviour. */
#define CODED_OFDM_TEST(suite, behaviour) CODED_OFDM_TEST_EXPAND(suite, behaviour, __COUNTER__)

// Unlike NS_TEST_EXPECT_MSG_EQ_TOL, these fail on NaN. The last arguments make the failure's note.
#define CHECK(condition, ...)                                                                      \
    Check(condition, #condition, ::ns3::codedofdm::Concat(__VA_ARGS__), __FILE__, __LINE__)
#define CHECK_NEAR(actual, expected, tolerance, ...)                                               \
    CheckNear(actual,                                                                              \
              expected,                                                                            \
              tolerance,                                                                           \
              #actual,                                                                             \
              ::ns3::codedofdm::Concat(__VA_ARGS__),                                               \
              __FILE__,                                                                            \
              __LINE__)
/** The statement must throw an Error whose message holds these words. */
#define CHECK_REFUSES(words, ...) CheckRefuses([&] { __VA_ARGS__; }, words, __FILE__, __LINE__)

#endif // CODED_OFDM_TEST_H
