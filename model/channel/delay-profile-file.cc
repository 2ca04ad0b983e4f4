// SPDX-License-Identifier: GPL-2.0-only

#include "delay-profile-file.h"

#include "../io/input-file-impl.h"
#include "../io/json-file-impl.h"
#include "../io/row-reader-impl.h"
#include "profile-families-impl.h"

#include "ns3/coded-ofdm-types.h"

#include <algorithm>
#include <boost/algorithm/cxx11/any_of.hpp>
#include <set>

namespace ns3::codedofdm
{

namespace
{

/** A TDL model in Sionna's JSON. Reads the option `spread=`. */
DelayProfile
ReadSionnaProfile(const InputFile& file, const std::string& text, const std::string& name)
{
    const Json root =
        ReadJson(file, "whole, well-formed JSON", [&] { return ParseSionnaJson(file, text); });
    // Sionna writes 0 and 1 as well as false and true.
    const auto readSwitch = [&](const char* key, bool whenAbsent) {
        const std::string value = root.value(key, Json(whenAbsent)).dump();
        const bool isOn = value == "true" || ParseNumber(value) == 1;
        file.Require(isOn || value == "false" || ParseNumber(value) == 0,
                     "{} is {}; allowed: true, false, 1, 0",
                     key,
                     QuoteExcerpt(value));
        return isOn;
    };
    const TdlModel model = ReadJson(file, "a TDL model of Sionna", [&] {
        return TdlModel{name,
                        readSwitch("los", false),
                        GetNumbers(file, root, "delays", 0, 1e9),
                        GetNumbers(file, root, "powers", -1000, 1000)};
    });
    const size_t entries = model.delays.size();
    const size_t extra = model.hasLineOfSight ? 1 : 0;
    file.Require(entries > extra && model.powersDb.size() == entries &&
                     root.value("num_clusters", Json(entries - extra)) == entries - extra,
                 "it has {} delays and {} powers; it needs one of each for every one of "
                 "num_clusters, and with los one more",
                 entries,
                 model.powersDb.size());
    file.Require(model.delays[0] == model.delays[extra],
                 "with los, the first two entries are the two parts of one tap, and need the "
                 "same delay");
    // Sionna's first files have no such key, and are all normalised.
    const bool isNormalised = readSwitch("scale_delays", true);
    const auto spread = file.GetOption("spread");
    const auto spreadS = ParseTimeS(spread.value_or(""));
    file.Require(!isNormalised || spreadS,
                 "its delays are in units of the rms delay spread; give that with a unit (ns, "
                 "us, ms, s), as in {}, or if they are in ns, set scale_delays to false",
                 file.Suggest("spread=100ns"));
    file.Require(isNormalised || !spread,
                 "scale_delays is false, so its delays are in ns; leave out spread=");
    return model.MakeProfile(name, spreadS.value_or(1e-9));
}

using boost::algorithm::any_of;
using boost::algorithm::any_of_equal;

/** A column of a profile. Its option, which has its name, gives the unit. */
struct Quantity
{
    std::string option;
    Cells names;
    std::vector<Cells> units; ///< the spellings of each; the option takes the first
    Cells starts{}; ///< of names such as DopplerHz, so that an optional column is not missed
};

const std::vector<Cells> RATIO_UNITS{{"db", "dbm", "dbw"}, {"linear", "lin", "w", "mw"}};
const Quantity DELAY{"delay",
                     {"delay", "delays", "tau", "time"},
                     {{"ns"}, {"us"}, {"ms"}, {"s", "sec", "seconds"}, {"samples"}}};
const Quantity POWER{"power", {"power", "powers", "gain", "gains", "pdp"}, RATIO_UNITS};
const Quantity DOPPLER{"doppler", {"doppler", "fd"}, {{"hz"}, {"khz"}}, {"doppler", "fdhz"}};
const Quantity K_FACTOR{"k",
                        {"k", "rice", "rician"},
                        RATIO_UNITS,
                        {"kfactor", "kdb", "klin", "rice", "rician"}};
const Quantity PROFILE{"profile", {"profile", "model", "channel", "scenario"}, {}};

/** True if one of these is a word of the name. */
bool
HasWord(const std::string& name, const Cells& words)
{
    return any_of(GetNameWords(name), [&](const auto& word) { return any_of_equal(words, word); });
}

bool
IsProfileHeader(const Cells& names)
{
    return any_of(names, [](const auto& name) { return HasWord(name, DELAY.names); }) &&
           any_of(names, [](const auto& name) { return HasWord(name, POWER.names); }) &&
           names.size() > 1;
}

/** Reads a path from each row. */
class PathReader
{
  public:
    /** \param rows at the first */
    PathReader(const InputFile& file, RowReader& rows, double sampleRateHz)
        : m_file(file),
          m_rows(rows),
          m_delay(FindColumn(DELAY)),
          m_power(FindColumn(POWER)),
          m_doppler(FindColumn(DOPPLER)),
          m_kFactor(FindColumn(K_FACTOR)),
          m_profile(FindColumn(PROFILE))
    {
        if (!m_delay.isFound || !m_power.isFound)
        {
            rows.RefuseHeader("a delay and a power are needed");
        }
        m_delaysASecond = std::map<std::string, double>{{"ns", 1e9},
                                                        {"us", 1e6},
                                                        {"ms", 1e3},
                                                        {"s", 1},
                                                        {"samples", sampleRateHz}}[m_delay.unit];
        const std::string& name = rows.GetNames()[m_power.index];
        const bool mayBeAmplitude = m_power.unit == "linear" && !HasWord(name, {"power", "pdp"});
        if (!file.GetOption("power") && (mayBeAmplitude || HasWord(name, {"loss", "attenuation"})))
        {
            rows.RefuseColumn(m_power.index,
                              Phrase("may be an amplitude or a loss; make it a power, and say so: ",
                                     file.Suggest("power=" + m_power.unit)));
        }
    }

    /** Empty where the row names none. */
    std::string ReadProfileName() const
    {
        return IsFilled(m_profile) ? ToLower(m_rows.GetCells()[m_profile.index]) : "";
    }

    ChannelPath Read()
    {
        const double delay = m_rows.GetNumber(m_delay.index);
        if (delay < 0)
        {
            m_rows.RefuseCell(m_delay.index, "negative; allowed: 0 or more");
        }
        const double power = ReadRatio(m_power);
        const bool isRay =
            IsFilled(m_kFactor) && ToLower(m_rows.GetCells()[m_kFactor.index]) == "inf";
        const double k = IsFilled(m_kFactor) && !isRay ? ReadRatio(m_kFactor) : 0;
        ChannelPath path{delay / m_delaysASecond,
                         isRay ? 0 : power / (k + 1),
                         isRay ? power : power * (k / (k + 1))};
        if (IsFilled(m_doppler))
        {
            path.dopplerEdgeHz =
                m_rows.GetNumber(m_doppler.index) * (m_doppler.unit == "khz" ? 1e3 : 1);
        }
        if (path.fixedPower > 0)
        {
            // A path that is one ray has the shift that it names, and no other.
            path.fixedShift = !isRay ? LINE_OF_SIGHT_SHIFT : path.dopplerEdgeHz.value_or(0) != 0;
        }
        return path;
    }

  private:
    struct Column
    {
        bool isFound{false};
        size_t index{0};
        std::string unit{};
    };

    Column FindColumn(const Quantity& quantity) const
    {
        Column column;
        for (size_t i = 0; i < m_rows.GetNames().size(); ++i)
        {
            const std::string& name = m_rows.GetNames()[i];
            // "Channel gain" tells no profiles apart.
            const bool isTaken =
                &quantity == &PROFILE && (i == m_delay.index || i == m_power.index);
            const auto starts = [&](const auto& start) { return StartsWith(ToLower(name), start); };
            if ((HasWord(name, quantity.names) || any_of(quantity.starts, starts)) && !isTaken)
            {
                if (column.isFound)
                {
                    m_rows.RefuseColumn(i, "is a second " + quantity.option + "; rename one");
                }
                column = {true, i, quantity.units.empty() ? "" : GetUnit(quantity, i)};
            }
        }
        return column;
    }

    std::string GetUnit(const Quantity& quantity, size_t index) const
    {
        Cells allowed;
        Cells named;
        for (const Cells& spellings : quantity.units)
        {
            allowed.push_back(spellings.front());
            if (HasWord(m_rows.GetNames()[index], spellings))
            {
                named.push_back(spellings.front());
            }
        }
        const auto chosen = m_file.GetChoice(quantity.option, allowed);
        if (!chosen && named.size() != 1)
        {
            m_rows.RefuseColumn(index,
                                Phrase("names ",
                                       named.empty() ? "no unit" : "several units",
                                       "; add one of ",
                                       Join(allowed),
                                       " as a word, or give it as in ",
                                       m_file.Suggest(quantity.option + "=" + allowed.front())));
        }
        return chosen ? *chosen : named.front();
    }

    bool IsFilled(const Column& column) const
    {
        return column.isFound && !m_rows.GetCells()[column.index].empty();
    }

    /** Linear. */
    double ReadRatio(const Column& column)
    {
        const bool isDb = column.unit == "db";
        if (isDb && ToLower(m_rows.GetCells()[column.index]) == "-inf")
        {
            return 0;
        }
        const double value = m_rows.GetNumber(column.index);
        if (isDb ? std::abs(value) > 1000 : value < 0 || value > 1e100)
        {
            m_rows.RefuseCell(column.index,
                              "out of range; allowed: -1000 to 1000 in dB, and from 0 up, not "
                              "negative, when linear");
        }
        return isDb ? FromDb(value) : value;
    }

    const InputFile& m_file;
    RowReader& m_rows;
    Column m_delay;
    Column m_power;
    Column m_doppler;
    Column m_kFactor;
    Column m_profile;
    double m_delaysASecond;
};

/** The paths of the one profile in the file, or of the one that `profile=` names. */
std::vector<ChannelPath>
ReadPaths(const InputFile& file, RowReader& rows, double sampleRateHz)
{
    rows.Next();
    PathReader reader(file, rows, sampleRateHz);
    const auto chosen = file.GetOption("profile");
    std::set<std::string> profiles;
    std::string profile;
    std::vector<ChannelPath> paths;
    std::set<double> delaysS;
    do
    {
        const size_t line = rows.GetLine();
        file.RequireAt(line,
                       profiles.empty() || !rows.StartsTable(),
                       "a second header is above this row; keep one profile in a file, or tell "
                       "them apart by a column named profile");
        profile = reader.ReadProfileName().empty() ? profile : reader.ReadProfileName();
        profiles.insert(profile);
        if (chosen ? ToLower(*chosen) == profile : profiles.size() == 1)
        {
            file.RequireAt(line,
                           paths.size() < MAX_PATHS,
                           "too many paths; the limit is {}",
                           MAX_PATHS);
            delaysS.insert(paths.emplace_back(reader.Read()).delayS);
            const double spanS = *delaysS.rbegin() - *delaysS.begin();
            file.RequireAt(line,
                           spanS * sampleRateHz <= MAX_DELAY_SAMPLES,
                           "a delay of {} s is too long; the limit is {} samples; check its unit",
                           spanS,
                           MAX_DELAY_SAMPLES);
        }
    } while (rows.Next());
    Cells listed(profiles.begin(), profiles.end());
    listed.resize(std::min<size_t>(listed.size(), 32));
    file.Require(!paths.empty() && (chosen || profiles.size() == 1),
                 "{}; choose one of {}, as in {}",
                 chosen ? "no profile has that name" : "the file holds several profiles",
                 Join(listed),
                 file.Suggest("profile=" + listed.front()));
    return paths;
}

} // namespace

DelayProfile
ReadDelayProfile(const std::string& source,
                 double sampleRateHz,
                 std::optional<std::string_view> bytes)
{
    const InputFile file(
        {"channel", "file:"},
        source,
        {"delay", "power", "doppler", "k", "spectrum", "profile", "columns", "decimal", "spread"});
    const std::string text = file.ReadText(bytes);
    if (IsJson(text))
    {
        return ReadSionnaProfile(file, text, "file:" + source);
    }
    file.Require(!file.GetOption("spread"),
                 "spread= scales Sionna's JSON; a table's delays have their own unit");
    const bool hasUnits = file.GetOption("delay") && file.GetOption("power");
    std::istringstream stream(text);
    RowReader rows(
        file,
        stream,
        {IsProfileHeader, {"delay_ns", "power_db"}, hasUnits ? Cells{"delay", "power"} : Cells()});
    std::vector<ChannelPath> paths = ReadPaths(file, rows, sampleRateHz);

    // Only signs show that the Dopplers are the edges of one-sided spectra, as in the V2V models.
    const auto spectrum = file.GetChoice("spectrum", {"jakes", "one-sided"});
    const auto isNegative = [](const auto& path) { return path.dopplerEdgeHz.value_or(0) < 0; };
    const bool isJakes = spectrum ? spectrum == "jakes" : !any_of(paths, isNegative);
    for (size_t i = 0, count = paths.size(); isJakes && i < count; ++i)
    {
        // Jakes' spectrum is two one-sided ones, each with half the power.
        if (const double edgeHz = paths[i].dopplerEdgeHz.value_or(0); edgeHz != 0)
        {
            paths[i].fadingPower /= 2;
            paths.push_back({paths[i].delayS, paths[i].fadingPower, 0, -edgeHz});
        }
    }
    return {"file:" + source, paths};
}

} // namespace ns3::codedofdm
