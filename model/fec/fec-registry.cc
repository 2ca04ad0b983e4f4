// SPDX-License-Identifier: GPL-2.0-only

#include "codecs-impl.h"

#include "ns3/bcc-codec.h"
#include "ns3/coded-ofdm-error.h"

namespace ns3::codedofdm
{
namespace
{

template <typename Concrete>
FecInfo
Describe(const std::string& name, FecFamily family, uint32_t data, uint32_t coded, double rho)
{
    return {name, data, coded, Concrete::GetSymbols, CreateCodec<Concrete>, rho, false, family};
}

} // namespace

const std::vector<FecInfo>&
GetFecs()
{
    static const std::vector<FecInfo> fecs{
        Describe<UncodedCodec>("none", FecFamily::NONE, 1, 1, INFINITY),
        Describe<BccCodec>("bcc-1/2", FecFamily::BCC, 1, 2, 1),
        Describe<BccCodec>("bcc-2/3", FecFamily::BCC, 2, 3, 1),
        Describe<BccCodec>("bcc-3/4", FecFamily::BCC, 3, 4, 1),
        Describe<BccCodec>("bcc-5/6", FecFamily::BCC, 5, 6, 1),
        GetReedSolomonFec(),
        GetTurboFec(),
        GetLdpcFec(1, 2),
        GetLdpcFec(2, 3),
        GetLdpcFec(3, 4),
        GetLdpcFec(5, 6),
    };
    return fecs;
}

const FecInfo&
GetFec(const std::string& name)
{
    return FindByName(GetFecs(), name, "fec");
}

} // namespace ns3::codedofdm
