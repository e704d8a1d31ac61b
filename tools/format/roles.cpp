// Listens to the parser, and notes on each piece what the events say that it means.
#include "tools/format/pieces.h"

#include "frontend/parser.h"

#include <algorithm>

namespace lox::tools::format {
namespace {

class RoleFinder final : public Emitter {
public:
  RoleFinder(Pieces& pieces, std::string_view text) : pieces_(pieces), text_(text) {}

  void unary(UnaryOp, Span span) override { mark(span, Role::Prefix); }
  void call(std::uint32_t, Span span) override { mark(span, Role::Arguments); }
  void invoke(Name, std::uint32_t, Span name) override { markNext(name, Role::Arguments); }
  void invokeSuper(Name, std::uint32_t, Span name) override { markNext(name, Role::Arguments); }
  void beginFunction(const FunctionHeader& header, Span name) override {
    if (header.kind != FunctionKind::Script) markNext(name, Role::Arguments);
  }
  void getIndex(Span span) override { mark(span, Role::Subscript); }
  void setIndex(Span span) override { mark(span, Role::Subscript); }
  void list(std::uint32_t, Span span) override { mark(span, Role::Collection); }
  void beginMap(Span span) override { mark(span, Role::Collection); }
  void endEntry(Span span) override { mark(span, Role::KeyColon); }
  void endClass(Span span) override { mark(span, Role::ClassEnd); }
  void beginCatch(Span span) override { mark(span, Role::Catch); }

  void beginConditional(Span question) override { open_.push_back(indexOf(question)); }
  void elseConditional(Span colon) override {
    if (const Index question = takeOpen(); question != kNone)
      pieces_[question].partner = indexOf(colon);
  }
  void beginIf(Span keyword) override { open_.push_back(indexOf(keyword)); }
  void beginElse(Span endOfThen) override {
    const Index keyword = takeOpen();
    const Index last = indexOf(endOfThen);
    if (keyword == kNone || last == kNone || pieces_[last + 1].kind != TokenKind::Else) return;
    pieces_[keyword].role = Role::IfWithElse;
    pieces_[last + 1].partner = keyword;
  }

  // These tell it nothing that the tokens do not.
  void nil(Span) override {}
  void boolean(bool, Span) override {}
  void number(double, Span) override {}
  void string(std::string_view, Span) override {}
  void binary(BinaryOp, Span) override {}
  void discard(Span) override {}
  void print(Span) override {}
  void defineGlobal(Name, Span) override {}
  void getGlobal(Name, Span) override {}
  void setGlobal(Name, Span) override {}
  void defineLocal(Variable, Span) override {}
  void getLocal(Variable, Span) override {}
  void setLocal(Variable, Span) override {}
  void getCapture(Variable, Span) override {}
  void setCapture(Variable, Span) override {}
  void beginLogical(LogicalOp, Span) override {}
  void endLogical(LogicalOp, Span) override {}
  void beginComma(Span) override {}
  void endComma(Span) override {}
  void endConditional(Span) override {}
  void endIf(Span) override {}
  void beginLoop(LoopKind, Span) override {}
  void loopCondition(Span) override {}
  void beginIncrement(Span) override {}
  void endIncrement(Span) override {}
  void endLoop(Span) override {}
  void breakLoop(std::span<const Variable>, Span) override {}
  void continueLoop(std::span<const Variable>, Span) override {}
  void parameter(Variable, Span) override {}
  void endFunction(const FunctionSummary&, Span) override {}
  void returnValue(Span) override {}
  void returnNothing(Span) override {}
  void beginClass(Name, Span) override {}
  void inherit(Variable, Span) override {}
  void method(Name, Span) override {}
  void getProperty(Name, Span) override {}
  void setProperty(Name, Span) override {}
  void getSuper(Name, Span) override {}
  void duplicate(std::uint32_t, Span) override {}
  void builtin(std::string_view, Span) override {}
  void beginEntry(Span) override {}
  void beginIteration(const Iteration&, Span) override {}
  void announceStatic(Span) override {}
  void beginTry(Span) override {}
  void endTry(Span) override {}
  void throwValue(Span) override {}
  void beginImport(const Import&, Span) override {}
  void endImport(Span) override {}

private:
  // kNone for a token inside a string, and for the end.
  [[nodiscard]] Index indexOf(Span span) const {
    const char* start = text_.data() + span.offset;
    const auto found = std::ranges::lower_bound(
        pieces_, start, {}, [](const Piece& piece) { return piece.text.data(); });
    const bool isPiece = found < pieces_.end() - 1 && found->text.data() == start;
    return isPiece ? static_cast<Index>(found - pieces_.begin()) : kNone;
  }

  void mark(Span span, Role role) {
    if (const Index at = indexOf(span); at != kNone) pieces_[at].role = role;
  }
  void markNext(Span span, Role role) {
    if (const Index at = indexOf(span); at != kNone) pieces_[at + 1].role = role;
  }

  Index takeOpen() {
    const Index innermost = open_.back();
    open_.pop_back();
    return innermost;
  }

  Pieces& pieces_;
  std::string_view text_;
  std::vector<Index> open_; // Each `if` and `?` whose first branch is being read.
};

} // namespace

bool findRoles(Pieces& pieces, const Source& source, Dialect dialect) {
  RoleFinder finder(pieces, source.text());
  return Parser(source, &finder, {.dialect = dialect}).parse().empty();
}

} // namespace lox::tools::format
