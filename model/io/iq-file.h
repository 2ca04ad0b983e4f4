// SPDX-License-Identifier: GPL-2.0-only

// Files of baseband samples. The name's ending gives the format: .cf32 and .ci16 hold I then Q,
// little-endian, with no header; .sigmf-meta and .sigmf-data are the two halves of a SigMF
// recording, whose datatype is cf32_le or ci16_le.

#ifndef CODED_OFDM_IQ_FILE_H
#define CODED_OFDM_IQ_FILE_H

#include "ns3/coded-ofdm-types.h"
#include "ns3/file-access.h"

#include <vector>

namespace ns3::codedofdm
{

/** Reads a file or a pipe of any length, a block at a time. */
class IqReader
{
  public:
    /** Throws an Error that names the file and the cause. */
    explicit IqReader(const std::string& path);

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

    /** Appends up to `count` samples, with 16-bit full scale as one. Fewer means the end. */
    size_t Read(size_t count, std::vector<Complex>& samples);

    /** From 0 to 1; always 0 for a pipe. */
    double GetShareRead() const;

    /** What was wrong with the samples so far, and what was done about it. */
    std::vector<std::string> GetFlaws() const;

  private:
    void ReadMetadata(const std::string& path);

    std::string m_path;
    bool m_isFloat{true};
    std::optional<double> m_sampleRateHz;
    uint64_t m_headerBytes{0};
    OpenFile m_file{nullptr, std::fclose};
    std::vector<char> m_bytes;
    uint64_t m_notFinite{0};
    size_t m_strayBytes{0};
};

/** Writes a file of any length, which appears whole or not at all. SigMF gets cf32_le. */
class IqWriter
{
  public:
    /** \param description for SigMF's metadata */
    IqWriter(const std::string& path, double sampleRateHz, std::string description);

    /** Full scale is one on each axis; .ci16 clips there. */
    void Write(const std::vector<Complex>& samples);
    void Commit();

  private:
    std::optional<std::string> m_metadataPath;
    bool m_isFloat;
    double m_sampleRateHz;
    std::string m_description;
    AtomicFile m_file;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_IQ_FILE_H
