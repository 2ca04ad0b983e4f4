// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PROGRAM_FLAGS_H
#define CODED_OFDM_PROGRAM_FLAGS_H

#include "ns3/coded-ofdm-error.h"
#include "ns3/option-table.h"
#include "ns3/plain-text.h"

#include <functional>
#include <set>
#include <type_traits>

namespace ns3::codedofdm
{

constexpr size_t MAX_LIST_LENGTH = 10000;

/** A mistake on the command line. A program ends with status 2. */
class UsageError : public Error
{
  public:
    using Error::Error;
};

/** The values of a LIST: `3`, `0,5,10`, `first:step:last`, or such ranges between commas. */
std::vector<double> ParseList(std::string_view text, double min, double max);

/**
 * Flags of the form --name=value. Each is bound to a variable, whose value when it is added is the
 * default. A flag that is given twice keeps its last value.
 */
class Flags
{
  public:
    /** Reads a value, or throws an Error that gives the cause and what is allowed. */
    using Reader = std::function<void(const std::string& value)>;

    /** \param form of the value, and \param initial the default, both for --help */
    void AddCustom(const std::string& name,
                   const std::string& help,
                   const std::string& form,
                   const std::string& initial,
                   Reader reader);

    void Add(const std::string& name, const std::string& help, std::string& target);
    void Add(const std::string& name, const std::string& help, std::optional<std::string>& target);
    /** `--name` alone means true. */
    void Add(const std::string& name, const std::string& help, bool& target);

    /** A double or an integer from min to max, or a std::optional of one. */
    template <typename Target>
    void Add(const std::string& name,
             const std::string& help,
             Target& target,
             double min,
             double max)
    {
        const std::optional initial = target;
        using Number = typename decltype(initial)::value_type;
        constexpr bool WHOLE = std::is_integral_v<Number>;
        const auto read = [&target, min, max](const std::string& text) {
            const double value = ReadNumberInRange(text, min, max, WHOLE);
            // A double does not hold every 64-bit count.
            const auto count = WHOLE ? ParseCount(text) : std::nullopt;
            target = count ? static_cast<Number>(*count) : static_cast<Number>(value);
        };
        AddCustom(name, help, WHOLE ? "N" : "X", initial ? Concat(+*initial) : "", read);
    }

    /** A LIST of values from min to max. */
    void AddList(const std::string& name,
                 const std::string& help,
                 std::vector<double>& target,
                 double min,
                 double max);
    void AddChoice(const std::string& name,
                   const std::string& help,
                   std::string& target,
                   const std::vector<std::string>& choices);
    /** Distinct names between commas. With no choices, any name is taken. */
    void AddNames(const std::string& name,
                  const std::string& help,
                  std::vector<std::string>& target,
                  const std::vector<std::string>& choices = {});

    /** Takes one argument. Returns false when no flag has its name; throws a UsageError when the
     * value is bad. */
    bool Take(const std::string& argument);
    bool IsGiven(const std::string& name) const;
    /** Throws a UsageError if one of these is given. \param company the flags that it needs */
    void RefuseUnless(bool hasUse,
                      const std::vector<std::string>& names,
                      const std::string& company) const;
    std::vector<std::string> GetNames() const;
    std::string GetHelp() const;

  private:
    struct Flag
    {
        std::string name;
        std::string help;
        std::string form;
        std::string initial;
        Reader reader;
    };

    std::vector<Flag> m_flags;
    std::set<std::string> m_given;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PROGRAM_FLAGS_H
