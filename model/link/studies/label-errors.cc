// SPDX-License-Identifier: GPL-2.0-only

#include "label-errors.h"

#include "../ordered-frames-impl.h"

#include "ns3/waveform-link.h"

namespace ns3::codedofdm
{

std::vector<LabelErrors>
MeasureLabelErrors(const LinkSpec& spec, double snrDb, const MeasureOptions& options)
{
    CheckMeasurement(snrDb, options);
    const SymbolFormat& format = spec.GetFormat();
    const size_t frameBits = 8 * size_t{options.frameBytes};
    RequireSetting(spec.GetOptions().fec == "none",
                   "fec",
                   spec.GetOptions().fec,
                   "a decoded bit belongs to no one subcarrier",
                   "allowed: none");
    RequireSetting(frameBits >= format.GetCodedBitsPerSymbol(),
                   "frameBytes",
                   options.frameBytes,
                   "leaves subcarriers without data",
                   "allowed: from {}",
                   DivideRoundingUp(format.GetCodedBitsPerSymbol(), 8));

    using Counts = std::vector<uint32_t>;
    const auto getLabel = [&format](size_t bit) {
        return bit / format.bitsPerLabel % format.labelsPerSymbol;
    };
    Counts bits(format.labelsPerSymbol);
    for (size_t bit = 0; bit < frameBits; ++bit)
    {
        ++bits[getLabel(bit)];
    }
    std::vector<FrameMean> shares(bits.size());
    std::vector<LabelErrors> results(bits.size());
    uint64_t frameErrors = 0;
    OrderedFrames<Counts>::Run(
        options,
        16,
        [&] {
            return [&, link = std::make_shared<WaveformLink>(spec)](uint64_t frame) {
                Random random(options.seed, frame);
                Counts errors(link->Send(FromDb(snrDb), options.frameBytes, random).bits > 0
                                  ? bits.size()
                                  : 0);
                for (size_t bit = 0; bit < frameBits && !errors.empty(); ++bit)
                {
                    if (link->GetSentBits()[bit] != link->GetDecodedBits()[bit])
                    {
                        ++errors[getLabel(bit)];
                    }
                }
                return errors;
            };
        },
        [&](const Counts& errors) {
            for (size_t i = 0; i < bits.size(); ++i)
            {
                const uint32_t count = errors.empty() ? 0 : errors[i];
                shares[i].Add(static_cast<double>(count) / bits[i]);
                results[i].bits += bits[i];
                results[i].bitErrors += count;
            }
            frameErrors += errors.empty() ? 0 : 1;
            return frameErrors < options.minErrors;
        });
    for (size_t i = 0; i < bits.size(); ++i)
    {
        results[i].ber = shares[i].GetInterval(bits[i]);
    }
    return results;
}

std::vector<std::vector<int>>
GetLabelTones(const LinkSpec& spec)
{
    const SymbolFormat& format = spec.GetFormat();
    const auto scheme = spec.CreateScheme();
    std::vector<Label> labels(format.labelsPerSymbol);
    std::vector<Complex> plain(format.tones.size());
    std::vector<Complex> changed(plain.size());
    scheme->Modulate(labels.data(), 1, plain.data());
    std::vector<std::vector<int>> tones(labels.size());
    for (size_t i = 0; i < labels.size(); ++i)
    {
        labels[i] = 1;
        scheme->Modulate(labels.data(), 1, changed.data());
        labels[i] = 0;
        for (size_t t = 0; t < plain.size(); ++t)
        {
            if (Power(changed[t] - plain[t]) > 1e-9F)
            {
                tones[i].push_back(format.tones[t]);
            }
        }
        std::sort(tones[i].begin(), tones[i].end());
    }
    return tones;
}

} // namespace ns3::codedofdm
