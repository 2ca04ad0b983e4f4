// SPDX-License-Identifier: GPL-2.0-only

#include "table-store.h"

#include "../table-io/table-formats-impl.h"

#include "ns3/coded-ofdm-types.h"
#include "ns3/core-count.h"
#include "ns3/file-access.h"
#include "ns3/log.h"
#include "ns3/progress-bar.h"
#include "ns3/table-export.h"
#include "ns3/waveform-link.h"

#include <boost/range/algorithm/equal.hpp>
#include <cstdlib>
#include <filesystem>
#include <mutex>
#include <numeric>

namespace ns3::codedofdm
{

NS_LOG_COMPONENT_DEFINE("CodedOfdmTableStore");

namespace
{

/** Raise it with a change to a decoder, the one part of a link that a table's probe does not see.
 */
constexpr int WAVEFORM_REVISION = 2;
constexpr uint32_t SHORT_FRAME_BYTES = 32;
constexpr uint32_t LONG_FRAME_BYTES = 1458;
constexpr std::string_view PROBE_FIELD = "# probe: ";
constexpr std::string_view DIGEST_FIELD = "# digest: ";

bool
IsPlainAwgn(const LinkSpec& spec)
{
    return spec.GetProfile()->IsAwgn() && spec.GetImpairments().empty() && !spec.CorrectsCfo();
}

/** The dB by which this link is better than the one whose table it shares, if it shares one. */
std::optional<double>
GetSharedGainDb(const LinkSpec& spec)
{
    const auto gain = IsPlainAwgn(spec) ? spec.CreateScheme()->GetAwgnGain() : std::nullopt;
    return gain ? std::optional(ToDb(*gain)) : std::nullopt;
}

std::string
GetMeasuringCommand(const LinkSpec& spec)
{
    std::vector<std::string> flags{"coded-ofdm-tables", Setting::AsFlag({"action", "measure"})};
    for (const auto& [name, value] : spec.Describe())
    {
        if (name != "paths")
        {
            flags.push_back(QuoteForShell(Setting::AsFlag({name, value})));
        }
    }
    return Join(flags, " ");
}

std::string
GetRevisionLine()
{
    return Concat("# waveform revision: ", WAVEFORM_REVISION, "\n");
}

std::string
GetKeyLine(const LinkSpec& stored)
{
    return Concat("# file: ", GetStoredName(stored), "\n");
}

/**
 * What this very link makes of a few seeded frames: a digest of the labels, and so of the code and
 * the interleaver, and the mean sizes of the soft bits. A table is of the code that gives its
 * probe.
 */
std::string
TakeProbe(const LinkSpec& stored)
{
    FrameTransmitter transmitter(stored);
    WaveformLink link(stored);
    std::string sent;
    std::string meanLlrs;
    for (const auto& [bytes, snrDb] :
         {std::pair{SHORT_FRAME_BYTES, 10.0}, {LONG_FRAME_BYTES, 30.0}})
    {
        Random random(1, bytes);
        std::vector<uint8_t> data(8 * size_t{bytes});
        random.FillBits(data.data(), data.size());
        transmitter.Encode(data, 0, random);
        for (const Label label : transmitter.GetLabels())
        {
            sent += std::to_string(label) + ' ';
        }
        link.Send(FromDb(snrDb), bytes, random);
        const std::vector<float>& llrs = link.GetSoftBits();
        const auto addSize = [](double sum, float llr) { return sum + std::abs(llr); };
        meanLlrs += Concat(" ",
                           std::accumulate(llrs.begin(), llrs.end(), 0.0, addSize) /
                               static_cast<double>(llrs.size() + 1));
    }
    return Concat(PROBE_FIELD, GetDigest(sent), meanLlrs);
}

bool
HasProbeOf(std::string_view text, const LinkSpec& stored)
{
    // Another processor rounds otherwise. A change of 0.001 dB is twice this.
    constexpr double ROUNDING = 1e-4;
    const auto agree = [](std::string_view now, std::string_view then) {
        return now == then ||
               std::abs(ParseNumber(then).value_or(NAN) / ParseNumber(now).value_or(NAN) - 1) <=
                   ROUNDING;
    };
    text.remove_prefix(std::min(text.find(PROBE_FIELD), text.size()));
    return boost::equal(Split(TakeProbe(stored), ' '),
                        Split(text.substr(0, text.find('\n')), ' '),
                        agree);
}

/** Throws an Error that says why these are not the bytes of this link's table. */
std::vector<ErrorCurve>
ReadStored(const std::string& path, const std::string& bytes, const LinkSpec& stored)
{
    const std::string text = ReplaceAll(bytes, "\r\n", "\n"); // as git may check it out
    const size_t end = std::min(text.rfind(DIGEST_FIELD), text.size());
    Require(text.substr(end) == Concat(DIGEST_FIELD, GetDigest(text.substr(0, end)), "\n"),
            path,
            ": the table is damaged or outdated");

    Require(text.find(GetKeyLine(stored)) != std::string::npos,
            path,
            ": the table is of another link");
    Require(text.find(GetRevisionLine()) != std::string::npos && HasProbeOf(text, stored),
            path,
            ": the table is outdated");
    return TableFile(path, text).GetModes().front().curves;
}

struct StoredTable
{
    std::string path;
    std::vector<ErrorCurve> curves;
};

std::string
GetShippedFolder()
{
    const auto library = std::filesystem::path(GetLibraryPath()).parent_path();
    return library.empty() ? "" : (library / "coded-ofdm/tables").string();
}

/** The first sound file for the link. Warns of any other on the way. */
std::optional<StoredTable>
Load(const LinkSpec& stored)
{
    const char* own = std::getenv("CODED_OFDM_TABLES");
    for (const std::string& folder : {std::string(own == nullptr ? "" : own),
                                      GetShippedFolder(),
                                      GetCacheFolder("tables").value_or("")})
    {
        const std::string path = Concat(folder, "/", GetStoredName(stored));
        std::error_code missing;
        try
        {
            if (!folder.empty() && std::filesystem::exists(path, missing))
            {
                NS_LOG_INFO("reading " << path);
                return StoredTable{path, ReadStored(path, ReadFileBytes(path), stored)};
            }
        }
        catch (const Error& error)
        {
            Warn(MakePrintable(error.what()) + "; measuring it again");
        }
    }
    return std::nullopt;
}

void
WarnOfNoCache(const std::string& cause)
{
    Warn(MakePrintable(cause) +
         "; measured tables are not kept; set CODED_OFDM_CACHE to a folder that can be written");
}

std::vector<ErrorCurve>
LoadOrMeasure(const LinkSpec& stored)
{
    if (auto table = Load(stored))
    {
        return std::move(table->curves);
    }
    const auto folder = GetCacheFolder("tables");
    const std::string path = Concat(folder.value_or(""), "/", GetStoredName(stored));
    const auto obstacle = folder ? PrepareFolder(*folder) : "no home folder";
    std::optional<FileLock> lock;
    if (obstacle)
    {
        WarnOfNoCache(Concat(folder.value_or("cache"), ": ", *obstacle));
    }
    else
    {
        // Whoever holds the lock is measuring this very table, so look again after the wait.
        lock.emplace(path + ".lock");
        if (auto table = Load(stored))
        {
            return std::move(table->curves);
        }
    }
    NS_LOG_INFO("measuring " << path);
    const std::string text =
        MeasureStoredTable(stored, GetDefaultTableEffort(), GetMeasuringCommand(stored));
    try
    {
        if (!obstacle)
        {
            WriteFileAtomically(path, text);
        }
    }
    catch (const Error& error)
    {
        WarnOfNoCache(error.what());
    }
    // Through the text, so that the first run gives the very digits that later ones will.
    return ReadStored(path, text, stored);
}

} // namespace

LinkSpec
GetStoredLink(const LinkSpec& spec)
{
    const bool sharesGain = GetSharedGainDb(spec).has_value();
    if (!sharesGain &&
        !(IsPlainAwgn(spec) && GetSchemeInfo(spec.GetOptions().scheme).isAlikeOnAwgn))
    {
        // On AWGN the sample rate changes nothing for the ideal radio, and 802.11p is 802.11a at a
        // lower one.
        if (!spec.GetProfile()->IsAwgn() || !spec.GetNumerology().Is(FrameFormat::NON_HT) ||
            !spec.GetRadio().IsIdeal())
        {
            return spec;
        }
        LinkOptions usual = spec.GetOptions();
        usual.numerology.clear();
        usual.width.reset();
        return LinkSpec(usual);
    }
    LinkOptions plain;
    plain.scheme = sharesGain ? plain.scheme : spec.GetOptions().scheme;
    plain.modulation = spec.GetOptions().modulation;
    plain.fec = spec.GetOptions().fec;
    return LinkSpec(plain);
}

std::string
GetStoredName(const LinkSpec& spec)
{
    const LinkSpec stored = GetStoredLink(spec);
    auto labels = stored.Describe();
    const std::string channel = labels["channel"].substr(0, labels["channel"].find(':'));
    if (channel == "file")
    {
        labels.erase("channel"); // Its paths say what it is, wherever it is kept.
    }
    std::string key;
    for (const auto& [name, value] : labels)
    {
        key += Concat(name, "=", value, "\n");
    }
    std::vector<std::string> words = GetNameWords(
        Join({labels["scheme"], labels["modulation"], labels["fec"], channel.substr(0, 40)}, " "));
    words.push_back(GetDigest(key));
    return Join(words, "-") + ".csv";
}

std::optional<std::string>
FindStoredTable(const LinkSpec& spec)
{
    const auto table = Load(GetStoredLink(spec));
    return table ? std::optional(table->path) : std::nullopt;
}

bool
HasShippedTable(const LinkSpec& spec)
{
    std::error_code missing;
    return std::filesystem::exists(Concat(GetShippedFolder(), "/", GetStoredName(spec)), missing);
}

MeasureOptions
GetDefaultTableEffort()
{
    MeasureOptions effort;
    effort.minErrors = 200;
    effort.maxFrames = 8000;
    return effort;
}

std::string
MeasureStoredTable(const LinkSpec& spec, const MeasureOptions& effort, const std::string& command)
{
    constexpr double SHORT_SHARE = 0.15; // of the time
    const LinkSpec stored = GetStoredLink(spec);
    const LinkOptions& link = stored.GetOptions();
    ProgressBar progress(
        Join({"measuring the table of", link.scheme, link.modulation, link.fec, "on", link.channel},
             " "));
    MeasureOptions options = effort;
    options.threads = effort.threads != 0 ? effort.threads : GetCoreCount();
    options.frameBytes = LONG_FRAME_BYTES;
    const ErrorCurve longCurve = MeasureWaveformCurve(stored, options, [&](double share) {
        progress.Set(share * (1 - SHORT_SHARE));
    });
    options.frameBytes = SHORT_FRAME_BYTES;
    options.maxFrames =
        std::min<uint64_t>(4 * effort.maxFrames, 1000000000000); // short frames are cheap
    const ErrorCurve shortCurve = MeasureWaveformCurve(stored, options, [&](double share) {
        progress.Set(1 - SHORT_SHARE * (1 - share));
    });
    const std::string text = Format("# coded-ofdm {}\n# command: {}\n# seed: {}\n",
                                    MODULE_VERSION,
                                    MakePrintable(command),
                                    effort.seed) +
                             GetKeyLine(stored) + GetRevisionLine() + TakeProbe(stored) + "\n" +
                             FormatCurves({shortCurve, longCurve});
    return Concat(text, DIGEST_FIELD, GetDigest(text), "\n");
}

std::shared_ptr<const ErrorTable>
GetMeasuredTable(const LinkSpec& spec)
{
    struct Slot
    {
        std::mutex mutex;
        std::shared_ptr<const ErrorTable> table;
    };

    static std::mutex mutex;
    static std::map<std::map<std::string, std::string>, Slot> slots;
    const auto labels = spec.Describe();
    std::unique_lock slotsLock(mutex);
    Slot& slot = slots[labels];
    slotsLock.unlock();

    const std::lock_guard lock(slot.mutex);
    if (!slot.table)
    {
        const LinkSpec stored = GetStoredLink(spec);
        auto curves = stored.Describe() == labels ? LoadOrMeasure(spec)
                                                  : GetMeasuredTable(stored)->GetCurves();
        const double gainDb = GetSharedGainDb(spec).value_or(0);
        for (ErrorCurve& curve : curves)
        {
            curve.labels = labels;
            for (CurvePoint& point : curve.points)
            {
                point.snrDb -= gainDb;
                point.ebn0Db = point.snrDb + spec.GetEbN0OffsetDb();
            }
        }
        slot.table = std::make_shared<const ErrorTable>(std::move(curves));
    }
    return slot.table;
}

} // namespace ns3::codedofdm
