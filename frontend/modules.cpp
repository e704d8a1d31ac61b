#include "frontend/modules.h"

#include "frontend/limits.h"

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>

namespace lox {
namespace {

namespace fs = std::filesystem;

// Reading anything but a regular file might never end.
std::string realPathOfFile(const fs::path& path, std::string& whyNot) {
  std::error_code error;
  const fs::path real = fs::canonical(path, error);
  if (!error && fs::is_regular_file(real, error)) return real;
  whyNot = error ? error.message() : "It is not a regular file";
  return {};
}

// The folder of a symbolic link is not that of the file whose imports these are.
fs::path folderOf(const Source& importer) {
  std::error_code error;
  // An editor may hold a file that has never been saved.
  if (!fs::exists(importer.path(), error)) return fs::path(importer.path()).parent_path();
  const fs::path real = realPathOf(importer);
  return (real.empty() || fs::is_symlink(importer.path(), error) ? real : importer.path())
      .parent_path();
}

// `a/../b` is not `b` if `a` is a symbolic link.
std::string tidied(const fs::path& path) {
  std::error_code error;
  const fs::path normal = path.lexically_normal();
  return fs::equivalent(normal, path, error) ? normal : path;
}

// Sets errno if it fails.
std::optional<std::string> contentsOf(const std::string& path) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"));
  if (!file) return std::nullopt;
  std::string bytes;
  for (std::array<char, BUFSIZ> buffer{}; std::feof(file.get()) == 0;) {
    bytes.append(buffer.data(), std::fread(buffer.data(), 1, buffer.size(), file.get()));
    if (std::ferror(file.get()) != 0) return std::nullopt;
    if (bytes.size() > kMaxSourceBytes) {
      errno = EFBIG;
      return std::nullopt;
    }
  }
  return bytes;
}

} // namespace

std::string realPathOf(const Source& source) {
  std::string whyNot;
  return realPathOfFile(source.path(), whyNot);
}

Modules::Found Modules::find(const Source& importer, std::string_view path) {
  if (path.find('\0') != std::string_view::npos) return {nullptr, "The path has a zero byte"};
  const std::string given = folderOf(importer) / path;
  std::string whyNot;
  for (const std::string& candidate : {given.ends_with(".lox") ? given : given + ".lox", given}) {
    std::string real = realPathOfFile(candidate, whyNot);
    if (real.empty()) continue;
    if (const auto known = byRealPath_.find(real); known != byRealPath_.end())
      return {known->second, {}};
    return read(tidied(candidate), std::move(real));
  }
  return {nullptr, whyNot};
}

Modules::Found Modules::read(std::string shownPath, std::string realPath) {
  std::optional<std::string> bytes = options.unsaved ? options.unsaved(realPath) : std::nullopt;
  if (!bytes) bytes = contentsOf(realPath);
  if (!bytes) return {nullptr, std::strerror(errno)};
  Module& module = modules_.emplace_back(Module{
      Source(std::move(shownPath), std::move(*bytes)), realPath, qualifierFor(realPath), {}});
  module.outline = outlineOf(module.source);
  return {byRealPath_[std::move(realPath)] = &module, {}};
}

// The file's own name, for whoever reads a listing, and a number if another has that name too.
std::string_view Modules::qualifierFor(const std::string& realPath) {
  std::string& qualifier = qualifiers_[realPath];
  if (!qualifier.empty()) return qualifier;
  std::string stem = fs::path(realPath).stem();
  for (char& c : stem)
    if (std::isalnum(static_cast<unsigned char>(c)) == 0) c = '_';
  const std::size_t count = ++filesWithStem_[stem];
  return qualifier = stem + (count > 1 ? "#" + std::to_string(count) : "") + ":";
}

void Modules::forget(const std::function<bool(std::string_view)>& neverEnded) {
  std::erase_if(byRealPath_,
                [&](const auto& entry) { return neverEnded(entry.second->qualifier); });
}

} // namespace lox
