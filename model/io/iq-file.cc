// SPDX-License-Identifier: GPL-2.0-only

#include "iq-file.h"

#include "coded-ofdm-version.h"
#include "json-file-impl.h"

#include <algorithm>
#include <boost/endian/conversion.hpp>
#include <filesystem>

namespace ns3::codedofdm
{
namespace
{

constexpr float FULL_SCALE = 32768;
constexpr auto LITTLE = boost::endian::order::little;

struct IqPaths
{
    std::string data;
    std::optional<std::string> metadata;
    bool isFloat;
};

IqPaths
GetIqPaths(const std::string& path)
{
    const std::string ending = std::filesystem::path(path).extension().string();
    const std::string kind = ToLower(ending);
    if (kind == ".sigmf-meta" || kind == ".sigmf-data")
    {
        const std::string stem = path.substr(0, path.size() - ending.size());
        return {kind == ".sigmf-data" ? path : stem + ".sigmf-data",
                kind == ".sigmf-meta" ? path : stem + ".sigmf-meta",
                true};
    }
    Require(kind == ".cf32" || kind == ".ci16",
            path,
            kind == ".sigmf" ? ": a SigMF archive is a tar file of the recording's two files"
                             : ": the name's ending gives no format",
            "; allowed: .cf32, .ci16, .sigmf-meta, .sigmf-data");
    return {path, std::nullopt, kind == ".cf32"};
}

template <typename Part>
Complex
LoadSample(const char* bytes)
{
    const auto* data = reinterpret_cast<const unsigned char*>(bytes);
    return Complex(boost::endian::endian_load<Part, sizeof(Part), LITTLE>(data),
                   boost::endian::endian_load<Part, sizeof(Part), LITTLE>(data + sizeof(Part)));
}

template <typename Part>
void
AppendPart(Part part, std::string& bytes)
{
    unsigned char data[sizeof(Part)];
    boost::endian::endian_store<Part, sizeof(Part), LITTLE>(data, part);
    bytes.append(std::begin(data), std::end(data));
}

} // namespace

IqReader::IqReader(const std::string& path)
{
    const IqPaths paths = GetIqPaths(path);
    m_path = paths.data;
    m_isFloat = paths.isFloat;
    if (paths.metadata)
    {
        ReadMetadata(*paths.metadata);
    }
    m_file = OpenForReading(m_path);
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
    ReadJson(file, "SigMF metadata", [&] {
        const Json root = Json::parse(file.ReadText());
        const Json& global = root.at("global");
        const auto type = global.at("core:datatype").get<std::string>();
        m_isFloat = type == "cf32_le";
        file.RequireAt(0,
                       m_isFloat || type == "ci16_le",
                       "core:datatype is {}; allowed: cf32_le, ci16_le",
                       QuoteExcerpt(type));
        const double channels = global.value("core:num_channels", 1.0);
        file.RequireAt(0, channels == 1, "core:num_channels is {}; allowed: 1", channels);
        if (global.contains("core:sample_rate"))
        {
            m_sampleRateHz = global.at("core:sample_rate").get<double>();
        }
        if (global.contains("core:dataset"))
        {
            // SigMF keeps such a file beside its metadata.
            const std::filesystem::path name = global.at("core:dataset").get<std::string>();
            m_path = (std::filesystem::path(path).parent_path() / name.filename()).string();
        }
        const auto captures = root.find("captures");
        for (size_t i = 0; captures != root.end() && i < captures->size(); ++i)
        {
            const double bytes = captures->at(i).value("core:header_bytes", 0.0);
            file.RequireAt(
                0,
                bytes >= 0 && bytes <= (i == 0 ? 1e12 : 0),
                "core:header_bytes is {}; allowed: a header before the first capture only",
                bytes);
            m_headerBytes += static_cast<uint64_t>(bytes);
        }
    });
}

size_t
IqReader::Read(size_t count, std::vector<Complex>& samples)
{
    const size_t size = m_isFloat ? 2 * sizeof(float) : 2 * sizeof(int16_t);
    m_bytes.resize(count * size);
    const size_t bytes = std::fread(m_bytes.data(), 1, m_bytes.size(), m_file.get());
    Require(std::ferror(m_file.get()) == 0, m_path, ": cannot be read: ", GetSystemError());
    m_strayBytes += bytes % size;
    for (size_t at = 0; at + size <= bytes; at += size)
    {
        const Complex sample = m_isFloat ? LoadSample<float>(&m_bytes[at])
                                         : LoadSample<int16_t>(&m_bytes[at]) / FULL_SCALE;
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
        flaws.push_back(Concat(m_path,
                               ": ",
                               m_notFinite,
                               " samples are NaN or infinite, and were taken as zero"));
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

IqWriter::IqWriter(const std::string& path, double sampleRateHz, std::string description)
    : m_metadataPath(GetIqPaths(path).metadata),
      m_isFloat(GetIqPaths(path).isFloat),
      m_sampleRateHz(sampleRateHz),
      m_description(std::move(description)),
      m_file(GetIqPaths(path).data)
{
}

void
IqWriter::Write(const std::vector<Complex>& samples)
{
    std::string bytes;
    for (const Complex sample : samples)
    {
        for (const float part : {sample.real(), sample.imag()})
        {
            if (m_isFloat)
            {
                AppendPart(part, bytes);
            }
            else
            {
                const float level = std::clamp(part * FULL_SCALE, -FULL_SCALE, FULL_SCALE - 1);
                AppendPart(static_cast<int16_t>(std::lrint(level)), bytes);
            }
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
                     {{"core:datatype", "cf32_le"},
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
