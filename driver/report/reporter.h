// Words each compile error, warning and failed run in the style that the user chose.
#pragma once

#include "driver/options.h"
#include "driver/report/report.h"
#include "frontend/modules.h"
#include "frontend/token_stream.h"
#include "runtime/outcome.h"
#include "tools/check/warning.h"

#include <deque>
#include <map>
#include <set>
#include <span>
#include <string>
#include <tuple>

namespace lox::driver {

class Reporter {
public:
  // The text is bound for `errorFile`. `sources` is indexed by Unit::id, and may grow.
  Reporter(const Options& options, int errorFile, const std::deque<Source>& sources,
           const Modules& modules);

  // The classic style is clox's to the letter, and so includes the echoes of clox's recovery.
  [[nodiscard]] Recovery recovery() const {
    return style_ == DiagnosticStyle::Classic ? Recovery::Book : Recovery::Careful;
  }

  [[nodiscard]] bool isRich() const { return style_ == DiagnosticStyle::Rich; }

  // Before a trace can name the file. A path would not do, as the REPL may read one many times.
  void noteImport(const ImportedFile& file, const Source& source) {
    importedSources_[&file] = &source;
  }

  // When many files are checked, these two leave out what they have said of a file before.
  std::string describe(const Diagnostic& error, const Source& source);
  std::string describe(std::span<const check::Warning> warnings, const Source& main);
  // Empty if the run did not fail.
  std::string describe(const Outcome& outcome);

private:
  [[nodiscard]] const Source& sourceOf(const TraceFrame& frame) const;
  bool isRepeat(const Source& file, Span where, std::string_view message);
  Place locate(const Source& source, const Label& label);
  Place placeOf(const TraceFrame& frame);
  void addCalls(Report& report, const std::deque<TraceFrame>& frames, std::size_t omitted);
  std::string helpWith(const Outcome& outcome);
  [[nodiscard]] std::string print(const Report& report) const;

  Dialect dialect_;
  DiagnosticStyle style_;
  bool colour_;
  bool hasManyFiles_;
  const std::deque<Source>& sources_;
  const Modules& modules_;
  std::map<const ImportedFile*, const Source*> importedSources_;
  std::map<const Source*, LineTable> lines_;
  // The real path, offset and message of each report.
  std::set<std::tuple<std::string, std::uint32_t, std::string>> said_;
};

} // namespace lox::driver
