// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_INPUT_FILE_IMPL_H
#define CODED_OFDM_INPUT_FILE_IMPL_H

#include "../base/value-checks-impl.h"

#include "ns3/plain-text.h"

#include <map>

namespace ns3::codedofdm
{

constexpr size_t MAX_FILE_LINES = 100000;
constexpr size_t MAX_FILE_CURVES = 4096;

/** A user's file, with the options that followed its name, and the means to complain about it. */
class InputFile
{
  public:
    /**
     * \param setting that named the file. Its value is what comes before the source, such as
     * "file:" \param source PATH[,option=value...]
     */
    InputFile(const Setting& setting,
              const std::string& source,
              const std::vector<std::string>& optionNames);

    const std::string& GetPath() const
    {
        return m_path;
    }

    /**
     * The whole file, without a byte-order mark. Refuses one that is empty or not UTF-8.
     * \param bytes stands in for the file's contents when set
     */
    std::string ReadText(std::optional<std::string_view> bytes = std::nullopt) const;
    /** ReadText() for a part of the file that starts on this line, and may be empty. */
    std::string Decode(std::string_view bytes, size_t line) const;

    std::optional<std::string> GetOption(const std::string& name) const;
    /** The option in lower case. Refuses a value that is not one of the choices. */
    std::optional<std::string> GetChoice(const std::string& name,
                                         const std::vector<std::string>& choices) const;
    std::optional<double> GetNumber(const std::string& name, double min, double max) const;

    /** The setting as the user gave it, with these options added. */
    Setting Suggest(const std::string& options) const;

    /** \param line from 1; 0 for the file as a whole */
    template <typename... Parts>
    [[noreturn]] void FailAt(size_t line, const Parts&... parts) const
    {
        Fail(m_path, line == 0 ? "" : Concat(", line ", line), ": ", parts...);
    }

    /** FailAt() unless the condition holds, with a message that Phrase::Fill() makes. */
    template <typename... Values>
    void RequireAt(size_t line, bool condition, const char* pattern, const Values&... values) const
    {
        if (!condition)
        {
            FailAt(line, Phrase::Fill(pattern, {Phrase(values)...}));
        }
    }

    /** RequireAt() for the file as a whole. */
    template <typename... Values>
    void Require(bool condition, const char* pattern, const Values&... values) const
    {
        RequireAt(0, condition, pattern, values...);
    }

  private:
    Setting m_argument;
    std::string m_path;
    std::map<std::string, std::string> m_options;
};

/** True also for JSON that has lost its start or its end, or is still in a code fence. */
bool IsJson(std::string_view text);

/** The line, from 1, that holds this byte of the text. */
size_t GetLineAt(std::string_view text, size_t offset);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_INPUT_FILE_IMPL_H
