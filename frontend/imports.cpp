// `import`, which has another parser read the file into the same script. See modules.h.
#include "frontend/parser.h"

#include "frontend/modules.h"

#include <fmt/format.h>

#include <limits>

namespace lox {

using enum TokenKind;
using enum DiagnosticId;

void Parser::readOutline(Outline outline) {
  globals_.beginSource(std::move(outline), [&](std::string_view path) {
    return options_.modules != nullptr ? options_.modules->find(source_, path).module : nullptr;
  });
}

bool Parser::atImport() const {
  return tokens_.current().isWord("import") && extended() && tokens_.peek().kind == String;
}

void Parser::importStatement() {
  tokens_.advance();
  const Span keyword = here();
  const bool isAllowed = depth_ == 1 && scopes_.atTopLevel();
  if (!isAllowed) tokens_.error(ImportNotAtTopLevel);
  tokens_.advance();
  Import import{.spelling = previous().text, .alias = {}, .path = {}, .text = {}};
  const Token path = previous();
  Module* module = isAllowed ? findModule(path, stringText()) : nullptr;
  tell<&Listener::importPath>(module, tokens_.current().isWord("as"), path.span);
  if (tokens_.matchWord("as")) {
    if (tokens_.check(Identifier))
      tell<&Listener::declareAlias>(tokens_.current().text, module, tokens_.current().span);
    tokens_.expect(Identifier, ExpectModuleName);
    import.alias = previous().text;
    if (module != nullptr && globals_.clashes(import.alias, *module))
      tokens_.error(DuplicateModuleName);
  }
  if (!tokens_.check(Eof) || options_.bareExpression == BareExpression::Error)
    tokens_.expectSemicolon(ExpectSemicolonAfterImport);

  if (module != nullptr && module->state == Module::State::Read)
    parseModule(*module, import, keyword);
  else
    emit<&Emitter::beginImport>(import, keyword);
  emit<&Emitter::endImport>(keyword);
  if (module != nullptr && import.alias.empty()) globals_.noteImport(*module);
}

// Null if there is none that can be imported here, which it reports.
Module* Parser::findModule(const Token& path, std::string_view spelled) {
  if (options_.modules == nullptr) return nullptr;
  const auto refuse = [&](std::string_view whyNot) {
    tokens_.errorAt(path, UnreadableImport, Effect::Local,
                    fmt::format("'{}': {} ({})", spelled, whyNot, chainTo(spelled)));
    return nullptr;
  };
  const auto [module, whyNot] = options_.modules->find(source_, spelled);
  if (module == nullptr) return refuse(whyNot);
  if (module->state == Module::State::Parsed) return module;

  const Parser* outermost = this;
  std::size_t depth = 0;
  for (; outermost->importer_ != nullptr; outermost = outermost->importer_) ++depth;
  if (module->state == Module::State::BeingParsed ||
      module->realPath == realPathOf(outermost->source_)) {
    tokens_.errorAt(path, ImportCycle, Effect::Local, chainTo(module->source.path()));
    return nullptr;
  }
  if (depth == kMaxImportDepth) return refuse("Imports are nested too deeply");
  if (nextBase_ + module->source.text().size() >= std::numeric_limits<std::uint32_t>::max())
    return refuse("The program is too large");
  return module;
}

std::string Parser::chainTo(std::string_view last) const {
  const std::string link = fmt::format("{} -> {}", source_.path(), last);
  return importer_ != nullptr ? importer_->chainTo(link) : link;
}

void Parser::parseModule(Module& module, Import import, Span keyword) {
  import.path = module.source.path();
  import.text = module.source.text();
  import.base = static_cast<std::uint32_t>(nextBase_);
  options_.modules->placements.push_back({&module, import.base, placed(keyword)});
  emit<&Emitter::beginImport>(import, keyword);

  Parser inner(module.source, emitting() ? emitter_ : nullptr,
               {.dialect = options_.dialect,
                .recovery = options_.recovery,
                .unlinkedNatives = options_.unlinkedNatives,
                .modules = options_.modules,
                .revision = options_.revision,
                .points = options_.points,
                .listener = options_.listener});
  inner.importer_ = this;
  inner.base_ = import.base;
  inner.nextBase_ += import.base;
  inner.globals_ = GlobalNames(module.qualifier);
  inner.readOutline(module.outline);
  inner.scopes_.countOnFrom(scopes_);
  inner.scopes_.beginFunction(FunctionKind::Script);

  imported_ = &inner;
  module.state = Module::State::BeingParsed;
  while (!inner.tokens_.match(Eof)) inner.declaration();
  inner.passComments();
  module.state = Module::State::Parsed;
  module.names = std::move(inner.globals_);
  imported_ = nullptr;

  scopes_.countOnFrom(inner.scopes_);
  nextBase_ = inner.nextBase_;
  sawComma_ |= inner.sawComma_;
  tokens_.adopt(inner.tokens_.takeDiagnostics(), module.source);
  if (!options_.modules->options.marksEnds) return;
  const Name mark = announce(module.qualifier, keyword);
  emit<&Emitter::boolean>(true, keyword);
  emit<&Emitter::defineGlobal>(mark, keyword);
}

} // namespace lox
