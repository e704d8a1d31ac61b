// The tests under a path, found and read.
#pragma once

#include "tools/test/expectation.h"
#include "tools/test/settings.h"

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace lox::tools::test {

struct Test {
  std::string name;
  std::string path; // Of the program to run.
  Setup setup;
  std::optional<Expectation> expected; // If there is none, loxc's result stands for it.
  std::string defect;                  // Why it cannot be run, if it cannot.
  bool isSkipped = false;
};

class Suite {
public:
  // Throws a Failure if there are no tests.
  explicit Suite(const Settings& settings);

  // In the order of their paths.
  [[nodiscard]] const std::vector<Test>& tests() const { return tests_; }

  // Programs that were expanded into a temporary folder go with the suite, unless this is called.
  void keepPrograms() { temporary_.path.clear(); }

private:
  struct TemporaryFolder {
    ~TemporaryFolder();
    std::filesystem::path path;
  };

  void addFile(const std::filesystem::path& file);
  void addPrograms(const std::filesystem::path& file, const std::string& text);
  std::filesystem::path scratchFolder();

  const Settings& settings_;
  std::vector<Test> tests_;
  TemporaryFolder temporary_;
};

} // namespace lox::tools::test
