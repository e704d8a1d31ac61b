#include "tools/check/program.h"

#include "frontend/imbalance.h"
#include "tools/check/indexer.h"

#include <algorithm>
#include <set>

namespace lox::check {
namespace {

bool leavesTextMisread(DiagnosticId id) {
  using enum DiagnosticId;
  return id == UnterminatedString || id == UnterminatedComment || id == ExpectBraceAfterBlock ||
         id == ExpectBraceAfterClass || effectOf(id) == Effect::Fatal;
}

} // namespace

Program::Program(Source main, const Options& options)
    : main_(std::move(main)), dialect_(options.dialect), pluginNatives_(options.pluginNatives),
      modules_({.unsaved = options.unsaved}) {
  Indexer indexer(index_);
  errors_ = Parser(main_, nullptr,
                   {.dialect = dialect_,
                    .recovery = Recovery::Careful,
                    .bareExpression = options.bareExpression,
                    .modules = &modules_,
                    .listener = &indexer})
                .parse();
  indexer.finish();

  files_.push_back({&main_, realPathOf(main_), {}, 0, {}});
  for (const auto& [module, base, importedAt] : modules_.placements)
    files_.push_back({&module->source, module->realPath, module->qualifier, base, importedAt});

  std::set<const File*> damaged;
  for (const Diagnostic& error : errors_) {
    damaged.insert(&fileOf(error));
    errorPlaces_.push_back(fileOf(error).base + error.primary.span.offset);
    isMisread_ |= leavesTextMisread(error.id);
  }
  std::ranges::sort(errorPlaces_);
  for (const File* file : damaged) surveyDamage(*file);
}

void Program::surveyDamage(const File& file) {
  Scanner scanner(*file.source, dialect_);
  isMisread_ |= findImbalance(scanner, file.source->text()).has_value();
  auto mention = index_.mentions.begin();
  for (Token token = scanner.next(); token.kind != TokenKind::Eof; token = scanner.next()) {
    isMisread_ |= token.kind == TokenKind::Error && leavesTextMisread(scanner.problem());
    if (token.kind != TokenKind::Identifier) continue;
    const std::uint32_t offset = file.base + token.span.offset;
    while (mention != index_.mentions.end() && mention->span.offset < offset) ++mention;
    if (mention == index_.mentions.end() || mention->span.offset != offset)
      skippedNames_[token.text].push_back(offset);
  }
}

const File& Program::fileAt(std::uint32_t offset) const {
  return *std::prev(std::ranges::upper_bound(files_, offset, {}, &File::base));
}

const File& Program::fileOf(const Diagnostic& error) const {
  if (error.module == nullptr) return files_.front();
  return *std::ranges::find(files_, error.module, &File::source);
}

const File* Program::fileWith(std::string_view qualifier) const {
  const auto found = std::ranges::find(files_, qualifier, &File::qualifier);
  return found != files_.end() ? &*found : nullptr;
}

std::string_view Program::textOf(Span span) const {
  const File& file = fileAt(span.offset);
  return file.source->text().substr(span.offset - file.base, span.length);
}

const Mention* Program::mentionAt(std::uint32_t offset) const {
  const auto after = std::ranges::upper_bound(index_.mentions, offset, {},
                                              [](const Mention& each) { return each.span.offset; });
  if (after == index_.mentions.begin()) return nullptr;
  return touches(std::prev(after)->span, offset) ? &*std::prev(after) : nullptr;
}

std::vector<Id> Program::visibleAt(std::uint32_t offset) const {
  const File& file = fileAt(offset);
  std::set<std::string_view> imported;
  for (const auto& [span, module, hasAlias] : index_.imports) {
    if (module != nullptr && !hasAlias && &fileAt(span.offset) == &file)
      imported.insert(module->qualifier);
  }

  std::vector<Id> locals;
  std::vector<Id> own;
  std::vector<Id> others;
  for (Id id = 0; id < index_.symbols.size(); ++id) {
    const Symbol& symbol = index_.symbols[id];
    if (symbol.declarations.empty() || symbol.kind == Symbol::Kind::Property) continue;
    if (symbol.kind != Symbol::Kind::Local) {
      if (symbol.qualifier == file.qualifier) own.push_back(id);
      if (symbol.kind == Symbol::Kind::Global && imported.contains(symbol.qualifier))
        others.push_back(id);
    } else if (touches(symbol.scope, offset)) {
      const Declaration& declaration = index_.declarations[symbol.declarations.front()];
      if (declaration.role != Role::Variable || offset >= endOf(declaration.extent))
        locals.push_back(id);
    }
  }
  std::ranges::sort(locals, std::greater(), [&](Id id) { return index_.symbols[id].scope.offset; });
  locals.insert(locals.end(), own.begin(), own.end());
  locals.insert(locals.end(), others.rbegin(), others.rend());
  return locals;
}

bool Program::isInDoubt(const Symbol& symbol) const {
  if (isMisread_) return true;
  const auto skipped = skippedNames_.find(symbol.name);
  if (skipped == skippedNames_.end()) return false;
  return symbol.kind != Symbol::Kind::Local ||
         std::ranges::any_of(skipped->second,
                             [&](std::uint32_t offset) { return touches(symbol.scope, offset); });
}

bool Program::hasErrorOnLinesOf(Span span) const {
  if (errorPlaces_.empty()) return false;
  const File& file = fileAt(span.offset);
  const std::string_view text = file.source->text();
  const Span own = file.own(span);
  const std::size_t start = text.substr(0, own.offset).rfind('\n') + 1;
  const std::size_t end = std::min(text.find('\n', endOf(own)), text.size());
  const auto next = std::ranges::lower_bound(errorPlaces_, file.base + start);
  return next != errorPlaces_.end() && *next <= file.base + end;
}

} // namespace lox::check
