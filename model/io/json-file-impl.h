// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_JSON_FILE_IMPL_H
#define CODED_OFDM_JSON_FILE_IMPL_H

#include "input-file-impl.h"

#include <nlohmann/json.hpp>

namespace ns3::codedofdm
{

using Json = nlohmann::json;

/** Checks as the text is read, so that a file past the limits is refused before it is built. */
Json ParseJson(const InputFile& file);

/** In any letter case. Null where there is none. */
const Json* FindMember(const Json& object, const std::string& name);

/** The object's list of this name. \param where names the object, for a message */
std::vector<double> ReadArray(const InputFile& file,
                              const Json& object,
                              const std::string& name,
                              const std::string& where,
                              double min,
                              double max);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_JSON_FILE_IMPL_H
