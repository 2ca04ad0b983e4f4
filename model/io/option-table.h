// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_OPTION_TABLE_H
#define CODED_OFDM_OPTION_TABLE_H

#include <map>
#include <string>
#include <vector>

namespace ns3::codedofdm
{

/** A setting that a scheme or an impairment brings with it. It is a flag of its name. */
struct OptionInfo
{
    enum class Form
    {
        TEXT,
        COUNT,
        NUMBER,
    };

    std::string name;
    std::string help;
    Form form{Form::TEXT};
    double min{-1e9};
    double max{1e9};

    /** The value in its one spelling, or an Error that gives the cause and what is allowed. */
    std::string Read(const std::string& text) const;
};

/** Values by their options' names, as OptionInfo::Read() spells them. */
using OptionValues = std::map<std::string, std::string>;

/** The number, or an Error that gives the cause and what is allowed. */
double ReadNumberInRange(const std::string& text, double min, double max, bool whole);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_OPTION_TABLE_H
