// SPDX-License-Identifier: GPL-2.0-only

#include "awgn-reference-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/link-method.h"
#include "ns3/table-store.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

constexpr double LOWEST_EQUIVALENT_DB = -30;
constexpr double STEP_DB = 1;
constexpr int STEPS = 100;
constexpr double TABLE_PRECISION_DB = 0.05;

/**
 * The link whose table gives the PER. The bits of a word fail together, and with more streams an
 * error event of the convolutional code meets more words, so there the table has the streams too.
 */
LinkSpec
GetTableLink(const LinkSpec& spec)
{
    LinkOptions options = spec.OnAwgn().GetOptions();
    const SymbolFormat& format = spec.GetFormat();
    // A scheme that sends words has one SINR for them all.
    if (format.streams > 1 && spec.GetFec().family == FecFamily::BCC &&
        CountSinrs(spec.OnAwgn()) < format.labelsPerSymbol / format.streams)
    {
        for (const char* name : {"txAntennas", "rxAntennas", "streams"})
        {
            options.radio[name] = Concat(format.streams);
        }
    }
    return LinkSpec(std::move(options));
}

} // namespace

AwgnEquivalent::AwgnEquivalent(const LinkSpec& awgn, EffectiveSinr& effective)
{
    const auto scheme = awgn.CreateScheme();
    const auto gain = scheme->GetAwgnGain();
    ChannelState state{{1}, {}, 0, 0};
    std::vector<float> sinrs;
    for (int step = 0; step <= (gain ? 0 : STEPS); ++step)
    {
        const double snrDb = LOWEST_EQUIVALENT_DB + step * STEP_DB;
        state.noise = static_cast<float>(FromDb(-snrDb));
        scheme->GetSinrs(state, sinrs);
        const double sinrDb = gain ? snrDb + ToDb(*gain) : ToDb(effective.Get(*scheme, sinrs));
        m_sinrsDb.push_back(step == 0 ? sinrDb : std::max(sinrDb, m_sinrsDb.back()));
    }
}

double
AwgnEquivalent::GetSnrDb(double sinr) const
{
    const double sinrDb = ToDb(std::max(sinr, 1e-30));
    const auto after = std::lower_bound(m_sinrsDb.begin(), m_sinrsDb.end(), sinrDb);
    const double beforeDb =
        LOWEST_EQUIVALENT_DB + STEP_DB * static_cast<double>(after - m_sinrsDb.begin() - 1);
    if (after == m_sinrsDb.begin())
    {
        return LOWEST_EQUIVALENT_DB + sinrDb - *after;
    }
    if (after == m_sinrsDb.end())
    {
        return beforeDb + sinrDb - after[-1];
    }
    return beforeDb + STEP_DB * (sinrDb - after[-1]) / (*after - after[-1]);
}

double
AwgnEquivalent::GetSinr(double snrDb) const
{
    const auto last = static_cast<double>(m_sinrsDb.size() - 1);
    const double steps = (snrDb - LOWEST_EQUIVALENT_DB) / STEP_DB;
    const double inside = std::clamp(steps, 0.0, last);
    const double before = m_sinrsDb[static_cast<size_t>(inside)];
    const double after = m_sinrsDb[static_cast<size_t>(std::ceil(inside))];
    return FromDb(before + (after - before) * (inside - std::floor(inside)) +
                  STEP_DB * (steps - inside));
}

std::shared_ptr<const ErrorTable>
GetAwgnTable(const LinkSpec& spec)
{
    const LinkSpec link = GetTableLink(spec);
    std::shared_ptr<const ErrorTable> table = GetMeasuredTable(link);
    const auto findWaterfallDb = [](const LinkSpec& own) {
        return EffectiveSinr(own, own.GetFormat().labelsPerSymbol).FindWaterfallDb();
    };
    const double costDb = findWaterfallDb(spec) - findWaterfallDb(GetStoredLink(link));
    if (std::abs(costDb) < TABLE_PRECISION_DB)
    {
        return table;
    }
    std::vector<ErrorCurve> curves = table->GetCurves();
    for (ErrorCurve& curve : curves)
    {
        for (CurvePoint& point : curve.points)
        {
            point.snrDb += costDb;
        }
    }
    return std::make_shared<const ErrorTable>(std::move(curves));
}

} // namespace ns3::codedofdm
