// SPDX-License-Identifier: GPL-2.0-only

#include "link-method.h"

#include "ns3/abstraction-measurement.h"
#include "ns3/closed-form-link.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/table-store.h"

namespace ns3::codedofdm
{
namespace
{

/** The waveform simulates every link, and the other two methods rest on what it measured. */
std::optional<std::string>
FindNoObstacle(const LinkSpec& /* spec */)
{
    return std::nullopt;
}

std::optional<std::string>
FindFormulaObstacle(const LinkSpec& spec)
{
    try
    {
        ClosedFormLink::Check(spec);
    }
    catch (const Error& error)
    {
        return error.what();
    }
    return std::nullopt;
}

LinkEvaluator
CreateWaveform(const LinkSpec& spec, const std::string& /* formula */)
{
    return {[spec](double snrDb, const MeasureOptions& effort) {
                return MeasureWaveformPoint(spec, snrDb, effort);
            },
            "frames sent through the transmitter, the channel and the receiver; intervals are 95%, "
            "with the frame as the unit"};
}

LinkEvaluator
CreateClosedForm(const LinkSpec& spec, const std::string& formula)
{
    const auto link = std::make_shared<ClosedFormLink>(spec, formula);
    return {[link](double snrDb, const MeasureOptions& effort) {
                return link->Evaluate(snrDb, effort.frameBytes);
            },
            link->GetAssumptions()};
}

LinkEvaluator
CreateAbstraction(const LinkSpec& spec, const std::string& /* formula */)
{

    return {[spec](double snrDb, const MeasureOptions& effort) {
                return MeasureAbstractionPoint(spec, snrDb, effort);
            },
            "approximation: each channel draw's subchannel SINRs give an effective SNR, less the "
            "loss that the modem has shown on this link; a frame in doubt is sent; the interval is "
            "that of the mean over draws alone"};
}

LinkEvaluator
CreateTable(const LinkSpec& spec, const std::string& /* formula */)
{
    return {[spec, table = GetMeasuredTable(spec)](double snrDb, const MeasureOptions& effort) {
                CurvePoint point;
                point.snrDb = snrDb;
                point.ebn0Db = snrDb + spec.GetEbN0OffsetDb();
                point.ber = table->GetBer(snrDb);
                point.per = table->GetPer(snrDb, 8.0 * effort.frameBytes);
                return point;
            },
            "interpolated in a table that waveform measured with frames of 32 and 1458 bytes"};
}

} // namespace

const std::vector<MethodInfo>&
GetMethods()
{
    static const std::vector<MethodInfo> methods{
        {"waveform", FindNoObstacle, CreateWaveform},
        {"closed-form", FindFormulaObstacle, CreateClosedForm},
        {"abstraction", FindNoObstacle, CreateAbstraction},
        {"table", FindNoObstacle, CreateTable}};
    return methods;
}

const MethodInfo&
GetMethod(const std::string& name)
{
    return FindByName(GetMethods(), name, "method");
}

size_t
CountSinrs(const LinkSpec& spec)
{
    ChannelState state{{}, {}, 0, 1};
    for (const ChannelPath& path : spec.GetProfile()->GetPaths())
    {
        state.gains.emplace_back(static_cast<float>(std::sqrt(path.fixedPower + path.fadingPower)));
    }
    const size_t paths = state.gains.size();
    while (state.gains.size() < paths * spec.GetFormat().txAntennas * spec.GetFormat().rxAntennas)
    {
        state.gains.push_back(state.gains[state.gains.size() - paths]);
    }
    const auto scheme = spec.CreateScheme();
    std::vector<float> sinrs;
    if (scheme->HasSinrs())
    {
        scheme->GetSinrs(state, sinrs);
    }
    return sinrs.size();
}

} // namespace ns3::codedofdm
