// SPDX-License-Identifier: GPL-2.0-only

#include "table-file.h"

#include "table-formats-impl.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

std::string
ListModes(const std::vector<TableFile::Mode>& modes)
{
    constexpr size_t MAX_LISTED = 40;
    std::vector<std::string> names;
    for (size_t i = 0; i < std::min(modes.size(), MAX_LISTED); ++i)
    {
        names.push_back(modes[i].name);
    }
    return Join(names) + (modes.size() > MAX_LISTED ? ", ..." : "");
}

std::string
NameByLabels(const Labels& labels)
{
    std::vector<std::string> parts;
    for (const char* key : {"scheme", "modulation", "fec"})
    {
        if (labels.count(key) != 0)
        {
            parts.push_back(labels.at(key));
        }
    }
    return labels.count("curve") != 0 ? labels.at("curve") : Join(parts, "-");
}

/** The modulation and code that a name such as "16-qam-3-4" or "54Mbps" tells. */
Labels
ReadModeName(const std::string& name)
{
    const std::string compact = Join(GetNameWords(name), "");
    Labels labels;
    for (const std::string& modulation : Constellation::GetNames())
    {
        if (const size_t at = compact.find(modulation); at != std::string::npos)
        {
            labels = {{"modulation", modulation}};
            const std::string after = compact.substr(at + modulation.size());
            for (const FecInfo& fec : GetFecs())
            {
                // A bare rate means the 802.11 code.
                const std::string code = Join(GetNameWords(fec.name), "");
                if (after == code || "bcc" + ReplaceAll(after, "r", "") == code)
                {
                    labels["fec"] = fec.name;
                }
            }
        }
    }
    return labels;
}

/** Refuses what is not one falling curve. Noise is no reason to. */
void
CheckCurve(const InputFile& file,
           const std::string& name,
           const std::vector<CurvePoint>& points,
           const std::vector<size_t>& lines)
{
    std::vector<size_t> order(points.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](size_t a, size_t b) {
        return points[a].snrDb < points[b].snrDb;
    });
    const auto snrDb = [&](size_t i) { return points[order[i]].snrDb; };
    const auto rate = [&](size_t i) {
        return points[order[i]].per.value_or(points[order[i]].ber.value_or(0));
    };
    const size_t last = order.size() - 1;
    const std::string which = name == "curve" ? "the curve" : "curve " + name;
    file.RequireAt(lines.front(),
                   snrDb(0) < snrDb(last),
                   "{} needs points at two SNRs or more; the file may be truncated",
                   which);
    const Setting keyCure = file.Suggest("columns=curve:snr:per,curve=NAME");
    for (size_t i = 1; i <= last; ++i)
    {
        file.RequireAt(lines[order[i]],
                       snrDb(i) != snrDb(i - 1) || rate(i) == rate(i - 1) ||
                           points[order[i]].frames,
                       "a second rate at {} dB, as if there were several curves; name the column "
                       "that tells them apart curve, or give it as in {}",
                       snrDb(i),
                       keyCure);
    }
    file.RequireAt(lines[order[last]],
                   rate(last) <= std::max(0.5, 2 * rate(0)),
                   "{} rises with the SNR, from {} to {}; if it is the share received, say so: {}",
                   which,
                   rate(0),
                   rate(last),
                   file.Suggest("columns=snr:success"));
    file.RequireAt(
        lines[order[last]],
        rate(last) <= std::max(0.5, 10 * rate(last - 1)),
        "{} ends with a leap from {} to {}; the number is wrong, or the file is truncated",
        which,
        rate(last - 1),
        rate(last));
}

/** True unless one of these labels says that the mode is for another link. */
bool
Fits(const Labels& mode, const Labels& link, std::initializer_list<const char*> keys)
{
    return std::all_of(keys.begin(), keys.end(), [&](const char* key) {
        return mode.count(key) == 0 || ToLower(mode.at(key)) == link.at(key);
    });
}

} // namespace

TableBuilder::TableBuilder(const InputFile& file)
    : m_file(file),
      m_frameBytes(file.GetNumber("frameBytes", 1, MAX_FRAME_BYTES))
{
}

TableFile::Mode
TableBuilder::MakeMode(Curve curve, size_t line)
{
    const std::string compact = ReplaceAll(Join(GetNameWords(curve.name), ""), "mbits", "mbs");
    for (const LegacyRate& rate : LEGACY_RATES)
    {
        // Also when it is written as 6 Mb/s.
        const std::string known = Join(GetNameWords(rate.name), "");
        if (compact == known || compact == ReplaceAll(known, "mbps", "mbs"))
        {
            curve.name = rate.name;
            curve.labels.insert({{"modulation", rate.modulation}, {"fec", rate.fec}});
        }
    }
    curve.labels.merge(ReadModeName(curve.name));
    const auto scheme = curve.labels.find("scheme");
    std::string name = curve.name.empty()             ? NameByLabels(curve.labels)
                       : scheme != curve.labels.end() ? scheme->second + "-" + curve.name
                                                      : curve.name;
    name = name.empty() ? "curve" : ReplaceAll(name, ",", "-");
    const size_t use = ++m_nameUses[ToLower(name)];
    return {use == 1 ? name : Concat(name, "-", use), curve.labels, {}, curve.isEbN0Only, line};
}

void
TableBuilder::Add(const Curve& curve, const CurvePoint& point, size_t line)
{
    const auto bits = m_frameBytes ? static_cast<uint64_t>(8 * *m_frameBytes) : curve.frameBits;
    m_file.Require(!curve.frameBits || curve.frameBits == bits,
                   "the file gives its own frame length, {} bits; leave out the option frameBytes=",
                   curve.frameBits.value_or(0));
    const auto [place, isNew] =
        m_places.try_emplace({curve.name, curve.labels, curve.isEbN0Only}, m_modes.size());
    auto& mode = isNew ? m_modes.emplace_back(MakeMode(curve, line)) : m_modes[place->second];
    auto& curves = mode.curves;
    const auto hasLength = [bits](const ErrorCurve& each) { return each.frameBits == bits; };
    const size_t length = std::find_if(curves.begin(), curves.end(), hasLength) - curves.begin();
    if (length == curves.size())
    {
        m_file.RequireAt(line,
                         length == 0 || (length < MAX_TABLE_LENGTHS && bits && curves[0].frameBits),
                         "a mode may have up to {} curves, and then each needs its frame length",
                         MAX_TABLE_LENGTHS);
        m_file.RequireAt(line,
                         m_lines.size() < MAX_FILE_CURVES,
                         "too many curves; the limit is {}",
                         MAX_FILE_CURVES);
        curves.push_back({mode.labels, bits, {}, curve.isLinear});
    }
    curves[length].points.push_back(point);
    m_lines[{place->second, length}].push_back(line);
}

std::vector<TableFile::Mode>
TableBuilder::Finish()
{
    m_file.Require(!m_modes.empty(), "the file holds no curve");
    for (const auto& [place, lines] : m_lines)
    {
        const TableFile::Mode& mode = m_modes[place.first];
        CheckCurve(m_file, mode.name, mode.curves[place.second].points, lines);
    }
    const auto chosen = m_file.GetOption("curve");
    std::vector<TableFile::Mode> modes;
    for (const TableFile::Mode& mode : m_modes)
    {
        if (chosen && ToLower(mode.name) != ToLower(*chosen))
        {
            continue;
        }
        modes.push_back(mode);
        if (!mode.curves.front().points.front().per)
        {
            notes.emplace("it gives a BER only; the PER takes bit errors as independent, which "
                          "overstates it after a decoder or in slow fading");
        }
        else if (!mode.curves.front().frameBits)
        {
            notes.emplace("it names no frame length, so its PER holds for frames of every length "
                          "(,frameBytes=N after the path scales it)");
        }
        if (mode.isEbN0Only)
        {
            notes.emplace("it gives Eb/N0 only; the SNR follows from the link's own code, "
                          "repetition and prefix");
        }
    }
    m_file.Require(!modes.empty(),
                   "no curve is named {}; allowed for curve=: {}",
                   QuoteExcerpt(chosen.value_or("")),
                   ListModes(m_modes));
    return modes;
}

TableFile::TableFile(const std::string& source, std::optional<std::string_view> bytes)
    : m_source(source)
{
    const InputFile file({"table"}, source, {"curve", "columns", "frameBytes", "noise", "decimal"});
    const std::string text = file.ReadText(bytes);
    TableBuilder table(file);
    const auto read = IsJson(text)           ? ReadSionnaTable
                      : Trim(text)[0] == '<' ? ReadEmaneTable
                                             : ReadColumnTable;
    read(file, text, table);
    m_path = file.GetPath();
    m_modes = table.Finish();
    for (const std::string& note : table.notes)
    {
        m_notes.push_back(Concat("table ", m_path, ": ", note));
    }
}

std::shared_ptr<const ErrorTable>
TableFile::Mode::MakeTable(const LinkSpec& spec) const
{
    auto onSnr = curves;
    for (ErrorCurve& curve : onSnr)
    {
        for (CurvePoint& point : curve.points)
        {
            point.snrDb -= isEbN0Only ? spec.GetEbN0OffsetDb() : 0;
        }
    }
    return std::make_shared<const ErrorTable>(std::move(onSnr));
}

std::shared_ptr<const ErrorTable>
TableFile::Find(const LinkSpec& spec) const
{
    // Of the modes that fit, the one that shares the most labels with the link: its channel, say.
    const Labels link = spec.Describe();
    std::multimap<size_t, const Mode*, std::greater<>> fitting;
    for (const Mode& mode : m_modes)
    {
        if (Fits(mode.labels, link, {"scheme", "modulation", "fec"}))
        {
            const auto isShared = [&link](const auto& label) {
                return link.count(label.first) != 0 && link.at(label.first) == label.second;
            };
            const auto shared = static_cast<size_t>(
                std::count_if(mode.labels.begin(), mode.labels.end(), isShared));
            fitting.emplace(shared == mode.labels.size() ? shared : 0, &mode);
        }
    }
    if (fitting.empty())
    {
        return nullptr;
    }
    if (fitting.count(fitting.begin()->first) > 1)
    {
        AskToChoose(Concat("several curves could be the one for ", NameByLabels(link)));
    }
    return fitting.begin()->second->MakeTable(spec);
}

std::shared_ptr<const ErrorTable>
TableFile::Get(const LinkSpec& spec) const
{
    auto table = Find(spec);
    RequireThat(table != nullptr,
                "{}: has no curve for {}; {scheme}, {modulation} and {fec} must match one of: {}",
                m_path,
                NameByLabels(spec.Describe()),
                ListModes(m_modes));
    return table;
}

const TableFile::Mode&
TableFile::GetOnlyMode() const
{
    if (m_modes.size() > 1)
    {
        AskToChoose("the file holds several curves, and none is chosen");
    }
    return m_modes.front();
}

void
TableFile::AskToChoose(const std::string& cause) const
{
    const size_t line = m_modes.back().line;
    Fail(m_path,
         line == 0 ? "" : Concat(", line ", line),
         ": ",
         cause,
         "; choose one of ",
         ListModes(m_modes),
         ", as in ",
         Setting{"table", QuoteForShell(Concat(m_source, ",curve=", m_modes.front().name))});
}

} // namespace ns3::codedofdm
