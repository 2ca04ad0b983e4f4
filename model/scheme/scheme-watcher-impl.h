// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SCHEME_WATCHER_IMPL_H
#define CODED_OFDM_SCHEME_WATCHER_IMPL_H

#include <string>

namespace ns3::codedofdm
{

/**
 * Calls this for every scheme, those that register later too, since the order in which files are
 * initialised is the linker's. There is one watcher.
 */
bool WatchSchemes(void (*watch)(const std::string& scheme));

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SCHEME_WATCHER_IMPL_H
