// SPDX-License-Identifier: GPL-2.0-only

#include "radio-impairment.h"

#include "ns3/coded-ofdm-error.h"

namespace ns3::codedofdm
{
namespace
{

std::map<std::string, ImpairmentInfo>&
GetImpairmentTable()
{
    static std::map<std::string, ImpairmentInfo> impairments;
    return impairments;
}

} // namespace

bool
RegisterImpairment(ImpairmentInfo info)
{
    const std::string name = info.option.name;
    Require(GetImpairmentTable().emplace(name, std::move(info)).second,
            "an impairment named ",
            name,
            " is registered already");
    return true;
}

const std::map<std::string, ImpairmentInfo>&
GetImpairments()
{
    return GetImpairmentTable();
}

} // namespace ns3::codedofdm
