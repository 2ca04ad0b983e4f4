// SPDX-License-Identifier: GPL-2.0-only

#include "../io/sample-files.h"

#include "ns3/delay-profile-file.h"
#include "ns3/plain-text.h"

namespace ns3::codedofdm::test
{
namespace
{

DelayProfile
ReadProfileText(const std::string& bytes, const std::string& options = "")
{
    const SampleFolder folder;
    return ReadDelayProfile(folder.Write(bytes) + options, 20e6);
}

/** Paths at 0, 250 and 1500 ns, with powers in the ratio 1 : 0.1 : 0.01. */
bool
IsThreeTap(const DelayProfile& profile)
{
    const auto& paths = profile.GetPaths();
    const auto matches = [&paths](size_t i, double delayS, double power) {
        return std::abs(paths[i].delayS - delayS) < 1e-15 &&
               std::abs(paths[i].fadingPower - power / 1.11) < 1e-9;
    };
    return paths.size() == 3 && matches(0, 0, 1) && matches(1, 250e-9, 0.1) &&
           matches(2, 1500e-9, 0.01);
}

CODED_OFDM_TEST("files",
                "a profile reads the same however it is saved, or is refused with the cause")
{
    for (const Spelling& spelling :
         Respell("Delay (\u00b5s),Power [dB]\n0,0\n0.25,-10.0\n1.5,-2.0E+01\n"))
    {
        if (!spelling.refusal.empty())
        {
            CHECK_REFUSES(spelling.refusal, ReadProfileText(spelling.bytes));
            continue;
        }
        try
        {
            CHECK(IsThreeTap(ReadProfileText(spelling.bytes)), spelling.name);
        }
        catch (const Error& error)
        {
            CHECK(false, spelling.name, ": ", error.what());
        }
    }
}

CODED_OFDM_TEST("files", "a profile has the units that its header or options name")
{
    for (const auto& [text, options] : std::vector<std::pair<std::string, std::string>>{
             {"delay_s,power_linear\n0,1\n2.5e-7,0.1\n1.5e-6,0.01\n", ""},
             {"Power (mW);Delay (samples)\n100;0\n10;5\n1;30\n", ""},
             {"Tap,Excess tap delay [ns],Relative power [dB]\n1,100,3\n2,350,-7\n3,1600,-17\n", ""},
             {"delay_us;power_db\n0;0\n0,250;-10\n1,500;-20\n", ""},
             {"delay_us;power_db\n1,500;-20\n0;0\n0,25;-10\n", ",decimal=comma"},
             {"delay,power\n0,0\n250,-10\n1500,-20\n", ",delay=ns,power=dB"},
             {"0 0\n250 -10\n1500 -20\n", ",delay=ns,power=db"},
             {"1,0,0\n2,250,-10\n3,1500,-20\n", ",columns=-:delay_ns:power_db"},
             {"profile,delay_ns,power_db\na,0,0\nb,0,0\nb,250,-10\nb,1500,-20\n", ",profile=B"}})
    {
        CHECK(IsThreeTap(ReadProfileText(text, options)), text);
    }
}

CODED_OFDM_TEST("files", "a path of minus infinity dB has no power")
{
    const auto profile = ReadProfileText("delay_ns,power_db\n0,0\n50,-Inf\n100,0\n");
    CHECK_NEAR(profile.GetRmsDelaySpreadS(), 50e-9, 1e-15, "");
}

CODED_OFDM_TEST("files",
                "a K factor fixes part of a path, and a Doppler is one-sided only with signs")
{
    const auto rician = ReadProfileText("delay_ns,power_linear,k_db\n0,1,10\n50,1,\n").GetPaths();
    CHECK_NEAR(rician[0].fixedPower, 0.5 * 10 / 11, 1e-12, "");
    CHECK_NEAR(rician[0].fadingPower, 0.5 / 11, 1e-12, "");
    CHECK_NEAR(rician[1].fadingPower, 0.5, 1e-12, "");
    CHECK(ReadProfileText("delay_ns,power_db,k_linear\n0,0,inf\n").IsAwgn(), "");

    const auto signs =
        ReadProfileText("delay_ns,power_db,doppler_hz\n0,0,300\n50,0,-100\n").GetPaths();
    CHECK(signs.size() == 2 && signs[0].dopplerEdgeHz == 300 && signs[1].dopplerEdgeHz == -100, "");
    const auto jakes = ReadProfileText("delay_ns,power_db,doppler_khz\n0,0,0.5\n").GetPaths();
    CHECK(jakes.size() == 2 && jakes[0].dopplerEdgeHz == 500 && jakes[1].dopplerEdgeHz == -500 &&
              jakes[1].fadingPower == 0.5,
          "");
}

CODED_OFDM_TEST("files",
                "a profile that is ambiguous or wrong is refused with its line and the cure")
{
    const std::string header = "delay_ns,power_db\n";
    for (const auto& sample : std::vector<std::pair<std::string, std::string>>{
             {"delay,power_db\n0,0\n", ",delay=ns"},
             {"delay_ns,power\n0,1\n", "line 1: column \"power\" names no unit"},
             {"delay_ns,gain_linear\n0,1\n", "may be an amplitude"},
             {"delay_ns,Power attenuation (dB)\n0,0\n50,3\n", "or a loss"},
             {"delay_ns,power_db,Doppler spectrum\n0,0,Flat\n", "with - for one to pass over"},
             {"DelayNs,PowerDb\n0,0\n", "line 1: no header names"},
             {"delay_ns,power_db,DopplerHz\n0,0,5\n", ",doppler=hz"},
             {"delay,power\nns,dB\n0,0\n", "line 1: column \"delay\" names no unit"},
             {"delay_ns\tpower_db\n0\t0\n1 500\t-20\n",
              "line 3: column \"delay_ns\" holds \"1 500\""},
             {"delay_ns\tpower_db\n0\t0\n250 -10\n", "line 3: the row has 1 cells"},
             {header + "0,0.0\n\"1,500\",-20.0\n", "line 3: column \"delay_ns\" holds \"1,500\""},
             {"delay_ns;power_db\n0;0,0\n1.500;-20,0\n",
              "line 3: column \"delay_ns\" holds \"1.500\""},
             {"delay_ns;power_db\n0;0\n1.500;-20\n", ",decimal=point"},
             {header + "0,0\n50,inf\n", "line 3"},
             {"0,0\n50,-3\n", ",columns=delay_ns:power_db"},
             {"delay_ns;power_db\n0;0\n1,500;-3\n", ",decimal=comma"},
             {"delay_ns;power_db\n0,5\n1,5\n", "the separators differ"},
             {"profile,delay_ns,power_db\na,0,0\nb,0,0\n", ",profile=a"},
             {header + "0,0\n-50,-3\n",
              "line 3: column \"delay_ns\" holds \"-50\", which is negative"},
             {header + "0,NaN\n50,-3\n", "line 2: column \"power_db\" holds \"NaN\""},
             {header + "0,abc\n50,-3\n", "line 2"},
             {header + "0,0\n#REF!,-3\n100,-6\n", "line 3"},
             {header + "0,0\n50,-2,5\n", "line 3: the row has 3 cells"},
             {header + "0,0\n50,-3\n100", "truncated"},
             {header + "0,0\n50,", "truncated"},
             {header + "0,0\n50,-", "line 3"},
             {header + "0,0\n1e9,0\n", "line 3: a delay of 1 s is too long"},
             {Concat(header, "0,0\n", header, "0,0\n"), "line 4: a second header"},
             {"delay_ns,power_linear\n0,-1\n", "not negative"},
             {"delay_ns,power_linear\n0,0\n", "total power"},
             {header, "truncated"},
             {"", "empty"},
             {std::string("\xff\xfe"
                          "d\0e",
                          5),
              "not UTF-8"},
             {std::string("PK\x03\x04\x14\0", 6), "workbook"}})
    {
        CHECK_REFUSES(sample.second, ReadProfileText(sample.first));
    }
    CHECK_REFUSES("unknown option \"dealy=ns\"", ReadProfileText(header + "0,0\n", ",dealy=ns"));
    CHECK_REFUSES("allowed: ns, us", ReadProfileText(header + "0,0\n", ",delay=days"));
}

CODED_OFDM_TEST("files", "a file past a limit is refused")
{
    const auto repeat = [](const std::string& text, size_t count) {
        return ReplaceAll(std::string(count, '*'), "*", text);
    };
    const std::string header = "delay_ns,power_db\n";
    CHECK(ReadProfileText(header + repeat("0,0\n", MAX_PATHS)).GetPaths().size() == MAX_PATHS, "");
    CHECK_REFUSES("line 4098: too many paths",
                  ReadProfileText(header + repeat("0,0\n", MAX_PATHS + 1)));
    CHECK_REFUSES("too many lines", ReadProfileText(header + repeat("\n", 100000) + "0,0\n"));
    CHECK_REFUSES("line 2: the line is too long", ReadProfileText(header + repeat("1", 20000)));
    CHECK_REFUSES("too many cells",
                  ReadProfileText("delay_ns,power_db" + repeat(",", 2000) + repeat("\n0,0", 600)));
    CHECK_REFUSES("too much text", ReadProfileText(repeat(repeat("run", 1000) + "\n", 1000)));
    CHECK_REFUSES("too large", ReadDelayProfile("/dev/zero", 20e6));
}

CODED_OFDM_TEST("files", "a path with commas and quotes is a path")
{
    const SampleFolder folder;
    const std::string path =
        folder.Write("delay,power_db\n0,0\n250,-10\n1500,-20\n", "a,b=c \"d\".csv");
    CHECK(IsThreeTap(ReadDelayProfile(path + ",delay=ns", 20e6)), "");
}

CODED_OFDM_TEST("files", "the reference profiles have their published delay spreads")
{
    const auto path = FindSharedFile("reference/delay-profiles/delay-profiles.csv");
    for (const auto& [name, spreadNs] :
         {std::pair{"tgn-d", 50.16}, {"etu", 990.94}, {"v2v-highway-nlos", 222.97}})
    {
        if (path)
        {
            CHECK_NEAR(ReadDelayProfile(*path + ",profile=" + name, 20e6).GetRmsDelaySpreadS() *
                           1e9,
                       spreadNs,
                       0.01,
                       name);
        }
    }
}

CODED_OFDM_TEST("files", "a profile in Sionna's JSON is scaled as Sionna scales it")
{
    const std::string normalised =
        R"({"los": 0, "num_clusters": 3, "delays": [0, 15, 2.5], "powers": [0, -20, -10]})";
    const std::string inNs =
        R"({"scale_delays": false, "delays": [0, 250, 1500], "powers": [0, -10, -20]})";
    CHECK(IsThreeTap(ReadProfileText(normalised, ",spread=100ns")), "");
    CHECK(IsThreeTap(ReadProfileText("\xef\xbb\xbf" + inNs + "\r\n")), "");
    const std::string los =
        R"({"los": 1, "num_clusters": 2, "delays": [0, 0, 2], "powers": [0, -10, -10]})";
    const auto paths = ReadProfileText(los, ",spread=1us").GetPaths();
    CHECK(paths.size() == 2, paths.size());
    CHECK_NEAR(paths[0].fixedPower, 1 / 1.2, 1e-12, "");
    CHECK_NEAR(paths[0].fadingPower, 0.1 / 1.2, 1e-12, "");
    CHECK_NEAR(paths[0].fixedShift, std::cos(PI / 4), 1e-12, "");
    CHECK_NEAR(paths.back().delayS, 2e-6, 1e-15, "");

    CHECK_REFUSES(",spread=100ns", ReadProfileText(normalised));
    CHECK_REFUSES("with a unit", ReadProfileText(normalised, ",spread=100"));
    CHECK_REFUSES("leave out spread=", ReadProfileText(inNs, ",spread=1us"));
    CHECK_REFUSES("own unit", ReadProfileText("delay_ns,power_db\n0,0\n", ",spread=1us"));
    CHECK_REFUSES("3 delays and 2 powers", ReadProfileText(ReplaceAll(inNs, ", -20", "")));
    CHECK_REFUSES("num_clusters", ReadProfileText(ReplaceAll(normalised, ": 3", ": 4")));
    CHECK_REFUSES("same delay", ReadProfileText(ReplaceAll(los, "0, 0, 2", "0, 1, 2")));
    CHECK_REFUSES("allowed: true", ReadProfileText(ReplaceAll(los, ": 1", ": \"yes\"")));
    CHECK_REFUSES("key 'delays' not found", ReadProfileText("{}"));
    CHECK_REFUSES("line 1, column 41", ReadProfileText(inNs.substr(0, 40)));
}

} // namespace
} // namespace ns3::codedofdm::test
