// Words each compile error and each failed run in the style that the user chose.
#pragma once

#include "driver/options.h"
#include "driver/report/report.h"
#include "frontend/modules.h"
#include "frontend/token_stream.h"
#include "runtime/outcome.h"

#include <deque>
#include <map>
#include <string>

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

  std::string describe(const Diagnostic& error, const Source& source);
  // Empty if the run did not fail.
  std::string describe(const Outcome& outcome);

private:
  [[nodiscard]] const Source& sourceOf(const TraceFrame& frame) const;
  Place locate(const Source& source, const Label& label);
  Place placeOf(const TraceFrame& frame);
  void addCalls(Report& report, const std::deque<TraceFrame>& frames, std::size_t omitted);
  std::string helpWith(const Outcome& outcome);
  [[nodiscard]] std::string print(const Report& report) const;

  Dialect dialect_;
  DiagnosticStyle style_;
  bool colour_;
  const std::deque<Source>& sources_;
  const Modules& modules_;
  std::map<const Source*, LineTable> lines_;
};

} // namespace lox::driver
