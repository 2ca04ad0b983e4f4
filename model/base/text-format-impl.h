// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TEXT_FORMAT_IMPL_H
#define CODED_OFDM_TEXT_FORMAT_IMPL_H

#include "ns3/coded-ofdm-error.h"

#include <algorithm>

namespace ns3::codedofdm
{

/**
 * The pattern with the next value, as Concat() prints it, in the place of each {}. It stands in for
 * std::format, which C++17 lacks. A user's text is always a value and never the pattern.
 */
template <typename... Values>
std::string
Format(const char* pattern, const Values&... values)
{
    std::string text = pattern;
    size_t place = 0;
    for (const std::string& value : std::vector<std::string>{Concat(values)...})
    {
        place = std::min(text.find("{}", place), text.size());
        text.replace(place, 2, value);
        place += value.size();
    }
    return text;
}

/** Breaks the lines at spaces, so that only a single word is ever longer than `width`. */
inline std::string
WrapLines(std::string text, size_t width)
{
    for (size_t i = 0, lineStart = 0; i < text.size(); ++i)
    {
        const size_t wordEnd = std::min(text.find_first_of(" \n", i + 1), text.size());
        if (text[i] == '\n' || (text[i] == ' ' && wordEnd - lineStart > width))
        {
            text[i] = '\n';
            lineStart = i + 1;
        }
    }
    return text;
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TEXT_FORMAT_IMPL_H
