// SPDX-License-Identifier: GPL-2.0-only

#include "word-scheme.h"

#include "word-rivals-impl.h"

#include "ns3/information-loss.h"
#include "ns3/simd-kernels.h"
#include "ns3/wifi-interleaver.h"

namespace ns3::codedofdm
{

namespace
{

SymbolFormat
WithBitLabels(SymbolFormat format, size_t bits)
{
    format.labelsPerSymbol = static_cast<uint32_t>(bits);
    format.bitsPerLabel = 1;
    return format;
}

} // namespace

WordScheme::WordScheme(const SchemeSettings& settings,
                       const SymbolFormat& format,
                       const SubchannelPlan& plan,
                       std::shared_ptr<const WordCode> code)
    : SubchannelScheme(
          settings,
          WithBitLabels(format, plan.tones.size() / code->GetLength() * code->GetBits()),
          plan),
      m_code(std::move(code)),
      m_words(plan.tones.size() / m_code->GetLength()),
      m_matchedFilter(plan.tones.size()),
      m_hasOuterCode(settings.needsSoftBits),
      m_hasLdpc(settings.fec != nullptr && settings.fec->family == FecFamily::LDPC)
{
    // A word's bits fail together, so neighbours in the outer code go to the words in turn.
    const std::vector<uint32_t> places =
        GetInterleaverPlaces(GetFormat().GetFrameShape(settings.numerology, 0));
    for (size_t word = 0; word < m_words; ++word)
    {
        for (size_t bit = word; bit < places.size(); bit += m_words)
        {
            m_labelOf.push_back(places[bit]);
        }
    }
}

WordScheme::~WordScheme() = default;

void
WordScheme::MapSymbol(const Label* labels, Complex* values)
{
    const size_t bits = m_labelOf.size() / m_words;
    const size_t length = m_code->GetLength();
    for (size_t word = 0; word < m_words; ++word)
    {
        uint64_t message = 0;
        for (size_t bit = 0; bit < bits; ++bit)
        {
            message |= uint64_t{labels[m_labelOf[word * bits + bit]]} << bit;
        }
        m_code->Encode(message, values + word * length);
    }
}

void
WordScheme::Detect(const SubchannelResponse& response, const SymbolRun& run)
{
    const size_t count = m_matchedFilter.size();
    for (size_t k = 0; k < count; ++k)
    {
        m_matchedFilter[k] = std::conj(response.gains[k]) * (2 / response.noise[k]);
    }
    for (Complex* row = run.values; row < run.values + run.symbols * count; row += count)
    {
        GetKernels().multiply(row, m_matchedFilter.data(), row, count);
    }
    m_waiting.insert(m_waiting.end(), run.values, run.values + run.symbols * count);
    m_waitingEnd = run.llrs + run.symbols * m_labelOf.size();
}

void
WordScheme::FinishDetection()
{
    const size_t symbols = m_waiting.size() / m_matchedFilter.size();
    const size_t bits = m_labelOf.size();
    m_llrs.resize(symbols * bits);
    m_code->Decode(m_waiting.data(), symbols * m_words, m_llrs.data());
    m_waiting.clear();
    float* llrs = m_waitingEnd - m_llrs.size();
    for (size_t first = 0; first < m_llrs.size(); first += bits)
    {
        for (size_t i = 0; i < bits; ++i)
        {
            llrs[first + m_labelOf[i]] = m_llrs[first + i];
        }
    }
}

void
WordScheme::GetDetectorSinrs(const SubchannelResponse& response, std::vector<float>& sinrs)
{
    SubchannelScheme::GetDetectorSinrs(response, sinrs);
    if (m_hasLdpc)
    {
        // It works where many words are wrong, and lives on their information, not their distances.
        sinrs.assign(1,
                     static_cast<float>(
                         InformationLoss::Get(GetConstellation(), 0).GetEffectiveSinr(sinrs)));
        return;
    }
    if (!m_rivals)
    {
        m_rivals = std::make_unique<WordRivals>(*m_code, m_hasOuterCode);
    }
    sinrs.assign(1, m_rivals->GetEvenSinr(sinrs));
}

std::vector<int>
KeepWholeWords(const std::vector<int>& tones, size_t wordLength)
{
    const auto spare = static_cast<std::ptrdiff_t>(tones.size() % wordLength);
    return {tones.begin() + spare / 2, tones.end() - (spare + 1) / 2};
}

SymbolFormat
WithDataTones(const SymbolFormat& format, const std::vector<int>& dataTones)
{
    SymbolFormat changed = format;
    changed.tones = dataTones;
    for (SymbolFormat::Pilot& pilot : changed.pilots)
    {
        changed.tones.push_back(format.tones[pilot.index]);
        pilot.index = static_cast<uint32_t>(changed.tones.size() - 1);
    }
    return changed;
}

} // namespace ns3::codedofdm
