// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SAMPLE_FILES_H
#define CODED_OFDM_SAMPLE_FILES_H

#include "../coded-ofdm-test.h"

#include <string>
#include <vector>

namespace ns3::codedofdm::test
{

/** A new folder that goes, with all in it, when this does. */
class SampleFolder
{
  public:
    SampleFolder();
    ~SampleFolder();
    SampleFolder(const SampleFolder&) = delete;
    SampleFolder& operator=(const SampleFolder&) = delete;

    /** Writes a file, and gives its path. */
    std::string Write(const std::string& bytes, const std::string& name = "sample.csv") const;

  private:
    std::string m_path;
};

struct Spelling
{
    std::string name;
    std::string bytes;
    std::string refusal{}; ///< words of the message; empty for a file that must be read
};

/** A CSV of numbers under a header, as other systems, spreadsheets and people would save it. */
std::vector<Spelling> Respell(const std::string& csv);

} // namespace ns3::codedofdm::test

#endif // CODED_OFDM_SAMPLE_FILES_H
