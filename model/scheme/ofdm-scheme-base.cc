// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-scheme-base.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"

namespace ns3::codedofdm
{
namespace
{

/** The members that programs set directly. A new option needs none. */
template <typename Options, typename Visit>
void
VisitMembers(Options& options, Visit visit)
{
    visit("rotation", options.rotation);
    visit("spreading", options.spreading);
    visit("upsampling", options.upsampling);
    visit("wordLength", options.wordLength);
    visit("maxPar", options.maxPar);
    visit("maxPicr", options.maxPicr);
    visit("designCfo", options.designCfo);
    visit("cfoCorrection", options.cfoCorrection);
}

} // namespace

void
SchemeOptions::Store(const std::string& name, const std::string& value)
{
    named[name] = value;
    VisitMembers(*this, [&](const char* key, auto& member) {
        if (name == key)
        {
            if constexpr (std::is_same_v<decltype(member), std::optional<std::string>&>)
            {
                member = value;
            }
            else
            {
                member = ParseNumber(value);
            }
            named.erase(name);
        }
    });
}

OptionValues
SchemeOptions::List() const
{
    OptionValues given = named;
    VisitMembers(*this, [&given](const char* key, const auto& member) {
        if (member)
        {
            given[key] = Concat(*member);
        }
    });
    if (cfoCorrection == "none")
    {
        given.erase("cfoCorrection");
    }
    return given;
}

std::optional<double>
SchemeOptions::GetNumber(const std::string& name) const
{
    return ParseNumber(List()[name]);
}

double
Scheme::EstimateCfo(const Complex* /* tones */, size_t /* symbols */)
{
    Fail("--cfoCorrection=blind: this scheme has no blind estimator; allowed: none");
}

} // namespace ns3::codedofdm
