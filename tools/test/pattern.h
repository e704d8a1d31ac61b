// Regular expressions: POSIX's extended ones, with \n, \t and \d. A dot matches no newline.
#pragma once

#include <regex.h>

#include <string>
#include <string_view>

namespace lox::tools::test {

class Pattern {
public:
  // Throws a BadTest if the expression is malformed.
  explicit Pattern(std::string_view expression);
  ~Pattern() { regfree(&compiled_); }
  Pattern(const Pattern&) = delete;
  Pattern& operator=(const Pattern&) = delete;

  [[nodiscard]] bool matchesWhole(const std::string& text) const;
  [[nodiscard]] std::string removeFrom(const std::string& text) const;

private:
  bool find(const std::string& text, std::size_t from, regmatch_t& match) const;

  regex_t compiled_{};
};

// Whether the two are the same, but for each {{expression}} in `expected`. Throws a BadTest.
bool matchesExpected(std::string_view expected, std::string_view actual);

} // namespace lox::tools::test
