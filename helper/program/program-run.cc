// SPDX-License-Identifier: GPL-2.0-only

#include "program-run.h"

#include "mpi-ranks-impl.h"
#include "sweep-journal-impl.h"

#include "ns3/coded-ofdm-types.h"
#include "ns3/config.h"
#include "ns3/core-count.h"
#include "ns3/file-access.h"
#include "ns3/string.h"

#include <algorithm>
#include <boost/range/algorithm_ext/erase.hpp>
#include <csignal>
#include <iostream>
#include <unistd.h>
#include <utility>

namespace ns3::codedofdm
{
namespace
{

constexpr double MAX_THREADS = 1024;
constexpr double MAX_SEED = 1e18;

/** Thrown to leave a program that has printed its help. */
struct Answered
{
};

/** How the program ends if ns-3 calls std::terminate(), as it does on a fatal error. */
Outcome g_lastWords{1, "stopped by a fatal error"};
std::string g_programName = "coded-ofdm";

void
PrintFailure(const Outcome& failure)
{
    WriteAll(STDERR_FILENO, Concat(g_programName, ": ", MakePrintable(failure.bytes), "\n"));
}

[[noreturn]] void
EndWithoutSignal()
{
    const auto failure =
        std::current_exception() ? Attempt([]() -> std::string { throw; }) : g_lastWords;
    PrintFailure(failure);
    _exit(failure.status);
}

void
SetNs3Value(const std::string& argument)
{
    const size_t equals = argument.find('=');
    const auto name = argument.substr(2, equals - 2);
    const StringValue value(argument.substr(equals + 1));
    const Outcome refusal{2,
                          argument + ": unknown flag, or an ns-3 attribute with a value that it "
                                     "cannot take; --help lists the flags"};

    // The fail-safe calls still stop the program on a malformed value, with a message of their own.
    const auto usual = std::exchange(g_lastWords, refusal);
    auto* const errorBuffer = std::cerr.rdbuf(nullptr);
    const bool taken = StartsWith(name, "ns3::") ? Config::SetDefaultFailSafe(name, value)
                                                 : Config::SetGlobalFailSafe(name, value);
    std::cerr.rdbuf(errorBuffer);
    g_lastWords = usual;
    if (!taken || value.Get().empty())
    {
        throw UsageError(refusal.bytes);
    }
}

} // namespace

Program::Program(int argc, const char* const* argv)
    : m_arguments(argv + std::min(argc, 1), argv + argc)
{
}

void
Program::AllowNs3Settings()
{
    m_allowsNs3Settings = true;
}

void
Program::TakeOther(const std::string& argument) const
{
    const auto name = argument.substr(0, argument.find('='));
    for (const auto& known : GetNames())
    {
        if (ToLower(ReplaceAll(ReplaceAll(name, "-", ""), "_", "")) == ToLower(known))
        {
            throw UsageError(Concat(argument, ": unknown flag; write --", known));
        }
    }
    if (!m_allowsNs3Settings || !StartsWith(name, "--") || name == argument)
    {
        throw UsageError(Concat(argument,
                                ": unknown flag; flags have the form --name=value; allowed: --",
                                Join(GetNames(), ", --"),
                                ", --help"));
    }
    SetNs3Value(argument);
}

void
Program::Parse(const std::string& name, const std::string& summary)
{
    m_name = g_programName = name;
    Add("seed", "the same seed gives the same output", m_seed, 0, MAX_SEED);
    Add("RngRun", "ns-3's name for --seed", m_seed, 0, MAX_SEED);
    Add("threads",
        "cores to use, 0 for all; the output does not depend on it",
        m_threads,
        0,
        MAX_THREADS);
    Add("output", "a folder that also gets the CSV and the plots", m_output);

    for (const auto& argument : m_arguments)
    {
        if (argument == "--help" || argument == "-h" || argument == "--PrintHelp")
        {
            Print(Format("Usage: {} [--name=value ...]\n\n{}\n\n{}  --help, --version\n\n"
                         "A LIST is 3, 0,5,10 or first:step:last. Defaults are in brackets.\n",
                         name,
                         summary,
                         GetHelp()));
            throw Answered();
        }
        if (argument == "--version")
        {
            Print(Concat("coded-ofdm ", MODULE_VERSION, "\n"));
            throw Answered();
        }
    }
    for (const auto& argument : m_arguments)
    {
        if (!Take(argument))
        {
            TakeOther(argument);
        }
    }
    boost::remove_erase_if(m_arguments,
                           [](const auto& given) { return StartsWith(given, "--threads="); });
    SetCoreCount(m_threads != 0 ? m_threads : ranks::GetCoreShare());

    if (ranks::GetRank() != 0)
    {
        m_output.clear();
    }
    if (const auto obstacle = m_output.empty() ? std::nullopt : PrepareFolder(m_output))
    {
        Fail("--output=", m_output, ": ", *obstacle, "; name a folder that can be written");
    }
}

std::string
Program::GetCommand() const
{
    std::string command = m_name;
    for (const auto& argument : m_arguments)
    {
        command += ' ' + QuoteForShell(argument);
    }
    return command;
}

void
Print(std::string_view text)
{
    std::cout.flush();
    if (ranks::GetRank() == 0 && !WriteAll(STDOUT_FILENO, text))
    {
        Fail("standard output cannot be written: ", GetSystemError());
    }
}

int
RunProgram(int argc, const char* const* argv, const std::function<void(Program&)>& body)
{
    // A closed pipe and a file size limit then show as failed writes.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    std::set_terminate(EndWithoutSignal);

    const Outcome outcome = ranks::Pool(Attempt([&] {
        ranks::Start();
        Program program(argc, argv);
        try
        {
            body(program);
        }
        catch (const Answered&)
        {
        }
        Require(std::cout.flush().good(), "standard output cannot be written");
        if (const auto& failures = GetFailedPoints(); !failures.empty())
        {
            Fail("no result for ",
                 failures.front(),
                 failures.size() > 1
                     ? Format("; nor for {} more, which the notes name", failures.size() - 1)
                     : "");
        }
        return "";
    }));
    if (outcome.status == 0)
    {
        SweepJournal::RemoveFinished();
    }
    else if (ranks::GetRank() == 0)
    {
        PrintFailure(outcome);
    }
    ranks::Stop();
    return outcome.status;
}

} // namespace ns3::codedofdm
