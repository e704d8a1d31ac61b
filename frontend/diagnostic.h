// What the frontend says about a mistake. The wording is here; the driver does the printing.
#pragma once

#include "frontend/source.h"
#include "frontend/span.h"
#include "frontend/token.h"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace lox {

enum class DiagnosticId : std::uint8_t {
#define LOX_DIAGNOSTIC(id, effect, message) id,
#include "frontend/diagnostics.def"
#undef LOX_DIAGNOSTIC
};

// What a mistake does to the parse.
enum class Effect : std::uint8_t {
  Derails, // The parser has lost its place in the grammar.
  Local,   // The grammar still holds, though clox recovers as if it did not.
  Mended,  // The scanner goes on with what the author meant.
  Fatal,   // Nothing after it is worth reading.
};

// A remark on a stretch of source.
struct Label {
  Span span;
  std::string text;
};

struct Diagnostic {
  DiagnosticId id;
  std::string message;
  Token token;                  // The token that clox blames.
  Label primary;                // Where a person should look, which may be elsewhere.
  std::optional<Label> related; // Such as the bracket left open, or the earlier declaration.
  std::string help;
  const Source* module = nullptr; // The imported file that it is in, if any.

  // The diagnostic with no remarks. `argument` fills the message's `{}`.
  static Diagnostic at(const Token& token, DiagnosticId id, std::string_view argument = {});

  // Whether more text could put this right.
  [[nodiscard]] bool wantsMoreInput() const {
    return token.kind == TokenKind::Eof || id == DiagnosticId::UnterminatedString ||
           id == DiagnosticId::UnterminatedComment;
  }
};

// The name by which editors know it, such as "expect-expression".
[[nodiscard]] std::string nameOf(DiagnosticId id);
[[nodiscard]] Effect effectOf(DiagnosticId id);

} // namespace lox
