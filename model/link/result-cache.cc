// SPDX-License-Identifier: GPL-2.0-only

#include "result-cache-impl.h"

#include "ns3/channel-draws.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/file-access.h"
#include "ns3/plain-text.h"
#include "ns3/radio-impairment.h"
#include "ns3/scheme-registry.h"
#include "ns3/simd-kernels.h"

#include <boost/algorithm/hex.hpp>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <mutex>

namespace ns3::codedofdm
{

namespace
{

template <typename Value>
std::string
GetBytes(const std::vector<Value>& values)
{
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)};
}

/** A channel's name and mean powers do not tell two sources apart, so one draw is in the key. */
std::string
MakeKey(const LinkSpec& spec, const std::string& question)
{
    Random random(0);
    ChannelState state;
    ChannelDraws draws(spec);
    draws.Draw(1, random).GetState(spec.GetFormat(), 0, state);
    std::string key = question + '\n' + GetDigest(GetBytes(state.gains));
    for (const auto& [name, value] : spec.Describe())
    {
        key += Concat('\n', name, '=', value);
    }
    return key;
}

bool
IsBuiltIn(const LinkSpec& spec)
{
    const auto isOwn = [](auto function) {
        return function == nullptr ||
               GetBinaryPath(reinterpret_cast<const void*>(function)) == GetLibraryPath();
    };
    const OptionValues& radio = spec.GetRadio().values;
    return isOwn(GetSchemeInfo(spec.GetOptions().scheme).create) &&
           isOwn(spec.GetRadio().estimator->create) &&
           std::all_of(radio.begin(), radio.end(), [&](const auto& setting) {
               return isOwn(GetImpairments().at(setting.first).create);
           });
}

/** An entry is its numbers in hexadecimal, and a digest of those, the key and the build. */
std::string
MakeEntry(const std::string& key, const std::string& hexadecimal)
{
    static const std::string build = DescribeBinary(GetLibraryPath()) + GetKernels().name;
    return Concat(hexadecimal, ' ', GetDigest(Concat(hexadecimal, key, build)), '\n');
}

std::optional<std::vector<double>>
Load(const std::string& path, const std::string& key)
{
    constexpr std::streamsize LONGEST_ENTRY = 4096;
    std::string text(LONGEST_ENTRY, '\0');
    text.resize(std::ifstream(path).read(text.data(), LONGEST_ENTRY).gcount());
    const std::string hexadecimal = text.substr(0, text.find(' '));
    if (text != MakeEntry(key, hexadecimal))
    {
        return std::nullopt;
    }
    const std::string bytes = boost::algorithm::unhex(hexadecimal);
    std::vector<double> values(bytes.size() / sizeof(double));
    std::memcpy(values.data(), bytes.data(), values.size() * sizeof(double));
    return values;
}

std::vector<double>
LoadOrMeasure(const std::string& folder,
              const std::string& key,
              const std::function<std::vector<double>()>& measure)
{
    const std::string path = Concat(folder, "/", GetDigest(key));
    std::optional<std::vector<double>> values = Load(path, key);
    if (values || PrepareFolder(folder))
    {
        return values ? *values : measure();
    }
    // Whoever holds the lock is measuring this very entry, so look again after the wait.
    const FileLock lock(path + ".lock");
    if (values = Load(path, key); !values)
    {
        values = measure();
        // The digest gives a torn entry away, so it needs no atomic write.
        std::ofstream(path) << MakeEntry(key, boost::algorithm::hex(GetBytes(*values)));
    }
    return *values;
}

} // namespace

const std::vector<double>&
GetCachedResult(const LinkSpec& spec,
                const std::string& question,
                const std::function<std::vector<double>()>& measure)
{
    struct Slot
    {
        std::mutex mutex;
        std::optional<std::vector<double>> values;
    };

    static std::mutex mutex;
    static std::map<std::string, Slot> slots;
    const std::string key = MakeKey(spec, question);
    std::unique_lock slotsLock(mutex);
    Slot& slot = slots[key];
    slotsLock.unlock();
    const std::lock_guard lock(slot.mutex);
    if (!slot.values)
    {
        const auto folder = GetCacheFolder("results");
        slot.values = folder && IsBuiltIn(spec) ? LoadOrMeasure(*folder, key, measure) : measure();
    }
    return *slot.values;
}

} // namespace ns3::codedofdm
