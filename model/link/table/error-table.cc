// SPDX-License-Identifier: GPL-2.0-only

#include "error-table.h"

#include "../../base/root-finder-impl.h"
#include "../../base/value-checks-impl.h"
#include "hazard-line-impl.h"

#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

namespace
{

/** By frame length; 0 where a curve names none. */
using SamplesByLength = std::map<uint64_t, std::vector<RateSample>>;

SamplesByLength
Collect(const std::vector<ErrorCurve>& curves,
        std::optional<double> CurvePoint::*rate,
        std::optional<uint64_t> CurvePoint::*trials)
{
    SamplesByLength samples;
    for (const ErrorCurve& curve : curves)
    {
        for (const CurvePoint& point : curve.points)
        {
            if (const auto value = point.*rate)
            {
                RequireThat(
                    std::abs(point.snrDb) <= 2 * MAX_SNR_DB && *value >= 0 && *value <= 1,
                    "an error table has the rate {} at {} dB; allowed: 0 to 1, at a finite SNR",
                    *value,
                    point.snrDb);
                const auto count = static_cast<double>((point.*trials).value_or(0));
                samples[curve.frameBits.value_or(0)].push_back(
                    {point.snrDb, *value, count > 0 ? std::optional(count) : std::nullopt});
            }
        }
    }
    return samples;
}

/** Also turns NaN into the lowest SNR. */
double
Limit(double snrDb)
{
    return snrDb > -MAX_SNR_DB ? std::min(snrDb, MAX_SNR_DB) : -MAX_SNR_DB;
}

} // namespace

struct ErrorTable::Fitted
{
    /**
     * The power of the length by which the hazard grows past a line, as it does from its neighbour:
     * 1 where errors are independent, and less where one fade decides the whole frame.
     */
    double GetExponent(size_t line, size_t neighbour) const
    {
        const double snrDb = per[std::max(line, neighbour)].FindNearestKnotDb(0.1);
        const double exponent =
            (per[line].At(snrDb) - per[neighbour].At(snrDb)) / (logBits[line] - logBits[neighbour]);
        // Where longer blocks do better, the code depends on the length, and the trend says
        // nothing.
        return exponent < -0.05 ? 1 : std::clamp(exponent, 0.0, 1.0);
    }

    std::vector<ErrorCurve> curves;
    std::vector<HazardLine> per; ///< the shortest frames first
    std::vector<double> logBits;
    double shortExponent{1};
    double longExponent{1};
    std::optional<HazardLine> ber;
};

ErrorTable::ErrorTable(std::vector<ErrorCurve> curves)
{
    auto fitted = std::make_shared<Fitted>();
    auto pers = Collect(curves, &CurvePoint::per, &CurvePoint::frames);
    const auto bers = Collect(curves, &CurvePoint::ber, &CurvePoint::bits);
    Require(!pers.empty() || !bers.empty(), "an error table needs a point with a PER or a BER");
    RequireThat(pers.size() <= MAX_TABLE_LENGTHS,
                "an error table has {} frame lengths; the limit is {}",
                pers.size(),
                MAX_TABLE_LENGTHS);
    Require(pers.size() < 2 || pers.count(0) == 0,
            "an error table has curves with a frame length and without one; give each a length");
    if (!bers.empty())
    {
        fitted->ber = HazardLine::Fit({bers.rbegin()->second}).front();
    }
    if (pers.empty())
    {
        pers[1] = bers.rbegin()->second;
    }
    std::vector<std::vector<RateSample>> samples;
    for (auto& [bits, curve] : pers)
    {
        fitted->logBits.push_back(std::log(static_cast<double>(std::max<uint64_t>(bits, 1))));
        samples.push_back(std::move(curve));
    }
    const auto isLinear = [](const ErrorCurve& curve) { return curve.isLinear; };
    fitted->per = std::all_of(curves.begin(), curves.end(), isLinear) ? HazardLine::Join(samples)
                                                                      : HazardLine::Fit(samples);
    if (const size_t last = samples.size() - 1; last > 0)
    {
        fitted->shortExponent = fitted->GetExponent(0, 1);
        fitted->longExponent = fitted->GetExponent(last, last - 1);
    }
    else if (pers.count(0) != 0)
    {
        fitted->shortExponent = fitted->longExponent = 0;
    }
    fitted->curves = std::move(curves);
    m_fitted = std::move(fitted);
}

double
ErrorTable::GetPer(double snrDb, double frameBits) const
{
    if (!(frameBits > 0))
    {
        return 0;
    }
    const Fitted& table = *m_fitted;
    const double x = Limit(snrDb);
    const double logBits = std::log(frameBits);
    if (const bool isLong = logBits >= table.logBits.back(); isLong || logBits <= table.logBits[0])
    {
        const size_t end = isLong ? table.per.size() - 1 : 0;
        const double exponent = isLong ? table.longExponent : table.shortExponent;
        return FromLogHazard(table.per[end].At(x) + exponent * (logBits - table.logBits[end]));
    }
    size_t longer = 1;
    while (table.logBits[longer] < logBits)
    {
        ++longer;
    }
    const double share =
        (logBits - table.logBits[longer - 1]) / (table.logBits[longer] - table.logBits[longer - 1]);
    return FromLogHazard((1 - share) * table.per[longer - 1].At(x) +
                         share * table.per[longer].At(x));
}

std::optional<double>
ErrorTable::GetBer(double snrDb) const
{
    const auto& line = m_fitted->ber;
    return line ? std::optional(std::min(0.5, FromLogHazard(line->At(Limit(snrDb)))))
                : std::nullopt;
}

std::optional<double>
ErrorTable::FindSnrDb(double per, double frameBits) const
{
    const auto reaches = [&](double snrDb) { return GetPer(snrDb, frameBits) <= per; };
    return reaches(MAX_SNR_DB) ? std::optional(FindCrossing(-MAX_SNR_DB, MAX_SNR_DB, 1e-7, reaches))
                               : std::nullopt;
}

const std::vector<ErrorCurve>&
ErrorTable::GetCurves() const
{
    return m_fitted->curves;
}

} // namespace ns3::codedofdm
