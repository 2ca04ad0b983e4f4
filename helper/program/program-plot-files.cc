// SPDX-License-Identifier: GPL-2.0-only

#include "program-plot.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/file-access.h"
#include "ns3/plain-text.h"

#include <fcntl.h>
#include <filesystem>
#include <sys/wait.h>
#include <unistd.h>

namespace ns3::codedofdm
{
namespace
{

constexpr int NOT_FOUND = 127;
constexpr const char* LOG_NAME = "gnuplot.log";

/** A folder in which gnuplot works, so that its files appear whole or not at all. */
struct ScratchFolder
{
    explicit ScratchFolder(const std::string& parent)
        : path(parent + "/.partial-XXXXXX")
    {
        if (mkdtemp(path.data()) == nullptr)
        {
            Fail(parent, ": cannot be written: ", GetSystemError());
        }
    }

    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    ~ScratchFolder()
    {
        std::error_code error;
        std::filesystem::remove_all(path, error);
    }

    std::string path;
};

/** Runs gnuplot, without a shell, and returns its exit status. */
int
RunGnuplot(const std::string& folder, const std::string& script)
{
    const pid_t process = fork();
    if (process == 0)
    {
        if (chdir(folder.c_str()) == 0 &&
            dup2(open(LOG_NAME, O_WRONLY | O_CREAT, 0666), STDERR_FILENO) >= 0)
        {
            dup2(STDERR_FILENO, STDOUT_FILENO);
            execlp("gnuplot", "gnuplot", "--default-settings", script.c_str(), nullptr);
        }
        _exit(NOT_FOUND);
    }
    int status = 0;
    if (process < 0 || waitpid(process, &status, 0) < 0)
    {
        Fail("cannot run gnuplot: ", GetSystemError());
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}

} // namespace

void
SavePlot(const std::string& folder, const std::string& name, const std::string& commands)
{
    Require(!name.empty() && ToLower(name).find_first_not_of(
                                 "abcdefghijklmnopqrstuvwxyz0123456789.-_") == std::string::npos,
            QuoteExcerpt(name),
            " cannot name a plot; allowed: letters, digits, dots, hyphens and underscores");
    const auto stem = folder + "/" + name;
    WriteFileAtomically(
        stem + ".gp",
        Concat("# To draw it again: gnuplot ",
               name,
               ".gp\nset encoding utf8\n"
               "set terminal pdfcairo enhanced size 6in,4.4in font \"sans,12\"\nset output \"",
               name,
               ".pdf\"\nmarkerScale = 0.8\n",
               commands,
               "set terminal pngcairo enhanced size 1200,880 font \"sans,12\" fontscale 1.4 "
               "linewidth 1.6 pointscale 2\nset output \"",
               name,
               ".png\"\nreplot\nunset output\n"));

    const ScratchFolder scratch(folder);
    const int status = RunGnuplot(scratch.path, "../" + name + ".gp");
    if (status == NOT_FOUND)
    {
        Warn("gnuplot is not installed, so each plot is left as a script (.gp)");
        return;
    }
    if (status != 0)
    {
        Fail(stem, ".gp: gnuplot failed: ", Trim(ReadFileBytes(scratch.path + "/" + LOG_NAME)));
    }
    for (const char* extension : {".pdf", ".png"})
    {
        WriteFileAtomically(stem + extension,
                            ReadFileBytes(Concat(scratch.path, "/", name, extension)));
    }
}

} // namespace ns3::codedofdm
