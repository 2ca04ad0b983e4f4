// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PLAIN_TEXT_H
#define CODED_OFDM_PLAIN_TEXT_H

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Text and numbers, the same in every locale.
namespace ns3::codedofdm
{

std::string_view Trim(std::string_view text);
/** Lowers ASCII letters only. */
std::string ToLower(std::string_view text);
bool StartsWith(std::string_view text, std::string_view start);
bool EndsWith(std::string_view text, std::string_view end);
/** Keeps empty parts. The parts point into the text. */
std::vector<std::string_view> Split(std::string_view text, char separator);
std::string ReplaceAll(std::string_view text, std::string_view from, std::string_view to);

/** Breaks the lines at spaces, so that only a single word is ever longer than `width`. */
std::string WrapLines(std::string text, size_t width);

/** Unset unless the whole text is one finite number with a decimal point. */
std::optional<double> ParseNumber(std::string_view text);
/** Unset unless the text is a whole number from 0 up, which may be written as 1e6. */
std::optional<uint64_t> ParseCount(std::string_view text);
/** Like printf's %g. */
std::string FormatNumber(double value, int significantDigits = 6);

/** One line of UTF-8: control characters and stray bytes become escapes such as \n and \x1b. */
std::string MakePrintable(std::string_view text);
/** The start of a text from a file, in quotes, for a message. */
std::string QuoteExcerpt(std::string_view text);
/** A CSV field, in quotes where it needs them. */
std::string QuoteForCsv(std::string_view text);
/** One word of a shell command, on one line. */
std::string QuoteForShell(std::string_view text);

/** 16 hexadecimal digits (FNV-1a): a guard against accidents, not against forgery. */
std::string GetDigest(std::string_view bytes);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PLAIN_TEXT_H
