// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TEXT_FORMAT_IMPL_H
#define CODED_OFDM_TEXT_FORMAT_IMPL_H

#include "ns3/coded-ofdm-error.h"

#include <algorithm>

namespace ns3::codedofdm
{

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
