// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_INPUT_FILE_IMPL_H
#define CODED_OFDM_INPUT_FILE_IMPL_H

#include "../base/value-checks-impl.h"

#include "ns3/plain-text.h"

#include <map>

namespace ns3::codedofdm
{

constexpr size_t MAX_FILE_LINES = 100000;
constexpr size_t MAX_FILE_CELLS = 1000000;

/** A user's file, with the options that followed its name, and the means to complain about it. */
class InputFile
{
  public:
    /**
     * \param flag what comes before the source on a command line, such as "--table="
     * \param source PATH[,option=value...]
     * \param bytes stands in for the file's contents when set
     */
    InputFile(std::string flag,
              const std::string& source,
              const std::vector<std::string>& optionNames,
              std::optional<std::string_view> bytes = std::nullopt);

    const std::string& GetPath() const
    {
        return m_path;
    }

    const std::string& GetText() const
    {
        return m_text;
    }

    /** True also for JSON that has lost its start or its end. */
    bool IsJson() const
    {
        return Trim(m_text).front() == '{' || Trim(m_text).back() == '}';
    }

    std::optional<std::string> GetOption(const std::string& name) const;
    /** The option in lower case. Refuses a value that is not one of the choices. */
    std::optional<std::string> GetChoice(const std::string& name,
                                         const std::vector<std::string>& choices) const;
    std::optional<double> GetNumber(const std::string& name, double min, double max) const;

    /** The flag as the user gave it, with these options added. */
    std::string Suggest(const std::string& options) const;

    /** How to name a table's columns, with these names as the example. */
    std::string SuggestColumns(const std::string& names) const
    {
        return "name the columns in order, with - for one to pass over, as in " +
               Suggest("columns=" + names);
    }

    /** \param line from 1; 0 for the file as a whole */
    template <typename... Parts>
    [[noreturn]] void FailAt(size_t line, const Parts&... parts) const
    {
        Fail(m_path, line == 0 ? "" : Concat(", line ", line), ": ", parts...);
    }

    /** The line that holds this byte of the text. */
    size_t GetLineAt(size_t offset) const;

  private:
    std::string m_flag;
    std::string m_source;
    std::string m_path;
    std::map<std::string, std::string> m_options;
    std::string m_text;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_INPUT_FILE_IMPL_H
