// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TABLE_FILE_H
#define CODED_OFDM_TABLE_FILE_H

#include "ns3/error-table.h"
#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/**
 * A user's error table, of one mode or of a ladder: this module's CSV, plain columns, or the files
 * of AFF3CT, Sionna, WiLabV2Xsim, EMANE and wmediumd. The manual's page on files gives the details.
 */
class TableFile
{
  public:
    /** The curves of one mode, at one or more frame lengths. */
    struct Mode
    {
        std::string name; ///< as the option `curve=` takes it
        /** Of LinkSpec::Describe(), as far as the file tells. */
        std::map<std::string, std::string> labels;
        std::vector<ErrorCurve> curves;
        /** The file has no SNR, so each point's snrDb holds its Eb/N0 until a link is known. */
        bool isEbN0Only{false};
        size_t line{0}; ///< of its first point; 0 where that is not known

        /** \param spec turns Eb/N0 into snr, where the file has nothing else */
        std::shared_ptr<const ErrorTable> MakeTable(const LinkSpec& spec) const;
    };

    /**
     * Throws an Error that names the file, the line, the cause and the cure.
     * \param source a path, and any options that settle what the file leaves open, as in
     * `curve.txt,columns=snr:per,frameBytes=350`
     * \param bytes stand in for the file's when they are set
     */
    explicit TableFile(const std::string& source, std::optional<std::string_view> bytes = {});

    /** At least one. */
    const std::vector<Mode>& GetModes() const
    {
        return m_modes;
    }

    /** What was taken for granted in reading the file, for a program's notes. */
    const std::vector<std::string>& GetNotes() const
    {
        return m_notes;
    }

    /**
     * The table for this link's scheme, modulation and code; null when the file has none. A file's
     * only curve fits every link that it does not say it is not for. Throws an Error when several
     * curves fit. Each call fits a new table, so keep the result.
     */
    std::shared_ptr<const ErrorTable> Find(const LinkSpec& spec) const;

    /** Find(), with an Error that lists the file's modes in place of null. */
    std::shared_ptr<const ErrorTable> Get(const LinkSpec& spec) const;

    /** The file's one mode, or an Error that says how to choose. */
    const Mode& GetOnlyMode() const;

  private:
    [[noreturn]] void AskToChoose(const std::string& cause) const;

    std::string m_source;
    std::string m_path;
    std::vector<Mode> m_modes;
    std::vector<std::string> m_notes;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TABLE_FILE_H
