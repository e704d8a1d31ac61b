#include "driver/frontend_views.h"

#include "frontend/hints.h"
#include "frontend/scanner.h"

#include <fmt/format.h>

#include <array>
#include <iterator>

namespace lox::driver {
namespace {

constexpr Format kTokens{"tokens", "each token's line, kind and lexeme"};
constexpr Format kParseTrace{"parse-trace", "the Pratt parser's calls, as a tree"};
constexpr std::array kFormats{kTokens, kParseTrace};
constexpr Backend kViews{"frontend", "shows the scanner and the parser at work", false, kFormats};

void appendToken(std::string& text, const Token& token) {
  const std::size_t width = token.text.empty() ? 0 : 14;
  fmt::format_to(std::back_inserter(text), "{:4} {:{}}", token.span.line, infoOf(token.kind).name,
                 width);
  for (const char c : token.text) text += c == '\n' ? "\\n" : std::string_view(&c, 1);
  text += '\n';
}

View listTokens(const Source& source, Dialect dialect) {
  View view;
  Scanner scanner(source, dialect);
  Token token;
  do {
    token = scanner.next();
    appendToken(view.text, token);
    if (token.kind == TokenKind::Error) {
      addHints(view.errors.emplace_back(Diagnostic::at(token, scanner.problem())), {}, token,
               source.text(), dialect);
    }
  } while (token.kind != TokenKind::Eof);
  return view;
}

} // namespace

const Backend& frontendViews() { return kViews; }

View renderView(std::string_view format, const Source& source, ParseOptions options) {
  if (format == kTokens.name) return listTokens(source, options.dialect);
  ParseTrace trace;
  options.trace = &trace;
  std::vector<Diagnostic> errors = Parser(source, nullptr, options).parse();
  return {std::string(trace.text()), std::move(errors)};
}

} // namespace lox::driver
