// SPDX-License-Identifier: GPL-2.0-only

// Redraws the figures of the five papers and judges their claims.

#include "coded-ofdm-papers/paper-study.h"

#include "ns3/coded-ofdm-types.h"

using namespace ns3::codedofdm;

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv, [](Program& program) {
        const std::map<std::string, void (*)(papers::Study&)> runs{
            {"hermite-coded-ofdm", papers::RunHermite},
            {"overlap-pcc-frequency-offset", papers::RunOverlapPcc},
            {"par-picr-coding", papers::RunParPicr},
            {"pcc-multipath", papers::RunPccMultipath},
            {"post-coded-ofdm", papers::RunPostCoded}};
        const auto names = MapEach(runs, [](const auto& run) { return run.first; });
        std::vector<std::string> chosen = names;
        std::string effort = "quick";
        program.AddNames("paper", "the papers to redo", chosen, names);
        program.AddChoice(
            "effort",
            "quick takes minutes; full reaches the papers' error rates, and takes hours",
            effort,
            {"quick", "full"});
        program.Parse("coded-ofdm-papers",
                      "Judges the papers' claims. With --output, also writes a CSV and a plot for "
                      "each figure.");

        Report claims(program, {"paper", "claim", "published", "measured", "verdict"});
        claims.AddField("effort", effort);
        claims.AddNote("each claim ends with the test that its measured value must pass to agree");
        for (const std::string& name : chosen)
        {
            papers::Study study{program, name, effort == "full", claims};
            runs.at(name)(study);
            claims.Save();
        }
        claims.Finish();
    });
}
