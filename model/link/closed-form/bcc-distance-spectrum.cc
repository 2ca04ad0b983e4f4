// SPDX-License-Identifier: GPL-2.0-only

#include "bcc-distance-spectrum.h"

#include <bitset>
#include <map>

namespace ns3::codedofdm
{
namespace
{

constexpr unsigned MEMORY = 6;

/** The paths that have left the zero state, by their state and their weight so far. */
using Paths = std::map<std::pair<unsigned, unsigned>, SpectrumLine>;

/** The weight of what is sent at this place in the period (IEEE 802.11, 17.3.5.6 and 19.3.11.6). */
unsigned
GetSentWeight(unsigned shiftRegister, unsigned place)
{
    const auto parity = [&](unsigned generator) {
        return static_cast<unsigned>(std::bitset<MEMORY + 1>(shiftRegister & generator).count() %
                                     2);
    };
    // Every pattern sends both outputs first, and then A and B in turn.
    const bool odd = place % 2 == 1;
    return (place == 0 || odd ? parity(0133) : 0) + (odd ? 0 : parity(0171));
}

Paths
Extend(const Paths& paths, unsigned place, std::vector<SpectrumLine>& ended)
{
    Paths next;
    for (const auto& [key, path] : paths)
    {
        for (unsigned bit = key.first == 0 ? 1 : 0; bit < 2; ++bit)
        {
            const unsigned shiftRegister = (bit << MEMORY) | key.first;
            const unsigned state = shiftRegister >> 1;
            const unsigned distance = key.second + GetSentWeight(shiftRegister, place);
            if (distance < ended.size())
            {
                SpectrumLine& line = state == 0 ? ended[distance] : next[{state, distance}];
                line.distance = distance;
                line.events += path.events;
                line.dataBitErrors += path.dataBitErrors + bit * path.events;
            }
        }
    }
    return next;
}

} // namespace

std::vector<SpectrumLine>
GetBccDistanceSpectrum(unsigned period, size_t lines)
{
    // Each weight up to this one holds a line, but at rate 1/2, where only the even ones do.
    const size_t reach = period == 1 ? 8 + 2 * lines : 5 + lines;
    std::vector<SpectrumLine> ended(reach + 1);
    for (unsigned start = 0; start < period; ++start)
    {
        Paths paths{{{0, 0}, {0, 1, 0}}};
        for (unsigned step = start; !paths.empty(); ++step)
        {
            paths = Extend(paths, step % period, ended);
        }
    }
    std::vector<SpectrumLine> spectrum;
    for (const SpectrumLine& line : ended)
    {
        if (line.events > 0 && spectrum.size() < lines)
        {
            spectrum.push_back(line);
        }
    }
    return spectrum;
}

} // namespace ns3::codedofdm
