// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LINK_WORDS_H
#define CODED_OFDM_LINK_WORDS_H

#include "ns3/link-flags.h"
#include "ns3/waveform-measurement.h"

#include <sstream>

namespace ns3::codedofdm::test
{

/** The link that flags such as "--scheme=pcc --cfo=0.1" describe. */
inline LinkSpec
MakeLink(const std::string& words)
{
    LinkOptions options;
    Flags flags;
    AddLinkFlags(flags, options);
    AddRadioFlags(flags, options);
    std::istringstream text(words);
    for (std::string word; text >> word;)
    {
        Require(flags.Take(word), word, ": no such flag");
    }
    return LinkSpec(options);
}

/** Exactly this many frames. */
inline MeasureOptions
Frames(uint64_t frames, uint32_t frameBytes)
{
    return {frameBytes, frames, frames};
}

} // namespace ns3::codedofdm::test

#endif // CODED_OFDM_LINK_WORDS_H
