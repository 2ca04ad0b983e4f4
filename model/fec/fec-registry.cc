// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/bcc-codec.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/reed-solomon-codec.h"
#include "ns3/turbo-codec.h"
#include "ns3/uncoded-codec.h"

namespace ns3::codedofdm
{
namespace
{

template <typename Concrete>
FecInfo
Describe(const std::string& name, uint32_t rateNumerator, uint32_t rateDenominator, double rho)
{
    const auto create = [](const FecInfo& fec, const FrameShape& shape) -> std::unique_ptr<Codec> {
        return std::make_unique<Concrete>(fec, shape);
    };
    return {name, rateNumerator, rateDenominator, Concrete::GetCodedBits, create, rho};
}

} // namespace

const std::vector<FecInfo>&
GetFecs()
{
    static const std::vector<FecInfo> fecs{
        Describe<UncodedCodec>("none", 1, 1, std::numeric_limits<double>::infinity()),
        Describe<BccCodec>("bcc-1/2", 1, 2, 1),
        Describe<BccCodec>("bcc-2/3", 2, 3, 1),
        Describe<BccCodec>("bcc-3/4", 3, 4, 1),
        Describe<BccCodec>("bcc-5/6", 5, 6, 1),
        GetReedSolomonFec(15, 11),
        GetTurboFec(),
    };
    return fecs;
}

const FecInfo&
GetFec(const std::string& name)
{
    return FindByName(GetFecs(), name, "--fec");
}

} // namespace ns3::codedofdm
