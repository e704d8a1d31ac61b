// Formatting, as one edit that keeps the document's line ends and its byte-order mark.
#include "tools/format/encoding.h"
#include "tools/format/formatter.h"
#include "tools/lsp/features.h"

#include <algorithm>

namespace lox::tools::lsp {
namespace {

// Lines that are right already, at either end, are left alone, and so is a cursor on them.
// Returns how many bytes it took from the start.
std::size_t trimCommonLines(std::string_view& before, std::string_view& after) {
  const std::size_t common = std::ranges::mismatch(before, after).in1 - before.begin();
  const std::size_t start = before.substr(0, common).rfind('\n') + 1;
  before.remove_prefix(start);
  after.remove_prefix(start);
  const std::size_t commonEnd =
      std::mismatch(before.rbegin(), before.rend(), after.rbegin(), after.rend()).first -
      before.rbegin();
  const std::size_t feed = before.find('\n', before.size() - commonEnd);
  const std::size_t kept = feed == std::string_view::npos ? 0 : before.size() - feed - 1;
  before.remove_suffix(kept);
  after.remove_suffix(kept);
  return start;
}

} // namespace

Json formatting(const Request& request) {
  const Document& document = request.document;
  const Source source(document.path, document.text);
  const std::optional<std::string> formatted =
      format::format(source, request.workspace.settings.dialect);
  if (!formatted) return nullptr;

  std::string_view before = source.text();
  std::string_view after = *formatted;
  if (before == after) return Json::array();
  // How a string's own CRs are encoded depends on the whole text.
  const bool hasCr = after.find('\r') != std::string_view::npos;
  const std::size_t start = hasCr ? 0 : trimCommonLines(before, after);

  std::string_view buffer = document.text;
  const bool hasMark = buffer.starts_with(kByteOrderMark);
  if (hasMark) buffer.remove_prefix(kByteOrderMark.size()); // The edit starts after it.
  const std::string text = format::encodeLike(buffer, source, after);
  const auto positions = Positions::ofSource(source.text(), request.workspace.encoding, hasMark);
  const Range range{positions.positionOf(start), positions.positionOf(start + before.size())};
  return Json::array({{{"range", toJson(range)}, {"newText", text}}});
}

} // namespace lox::tools::lsp
