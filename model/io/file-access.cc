// SPDX-License-Identifier: GPL-2.0-only

#include "file-access.h"

#include "../base/value-checks-impl.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <dlfcn.h>
#include <fcntl.h>
#include <filesystem>
#include <random>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace ns3::codedofdm
{
namespace
{

/** A hidden name in the file's folder. Machines that share it may have equal process ids. */
std::filesystem::path
GetScratchPath(std::filesystem::path path)
{
    std::random_device random;
    return path.replace_filename(Concat(".partial-", random(), "-", random()));
}

/** A file without a name in this file's folder, which the system frees when it is closed. */
int
OpenNameless(std::filesystem::path path)
{
    const std::filesystem::path scratch = GetScratchPath(path);
    int descriptor = -1;
#ifdef O_TMPFILE
    descriptor = open(path.replace_filename(".").c_str(), O_RDWR | O_TMPFILE | O_CLOEXEC, 0666);
#endif
    if (descriptor < 0 &&
        (descriptor = open(scratch.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) >= 0)
    {
        unlink(scratch.c_str());
    }
    return descriptor;
}

bool
Sync(int descriptor)
{
    return fsync(descriptor) == 0 || errno == EINVAL;
}

/** Names a nameless file. Only one from O_TMPFILE can be linked; any other is copied. */
bool
GiveName(int descriptor, const char* path)
{
    const std::string self = Concat("/proc/self/fd/", descriptor);
    if (linkat(AT_FDCWD, self.c_str(), AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0)
    {
        return true;
    }
    const OpenFile copy(std::fopen(path, "wbx"), std::fclose);
    std::array<char, 65536> block{};
    ssize_t count = -1;
    off_t at = 0;
    while (copy && (count = pread(descriptor, block.data(), block.size(), at)) > 0 &&
           WriteAll(fileno(copy.get()), {block.data(), static_cast<size_t>(count)}))
    {
        at += count;
    }
    return count == 0 && Sync(fileno(copy.get()));
}

} // namespace

std::string
GetSystemError()
{
    return std::generic_category().message(errno);
}

OpenFile
OpenForReading(const std::string& path)
{
    Require(!path.empty(), "the file name is empty; give the path of a file");
    // Without O_NONBLOCK, opening a named pipe that nobody writes to would wait for ever.
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    OpenFile file(descriptor < 0 ? nullptr : fdopen(descriptor, "rb"), std::fclose);
    Require(file != nullptr, path, ": cannot be read: ", GetSystemError());
    fcntl(descriptor, F_SETFL, 0);
    return file;
}

std::string
ReadFileBytes(const std::string& path)
{
    return ReadFileBytes(OpenForReading(path).get(), path);
}

std::string
ReadFileBytes(std::FILE* file, const std::string& name)
{
    std::string bytes;
    std::array<char, 65536> block{};
    while (std::feof(file) == 0)
    {
        bytes.append(block.data(), std::fread(block.data(), 1, block.size(), file));
        Require(std::ferror(file) == 0, name, ": cannot be read: ", GetSystemError());
        RequireThat(bytes.size() <= MAX_FILE_BYTES,
                    "{}: the file is too large; the limit is {} MiB",
                    name,
                    MAX_FILE_BYTES >> 20);
    }
    return bytes;
}

bool
WriteAll(int descriptor, std::string_view bytes)
{
    while (!bytes.empty())
    {
        const ssize_t count = write(descriptor, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR)
        {
            return false;
        }
        bytes.remove_prefix(count < 0 ? 0 : static_cast<size_t>(count));
    }
    return true;
}

AtomicFile::AtomicFile(std::string path)
    : m_path(std::move(path))
{
    // The rename would put a plain file in the place of a device or a pipe.
    std::error_code error;
    Require(!std::filesystem::is_other(m_path, error),
            m_path,
            ": cannot be written: it is a device or a pipe; name a plain file");
    m_descriptor = OpenNameless(m_path);
    Check(m_descriptor >= 0);
}

AtomicFile::~AtomicFile()
{
    close(m_descriptor);
}

void
AtomicFile::Write(std::string_view bytes)
{
    Check(WriteAll(m_descriptor, bytes));
}

void
AtomicFile::Commit()
{
    Check(Sync(m_descriptor));
    // Only a rename replaces a file at once. Signals wait while the scratch name exists.
    const std::string scratch = GetScratchPath(m_path).string();
    sigset_t all;
    sigset_t usual;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &usual);
    const bool isNamed =
        GiveName(m_descriptor, scratch.c_str()) && rename(scratch.c_str(), m_path.c_str()) == 0;
    const int cause = errno;
    unlink(scratch.c_str());
    pthread_sigmask(SIG_SETMASK, &usual, nullptr);
    errno = cause;
    Check(isNamed);
}

void
AtomicFile::Check(bool succeeded) const
{
    if (!succeeded)
    {
        Fail(m_path, ": cannot be written: ", GetSystemError());
    }
}

void
WriteFileAtomically(const std::string& path, std::string_view bytes)
{
    AtomicFile file(path);
    file.Write(bytes);
    file.Commit();
}

std::optional<std::string>
PrepareFolder(const std::string& path)
{
    std::error_code error;
    std::filesystem::create_directories(path, error);
    if (error)
    {
        return error.message();
    }
    const int descriptor = OpenNameless(path + "/probe");
    if (descriptor < 0)
    {
        return GetSystemError();
    }
    close(descriptor);
    return std::nullopt;
}

std::optional<std::string>
GetCacheFolder(const std::string& name)
{
    for (const auto& [variable, below] : {std::pair{"CODED_OFDM_CACHE", "/"},
                                          std::pair{"XDG_CACHE_HOME", "/coded-ofdm/"},
                                          std::pair{"HOME", "/.cache/coded-ofdm/"}})
    {
        const char* value = std::getenv(variable);
        if (value != nullptr && *value != '\0')
        {
            return Concat(value, below, name);
        }
    }
    return std::nullopt;
}

std::string
GetLibraryPath()
{
    static const char anchor = 0;
    static const std::string path = GetBinaryPath(&anchor);
    return path;
}

std::string
DescribeBinary(const std::string& path)
{
    std::error_code error;
    return Concat(std::filesystem::file_size(path, error),
                  ' ',
                  std::filesystem::last_write_time(path, error).time_since_epoch().count(),
                  '\n');
}

std::string
GetBinaryPath(const void* address)
{
    Dl_info info{};
    if (dladdr(address, &info) == 0 || info.dli_fname == nullptr)
    {
        return {};
    }
    std::error_code error;
    return std::filesystem::canonical(info.dli_fname, error).string();
}

FileLock::FileLock(std::string path)
    : m_path(std::move(path))
{
    // A holder removes the file as it leaves, so a lock counts only if the name still leads to it.
    while ((m_descriptor = open(m_path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) >= 0)
    {
        struct stat held = {};
        struct stat named = {};
        if (flock(m_descriptor, LOCK_EX) != 0 || fstat(m_descriptor, &held) != 0 ||
            (stat(m_path.c_str(), &named) == 0 && held.st_ino == named.st_ino))
        {
            return;
        }
        close(m_descriptor);
    }
}

FileLock::~FileLock()
{
    if (m_descriptor >= 0)
    {
        unlink(m_path.c_str());
        close(m_descriptor);
    }
}

} // namespace ns3::codedofdm
