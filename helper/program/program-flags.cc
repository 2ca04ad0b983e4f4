// SPDX-License-Identifier: GPL-2.0-only

#include "program-flags.h"

#include "../../model/base/value-checks-impl.h"

#include <algorithm>
#include <cmath>

namespace ns3::codedofdm
{
namespace
{

constexpr const char* SWITCH_FORM = "true|false";
constexpr const char* LIST_FORMS = "a LIST is 3, 0,5,10 or first:step:last";

bool
Contains(const std::vector<std::string>& names, const std::string& name)
{
    return std::find(names.begin(), names.end(), name) != names.end();
}

void
AppendRange(double first, double step, double last, std::vector<double>& values)
{
    Require(step != 0, "the step is zero; ", LIST_FORMS);
    const double steps = std::floor((last - first) / step + 1e-9);
    Require(steps >= 0,
            "the step leads away from the last value, so the range is empty; ",
            LIST_FORMS);
    Require(steps < MAX_LIST_LENGTH, "too many values; a LIST holds up to ", MAX_LIST_LENGTH);
    for (size_t i = 0; i <= static_cast<size_t>(steps); ++i)
    {
        // Rounded, so that -0.3:0.1:0.3 gives the very values of -0.3,-0.2,...
        const double value = first + static_cast<double>(i) * step;
        const bool zero = i > 0 && std::abs(value) < 1e-9 * std::abs(step);
        values.push_back(zero ? 0 : ParseNumber(FormatNumber(value, 12)).value_or(value));
    }
}

} // namespace

std::vector<double>
ParseList(std::string_view text, double min, double max)
{
    Require(!Trim(text).empty(), "the list is empty; ", LIST_FORMS);
    std::vector<double> values;
    for (const auto item : Split(text, ','))
    {
        std::vector<double> numbers;
        for (const auto part : Split(item, ':'))
        {
            const auto number = ParseNumber(Trim(part));
            Require(number.has_value(), QuoteExcerpt(part), " is not a number; ", LIST_FORMS);
            numbers.push_back(*number);
        }
        if (numbers.size() == 1)
        {
            values.push_back(numbers[0]);
        }
        else
        {
            Require(numbers.size() == 3, "a range has three parts; ", LIST_FORMS);
            AppendRange(numbers[0], numbers[1], numbers[2], values);
        }
        Require(values.size() <= MAX_LIST_LENGTH,
                "too many values; a LIST holds up to ",
                MAX_LIST_LENGTH);
    }
    for (const double value : values)
    {
        RequireThat(value >= min && value <= max,
                    "{}: out of range; allowed: {} to {}",
                    value,
                    min,
                    max);
    }
    return values;
}

void
Flags::AddCustom(const std::string& name,
                 const std::string& help,
                 const std::string& form,
                 const std::string& initial,
                 Reader reader)
{
    Require(!Contains(GetNames(), name), "the program defines --", name, " twice");
    m_flags.push_back({name, help, form, initial, std::move(reader)});
}

void
Flags::Add(const std::string& name, const std::string& help, std::string& target)
{
    AddCustom(name, help, "TEXT", target, [&target](const std::string& text) {
        Require(!text.empty(), "the value is empty; give one, or leave the flag out");
        target = text;
    });
}

void
Flags::Add(const std::string& name, const std::string& help, std::optional<std::string>& target)
{
    AddCustom(name, help, "TEXT", target.value_or(""), [&target](const std::string& text) {
        Require(!text.empty(), "the value is empty; give one, or leave the flag out");
        target = text;
    });
}

void
Flags::Add(const std::string& name, const std::string& help, bool& target)
{
    AddCustom(name,
              help,
              SWITCH_FORM,
              target ? "true" : "false",
              [&target](const std::string& text) {
                  target = text == "true" || text == "1";
                  Require(target || text == "false" || text == "0", "allowed: true, false");
              });
}

void
Flags::AddList(const std::string& name,
               const std::string& help,
               std::vector<double>& target,
               double min,
               double max)
{
    const auto initial = MapEach(target, [](double value) { return FormatNumber(value); });
    AddCustom(name, help, "LIST", Join(initial, ","), [&target, min, max](const std::string& text) {
        target = ParseList(text, min, max);
    });
}

void
Flags::AddChoice(const std::string& name,
                 const std::string& help,
                 std::string& target,
                 const std::vector<std::string>& choices)
{
    AddCustom(name,
              help + ": " + Join(choices),
              "NAME",
              target,
              [&target, choices](const std::string& text) {
                  Require(Contains(choices, text), "unknown name; allowed: ", Join(choices));
                  target = text;
              });
}

void
Flags::AddNames(const std::string& name,
                const std::string& help,
                std::vector<std::string>& target,
                const std::vector<std::string>& choices)
{
    const auto read = [&target, choices](const std::string& text) {
        const auto allowed =
            "; allowed: " + (choices.empty() ? "names" : Join(choices)) + ", between commas";
        target.clear();
        for (const auto part : Split(text, ','))
        {
            const std::string item(Trim(part));
            Require(!item.empty(), "a name is empty", allowed);
            Require(choices.empty() || Contains(choices, item),
                    "unknown name ",
                    QuoteExcerpt(item),
                    allowed);
            Require(!Contains(target, item),
                    QuoteExcerpt(item),
                    " comes twice; give each name once");
            target.push_back(item);
        }
    };
    AddCustom(name,
              choices.empty() ? help : help + ": " + Join(choices),
              "NAME,...",
              Join(target, ","),
              read);
}

bool
Flags::Take(const std::string& argument)
{
    const size_t equals = argument.find('=');
    const auto flag = std::find_if(m_flags.begin(), m_flags.end(), [&](const Flag& candidate) {
        return argument.substr(0, equals) == "--" + candidate.name;
    });
    if (flag == m_flags.end())
    {
        return false;
    }
    try
    {
        const bool bare = equals == std::string::npos;
        RequireThat(!bare || flag->form == SWITCH_FORM,
                    "the value is missing; write --{}={}",
                    flag->name,
                    flag->form);
        flag->reader(bare ? "true" : argument.substr(equals + 1));
    }
    catch (const Error& error)
    {
        constexpr size_t SHOWN = 200;
        throw UsageError(Concat(argument.substr(0, SHOWN),
                                argument.size() > SHOWN ? "...: " : ": ",
                                error.what()));
    }
    m_given.insert(flag->name);
    return true;
}

bool
Flags::IsGiven(const std::string& name) const
{
    return m_given.count(name) != 0;
}

void
Flags::RefuseUnless(bool hasUse,
                    const std::vector<std::string>& names,
                    const std::string& company) const
{
    for (const std::string& name : names)
    {
        if (!hasUse && IsGiven(name))
        {
            throw UsageError(Concat("--", name, ": has no use here; allowed with: ", company));
        }
    }
}

std::vector<std::string>
Flags::GetNames() const
{
    return ListNames(m_flags);
}

std::string
Flags::GetHelp() const
{
    std::string help;
    for (const auto& flag : m_flags)
    {
        const auto text = flag.initial.empty() ? flag.help : flag.help + " [" + flag.initial + "]";
        const auto lines = ReplaceAll('\n' + WrapLines(text, 86), "\n", "\n      ");
        help += Concat("  --", flag.name, "=", flag.form, lines, "\n");
    }
    return help;
}

} // namespace ns3::codedofdm
