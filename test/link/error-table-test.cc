// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/error-table.h"
#include "ns3/table-store.h"

#include <random>

namespace ns3::codedofdm::test
{
namespace
{

ErrorCurve
MakePerCurve(std::optional<uint64_t> frameBits,
             const std::map<double, double>& pers,
             std::optional<uint64_t> frames = {})
{
    ErrorCurve curve{{}, frameBits, {}};
    for (const auto& [snrDb, per] : pers)
    {
        CurvePoint& point = curve.points.emplace_back();
        point.snrDb = snrDb;
        point.per = per;
        point.frames = frames;
    }
    return curve;
}

double
GetUncodedBpskPer(double snrDb, double frameBits)
{
    return -std::expm1(frameBits * std::log1p(-0.5 * std::erfc(std::pow(10, snrDb / 20))));
}

/** As a measurement has it: every frame lost at the head, and nothing below a PER of 0.001. */
ErrorCurve
SampleUncodedBpsk(uint64_t frameBits)
{
    std::map<double, double> pers;
    for (int step = 0; GetUncodedBpskPer(0.5 * step, static_cast<double>(frameBits)) > 1e-3; ++step)
    {
        const double per = GetUncodedBpskPer(0.5 * step, static_cast<double>(frameBits));
        pers[0.5 * step] = per > 0.995 ? 1 : per;
    }
    return MakePerCurve(frameBits, pers, 200);
}

CODED_OFDM_TEST("error-table",
                "two curves give uncoded BPSK's PER at every length and between points")
{
    const ErrorTable table({SampleUncodedBpsk(256), SampleUncodedBpsk(11664)});
    for (const double frameBits : {24.0, 112.0, 256.0, 1000.0, 11664.0, 100000.0})
    {
        // Below 3.5 dB both curves lose every frame, and tell nothing of shorter ones.
        for (int step = 0; step < 17; ++step)
        {
            const double snrDb = 3.65 + 0.45 * step;
            CHECK_NEAR(table.GetPer(snrDb, frameBits) / GetUncodedBpskPer(snrDb, frameBits),
                       1,
                       0.03,
                       snrDb,
                       " dB, ",
                       frameBits,
                       " bits");
        }
    }
    CHECK_NEAR(GetUncodedBpskPer(table.FindSnrDb(0.1, 4000).value_or(0), 4000), 0.1, 0.003, "");
    // The true tail steepens, so a straight one errs on the safe side, by a bounded amount.
    const double tailDb = table.FindSnrDb(1e-6, 11664).value_or(0);
    CHECK(GetUncodedBpskPer(tailDb, 11664) < 1e-6 && GetUncodedBpskPer(tailDb - 1, 11664) > 1e-6,
          tailDb);
}

CODED_OFDM_TEST("error-table", "where one fade decides a frame, its length hardly matters")
{
    const std::map<double, double> outage{{0, 0.6}, {10, 0.1}, {20, 0.01}};
    const ErrorTable table({MakePerCurve(256, outage), MakePerCurve(11664, outage)});
    for (const double frameBits : {24.0, 2000.0, 500000.0})
    {
        CHECK_NEAR(table.GetPer(10, frameBits), 0.1, 1e-9, frameBits);
        CHECK_NEAR(table.GetPer(40, frameBits), 1e-4, 1e-5, frameBits);
    }
}

CODED_OFDM_TEST("error-table", "points that rise are pooled by their counts")
{
    ErrorCurve curve = MakePerCurve(800, {{0, 0.5}, {1, 0}, {2, 0.04}, {3, 0.001}}, 100);
    curve.points[2].frames = 300;
    const ErrorTable table({curve});
    CHECK_NEAR(table.GetPer(1, 800), 12.0 / 400, 1e-12, "");
    CHECK_NEAR(table.GetPer(2, 800), 12.0 / 400, 1e-12, "");
}

CODED_OFDM_TEST("error-table", "a point without errors bounds the tail, and a floor stays")
{
    const std::map<double, double> pers{{0, 1}, {1, 0.5}, {2, 0.1}, {3, 0}};
    const double few = ErrorTable({MakePerCurve(800, pers, 10)}).GetPer(3, 800);
    CHECK(few > 0.005 && few < 0.05, "ten frames prove little: ", few);
    CHECK(ErrorTable({MakePerCurve(800, pers, 10000)}).GetPer(3, 800) < 1e-4, "");
    const ErrorTable uncounted({MakePerCurve(800, pers)});
    CHECK(uncounted.GetPer(3, 800) < 1.1e-6 && uncounted.GetPer(0, 800) > 1 - 1.1e-6, "");

    const ErrorTable floor({MakePerCurve(800, {{0, 0.9}, {10, 0.06}, {20, 0.051}, {30, 0.05}})});
    CHECK_NEAR(floor.GetPer(200, 800), 0.05, 1e-9, "");
    CHECK(!floor.FindSnrDb(0.01, 800), "");
    CHECK(ErrorTable({MakePerCurve(800, {{0, 1}, {9, 1}})}).GetPer(200, 800) > 0.999, "");
}

CODED_OFDM_TEST("error-table", "any curves give a probability that never rises with the SNR")
{
    std::mt19937_64 random(1); // NOLINT(cert-msc32-c, cert-msc51-cpp)
    const auto draw = [&random] { return static_cast<double>(random() >> 11) * 0x1p-53; };
    for (int trial = 0; trial < 500; ++trial)
    {
        std::vector<ErrorCurve> curves;
        for (uint64_t bits = 8; bits == 8 || draw() < 0.6; bits += 1 + random() % 5000)
        {
            std::map<double, double> pers;
            for (int point = 0; point == 0 || draw() < 0.85; ++point)
            {
                pers[std::round(80 * draw()) / 4 - 10] =
                    std::clamp(std::pow(draw(), point) * 1.4 - 0.1, 0.0, 1.0);
            }
            curves.push_back(MakePerCurve(
                bits,
                pers,
                draw() < 0.5 ? std::optional<uint64_t>(1 + random() % 1000) : std::nullopt));
        }
        const ErrorTable table(curves);
        const double frameBits = std::pow(1e5, draw());
        double previous = table.GetPer(-HUGE_VAL, frameBits);
        bool falls = previous <= 1;
        for (int step = -300; step <= 300; ++step)
        {
            const double per = table.GetPer(step == 300 ? HUGE_VAL : step / 20.0, frameBits);
            falls = falls && per >= 0 && per <= previous * (1 + 1e-9);
            previous = per;
        }
        CHECK(falls, "trial ", trial);
    }
}

CODED_OFDM_TEST("error-table", "curves that are no table are refused")
{
    CHECK_REFUSES("needs a point", ErrorTable(std::vector<ErrorCurve>()));
    CHECK_REFUSES("allowed: 0 to 1", ErrorTable({MakePerCurve(8, {{0, NAN}})}));
    CHECK_REFUSES("give each a length",
                  ErrorTable({MakePerCurve(8, {{0, 1}}), MakePerCurve({}, {{0, 1}})}));
}

CODED_OFDM_TEST("error-table",
                "measured tables of uncoded BPSK follow the formula, 3 dB apart for pcc")
{
    LinkOptions options;
    options.modulation = "bpsk";
    const LinkSpec plain(options);
    options.scheme = "pcc";
    const LinkSpec paired(options);
    CHECK(GetStoredName(plain) == GetStoredName(paired), "");
    options.cfo = 0.1;
    CHECK(GetStoredName(plain) != GetStoredName(LinkSpec(options)), "");
    for (const auto& [spec, gainDb] : {std::pair{plain, 0.0}, {paired, 3.0103}})
    {
        for (const auto& [snrDb, frameBits] :
             {std::pair{7.0, 112.0}, {8.0, 4000.0}, {9.5, 11664.0}})
        {
            // 200 errors a point give a standard deviation of 7%.
            CHECK_NEAR(GetMeasuredTable(spec)->GetPer(snrDb - gainDb, frameBits) /
                           GetUncodedBpskPer(snrDb, frameBits),
                       1,
                       0.25,
                       snrDb,
                       " dB");
        }
    }
}

} // namespace
} // namespace ns3::codedofdm::test
