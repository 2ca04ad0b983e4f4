// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_MADE_ONCE_IMPL_H
#define CODED_OFDM_MADE_ONCE_IMPL_H

#include <map>
#include <mutex>

namespace ns3::codedofdm
{

/**
 * What make() gave when this key first came, kept for the process. Any thread may call it, and
 * only one at a time is in make(). \param make a lambda, whose type gives each caller its own store
 */
template <typename Key, typename Make>
const auto&
MakeOnce(const Key& key, const Make& make)
{
    static std::mutex mutex;
    static std::map<Key, decltype(make())> made;
    const std::lock_guard lock(mutex);
    const auto found = made.find(key);
    return found != made.end() ? found->second : made.emplace(key, make()).first->second;
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_MADE_ONCE_IMPL_H
