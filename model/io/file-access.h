// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FILE_ACCESS_H
#define CODED_OFDM_FILE_ACCESS_H

#include <cstdio>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace ns3::codedofdm
{

/** The largest file that is read. */
constexpr size_t MAX_FILE_BYTES = 16 << 20;

using OpenFile = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/** A file or pipe. Throws an Error when it cannot be opened. */
OpenFile OpenForReading(const std::string& path);

/** The bytes of a file or pipe. Throws an Error when it is unreadable or too large. */
std::string ReadFileBytes(const std::string& path);
/** The same for the rest of one that is open. \param name for messages */
std::string ReadFileBytes(std::FILE* file, const std::string& name);

/**
 * A file that is written in parts. Readers see the old file or the whole new one. It has no name
 * before Commit(), so a program that is killed leaves nothing behind.
 */
class AtomicFile
{
  public:
    explicit AtomicFile(std::string path);
    ~AtomicFile();
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;

    void Write(std::string_view bytes);
    /** Gives the file its name. Without it, nothing is left. */
    void Commit();

  private:
    void Check(bool succeeded) const;

    std::string m_path;
    int m_descriptor{-1};
};

/** An AtomicFile of these bytes. */
void WriteFileAtomically(const std::string& path, std::string_view bytes);

/** Writes every byte to a file descriptor. On failure it returns false and leaves errno set. */
bool WriteAll(int descriptor, std::string_view bytes);

/** Makes the folder if need be. Returns why no file can be written in it, if that is so. */
std::optional<std::string> PrepareFolder(const std::string& path);

/**
 * A folder under $CODED_OFDM_CACHE, $XDG_CACHE_HOME/coded-ofdm or ~/.cache/coded-ofdm. It need not
 * exist. Unset when the environment names none of them.
 */
std::optional<std::string> GetCacheFolder(const std::string& name);

/** The real path of the file that this library was loaded from; empty when it is unknown. */
std::string GetLibraryPath();

/** The same for the library or program that holds this function or object. */
std::string GetBinaryPath(const void* address);

/** Text that changes when the file is built anew. */
std::string DescribeBinary(const std::string& path);

/** The text of errno. */
std::string GetSystemError();

/** Waits for, then holds, a lock that other processes respect. Where none can be had, it goes on.
 */
class FileLock
{
  public:
    explicit FileLock(std::string path);
    ~FileLock();
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;

  private:
    std::string m_path;
    int m_descriptor{-1};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FILE_ACCESS_H
