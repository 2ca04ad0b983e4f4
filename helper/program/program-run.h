// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PROGRAM_RUN_H
#define CODED_OFDM_PROGRAM_RUN_H

#include "ns3/program-flags.h"

namespace ns3::codedofdm
{

/** A command line. Every program has --seed, --threads, --output, --help and --version. */
class Program : public Flags
{
  public:
    Program(int argc, const char* const* argv);

    /** Lets Parse() take --ns3::Type::Attribute=value and ns-3's global values, such as --RngSeed.
     */
    void AllowNs3Settings();

    /**
     * Reads the arguments into the flags' variables, and makes sure that the output folder can be
     * written. With --help or --version it prints and does not return.
     */
    void Parse(const std::string& name, const std::string& summary);

    const std::string& GetName() const
    {
        return m_name;
    }

    /** From --seed, or from ns-3's name for it, --RngRun. */
    uint64_t GetSeed() const
    {
        return m_seed;
    }

    /** Empty without --output, and on every MPI rank but the first. */
    const std::string& GetOutputFolder() const
    {
        return m_output;
    }

    /** Without --threads, which changes no result. */
    const std::vector<std::string>& GetArguments() const
    {
        return m_arguments;
    }

    /** A shell command that gives this output again. */
    std::string GetCommand() const;

  private:
    void TakeOther(const std::string& argument) const;

    std::string m_name;
    std::vector<std::string> m_arguments;
    bool m_allowsNs3Settings{false};
    uint64_t m_seed{1};
    uint32_t m_threads{0};
    std::string m_output;
};

/** Writes to standard output, on the first MPI rank only. Throws an Error when that fails. */
void Print(std::string_view text);

/**
 * The whole of a main(). Whatever the body throws becomes one message on standard error.
 * \return the exit status: 0, 2 after a UsageError, or 1
 *
 * \code
 * return RunProgram(argc, argv, [](Program& program) {
 *     std::vector<double> xs{1, 2};
 *     program.AddList("x", "the values to square", xs, 0, 100);
 *     program.Parse("squares", "Prints squares.");
 *     const auto ys = Sweep(program, xs, [](double x) { return x * x; }, Workers::THREADS);
 *     Report report(program, {"x", "square"});
 *     for (size_t i = 0; i < xs.size(); ++i) report.AddRow({xs[i], ys[i]});
 *     report.Finish();
 * });
 * \endcode
 */
int RunProgram(int argc, const char* const* argv, const std::function<void(Program&)>& body);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PROGRAM_RUN_H
