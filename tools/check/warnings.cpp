#include "tools/check/warnings.h"

#include "frontend/spelling.h"
#include "runtime/natives.h"
#include "tools/check/undefined.h"
#include "tools/check/values.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace lox::check {
namespace {

// Each search for a nearest name goes through every symbol, and an editor is waiting.
constexpr std::size_t kMostSymbolsSearched = 50'000;

class Finder {
public:
  explicit Finder(const Program& program)
      : program_(program), index_(program.index()), values_(program, Belief::Certain) {}

  std::vector<Warning> find() {
    findUndefinedGlobals();
    for (const Call& call : index_.calls) checkArity(call);
    for (const Declaration& declaration : index_.declarations) checkUse(declaration);
    for (const Span string : index_.backslashedStrings) checkEscapes(string);
    findDiscardedValues();
    // Recovery may have skipped the `break` that ends a loop.
    if (program_.errors().empty())
      for (const Span run : index_.unreachable) warn(kUnreachableCode, run, "Unreachable code.");

    std::vector<Warning> warnings;
    for (auto& [offset, warning] : found_) warnings.push_back(std::move(warning));
    return warnings;
  }

private:
  void warn(std::string_view code, Span where, std::string message, std::string help = {});
  void findUndefinedGlobals();
  std::string helpWithUndefined(std::string_view name, std::uint32_t offset);
  void checkArity(const Call& call);
  [[nodiscard]] bool someMethodTakes(const Call& call) const;
  void checkUse(const Declaration& declaration);
  void checkEscapes(Span string);
  void findDiscardedValues();
  [[nodiscard]] bool onlyComputes(Id call) const;

  const Program& program_;
  const Index& index_;
  Values values_;
  std::multimap<std::uint32_t, Warning> found_;
  std::size_t symbolsSearched_ = 0;
};

void Finder::warn(std::string_view code, Span where, std::string message, std::string help) {
  if (program_.hasErrorOnLinesOf(where)) return;
  const File& file = program_.fileAt(where.offset);
  found_.emplace(where.offset,
                 Warning{code, std::move(message), file.source, file.own(where), std::move(help)});
}

void Finder::findUndefinedGlobals() {
  // Anything may be defined by a file that could not be imported.
  std::set<std::string_view> incomplete;
  for (const auto& [span, module, hasAlias] : index_.imports)
    if (module == nullptr && !hasAlias) incomplete.insert(program_.fileAt(span.offset).qualifier);

  for (const Mention& mention : index_.mentions) {
    const Symbol& symbol = index_.symbols[mention.symbol];
    if (symbol.kind != Symbol::Kind::Global || !symbol.declarations.empty() ||
        values_.nativeNamed(symbol.name) != nullptr || incomplete.contains(symbol.qualifier) ||
        program_.isInDoubt(symbol)) {
      continue;
    }
    warn(kUndefinedVariable, mention.span, fmt::format("Undefined variable '{}'.", symbol.name),
         helpWithUndefined(symbol.name, mention.span.offset));
  }
}

std::string Finder::helpWithUndefined(std::string_view name, std::uint32_t offset) {
  if (std::string advice = adviceOnUndefined(program_, name, offset); !advice.empty())
    return advice;
  if (symbolsSearched_ > kMostSymbolsSearched) return {};
  symbolsSearched_ += index_.symbols.size();

  std::vector<std::string_view> names = namesInReach(program_, offset);
  if (std::ranges::find(names, name) != names.end()) return "its import comes later in the file";
  for (const NativeInfo* native : program_.pluginNatives()) names.push_back(native->name);
  for (const NativeInfo& native : nativesOf(program_.dialect())) names.push_back(native.name);
  return suggestName(name, names);
}

void Finder::checkArity(const Call& call) {
  const Known callee = values_.of(call.callee);
  const auto report = [&](std::size_t arity, std::string help) {
    warn(kWrongArity, call.where,
         fmt::format("Expected {} arguments but got {}.", arity, call.count), std::move(help));
  };
  if (callee.kind == Known::Kind::Native && program_.dialect() != Dialect::Clox) {
    const std::size_t arity = callee.native->taking(call.count).arity();
    if (arity != call.count) report(arity, {});
    return;
  }

  const Function* function = nullptr;
  if (callee.kind == Known::Kind::Function) function = &index_.functions[callee.id];
  if (callee.kind == Known::Kind::Class && !callee.mayBeSubclass)
    function = values_.initializerOf(callee.id);
  if (function == nullptr || function->parameters.size() == call.count) return;
  if (callee.mayBeSubclass && someMethodTakes(call)) return;
  const std::string_view name = program_.textOf(call.where);
  report(function->parameters.size(),
         name == "(" ? "" : fmt::format("call it as '{}'", signatureOf(name, *function)));
}

// A subclass may override a method of `this` with one that has other parameters.
bool Finder::someMethodTakes(const Call& call) const {
  const Expression& callee = index_.expressions[call.callee];
  if (callee.kind != Expression::Kind::Property) return true;
  return std::ranges::any_of(index_.symbols[callee.subject].declarations, [&](Id declaration) {
    const Known method = values_.of(index_.declarations[declaration].value);
    return method.kind != Known::Kind::Function ||
           index_.functions[method.id].parameters.size() == call.count;
  });
}

void Finder::checkUse(const Declaration& declaration) {
  const Symbol& symbol = index_.symbols[declaration.symbol];
  if (symbol.kind != Symbol::Kind::Local || symbol.isRead || isGiven(declaration.role) ||
      symbol.name.starts_with('_') || program_.isInDoubt(symbol)) {
    return;
  }
  warn(kUnusedLocal, declaration.name,
       fmt::format("Local '{}' is {}.", symbol.name,
                   symbol.isAssigned ? "assigned but never read" : "never used"),
       fmt::format("if that is meant, name it '_{}'", symbol.name));
}

void Finder::checkEscapes(Span string) {
  const std::string_view text = program_.textOf(string);
  if (!text.starts_with('"')) return;
  std::size_t first = std::string_view::npos;
  for (std::size_t at = text.find('\\'); at != std::string_view::npos;
       at = text.find('\\', at + 2)) {
    // A backslash that no language takes for an escape shows that this is a path or a pattern.
    const bool afterDrive = at == 3 && text[2] == ':' && text[1] >= 'A' && text[1] <= 'Z';
    if (afterDrive || std::string_view("nrt").find(text[at + 1]) == std::string_view::npos) return;
    if (text[at + 1] == 'n') first = std::min(first, at);
  }
  if (first == std::string_view::npos) return;
  warn(kNotAnEscape, {static_cast<std::uint32_t>(string.offset + first), 2, string.line},
       R"(In double quotes, \n is a backslash and an n.)",
       program_.dialect() == Dialect::Clox
           ? "for a new line, break the string over two lines"
           : R"(use single quotes: '\n' is a new line, and '\\n' is these two characters)");
}

void Finder::findDiscardedValues() {
  std::set<std::uint32_t> chains;
  for (const auto& [comma, chain, call, isInPrint] : index_.discards) {
    if ((call != kNoId && !onlyComputes(call)) || !chains.insert(chain).second) continue;
    warn(kDiscardedValue, comma, "This comma discards a value.",
         isInPrint ? "'print' takes one value; join them, as in print '${a} ${b}';"
                   : "'a, b' runs both and gives 'b'; Lox has no tuples or multiple assignment");
  }
}

bool Finder::onlyComputes(Id call) const {
  const Known callee = values_.of(index_.expressions[call].operand);
  if (callee.kind != Known::Kind::Native) return false;
  const NativeInfo& native = *callee.native;
  return native.effects.written == 0 && native.body.empty() && !native.result.isWithin(types::kNil);
}

} // namespace

std::vector<Warning> warningsOf(const Program& program) { return Finder(program).find(); }

} // namespace lox::check
