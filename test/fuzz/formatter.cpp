// Feeds any bytes to the formatter, in both dialects. An input fails if it trips a sanitizer, if
// the file that results has other tokens or comments, or if formatting that changes it again.
#include "tools/format/formatter.h"

#include "frontend/scanner.h"
#include "tools/format/encoding.h"

#include <cstdio>
#include <cstdlib>
#include <vector>

namespace lox::tools::format {
namespace {

void require(bool holds, const char* fault) {
  if (holds) return;
  std::fprintf(stderr, "loxc-fuzz-format: %s\n", fault);
  std::abort();
}

std::optional<std::string> formatFile(const std::string& bytes, Dialect dialect) {
  const Source source("input.lox", bytes);
  const std::optional<std::string> text = format(source, dialect);
  return text ? std::optional(encodeLike(bytes, source, *text)) : std::nullopt;
}

// Each token, after whatever is not blank before it.
std::vector<std::string> contentsOf(const std::string& bytes, Dialect dialect) {
  const Source source("input.lox", bytes);
  Scanner scanner(source, dialect);
  std::vector<std::string> contents;
  std::size_t end = 0;
  for (Token token; contents.empty() || token.kind != TokenKind::Eof;) {
    token = scanner.next();
    std::string comments(source.text().substr(end, token.span.offset - end));
    std::erase_if(comments, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
    contents.push_back(comments);
    contents.emplace_back(token.text);
    end = token.span.offset + token.span.length;
  }
  return contents;
}

void check(const std::string& bytes, Dialect dialect) {
  const std::optional<std::string> result = formatFile(bytes, dialect);
  if (!result) return;
  require(contentsOf(*result, dialect) == contentsOf(bytes, dialect), "the contents differ");
  require(formatFile(*result, dialect) == result, "a second formatting changes it");
}

} // namespace
} // namespace lox::tools::format

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  for (const lox::Dialect dialect : {lox::Dialect::Lox, lox::Dialect::Clox})
    lox::tools::format::check(std::string(data, size), dialect);
  return 0;
}
