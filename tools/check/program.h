// A main file and its imports, read to their ends whatever errors they have, and indexed.
#pragma once

#include "frontend/modules.h"
#include "frontend/parser.h"
#include "tools/check/index.h"

#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace lox {
struct NativeInfo;
} // namespace lox

namespace lox::check {

struct File {
  const Source* source = nullptr;
  std::string realPath; // Empty if it is no file on disk.
  std::string_view qualifier;
  std::uint32_t base = 0; // What the Index adds to its offsets.
  Span importedAt;

  [[nodiscard]] Span own(Span indexed) const {
    return {indexed.offset - base, indexed.length, indexed.line};
  }
};

class Program {
public:
  struct Options {
    Dialect dialect = Dialect::Lox;
    BareExpression bareExpression = BareExpression::Error;
    decltype(Modules::Options::unsaved) unsaved{};
    std::span<const NativeInfo* const> pluginNatives{}; // They must outlive the program.
  };

  Program(Source main, const Options& options);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  [[nodiscard]] Dialect dialect() const { return dialect_; }
  [[nodiscard]] std::span<const NativeInfo* const> pluginNatives() const { return pluginNatives_; }
  [[nodiscard]] const Index& index() const { return index_; }
  [[nodiscard]] const std::vector<Diagnostic>& errors() const { return errors_; }

  // The main file is first.
  [[nodiscard]] const std::vector<File>& files() const { return files_; }
  [[nodiscard]] const File& fileAt(std::uint32_t offset) const;
  [[nodiscard]] const File& fileOf(const Diagnostic& error) const;
  // Null if the parser never reached its import.
  [[nodiscard]] const File* fileWith(std::string_view qualifier) const;
  [[nodiscard]] std::string_view textOf(Span span) const;

  // Null unless a name touches the offset.
  [[nodiscard]] const Mention* mentionAt(std::uint32_t offset) const;
  // The symbols that a bare name could mean there: locals from the innermost, then the rest.
  [[nodiscard]] std::vector<Id> visibleAt(std::uint32_t offset) const;

  // Whether errors may have hidden a mention of the symbol, or given one the wrong meaning.
  [[nodiscard]] bool isInDoubt(const Symbol& symbol) const;
  [[nodiscard]] bool hasErrorOnLinesOf(Span span) const;

private:
  void surveyDamage(const File& file);

  Source main_;
  Dialect dialect_;
  std::span<const NativeInfo* const> pluginNatives_;
  Modules modules_;
  Index index_;
  std::vector<Diagnostic> errors_;
  std::vector<File> files_;

  bool isMisread_ = false;                 // A brace or quote has no partner.
  std::vector<std::uint32_t> errorPlaces_; // Sorted offsets.
  std::unordered_map<std::string_view, std::vector<std::uint32_t>> skippedNames_;
};

} // namespace lox::check
