// SPDX-License-Identifier: GPL-2.0-only

#include "table-formats-impl.h"

#include "ns3/option-table.h"

#include <algorithm>
#include <pugixml.hpp>

namespace ns3::codedofdm
{

void
ReadEmaneTable(const InputFile& file, const std::string& text, TableBuilder& table)
{
    file.Require(std::count(text.begin(), text.end(), '<') <= ptrdiff_t{MAX_FILE_LINES},
                 "too many XML elements; the limit is {}",
                 MAX_FILE_LINES);
    // pugixml neither fetches a DTD nor expands its entities.
    pugi::xml_document document;
    const auto result = document.load_string(text.c_str());
    file.RequireAt(GetLineAt(text, result.offset),
                   result,
                   "the XML is truncated or malformed: {}",
                   result.description());
    const auto tables = document.select_nodes("/pcr/table");
    file.Require(tables.size() == 1,
                 "the XML that is read is EMANE's PCR curve: one <table> inside one <pcr>");

    // Nodes are visited in the file's order, so each line is counted once.
    size_t line = 1;
    size_t offset = 0;
    const auto read =
        [&](pugi::xml_node node, std::string_view tag, const char* name, double min, double max) {
            const size_t step = node.offset_debug() - offset;
            line += GetLineAt(std::string_view(text).substr(offset), step) - 1;
            offset += step;
            file.RequireAt(line, node.name() == tag, "only <{}> is allowed here", tag);
            const bool isRow = tag == "row";
            file.RequireAt(line,
                           node.first_child().empty() == isRow,
                           "a <row> must be empty, and no other tag may be");
            const std::string value(Trim(node.attribute(name).value()));
            try
            {
                return ReadNumberInRange(value, min, max, !isRow);
            }
            catch (const Error& error)
            {
                file.FailAt(line, name, " is ", QuoteExcerpt(value), ": ", error.what());
            }
        };
    const pugi::xml_node root = tables.first().node();
    const auto bytes = static_cast<uint64_t>(read(root, "table", "pktsize", 0, MAX_FRAME_BYTES));
    const auto readRows = [&](pugi::xml_node parent, const char* name) {
        for (const pugi::xml_node row : parent.children())
        {
            CurvePoint point;
            point.snrDb = read(row, "row", "sinr", -MAX_SNR_DB, MAX_SNR_DB);
            point.per = (100 - read(row, "row", "por", 0, 100)) / 100;
            table.Add({name, bytes == 0 ? std::nullopt : std::optional(8 * bytes), true},
                      point,
                      line);
        }
    };
    if (!root.child("datarate"))
    {
        readRows(root, "");
        return;
    }
    for (const pugi::xml_node rate : root.children())
    {
        const double index = read(rate, "datarate", "index", 1, LEGACY_RATES.size());
        readRows(rate, LEGACY_RATES[static_cast<size_t>(index) - 1].name);
    }
}

} // namespace ns3::codedofdm
