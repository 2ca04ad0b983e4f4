// SPDX-License-Identifier: GPL-2.0-only

#include "coded-ofdm-error.h"

#include <iostream>
#include <mutex>
#include <set>

namespace ns3::codedofdm
{

void
Warn(const std::string& message)
{
    static std::mutex mutex;
    static std::set<std::string> given;
    const std::lock_guard lock(mutex);
    if (given.insert(message).second)
    {
        std::cerr << "coded-ofdm: warning: " << message << '\n';
    }
}

std::string
Join(const std::vector<std::string>& items, const std::string& separator)
{
    std::string text;
    for (size_t i = 0; i < items.size(); ++i)
    {
        text += (i == 0 ? "" : separator) + items[i];
    }
    return text;
}

} // namespace ns3::codedofdm
