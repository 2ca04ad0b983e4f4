// SPDX-License-Identifier: GPL-2.0-only

// Files of baseband samples, I then Q, and one sample of each channel in turn. The name's ending
// gives the type, such as .cf32 or .cs8, unless the caller does, by SigMF's name for it.
// .sigmf-meta and .sigmf-data are the two halves of a SigMF recording.

#ifndef CODED_OFDM_IQ_FILE_H
#define CODED_OFDM_IQ_FILE_H

#include "ns3/coded-ofdm-types.h"
#include "ns3/file-access.h"

#include <vector>

namespace ns3::codedofdm
{

struct SampleType;

/** Reads a file or a pipe of any length, a block at a time. */
class IqReader
{
  public:
    /** What SigMF says of the samples from one on. */
    struct Capture
    {
        uint64_t start{0};
        std::optional<double> frequencyHz{};
        std::optional<double> timeS{}; ///< of `start`, since 1970
    };

    /** Throws an Error that names the file and the cause. \param path - for standard input */
    explicit IqReader(const std::string& path, const std::string& type = "");

    /** Of a SigMF recording. */
    std::optional<uint32_t> GetChannels() const
    {
        return m_channels;
    }

    /** The number that SigMF gives the file's first sample. */
    uint64_t GetOffset() const
    {
        return m_offset;
    }

    /** The last frequency and time that were given, as they stand at the sample of this number. */
    Capture GetCapture(uint64_t sample, double sampleRateHz) const;

    /** Of a SigMF recording that gives one. */
    std::optional<double> GetSampleRateHz() const
    {
        return m_sampleRateHz;
    }

    /** The file that holds the samples. */
    const std::string& GetDataPath() const
    {
        return m_path;
    }

    /** Appends up to `count` samples, with an integer's full scale as one. Fewer means the end. */
    size_t Read(size_t count, std::vector<Complex>& samples);

    /** From 0 to 1; always 0 for a pipe. */
    double GetShareRead() const;

    /** What was wrong with the samples so far, and what was done about it. */
    std::vector<std::string> GetFlaws() const;

  private:
    void ReadMetadata(const std::string& path);

    std::string m_path;
    const SampleType* m_type{nullptr};
    std::optional<uint32_t> m_channels;
    uint64_t m_offset{0};
    std::vector<Capture> m_captures;
    uint64_t m_bytesLeft{UINT64_MAX};
    std::optional<double> m_sampleRateHz;
    uint64_t m_headerBytes{0};
    OpenFile m_file{nullptr, std::fclose};
    std::vector<unsigned char> m_bytes;
    uint64_t m_notFinite{0};
    size_t m_strayBytes{0};
};

/** Writes a file of any length, which appears whole or not at all. SigMF gets cf32_le by default.
 */
class IqWriter
{
  public:
    /** \param description for SigMF's metadata */
    IqWriter(const std::string& path,
             double sampleRateHz,
             std::string description,
             const std::string& type = "",
             uint32_t channels = 1);

    /** Full scale is one on each axis; an integer clips there. */
    void Write(const std::vector<Complex>& samples);
    void Commit();

  private:
    std::optional<std::string> m_metadataPath;
    const SampleType* m_type;
    uint32_t m_channels;
    double m_sampleRateHz;
    std::string m_description;
    AtomicFile m_file;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_IQ_FILE_H
