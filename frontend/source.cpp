#include "frontend/source.h"

#include "frontend/utf8.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace lox {
namespace {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr std::string_view kUtf16LittleMark = "\xFF\xFE";
constexpr std::string_view kUtf16BigMark = "\xFE\xFF";

std::string fromUtf16(std::string_view bytes, std::endian order) {
  const std::size_t high = order == std::endian::big ? 0 : 1;
  const auto unitAt = [&](std::size_t at) -> char32_t {
    if (at + 1 >= bytes.size()) return kReplacementCharacter.code;
    return static_cast<unsigned char>(bytes[at + high]) * 256U +
           static_cast<unsigned char>(bytes[at + 1 - high]);
  };
  const auto isLead = [](char32_t unit) { return unit >= 0xD800 && unit < 0xDC00; };
  const auto isTrail = [](char32_t unit) { return unit >= 0xDC00 && unit < 0xE000; };

  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    char32_t code = unitAt(at);
    if (isLead(code) && isTrail(unitAt(at + 2))) {
      at += 2;
      code = 0x10000 + ((code - 0xD800) << 10U) + (unitAt(at) - 0xDC00);
    } else if (isLead(code) || isTrail(code)) {
      code = kReplacementCharacter.code;
    }
    appendUtf8(text, code);
  }
  return text;
}

std::string toUtf8(std::string bytes) {
  const std::string_view view = bytes;
  if (view.starts_with(kUtf16LittleMark)) return fromUtf16(view.substr(2), std::endian::little);
  if (view.starts_with(kUtf16BigMark)) return fromUtf16(view.substr(2), std::endian::big);
  if (view.starts_with(kUtf8Mark)) bytes.erase(0, kUtf8Mark.size());
  return bytes;
}

// A lone CR ends a line only in a file with no LF, but perhaps a last one. Elsewhere it may be a
// byte of a string.
void normalizeLineEnds(std::string& text) {
  if (text.find('\r') == std::string::npos) return;

  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '\r' || text[at + 1] != '\n') text[kept++] = text[at];
  }
  text.resize(kept);
  const auto lineFeeds = std::ranges::count(text, '\n');
  const bool endsWithFeed = text.ends_with('\n'); // As many tools add one.
  if (lineFeeds == 0 || (lineFeeds == 1 && endsWithFeed && std::ranges::count(text, '\r') > 1))
    std::ranges::replace(text, '\r', '\n');
}

} // namespace

Source::Source(std::string path, std::string bytes)
    : path_(std::move(path)), text_(toUtf8(std::move(bytes))) {
  normalizeLineEnds(text_);
}

} // namespace lox
