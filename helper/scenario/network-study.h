// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_NETWORK_STUDY_H
#define CODED_OFDM_NETWORK_STUDY_H

#include "ns3/job-sweep.h"
#include "ns3/link-spec.h"
#include "ns3/program-report.h"
#include "ns3/run-statistics.h"
#include "ns3/wifi-mode.h"

#include <set>

namespace ns3::codedofdm
{

/** What the programs on saturated networks share: flags, the sweep, and the assumptions they print.
 */
class NetworkStudy
{
  public:
    /**
     * Adds a flag for each option but the stations' place, the channel and the offset.
     * \param defaults, \param schemes and \param runs hold where no flag is given. A network whose
     * runs each see few channels then gets more runs.
     */
    NetworkStudy(Program& program,
                 NetworkOptions defaults,
                 std::vector<std::string> schemes,
                 uint32_t runs);
    NetworkStudy(const NetworkStudy&) = delete;
    NetworkStudy& operator=(const NetworkStudy&) = delete;

    /** Once the flags are parsed: the options, with the defaults that depend on other flags. */
    NetworkOptions Settle();

    const std::vector<std::string>& GetSchemes() const
    {
        return m_schemes;
    }

    /** Every network gets exactly this many runs, unless --runs is given. */
    void FixRuns(uint32_t runs);

    /**
     * Every run of every network, on every core. Run n has the same channels in all of them. A
     * network whose run failed has none. \param run gives what a job of Sweep() may
     */
    template <typename Run>
    auto Simulate(const std::vector<NetworkOptions>& networks, const Run& run) const
    {
        std::vector<size_t> batches;
        const std::vector<Job> jobs = Plan(networks, batches);
        const auto simulate = [&](const Job& job) {
            NetworkOptions options = networks[job.network];
            options.run = GetRunNumber(m_program.GetSeed(), job.run);
            return run(options);
        };
        const auto getName = [&](const Job& job) {
            return Concat(Describe(networks[job.network]), ", run ", job.run + 1);
        };
        std::vector<std::vector<decltype(run(networks.front()))>> results(networks.size());
        auto job = jobs.begin();
        for (const auto& result : SweepByName(m_program,
                                              jobs,
                                              simulate,
                                              Workers::PROCESSES,
                                              GetListFlags(),
                                              getName,
                                              batches))
        {
            // The runs that are left of a network would be a biased sample.
            auto& own = results[job->network];
            result&& own.size() == job->run ? own.push_back(*result) : own.clear();
            ++job;
        }
        return results;
    }

    std::vector<std::vector<NetworkResult>> Simulate(
        const std::vector<NetworkOptions>& networks) const;

    /** The programs' flags that only say which networks there are, and all that they vary of one.
     */
    static std::set<std::string> GetListFlags();
    static std::string Describe(const NetworkOptions& network);

    /** The standard, the radio and the rate control, for a plot's title. */
    std::string GetSetting() const;
    /** What becomes of a frequency offset. */
    std::string DescribeCorrection() const;
    /** The assumptions that do not depend on the channel. \param traffic in place of the saturated
     * stations */
    void AddNotes(Report& report, const std::string& traffic = "") const;
    /** For a plot's key. */
    std::string GetLabel(const std::string& scheme) const;

  private:
    struct Job
    {
        size_t network;
        uint32_t run;
    };

    std::vector<Job> Plan(const std::vector<NetworkOptions>& networks,
                          std::vector<size_t>& batches) const;
    /** A scheme that cannot run is refused when the user named it, and else left out with a note.
     */
    void KeepSchemesThatRun();
    void AddModelNotes(Report& report) const;
    uint32_t CountRuns(const NetworkOptions& network) const;

    Program& m_program;
    NetworkOptions m_options;
    std::vector<std::string> m_schemes;
    std::vector<std::string> m_leftOut; ///< a note for each
    uint32_t m_runs;
    bool m_hasFixedRuns{false};
    std::string m_phy{"yans"};
    bool m_isLdpc{true};
    mutable std::set<uint32_t> m_runCounts; ///< of the networks that were simulated
    LinkOptions m_radioFlags;
};

/**
 * The options for one entry of --schemes. Beside the scheme's own options, the entry may name the
 * constant manager's mode, as in dcm:modulation=16qam:fec=bcc-1/2, and the radio's estimator and
 * rule for the back-off.
 */
NetworkOptions WithScheme(NetworkOptions options, const std::string& entry);

/** The non-HT mode, of a scheme's ladder or of stock, whose rate is nearest. */
WifiMode GetNearestMode(const std::string& scheme, double rateMbps, uint32_t widthMhz);

/** What AddRadioFlags() has read, as CodedOfdmHelper::SetRadio() takes it. */
std::string GetRadioText(const LinkOptions& flags, const std::string& preset = "typical");

/** A report's note on such a radio. */
std::string DescribeRadio(const std::string& radio,
                          const OfdmStandard& standard = GetOfdmStandards().front());

/**
 * An empty curve for one of the schemes. The curve of stock lies on that of ofdm, so it is drawn as
 * a broad pale band, and takes no colour from the others.
 */
PlotSeries GetSchemeSeries(const std::vector<std::string>& schemes,
                           const std::string& scheme,
                           const std::string& label);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_NETWORK_STUDY_H
