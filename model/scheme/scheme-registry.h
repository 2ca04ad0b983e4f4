// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SCHEME_REGISTRY_H
#define CODED_OFDM_SCHEME_REGISTRY_H

#include "ns3/ofdm-scheme-base.h"

#include <memory>
#include <string>

namespace ns3::codedofdm
{

/** A value of `scheme`. */
struct SchemeInfo
{
    std::string name;
    std::string summary;
    std::vector<std::string> receivers;   ///< the default first
    std::vector<std::string> modulations; ///< empty for all
    std::vector<std::string> options;     ///< the registered options that it reads
    bool hasPrefix;                       ///< by default
    std::unique_ptr<Scheme> (*create)(const SchemeSettings& settings);
    /** True when on AWGN it does as well on every numerology, so that one table serves them all. */
    bool isAlikeOnAwgn{false};
};

/** The `create` of a scheme whose constructor takes the settings. */
template <typename Concrete>
std::unique_ptr<Scheme>
CreateScheme(const SchemeSettings& settings)
{
    return std::make_unique<Concrete>(settings);
}

/** Adds a scheme. Call it before any thread starts. */
bool RegisterScheme(SchemeInfo info);

/** Adds an option that schemes may list: a flag, and a part of "scheme:option=value". */
bool RegisterSchemeOption(OptionInfo info);

/** By name. */
const std::map<std::string, OptionInfo>& GetSchemeOptions();
/** The schemes that list this option. */
std::vector<std::string> GetSchemesWithOption(const std::string& option);

const SchemeInfo& GetSchemeInfo(const std::string& name);
/** In alphabetical order. */
std::vector<std::string> GetSchemeNames();

/**
 * A scheme on several antennas: each stream is that scheme by itself, behind a linear filter. The
 * streams' labels, rows and SINRs follow one another.
 */
std::unique_ptr<Scheme> CreateSpatialScheme(const SchemeInfo& scheme,
                                            const SchemeSettings& settings,
                                            const Antennas& antennas);

/**
 * Calls this for every scheme, those that register later too, since the order in which files are
 * initialised is the linker's. There is one watcher.
 */
bool WatchSchemes(void (*watch)(const std::string& scheme));

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SCHEME_REGISTRY_H
