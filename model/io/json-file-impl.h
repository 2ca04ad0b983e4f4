// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_JSON_FILE_IMPL_H
#define CODED_OFDM_JSON_FILE_IMPL_H

#include "input-file-impl.h"

#include <nlohmann/json.hpp>

namespace ns3::codedofdm
{

using Json = nlohmann::json;

/** One of Sionna's files, in lower case. One past the limits is refused before it is built. */
Json ParseSionnaJson(const InputFile& file, const std::string& text);

/** The object's list of this name. Refuses a number outside min to max. */
std::vector<double> GetNumbers(const InputFile& file,
                               const Json& object,
                               const std::string& name,
                               double min,
                               double max);

/** read(), with what the library throws turned into "the file is not `kind`", and the cause. */
template <typename Read>
auto
ReadJson(const InputFile& file, const char* kind, const Read& read)
{
    try
    {
        return read();
    }
    catch (const Json::exception& error)
    {
        const std::string_view cause = error.what();
        file.FailAt(0, "not ", kind, ": ", MakePrintable(cause.substr(cause.find(']') + 2, 200)));
    }
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_JSON_FILE_IMPL_H
