// SPDX-License-Identifier: GPL-2.0-only

#include "delay-profile-file.h"

#include "../io/text-grid-impl.h"
#include "delay-profile-file-impl.h"
#include "profile-families-impl.h"

#include "ns3/coded-ofdm-types.h"

#include <algorithm>
#include <boost/algorithm/cxx11/any_of.hpp>

namespace ns3::codedofdm
{

namespace
{

using boost::algorithm::any_of;
using boost::algorithm::any_of_equal;

struct Unit
{
    std::string name;                   ///< as an option takes it
    std::vector<std::string> spellings; ///< in a header
};

/** A column of a profile. Its option, which has its name, gives the unit. */
struct Quantity
{
    std::string option;
    std::vector<std::string> names;
    std::vector<Unit> units;
};

const Unit DECIBELS{"db", {"db", "dbm", "dbw", "dbr", "dbc"}};
const Unit LINEAR{"linear", {"linear", "lin", "w", "mw", "watt", "watts"}};

const Quantity DELAY{
    "delay",
    {"delay", "delays", "tau", "time", "pathdelay", "pathdelays", "tapdelay", "excessdelay"},
    {{"ns", {"ns", "nsec", "nanosecond", "nanoseconds"}},
     {"us", {"us", "usec", "microsecond", "microseconds"}},
     {"ms", {"ms", "msec", "millisecond", "milliseconds"}},
     {"s", {"s", "sec", "second", "seconds"}},
     {"samples", {"samples", "sample"}}}};
const Quantity POWER{"power",
                     {"power",
                      "powers",
                      "pwr",
                      "gain",
                      "gains",
                      "pdp",
                      "pathgain",
                      "pathgains",
                      "averagepathgains",
                      "relativepower",
                      "tappower"},
                     {DECIBELS, LINEAR}};
const Quantity DOPPLER{"doppler",
                       {"doppler", "fd", "dopplershift"},
                       {{"hz", {"hz", "hertz"}}, {"khz", {"khz"}}}};
const Quantity K_FACTOR{"k",
                        {"k", "kfactor", "ricek", "riciank", "rice", "rician", "ricean"},
                        {DECIBELS, LINEAR}};

/** True for "Excess delay (ns)", and for "DelayNs". */
bool
Names(const ColumnName& column, const Quantity& quantity)
{
    const std::string& compact = column.GetCompact();
    return any_of(quantity.names, [&](const std::string& name) {
        const auto follows = [&](const Unit& unit) {
            return any_of_equal(unit.spellings, compact.substr(name.size()));
        };
        return column.HasWord({name}) ||
               (StartsWith(compact, name) && any_of(quantity.units, follows));
    });
}

std::vector<std::string>
FindUnits(const ColumnName& column, const Quantity& quantity)
{
    std::vector<std::string> found;
    for (const Unit& unit : quantity.units)
    {
        const auto isSpelled = [&](const std::string& spelling) {
            return column.HasWord({spelling}) || any_of(quantity.names, [&](const auto& name) {
                       // "delays" is a plural, not seconds.
                       return spelling != "s" && column.GetCompact() == name + spelling;
                   });
        };
        if (any_of(unit.spellings, isSpelled))
        {
            found.push_back(unit.name);
        }
    }
    return found;
}

struct Column
{
    size_t index;
    std::string unit;
};

class ProfileReader
{
  public:
    ProfileReader(const InputFile& file, const TextGrid& grid, double sampleRateHz)
        : m_file(file),
          m_grid(grid),
          m_sampleRateHz(sampleRateHz),
          m_delay(GetColumn(DELAY, 0)),
          m_power(GetColumn(POWER, 1)),
          m_doppler(FindColumn(DOPPLER)),
          m_kFactor(FindColumn(K_FACTOR))
    {
    }

    std::vector<ChannelPath> Read() const
    {
        const auto rows = ChooseRows();
        if (rows.size() > MAX_PATHS)
        {
            m_file.FailAt(rows[MAX_PATHS]->line, "too many paths; the limit is ", MAX_PATHS);
        }
        std::vector<ChannelPath> paths;
        for (const GridRow* row : rows)
        {
            paths.push_back(ReadPath(*row));
        }
        const double firstS =
            std::min_element(paths.begin(), paths.end(), [](const auto& a, const auto& b) {
                return a.delayS < b.delayS;
            })->delayS;
        for (size_t i = 0; i < paths.size(); ++i)
        {
            if ((paths[i].delayS - firstS) * m_sampleRateHz > MAX_DELAY_SAMPLES)
            {
                m_file.FailAt(rows[i]->line,
                              Format("a delay of {} s is too long; the limit is {} samples; if the "
                                     "unit is not {}, name it, as in {}",
                                     paths[i].delayS - firstS,
                                     MAX_DELAY_SAMPLES,
                                     m_delay.unit,
                                     m_file.Suggest("delay=ns")));
            }
        }
        return IsOneSided(paths) ? paths : AddMirrorImages(paths);
    }

  private:
    /** Only signs show that the Dopplers are the edges of one-sided spectra, as in the V2V models.
     */
    bool IsOneSided(const std::vector<ChannelPath>& paths) const
    {
        const auto spectrum = m_file.GetChoice("spectrum", {"jakes", "one-sided"});
        const auto isNegative = [](const auto& path) { return path.dopplerEdgeHz.value_or(0) < 0; };
        return spectrum ? spectrum == "one-sided" : any_of(paths, isNegative);
    }

    /** Jakes' spectrum is two one-sided ones, each with half the power. */
    static std::vector<ChannelPath> AddMirrorImages(std::vector<ChannelPath> paths)
    {
        for (size_t i = 0, count = paths.size(); i < count; ++i)
        {
            if (const double edgeHz = paths[i].dopplerEdgeHz.value_or(0); edgeHz != 0)
            {
                paths[i].fadingPower /= 2;
                paths.push_back({paths[i].delayS, paths[i].fadingPower, 0, -edgeHz});
            }
        }
        return paths;
    }

    /** The standards' tables have a column of Doppler spectra. "Classic" is the default here. */
    bool NamesJakesSpectrum(size_t index) const
    {
        return std::all_of(m_grid.rows.begin(), m_grid.rows.end(), [index](const GridRow& row) {
            return ColumnName(row.cells[index]).HasWord({"class", "classic", "classical", "jakes"});
        });
    }

    std::optional<Column> FindColumn(const Quantity& quantity) const
    {
        std::vector<size_t> found;
        for (size_t i = 0; i < m_grid.header.cells.size(); ++i)
        {
            if (Names(ColumnName(m_grid.header.cells[i]), quantity) && !NamesJakesSpectrum(i))
            {
                found.push_back(i);
            }
        }
        // Beside "delay_ns", a column "time" without a unit is something else.
        const auto lacksUnit = [&](size_t i) {
            return FindUnits(ColumnName(m_grid.header.cells[i]), quantity).empty();
        };
        if (!std::all_of(found.begin(), found.end(), lacksUnit))
        {
            found.erase(std::remove_if(found.begin(), found.end(), lacksUnit), found.end());
        }
        if (found.size() > 1)
        {
            m_file.FailAt(m_grid.header.line,
                          Format("both {} and {} give the {}; {}",
                                 m_grid.DescribeColumn(found[0]),
                                 m_grid.DescribeColumn(found[1]),
                                 quantity.option,
                                 m_file.SuggestColumns("delay_ns:-:power_db")));
        }
        return found.empty() ? std::nullopt
                             : std::optional(Column{found[0], GetUnit(quantity, found[0])});
    }

    /** \param place in a table of two columns without names */
    Column GetColumn(const Quantity& quantity, size_t place) const
    {
        if (const auto column = FindColumn(quantity))
        {
            return *column;
        }
        const bool unitsGiven = m_file.GetOption("delay") && m_file.GetOption("power");
        if (m_grid.header.cells.size() != 2 || m_grid.HasHeader() || !unitsGiven)
        {
            m_file.FailAt(m_grid.header.line,
                          Format("no header names the {} column and its unit; add one such as "
                                 "delay_ns,power_db, or name the columns in order: {}",
                                 quantity.option,
                                 m_file.Suggest("columns=delay_ns:power_db")));
        }
        return {place, GetUnit(quantity, place)};
    }

    std::string GetUnit(const Quantity& quantity, size_t index) const
    {
        const std::vector<std::string> allowed = ListNames(quantity.units);
        if (const auto chosen = m_file.GetChoice(quantity.option, allowed))
        {
            return *chosen;
        }
        const ColumnName name(m_grid.header.cells[index]);
        const auto found = FindUnits(name, quantity);
        const auto isUnused = [index](const GridRow& row) { return row.cells[index].empty(); };
        if (found.size() != 1 && !std::all_of(m_grid.rows.begin(), m_grid.rows.end(), isUnused))
        {
            m_file.FailAt(m_grid.header.line,
                          Format("{}{}; put one of {} in the header, or give it as in {}; if it is "
                                 "something else, pass over it with - in columns=",
                                 m_grid.DescribeColumn(index),
                                 found.empty() ? " names no unit" : " names several units",
                                 Join(allowed),
                                 m_file.Suggest(quantity.option + "=" + allowed.front())));
        }
        if (&quantity == &POWER && found == Cells{"linear"} && name.Contains({"gain"}) &&
            !name.Contains({"power"}))
        {
            m_file.FailAt(m_grid.header.line,
                          m_grid.DescribeColumn(index),
                          " may be an amplitude or a power; square an amplitude, then say that it "
                          "is a power: ",
                          m_file.Suggest("power=linear"));
        }
        if (&quantity == &POWER && name.Contains({"loss", "atten"}))
        {
            m_file.FailAt(m_grid.header.line,
                          m_grid.DescribeColumn(index),
                          " may be a loss; turn it into a power, then say that it is one: ",
                          m_file.Suggest("power=db"));
        }
        return found.empty() ? "" : found.front();
    }

    /** The rows of the one profile in the file, or of the one that `profile=` names. */
    std::vector<const GridRow*> ChooseRows() const
    {
        const Cells& names = m_grid.header.cells;
        const auto isKey = [](const std::string& name) {
            const ColumnName column(name);
            return column.GetWords().size() <= 2 &&
                   column.HasWord({"profile", "model", "channel", "scenario"}) &&
                   !Names(column, DELAY) && !Names(column, POWER);
        };
        const size_t key = std::find_if(names.begin(), names.end(), isKey) - names.begin();
        const auto chosen = m_file.GetOption("profile");
        std::set<std::string> profiles;
        std::vector<const GridRow*> rows;
        std::string profile;
        for (const GridRow& row : m_grid.rows)
        {
            profile =
                key == names.size() || row.cells[key].empty() ? profile : ToLower(row.cells[key]);
            profiles.insert(profile);
            if (!chosen || ToLower(*chosen) == profile)
            {
                rows.push_back(&row);
            }
        }
        if (rows.empty() || (!chosen && profiles.size() > 1))
        {
            std::vector<std::string> listed(profiles.begin(), profiles.end());
            listed.resize(std::min<size_t>(listed.size(), 32));
            m_file.FailAt(m_grid.header.line,
                          chosen ? "no profile has that name" : "the file holds several profiles",
                          "; choose one of ",
                          Join(listed),
                          ", as in ",
                          m_file.Suggest("profile=" + listed.front()));
        }
        return rows;
    }

    /** Linear. Unset for an empty cell. */
    std::optional<double> FindRatio(const GridRow& row,
                                    const Column& column,
                                    bool mayBeInfinite) const
    {
        constexpr double LIMIT_DB = 1000;
        const std::string cell = ToLower(row.cells[column.index]);
        if ((mayBeInfinite && cell == "inf") || (cell == "-inf" && column.unit == "db"))
        {
            return cell == "inf" ? FromDb(LIMIT_DB) : 0;
        }
        const auto value = m_grid.FindNumber(row, column.index);
        if (value && (column.unit == "db" ? std::abs(*value) > LIMIT_DB
                                          : *value < 0 || *value > FromDb(LIMIT_DB)))
        {
            m_grid.RefuseCell(row,
                              column.index,
                              "out of range; allowed: -1000 to 1000 in dB, and from 0 up, not "
                              "negative, when linear");
        }
        return value && column.unit == "db" ? FromDb(*value) : value;
    }

    ChannelPath ReadPath(const GridRow& row) const
    {
        const double delay = m_grid.GetNumber(row, m_delay.index);
        if (delay < 0)
        {
            m_file.FailAt(row.line, "the delay ", delay, " is negative; allowed: 0 or more");
        }
        const std::map<std::string, double> perSecond{{"ns", 1e9},
                                                      {"us", 1e6},
                                                      {"ms", 1e3},
                                                      {"s", 1},
                                                      {"samples", m_sampleRateHz}};
        const auto ratio = FindRatio(row, m_power, false);
        const double power = ratio ? *ratio : m_grid.GetNumber(row, m_power.index);
        const double k = m_kFactor ? FindRatio(row, *m_kFactor, true).value_or(0) : 0;
        ChannelPath path{delay / perSecond.at(m_delay.unit),
                         k > 1e30 ? 0 : power / (k + 1),
                         power * (k / (k + 1))};
        if (const auto doppler =
                m_doppler ? m_grid.FindNumber(row, m_doppler->index) : std::nullopt)
        {
            path.dopplerEdgeHz = *doppler * (m_doppler->unit == "khz" ? 1e3 : 1);
        }
        if (path.fixedPower > 0)
        {
            // A path that is one ray has the shift that it names, and no other.
            path.fixedShift = path.fadingPower > 0                  ? LINE_OF_SIGHT_SHIFT
                              : path.dopplerEdgeHz.value_or(0) != 0 ? 1
                                                                    : 0;
        }
        return path;
    }

    const InputFile& m_file;
    const TextGrid& m_grid;
    double m_sampleRateHz;
    Column m_delay;
    Column m_power;
    std::optional<Column> m_doppler;
    std::optional<Column> m_kFactor;
};

} // namespace

DelayProfile
ParseDelayProfile(const std::string& source,
                  std::optional<std::string_view> bytes,
                  double sampleRateHz)
{
    const InputFile file(
        "--channel=file:",
        source,
        {"delay", "power", "doppler", "k", "spectrum", "profile", "columns", "decimal", "spread"},
        bytes);
    if (file.IsJson())
    {
        return ReadSionnaProfile(file, "file:" + source);
    }
    if (file.GetOption("spread"))
    {
        file.FailAt(0, "spread= scales Sionna's JSON; a table's delays have their own unit");
    }
    const auto grids =
        ReadGrids(file, [](const ColumnName& column) { return Names(column, DELAY); });
    if (grids.size() > 1)
    {
        file.FailAt(grids[1].header.line,
                    "a second header starts here; keep one profile in a file, or tell them apart "
                    "by a column named profile");
    }
    return {"file:" + source, ProfileReader(file, grids.front(), sampleRateHz).Read()};
}

DelayProfile
ReadDelayProfile(const std::string& path, double sampleRateHz)
{
    return ParseDelayProfile(path, std::nullopt, sampleRateHz);
}

} // namespace ns3::codedofdm
