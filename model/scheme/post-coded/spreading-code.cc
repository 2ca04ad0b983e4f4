// SPDX-License-Identifier: GPL-2.0-only

#include "spreading-code.h"

#include "ns3/coded-ofdm-error.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <string>

namespace ns3::codedofdm
{

namespace
{

using Sequence = std::vector<uint32_t>;

/** An added corner dot has given a Costas sequence at short lengths only. */
constexpr uint32_t MAX_GROWN_LENGTH = 64;

/** GF(p^k). An element is a polynomial, whose coefficients are its digits in base p. */
struct Field
{
    uint32_t prime;
    uint32_t size;
    Sequence powers{}; ///< of a primitive element; of the least one when k = 1

    /** a + factor b */
    uint32_t Add(uint32_t a, uint32_t factor, uint32_t b) const
    {
        uint32_t sum = 0;
        for (uint32_t place = 1; place < size; place *= prime)
        {
            sum += (a / place + factor * (b / place % prime)) % prime * place;
        }
        return sum;
    }
};

std::optional<Field>
MakeField(uint32_t size)
{
    uint32_t prime = 2;
    while (prime < size && size % prime != 0)
    {
        ++prime;
    }
    uint32_t top = 1;
    while (top * prime < size)
    {
        top *= prime;
    }
    Field field{prime, size};
    // Try each value of x^k until the powers of x run through every element.
    for (uint32_t reduced = 1; top * prime == size && reduced < size; ++reduced)
    {
        field.powers.clear();
        uint32_t power = 1;
        do
        {
            field.powers.push_back(power);
            power = field.Add(power % top * prime, power / top, reduced);
        } while (power != 1 && field.powers.size() < size);
        if (field.powers.size() == size - 1)
        {
            return field;
        }
    }
    return std::nullopt;
}

/** Removes dots from the corners, which keeps the Costas property, down to this length. */
std::optional<Sequence>
Trim(Sequence sequence, uint32_t length)
{
    while (sequence.size() > length)
    {
        const auto inCorner = [&](uint32_t value) {
            return value == 1 || value == sequence.size();
        };
        const auto dot = inCorner(sequence.front()) ? sequence.begin() : sequence.end() - 1;
        if (!inCorner(*dot))
        {
            return std::nullopt;
        }
        const uint32_t shift = *dot == 1 ? 1 : 0;
        sequence.erase(dot);
        for (uint32_t& value : sequence)
        {
            value -= shift;
        }
    }
    return sequence;
}

/** The dots (i, j) with a^i + b^j = 1, for primitive a and b. With a + b = 1 one is in a corner. */
std::optional<Sequence>
FindGolomb(const Field& field, uint32_t length)
{
    const uint32_t order = field.size - 1;
    Sequence logs(field.size);
    for (uint32_t i = 0; i < order; ++i)
    {
        logs[field.powers[i]] = i;
    }
    const auto getComplementLog = [&](uint32_t log) {
        return logs[field.Add(1, field.prime - 1, field.powers[log % order])];
    };
    Sequence columns(order);
    Sequence sequence(order - 1);
    for (uint32_t a = 1; a < order; ++a)
    {
        const uint32_t b = getComplementLog(a);
        if (std::gcd(a, order) != 1 || std::gcd(b, order) != 1)
        {
            continue;
        }
        for (uint32_t j = 1; j < order; ++j)
        {
            columns[b * j % order] = j;
        }
        for (uint32_t i = 1; i < order; ++i)
        {
            sequence[i - 1] = columns[getComplementLog(a * i)];
        }
        if (auto trimmed = Trim(sequence, length))
        {
            return trimmed;
        }
    }
    return std::nullopt;
}

/** A Welch sequence, of any primitive root and any cyclic shift, with one more dot in a corner. */
std::optional<Sequence>
GrowWelch(const Field& field)
{
    const uint32_t order = field.size - 1;
    Sequence sequence(field.size, field.size);
    for (uint32_t step = 1; step < order; ++step)
    {
        for (uint32_t shift = 0; shift < order; ++shift)
        {
            for (uint32_t i = 0; i < order; ++i)
            {
                sequence[i] = field.powers[(step * i + shift) % order];
            }
            if (IsCostasSequence(sequence))
            {
                return sequence;
            }
        }
    }
    return std::nullopt;
}

std::optional<Sequence>
Construct(uint32_t length)
{
    std::optional<Sequence> found;
    for (uint32_t size = length + 1; size <= length + 3 && !found; ++size)
    {
        const auto field = MakeField(size);
        found = field && field->prime == size ? Trim(field->powers, length) : std::nullopt;
    }
    for (uint32_t size = length + 2; size <= length + 4 && !found; ++size)
    {
        const auto field = MakeField(size);
        found = field ? FindGolomb(*field, length) : std::nullopt;
    }
    if (!found && length <= MAX_GROWN_LENGTH)
    {
        const auto field = MakeField(length);
        found = field && field->prime == length ? GrowWelch(*field) : std::nullopt;
    }
    return found;
}

} // namespace

bool
IsCostasSequence(const std::vector<uint32_t>& sequence)
{
    const size_t length = sequence.size();
    Sequence sorted = sequence;
    std::sort(sorted.begin(), sorted.end());
    for (size_t i = 0; i < length; ++i)
    {
        if (sorted[i] != i + 1)
        {
            return false;
        }
    }
    std::vector<size_t> lastLag(2 * length);
    for (size_t lag = 1; lag < length; ++lag)
    {
        for (size_t i = lag; i < length; ++i)
        {
            size_t& seen = lastLag[length + sequence[i] - sequence[i - lag]];
            if (seen == lag)
            {
                return false;
            }
            seen = lag;
        }
    }
    return true;
}

std::vector<uint32_t>
GetCostasSequence(uint32_t length)
{
    if (const auto sequence = Construct(length); sequence && IsCostasSequence(*sequence))
    {
        return *sequence;
    }
    uint32_t below = length - 1;
    uint32_t above = length + 1;
    while (!Construct(below))
    {
        --below;
    }
    while (!Construct(above))
    {
        ++above;
    }
    Refuse("spreading",
           "costas",
           "Welch's and Golomb's constructions give no Costas sequence for N = {} (data "
           "subcarriers / upsampling)",
           "allowed: {spreading=chu}, or another N such as {} or {}",
           length,
           below,
           above);
}

std::vector<Complex>
GetSpreadingCode(const std::string& name, uint32_t length)
{
    RequireSetting(name == "chu" || name == "costas" || name == "linear" || name == "none",
                   "spreading",
                   name,
                   "unknown name",
                   "allowed: chu, costas, linear, none");
    const auto costas = name == "costas" ? GetCostasSequence(length) : std::vector<uint32_t>();
    std::vector<Complex> code(length, 1.0F);
    for (uint32_t i = 0; i < length && name != "none"; ++i)
    {
        const double n = costas.empty() ? i + 1 : costas[i];
        code[i] = Phasor(name == "chu" ? n * n / (2.0 * length) : n / (2 * PI));
    }
    return code;
}

} // namespace ns3::codedofdm
