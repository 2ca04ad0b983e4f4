// SPDX-License-Identifier: GPL-2.0-only

#include "file-access.h"

#include "../base/value-checks-impl.h"

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <dlfcn.h>
#include <fcntl.h>
#include <filesystem>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace ns3::codedofdm
{
namespace
{

/** Opens a file of a new name in the folder. Machines that share it may have equal process ids. */
int
CreateScratchFile(const std::filesystem::path& folder, std::string& path)
{
    static std::atomic<uint64_t> serial{0};
    int descriptor = -1;
    do
    {
        path = (folder / Concat(".partial-", getpid(), "-", serial++)).string();
        descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (descriptor < 0 && errno == EEXIST);
    return descriptor;
}

} // namespace

std::string
GetSystemError()
{
    return std::generic_category().message(errno);
}

int
OpenForReading(const std::string& path)
{
    Require(!path.empty(), "the file name is empty; give the path of a file");
    // Without O_NONBLOCK, opening a named pipe that nobody writes to would wait for ever.
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
    {
        Fail(path, ": cannot be read: ", GetSystemError());
    }
    fcntl(descriptor, F_SETFL, 0);
    return descriptor;
}

std::string
ReadFileBytes(const std::string& path)
{
    const int descriptor = OpenForReading(path);
    std::string bytes;
    std::array<char, 65536> block{};
    ssize_t count = 0;
    while (bytes.size() <= MAX_FILE_BYTES &&
           (count = read(descriptor, block.data(), block.size())) > 0)
    {
        bytes.append(block.data(), static_cast<size_t>(count));
    }
    const std::string cause = GetSystemError();
    close(descriptor);
    Require(count >= 0, path, ": cannot be read: ", cause);
    RequireThat(bytes.size() <= MAX_FILE_BYTES,
                "{}: the file is too large; the limit is {} MiB",
                path,
                MAX_FILE_BYTES >> 20);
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
    m_descriptor = CreateScratchFile(std::filesystem::path(m_path).parent_path(), m_scratch);
    Check(m_descriptor >= 0);
}

AtomicFile::~AtomicFile()
{
    close(m_descriptor);
    unlink(m_scratch.c_str());
}

void
AtomicFile::Write(std::string_view bytes)
{
    Check(WriteAll(m_descriptor, bytes));
}

void
AtomicFile::Commit()
{
    Check((fsync(m_descriptor) == 0 || errno == EINVAL) &&
          rename(m_scratch.c_str(), m_path.c_str()) == 0);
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
    std::string scratch;
    const int descriptor = CreateScratchFile(path, scratch);
    if (descriptor < 0)
    {
        return GetSystemError();
    }
    close(descriptor);
    unlink(scratch.c_str());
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
    Dl_info info{};
    if (dladdr(&anchor, &info) == 0 || info.dli_fname == nullptr)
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
