// Small operations on text that may hold any bytes.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lox::tools::test {

// Each line with its newline, which only the last may lack.
std::vector<std::string_view> splitLines(std::string_view text);
// The line without its LF or CRLF.
std::string_view withoutLineEnd(std::string_view line);

// Each of these removes what it finds at the start of `text`, and otherwise leaves it alone.
bool takePrefix(std::string_view& text, std::string_view prefix);
std::optional<unsigned> takeNumber(std::string_view& text);

// What follows the first `marker` in `text`.
std::optional<std::string_view> textAfter(std::string_view text, std::string_view marker);
std::string replaceAll(std::string_view text, std::string_view from, std::string_view to);

// Writes control characters, and bytes that are not UTF-8, as \xNN: safe for a terminal and XML.
std::string printable(std::string_view text);
// The word as a shell must be given it.
std::string shellWord(std::string_view word);

} // namespace lox::tools::test
