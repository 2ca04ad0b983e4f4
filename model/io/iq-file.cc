// SPDX-License-Identifier: GPL-2.0-only

#include "iq-file.h"

#include "json-file-impl.h"

#include <algorithm>
#include <boost/endian/conversion.hpp>
#include <ctime>
#include <filesystem>

namespace ns3::codedofdm
{

struct SampleType
{
    std::string name;
    size_t partBytes;
    float (*load)(const unsigned char* bytes);
    void (*store)(float part, unsigned char* bytes);
};

namespace
{

using boost::endian::order;

template <typename Part, order ORDER>
SampleType
MakeType(const char* name)
{
    constexpr bool IS_WHOLE = std::is_integral_v<Part>;
    static constexpr double SCALE = IS_WHOLE ? 1ULL << (8 * sizeof(Part) - 1) : 1;
    static constexpr double ZERO = std::is_unsigned_v<Part> ? SCALE : 0;
    return {Concat(name,
                   sizeof(Part) == 1        ? ""
                   : ORDER == order::little ? "_le"
                                            : "_be"),
            sizeof(Part),
            [](const unsigned char* bytes) {
                return static_cast<float>(
                    (boost::endian::endian_load<Part, sizeof(Part), ORDER>(bytes) - ZERO) / SCALE);
            },
            [](float part, unsigned char* bytes) {
                const double level =
                    IS_WHOLE ? std::rint(std::clamp(part * SCALE, -SCALE, SCALE - 1)) + ZERO : part;
                boost::endian::endian_store<Part, sizeof(Part), ORDER>(bytes,
                                                                       static_cast<Part>(level));
            }};
}

/** Every complex type of SigMF. */
const std::vector<SampleType>&
GetTypes()
{
    static const std::vector<SampleType> types{MakeType<float, order::little>("cf32"),
                                               MakeType<float, order::big>("cf32"),
                                               MakeType<double, order::little>("cf64"),
                                               MakeType<double, order::big>("cf64"),
                                               MakeType<int32_t, order::little>("ci32"),
                                               MakeType<int32_t, order::big>("ci32"),
                                               MakeType<uint32_t, order::little>("cu32"),
                                               MakeType<uint32_t, order::big>("cu32"),
                                               MakeType<int16_t, order::little>("ci16"),
                                               MakeType<int16_t, order::big>("ci16"),
                                               MakeType<uint16_t, order::little>("cu16"),
                                               MakeType<uint16_t, order::big>("cu16"),
                                               MakeType<int8_t, order::little>("ci8"),
                                               MakeType<uint8_t, order::little>("cu8")};
    return types;
}

/** By SigMF's name or a usual ending, and little-endian unless it says; null for any other. */
const SampleType*
FindType(std::string name)
{
    static const std::map<std::string, std::string> others{{"cfile", "cf32"},
                                                           {"fc32", "cf32"},
                                                           {"fc64", "cf64"},
                                                           {"cs32", "ci32"},
                                                           {"cs16", "ci16"},
                                                           {"sc16", "ci16"},
                                                           {"cs8", "ci8"},
                                                           {"sc8", "ci8"},
                                                           {"ci8_le", "ci8"},
                                                           {"cu8_le", "cu8"}};
    name = others.count(name) > 0 ? others.at(name) : name;
    const auto found = std::find_if(GetTypes().begin(), GetTypes().end(), [&](const auto& type) {
        return type.name == name || type.name == name + "_le";
    });
    return found == GetTypes().end() ? nullptr : &*found;
}

struct IqPaths
{
    std::string data;
    std::optional<std::string> metadata;
    const SampleType* type;
};

IqPaths
GetIqPaths(const std::string& path, const std::string& type)
{
    RequireSetting(type.empty() || FindType(type) != nullptr,
                   "format",
                   type,
                   "unknown name",
                   "allowed: {}",
                   Join(ListNames(GetTypes())));
    const std::string ending = std::filesystem::path(path).extension().string();
    const std::string kind = ToLower(ending);
    if (kind == ".sigmf-meta" || kind == ".sigmf-data")
    {
        const std::string stem = path.substr(0, path.size() - ending.size());
        return {kind == ".sigmf-data" ? path : stem + ".sigmf-data",
                kind == ".sigmf-meta" ? path : stem + ".sigmf-meta",
                FindType(type.empty() ? "cf32" : type)};
    }
    const SampleType* found = FindType(type.empty() && !kind.empty() ? kind.substr(1) : type);
    RequireThat(found != nullptr,
                "{}: {}; allowed: .cf32, .ci16, .cs8, .cu8, .cs16, .sc16, .cfile, .fc32, "
                ".sigmf-meta, .sigmf-data, or any name with {format}",
                path,
                kind == ".sigmf" ? "a SigMF archive is a tar file of the recording's two files"
                                 : "the name's ending gives no format");
    return {path, std::nullopt, found};
}

/** The value of a key, if the object has it. Refuses one of another type. */
template <typename Value>
std::optional<Value>
FindValue(const InputFile& file, const Json& object, const char* key, const char* kind)
{
    const auto found = object.find(key);
    if (found == object.end())
    {
        return std::nullopt;
    }
    const bool fits = std::is_same_v<Value, uint64_t>
                          ? found->is_number() && *found >= 0 && *found < 9e18 &&
                                *found == std::floor(found->template get<double>())
                          : std::string_view(found->type_name()) == Json(Value()).type_name();
    file.Require(fits,
                 "not SigMF metadata: {} is {}; allowed: {}",
                 key,
                 found->is_primitive() ? MakePrintable(found->dump().substr(0, 40))
                                       : Concat("an ", found->type_name()),
                 kind);
    return found->template get<Value>();
}

std::optional<double>
ReadTime(const InputFile& file, const std::string& text)
{
    std::tm parts{};
    const char* rest = strptime(text.c_str(), "%Y-%m-%dT%H:%M:%S", &parts);
    const std::string_view end = rest != nullptr ? rest : "?";
    const size_t zone = std::min(end.find_first_not_of(".0123456789"), end.size());
    const double timeS = static_cast<double>(timegm(&parts)) +
                         ParseNumber(Concat(0, end.substr(0, zone))).value_or(NAN);
    if (!(timeS >= 0 && timeS < 4e9) || (end.substr(zone) != "Z" && end.substr(zone) != "+00:00"))
    {
        Warn(Concat(MakePrintable(file.GetPath()),
                    ": core:datetime is ",
                    QuoteExcerpt(text),
                    ", and is left out; allowed: UTC, as in 2024-05-17T12:00:00.25Z"));
        return std::nullopt;
    }
    return timeS;
}

} // namespace

IqReader::IqReader(const std::string& path, const std::string& type)
{
    const IqPaths paths = GetIqPaths(path, type);
    m_path = paths.data;
    m_type = paths.type;
    if (paths.metadata)
    {
        ReadMetadata(*paths.metadata);
        RequireSetting(type.empty() || m_type == paths.type,
                       "format",
                       type,
                       "the recording's metadata gives {}",
                       "leave the flag out",
                       m_type->name);
    }
    m_file = path == "-" ? OpenFile(stdin, std::fclose) : OpenForReading(m_path);
    if (m_headerBytes > 0 && fseeko(m_file.get(), static_cast<off_t>(m_headerBytes), SEEK_SET) != 0)
    {
        Fail(m_path, ": its header cannot be passed over: ", GetSystemError());
    }
    const int first = std::fgetc(m_file.get());
    Require(std::ferror(m_file.get()) == 0, m_path, ": cannot be read: ", GetSystemError());
    Require(first != EOF, m_path, ": the file is empty; it must hold samples");
    std::ungetc(first, m_file.get());
}

void
IqReader::ReadMetadata(const std::string& path)
{
    const InputFile file({"read"}, path, {});
    const auto count = [&](const Json& object, const char* key) {
        return FindValue<uint64_t>(file, object, key, "a count");
    };
    const auto number = [&](const Json& object, const char* key) {
        return FindValue<double>(file, object, key, "a number");
    };
    const auto text = [&](const Json& object, const char* key) {
        return FindValue<std::string>(file, object, key, "a string");
    };
    const auto list = [&](const Json& object, const char* key) -> const Json& {
        static const Json none = Json::array();
        const Json& found = object.contains(key) ? object.at(key) : none;
        file.Require(found.is_array(), "not SigMF metadata: {} is not a list", key);
        return found;
    };
    ReadJson(file, "SigMF metadata", [&] {
        const Json root = Json::parse(file.ReadText());
        const Json& global = root.at("global");
        const auto type = text(global, "core:datatype");
        file.Require(type.has_value(), "not SigMF metadata: it has no core:datatype");
        m_type = FindType(type.value_or(""));
        file.Require(m_type != nullptr,
                     "core:datatype is {}; allowed: {}",
                     QuoteExcerpt(type.value_or("")),
                     Join(ListNames(GetTypes())));
        for (const Json& extension : list(global, "core:extensions"))
        {
            file.Require(
                FindValue<bool>(file, extension, "optional", "true or false").value_or(true),
                "core:extensions requires {}, which this reader lacks; allowed: optional ones",
                QuoteExcerpt(text(extension, "name").value_or("")));
        }
        const uint64_t channels = count(global, "core:num_channels").value_or(1);
        file.Require(channels >= 1 && channels <= 4,
                     "core:num_channels is {}; allowed: 1 to 4",
                     channels);
        m_channels = static_cast<uint32_t>(channels);
        m_sampleRateHz = number(global, "core:sample_rate");
        m_offset = count(global, "core:offset").value_or(0);
        if (const auto name = text(global, "core:dataset"))
        {
            // SigMF keeps such a file beside its metadata.
            m_path = (std::filesystem::path(path).parent_path() /
                      std::filesystem::path(*name).filename())
                         .string();
        }
        for (const Json& capture : list(root, "captures"))
        {
            const uint64_t bytes = count(capture, "core:header_bytes").value_or(0);
            file.Require(bytes == 0 || m_captures.empty(),
                         "core:header_bytes is {}; allowed: a header before the first capture only",
                         bytes);
            m_headerBytes += bytes;
            const auto time = text(capture, "core:datetime");
            m_captures.push_back(
                {std::max(count(capture, "core:sample_start").value_or(0), m_offset),
                 number(capture, "core:frequency"),
                 time ? ReadTime(file, *time) : std::nullopt});
        }
        if (const uint64_t trailing = count(global, "core:trailing_bytes").value_or(0);
            trailing > 0)
        {
            std::error_code error;
            const uint64_t size = std::filesystem::file_size(m_path, error);
            file.Require(!error && size > m_headerBytes + trailing,
                         "core:trailing_bytes is {}; allowed: less than the size of {}",
                         trailing,
                         m_path);
            m_bytesLeft = size - m_headerBytes - trailing;
        }
    });
}

IqReader::Capture
IqReader::GetCapture(uint64_t sample, double sampleRateHz) const
{
    Capture now{sample};
    for (auto capture = m_captures.begin(); capture != m_captures.end() && capture->start <= sample;
         ++capture)
    {
        now.frequencyHz = capture->frequencyHz ? capture->frequencyHz : now.frequencyHz;
        now.timeS = capture->timeS ? *capture->timeS +
                                         static_cast<double>(sample - capture->start) / sampleRateHz
                                   : now.timeS;
    }
    return now;
}

size_t
IqReader::Read(size_t count, std::vector<Complex>& samples)
{
    const size_t size = 2 * m_type->partBytes;
    m_bytes.resize(std::min<uint64_t>(count * size, m_bytesLeft));
    const size_t bytes = std::fread(m_bytes.data(), 1, m_bytes.size(), m_file.get());
    Require(std::ferror(m_file.get()) == 0, m_path, ": cannot be read: ", GetSystemError());
    m_bytesLeft -= bytes;
    m_strayBytes += bytes % size;
    for (size_t at = 0; at + size <= bytes; at += size)
    {
        const Complex sample(m_type->load(&m_bytes[at]), m_type->load(&m_bytes[at + size / 2]));
        const bool isFinite = std::isfinite(sample.real()) && std::isfinite(sample.imag());
        m_notFinite += isFinite ? 0 : 1;
        samples.push_back(isFinite ? sample : Complex());
    }
    return bytes / size;
}

double
IqReader::GetShareRead() const
{
    std::error_code error;
    const auto bytes = static_cast<double>(std::filesystem::file_size(m_path, error));
    return error ? 0 : static_cast<double>(ftello(m_file.get())) / bytes;
}

std::vector<std::string>
IqReader::GetFlaws() const
{
    std::vector<std::string> flaws;
    if (m_notFinite > 0)
    {
        flaws.push_back(Format("{}: {} samples are NaN or infinite, and were taken as zero",
                               m_path,
                               m_notFinite));
    }
    if (m_strayBytes > 0)
    {
        flaws.push_back(Concat(m_path,
                               ": the file ends within a sample, whose ",
                               m_strayBytes,
                               " bytes were left out"));
    }
    return flaws;
}

IqWriter::IqWriter(const std::string& path,
                   double sampleRateHz,
                   std::string description,
                   const std::string& type,
                   uint32_t channels)
    : m_metadataPath(GetIqPaths(path, type).metadata),
      m_type(GetIqPaths(path, type).type),
      m_channels(channels),
      m_sampleRateHz(sampleRateHz),
      m_description(std::move(description)),
      m_file(GetIqPaths(path, type).data)
{
}

void
IqWriter::Write(const std::vector<Complex>& samples)
{
    std::string bytes(2 * m_type->partBytes * samples.size(), 0);
    auto* next = reinterpret_cast<unsigned char*>(bytes.data());
    for (const Complex sample : samples)
    {
        for (const float part : {sample.real(), sample.imag()})
        {
            m_type->store(part, next);
            next += m_type->partBytes;
        }
    }
    m_file.Write(bytes);
}

void
IqWriter::Commit()
{
    if (!m_metadataPath)
    {
        m_file.Commit();
        return;
    }
    const Json root{{"global",
                     {{"core:datatype", m_type->name},
                      {"core:num_channels", m_channels},
                      {"core:sample_rate", m_sampleRateHz},
                      {"core:version", "1.0.0"},
                      {"core:recorder", Concat("coded-ofdm ", MODULE_VERSION)},
                      {"core:description", MakePrintable(m_description)}}},
                    {"captures", Json::array({{{"core:sample_start", 0}}})},
                    {"annotations", Json::array()}};
    // Both are written before either appears, so that a full disk leaves the old pair.
    AtomicFile metadata(*m_metadataPath);
    metadata.Write(root.dump(4) + "\n");
    m_file.Commit();
    metadata.Commit();
}

} // namespace ns3::codedofdm
