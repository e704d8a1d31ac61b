#include "runtime/host/control_groups.h"

#include "runtime/descriptors.h"

#include <algorithm>
#include <charconv>
#include <string_view>

#include <unistd.h>

namespace lox {
namespace {

// Version 1 writes a number near 2^63 for no limit, and version 2 writes "max".
constexpr std::size_t kNoLimit = std::size_t{1} << 62;

// Empty if the file cannot be read.
std::string textOf(const std::string& path) {
  std::string text;
  return readAll(path, text) == 0 ? text : "";
}

std::size_t limitIn(std::string_view text) {
  std::size_t bytes = kNoLimit;
  std::from_chars(text.data(), text.data() + text.size(), bytes);
  return std::min(bytes, kNoLimit);
}

// Takes from `text` what comes before the first `separator`, and that too.
std::string_view takeUpTo(char separator, std::string_view& text) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return taken;
}

// Each line of `memberships` is NUMBER:CONTROLLER,...:PATH. That of version 2 has no controller.
std::optional<std::string_view> groupOf(std::string_view controller, std::string_view memberships) {
  while (!memberships.empty()) {
    std::string_view line = takeUpTo('\n', memberships);
    takeUpTo(':', line);
    std::string_view controllers = takeUpTo(':', line);
    do {
      if (takeUpTo(',', controllers) == controller) return line == "/" ? "" : line;
    } while (!controllers.empty());
  }
  return std::nullopt;
}

// A container may have its own group mounted as the top, and still be told the whole path.
std::string_view pathUnder(const std::string& mount, std::string_view group) {
  while (!group.empty() && access((mount + std::string(group)).c_str(), F_OK) != 0)
    group.remove_prefix(std::min(group.find('/', 1), group.size()));
  return group;
}

std::size_t leastLimit(const std::string& mount, std::string_view path, const char* file) {
  const std::size_t own = limitIn(textOf(mount + std::string(path) + file));
  const std::size_t parentEnd = path.rfind('/');
  if (parentEnd == std::string_view::npos) return own;
  return std::min(own, leastLimit(mount, path.substr(0, parentEnd), file));
}

std::size_t limitOfVersion2(const std::string& mount, std::string_view group) {
  return leastLimit(mount, pathUnder(mount, group), "/memory.max");
}

std::size_t limitOfVersion1(const std::string& mount, std::string_view group) {
  const std::string_view path = pathUnder(mount, group);
  const std::size_t visible = leastLimit(mount, path, "/memory.limit_in_bytes");
  if (path == group && !group.empty()) return visible;
  // This file, which is slow to read, also knows of any groups above the mount.
  const std::string statistics = textOf(mount + std::string(path) + "/memory.stat");
  for (std::string_view rest = statistics; !rest.empty();) {
    std::string_view line = takeUpTo('\n', rest);
    if (takeUpTo(' ', line) == "hierarchical_memory_limit") return std::min(visible, limitIn(line));
  }
  return visible;
}

} // namespace

std::optional<std::size_t> controlGroupMemoryLimit(const std::string& root) {
  const std::string memberships = textOf(root + "/proc/self/cgroup");
  const auto version1 = groupOf("memory", memberships);
  const auto version2 = groupOf("", memberships);
  // Memory is under one version or the other. Without /proc, the top of either may have a limit.
  const std::string mount = root + "/sys/fs/cgroup";
  const std::size_t limit = std::min(
      version1 ? kNoLimit : limitOfVersion2(mount, version2.value_or("")),
      version2 && !version1 ? kNoLimit : limitOfVersion1(mount + "/memory", version1.value_or("")));
  return limit < kNoLimit ? std::optional(limit) : std::nullopt;
}

} // namespace lox
