// SPDX-License-Identifier: GPL-2.0-only

#include "value-copies-impl.h"

#include "ns3/frame-random.h"
#include "ns3/subchannel-model.h"

#include <algorithm>
#include <map>

namespace ns3::codedofdm
{

std::vector<ValueCopies>
FindValueCopies(Scheme& scheme)
{
    // Two unrelated subchannels of BPSK agree in this many by a chance of 1e-14.
    constexpr size_t SYMBOLS = 48;
    const SymbolFormat& format = scheme.GetFormat();
    std::vector<Label> labels(SYMBOLS * format.labelsPerSymbol);
    Random random(1);
    std::generate(labels.begin(), labels.end(), [&] {
        return random.GetIndex(1U << format.bitsPerLabel);
    });
    std::vector<Complex> tones(SYMBOLS * format.tones.size());
    scheme.Modulate(labels.data(), SYMBOLS, tones.data());

    std::map<std::vector<long>, ValueCopies> byValues;
    const auto& subchannels = scheme.GetSubchannelPlan()->tones;
    for (uint32_t k = 0; k < subchannels.size(); ++k)
    {
        // Over the first value that is not zero, and rounded by a step that no constellation has.
        std::vector<long> values;
        std::vector<long> conjugates;
        Complex scale;
        for (size_t i = subchannels[k].front(); i < tones.size(); i += format.tones.size())
        {
            scale = scale == Complex() && Power(tones[i]) > 1e-6F
                        ? static_cast<float>(10 * PI) / tones[i]
                        : scale;
            const Complex value = scale * tones[i];
            values.insert(values.end(), {std::lround(value.real()), std::lround(value.imag())});
            conjugates.insert(conjugates.end(), {std::lround(value.real()), -values.back()});
        }
        ValueCopies& set = byValues[std::min(values, conjugates)];
        set.copies.push_back({k, conjugates < values});
        set.isReal = conjugates == values;
    }
    std::vector<ValueCopies> sets;
    for (auto& [values, set] : byValues)
    {
        if (set.isReal || set.copies.size() > 1)
        {
            sets.push_back(std::move(set));
        }
    }
    return sets;
}

} // namespace ns3::codedofdm
