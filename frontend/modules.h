// The files that a program imports. Each is read once, however it is spelled and however often.
//
// The parser reads a module where it is first imported, as part of the importing script, so a
// backend gets one stream of events and an executable contains its imports.
#pragma once

#include "frontend/global_names.h"
#include "frontend/outline.h"
#include "frontend/source.h"
#include "frontend/span.h"

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lox {

struct Module {
  enum class State : std::uint8_t { Read, BeingParsed, Parsed };

  Source source;              // Its path is the one that messages give.
  std::string realPath;       // With no symbolic link in it.
  std::string_view qualifier; // Before the name of each of its globals, as in "shapes:".
  Outline outline;
  State state = State::Read;
  GlobalNames names = GlobalNames(); // What its names mean, once it is parsed.
};

class Modules {
public:
  struct Options {
    // Whether a module ends by defining a global whose name is just its qualifier. See forget.
    bool marksEnds = false;
    // For an editor: the text at a real path, if that is not what the file holds.
    std::function<std::optional<std::string>(const std::string&)> unsaved;
  };

  struct Found {
    Module* module = nullptr;
    std::string whyNot;
  };

  // Where a module's events went. The offsets of its spans are `base` more than in its source.
  struct Placement {
    const Module* module;
    std::uint32_t base;
    Span importedAt; // As an event would give it.
  };

  Modules() = default;
  explicit Modules(Options chosen) : options(std::move(chosen)) {}

  // `path` is relative to the importer's folder, or to the current one if the importer is no file.
  // It is tried with `.lox` after it first.
  Found find(const Source& importer, std::string_view path);
  // Has the next import read and run a module again if it never ran to its end.
  void forget(const std::function<bool(std::string_view qualifier)>& neverEnded);

  const Options options;
  std::vector<Placement> placements;
  GlobalNames mainNames; // Of the sources that are no module, such as the REPL's entries.

private:
  Found read(std::string shownPath, std::string realPath);
  std::string_view qualifierFor(const std::string& realPath);

  std::deque<Module> modules_; // Forgotten ones too: code may still refer to their text.
  std::map<std::string, Module*> byRealPath_;
  std::map<std::string, std::string> qualifiers_; // By real path.
  std::map<std::string, std::size_t> filesWithStem_;
};

// Empty unless the source is a regular file.
[[nodiscard]] std::string realPathOf(const Source& source);

} // namespace lox
