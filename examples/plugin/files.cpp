// Natives for folders and files, which Lox's own library can only read and write whole.
//
// What std::filesystem throws becomes a run-time error that the program can catch.
#include "frontend/plugin.h"

#include <array>
#include <filesystem>
#include <set>
#include <string>

namespace {

namespace fs = std::filesystem;
using lox::native::Call;
using lox::native::Effects;
using lox::native::Function;
using lox::native::Value;

fs::path pathOf(Call& call, Value value) {
  const std::string_view text = call.asString(value);
  if (text.find('\0') != std::string_view::npos) call.fail("A path can't contain a NUL.");
  return text;
}

Value listFolder(Call& call) {
  std::set<std::string> sorted;
  for (const fs::directory_entry& entry : fs::directory_iterator(pathOf(call, call.argument(0))))
    sorted.insert(entry.path().filename());
  const Value names = call.list();
  for (const std::string& name : sorted) call.append(names, call.string(name));
  return names;
}

Value fileInfo(Call& call) {
  const fs::path path = pathOf(call, call.argument(0));
  const fs::file_status status = fs::symlink_status(path);
  if (!fs::exists(status)) return {};
  const std::uintmax_t size = fs::is_regular_file(status) ? fs::file_size(path) : 0;
  const Value info = call.map();
  call.set(info, call.string("isFolder"), call.boolean(fs::is_directory(status)));
  call.set(info, call.string("size"), call.number(static_cast<double>(size)));
  return info;
}

Value makeFolder(Call& call) {
  fs::create_directories(pathOf(call, call.argument(0)));
  return {};
}

Value joinPath(Call& call) {
  const Value parts = call.argument(0);
  fs::path path;
  for (std::size_t at = 0; at < call.size(parts); ++at)
    path /= pathOf(call, call.get(parts, call.number(static_cast<double>(at))));
  return call.string(path.lexically_normal().native());
}

constexpr std::array kNatives{
    Function{"listFolder", "the names in a folder, sorted", 1, Effects::Outside, listFolder},
    Function{"fileInfo", "a map of isFolder and size, or nil", 1, Effects::Outside, fileInfo},
    Function{"makeFolder", "makes a folder, and those above it", 1, Effects::Outside, makeFolder},
    Function{"joinPath", "one path from a list of parts", 1, Effects::ReadsCollections, joinPath},
};

} // namespace

LOXC_PLUGIN(kNatives)
