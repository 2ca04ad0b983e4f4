// SPDX-License-Identifier: GPL-2.0-only

#include "table-formats-impl.h"

#include <algorithm>
#include <pugixml.hpp>

namespace ns3::codedofdm
{

namespace
{

class EmaneReader
{
  public:
    explicit EmaneReader(const InputFile& file)
        : m_file(file)
    {
        const std::string& text = file.GetText();
        if (static_cast<size_t>(std::count(text.begin(), text.end(), '<')) > MAX_FILE_LINES)
        {
            file.FailAt(0, "too many XML elements; the limit is ", MAX_FILE_LINES);
        }
        for (size_t at = 0; (at = text.find('\n', at)) != std::string::npos; ++at)
        {
            m_lineEnds.push_back(at);
        }
    }

    FoundCurves Read()
    {
        // pugixml neither fetches a DTD nor expands its entities. Names may be in any letter case.
        const std::string text = ToLower(m_file.GetText());
        std::string xml =
            ReplaceAll(ReplaceAll(text, "<!doctype", "<!DOCTYPE"), "<![cdata[", "<![CDATA[");
        pugi::xml_document document;
        const auto result = document.load_buffer_inplace(xml.data(),
                                                         xml.size(),
                                                         pugi::parse_default,
                                                         pugi::encoding_utf8);
        if (!result)
        {
            m_file.FailAt(m_file.GetLineAt(static_cast<size_t>(result.offset)),
                          "the XML is truncated or malformed: ",
                          result.description());
        }
        const pugi::xml_node table = document.child("pcr").child("table");
        if (!table || !table.next_sibling("table").empty() ||
            !document.child("pcr").next_sibling("pcr").empty())
        {
            m_file.FailAt(
                0,
                "the XML that is read is EMANE's PCR curve: one <table> inside one <pcr>");
        }
        const auto bytes =
            static_cast<uint64_t>(ReadAttribute(table, "pktsize", 0, MAX_FRAME_BYTES, true));
        m_frameBits = bytes == 0 ? std::nullopt : std::optional(8 * bytes);
        if (!table.child("datarate"))
        {
            ReadRows(table, {});
            return std::move(m_found);
        }
        for (const pugi::xml_node rate : table.children())
        {
            Expect(rate, "datarate");
            const double index =
                ReadAttribute(rate, "index", 1, static_cast<double>(GetLegacyRates().size()), true);
            ReadRows(rate, StartLegacyCurve(static_cast<size_t>(index) - 1));
        }
        return std::move(m_found);
    }

  private:
    size_t GetLine(pugi::xml_node node) const
    {
        const auto offset = static_cast<size_t>(node.offset_debug());
        return 1 +
               static_cast<size_t>(std::lower_bound(m_lineEnds.begin(), m_lineEnds.end(), offset) -
                                   m_lineEnds.begin());
    }

    void Expect(pugi::xml_node node, std::string_view name) const
    {
        if (node.name() != name)
        {
            m_file.FailAt(GetLine(node), "only <", name, "> is allowed here");
        }
    }

    double ReadAttribute(pugi::xml_node node,
                         const char* name,
                         double min,
                         double max,
                         bool isWhole = false) const
    {
        const std::string_view text = Trim(node.attribute(name).value());
        const auto value = isWhole ? ParseNumber(text) : ParseNumber(ReplaceAll(text, ",", "."));
        if (!value || *value < min || *value > max || (isWhole && *value != std::floor(*value)))
        {
            m_file.FailAt(GetLine(node),
                          Format("{} is {}; allowed: a {}number from {} to {}",
                                 name,
                                 QuoteExcerpt(text),
                                 isWhole ? "whole " : "",
                                 min,
                                 max));
        }
        return *value;
    }

    void ReadRows(pugi::xml_node parent, FoundCurve curve)
    {
        curve.curve.frameBits = m_frameBits;
        curve.curve.isLinear = true;
        for (const pugi::xml_node row : parent.children())
        {
            Expect(row, "row");
            if (!row.first_child().empty())
            {
                m_file.FailAt(GetLine(row), "a <row> must be empty; end it with />");
            }
            CurvePoint& point = curve.curve.points.emplace_back();
            point.snrDb = ReadAttribute(row, "sinr", -MAX_SNR_DB, MAX_SNR_DB);
            point.per = (100 - ReadAttribute(row, "por", 0, 100)) / 100;
            curve.lines.push_back(GetLine(row));
        }
        if (curve.lines.empty())
        {
            m_file.FailAt(GetLine(parent), "<", parent.name(), "> has no <row>");
        }
        m_found.curves.push_back(std::move(curve));
    }

    const InputFile& m_file;
    std::vector<size_t> m_lineEnds;
    std::optional<uint64_t> m_frameBits;
    FoundCurves m_found;
};

} // namespace

FoundCurves
ReadEmaneTable(const InputFile& file)
{
    return EmaneReader(file).Read();
}

} // namespace ns3::codedofdm
