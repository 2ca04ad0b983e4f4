// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RESULT_CACHE_IMPL_H
#define CODED_OFDM_RESULT_CACHE_IMPL_H

#include "ns3/link-spec.h"

#include <functional>

namespace ns3::codedofdm
{

/**
 * What measure() gives for this link, kept for the process and in the user's cache. It must follow
 * from the link and the question alone, so that no result depends on what the cache holds. An entry
 * serves only the build that made it, and a link with a part from the user's own program is not
 * stored at all, since that part may change unseen. Any thread or process may call this.
 */
const std::vector<double>& GetCachedResult(const LinkSpec& spec,
                                           const std::string& question,
                                           const std::function<std::vector<double>()>& measure);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RESULT_CACHE_IMPL_H
