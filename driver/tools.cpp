#include "driver/tools.h"

#include "driver/failure.h"
#include "driver/installation.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace lox::driver {

void becomeTool(const Tool& tool, const std::vector<std::string>& words) {
  const std::string program =
      installationPrefix() / LOXC_TOOL_DIR / fmt::format("loxc-{}", tool.name);
  std::vector<const char*> command{program.c_str()};
  for (const std::string& word : words) command.push_back(word.c_str());
  command.push_back(nullptr);
  execv(program.c_str(), const_cast<char* const*>(command.data()));
  throw Failure(EX_UNAVAILABLE, fmt::format("{} needs the tool '{}', which cannot start: {}",
                                            tool.flag, program, std::strerror(errno)));
}

} // namespace lox::driver
