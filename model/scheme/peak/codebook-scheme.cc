// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/made-once-impl.h"
#include "../../base/value-checks-impl.h"

#include "ns3/peak-codebook.h"
#include "ns3/scheme-registry.h"
#include "ns3/word-scheme.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

// The paper's example.
constexpr uint32_t DEFAULT_UNCODED_BITS = 16;
constexpr double DEFAULT_MAX_PAR_DB = 4;
constexpr double DEFAULT_MAX_PICR_DB = -12;
/** A search of this many bits takes about a second. */
constexpr uint32_t MAX_UNCODED_BITS = 24;

CodebookQuery
MakeQuery(const SchemeSettings& settings)
{
    const SchemeOptions& options = settings.options;
    const uint32_t phaseBits = settings.constellation->GetBits();
    const auto tones = static_cast<uint32_t>(settings.numerology.dataTones.size());
    RequireSetting(tones >= 2,
                   "subcarriers",
                   tones,
                   "too few for a word of scheme codebook",
                   "allowed: 2 or more");
    CodebookQuery query;
    query.modulation = settings.constellation->GetName();
    query.length =
        static_cast<uint32_t>(options.GetNumber("wordLength")
                                  .value_or(std::min(tones, DEFAULT_UNCODED_BITS / phaseBits)));
    query.maxPar = options.GetNumber("maxPar").value_or(DEFAULT_MAX_PAR_DB);
    query.maxPicr = options.GetNumber("maxPicr").value_or(DEFAULT_MAX_PICR_DB);
    query.cfo = options.GetNumber("designCfo").value_or(query.cfo);

    const uint32_t searchable = MAX_UNCODED_BITS / phaseBits;
    const auto require = [&](bool holds, const std::string& cause) {
        RequireSetting(holds,
                       "wordLength",
                       query.length,
                       "{}",
                       "allowed here: 2 to {}",
                       cause,
                       std::min(tones, searchable));
    };
    require(query.length >= 2, "too short");
    require(query.length <= searchable,
            "an exhaustive search with " + query.modulation +
                " would take too long, and the scheme golay has longer words");
    require(query.length <= tones, Concat("longer than the ", tones, " data subcarriers"));
    RequireSetting(std::abs(query.cfo) < 1,
                   "designCfo",
                   query.cfo,
                   "out of range",
                   "allowed: above -1 and below 1 subcarrier spacing");
    return query;
}

/** Sathananthan and Tellambura, section III: only words below both limits, side by side. */
std::unique_ptr<Scheme>
CreateCodebookScheme(const SchemeSettings& settings)
{
    // Every thread and station makes its own scheme, and all of them share one search.
    const CodebookQuery query = MakeQuery(settings);
    const auto key = Format("{} {} {} {} {}",
                            query.modulation,
                            query.length,
                            query.cfo,
                            *query.maxPar,
                            *query.maxPicr);
    const auto book = MakeOnce(key, [&] { return std::make_shared<const Codebook>(query); });
    const std::vector<int> dataTones =
        KeepWholeWords(settings.numerology.dataTones, book->GetLength());
    return std::make_unique<WordScheme>(
        settings,
        WithDataTones(GetRepeatedFormat(settings, 1), dataTones),
        SubchannelPlan::Repeated(static_cast<uint32_t>(dataTones.size()),
                                 1,
                                 settings.constellation->IsReal()),
        book);
}

const bool LIMITS_REGISTERED =
    RegisterSchemeOption({"maxPar", "the limit on a word's PAR, dB", OptionInfo::Form::NUMBER}) &&
    RegisterSchemeOption({"maxPicr", "the limit on a word's PICR, dB", OptionInfo::Form::NUMBER}) &&
    RegisterSchemeOption(
        {"designCfo", "the offset at which PICR is taken", OptionInfo::Form::NUMBER});
const bool CODEBOOK_REGISTERED =
    RegisterScheme({"codebook",
                    "words that a search finds below limits on PAR and PICR",
                    {"ml"},
                    {"bpsk", "qpsk", "8psk"},
                    {"wordLength", "maxPar", "maxPicr", "designCfo"},
                    true,
                    CreateCodebookScheme});

} // namespace

} // namespace ns3::codedofdm
