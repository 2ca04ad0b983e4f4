// SPDX-License-Identifier: GPL-2.0-only

#include "radio-impairment.h"

#include "transmit-limits.h"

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

RadioStages
MakeRadioStages(const OptionValues& radio,
                const Numerology& numerology,
                std::vector<Complex>& signal)
{
    RadioStages stages;
    Random random(0);
    for (const StagePlace place :
         {StagePlace::SHAPING, StagePlace::AMPLIFIER, StagePlace::RECEIVER})
    {
        for (const auto& [name, value] : radio)
        {
            const ImpairmentInfo& info = GetImpairments().at(name);
            if (info.create == nullptr || info.place != place)
            {
                continue;
            }
            auto& side = place == StagePlace::RECEIVER ? stages.receiver : stages.transmitter;
            side.push_back(info.create({value,
                                        radio,
                                        numerology.sampleRateHz,
                                        GetBandEdge(numerology),
                                        signal,
                                        numerology.GetRules()}));
            if (place != StagePlace::RECEIVER)
            {
                side.back()->Apply({signal.data(), signal.size()}, random);
            }
        }
    }
    return stages;
}

} // namespace ns3::codedofdm
