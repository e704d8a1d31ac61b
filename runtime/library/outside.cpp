#include "runtime/library/outside.h"

#include "runtime/errors.h"
#include "runtime/list.h"
#include "runtime/printing.h"
#include "runtime/strings.h"

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <tuple>

namespace lox::library {
namespace {

// The file that a native's first argument names. Any failure is the one error.
class File {
public:
  File(Call call, const char* mode, ErrorId error)
      : runtime_(call.runtime), path_(toString(runtime_, call.string(1))), error_(error) {
    if (path_.find('\0') != std::string::npos) call.reject(1, "a path with no zero byte");
    file_.reset(std::fopen(path_.c_str(), mode));
    require(file_ != nullptr);
  }

  std::string read() {
    std::string contents;
    std::array<char, BUFSIZ> buffer{};
    while (std::feof(file_.get()) == 0) {
      contents.append(buffer.data(), std::fread(buffer.data(), 1, buffer.size(), file_.get()));
      require(std::ferror(file_.get()) == 0);
      requireRoomForText(runtime_, contents.size());
    }
    return contents;
  }

  void writeAndClose(std::string_view bytes) {
    require(std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size());
    require(std::fclose(file_.release()) == 0);
  }

private:
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  void require(bool succeeded) {
    if (!succeeded) raise(runtime_, error_, {path_, std::strerror(errno)});
  }

  Runtime& runtime_;
  std::string path_;
  ErrorId error_;
  std::unique_ptr<std::FILE, Close> file_;
};

} // namespace

Value getByte(Call call) {
  const auto byte = call.runtime.streams.readByte();
  return Value::number(byte ? *byte : -1);
}

Value readLine(Call call) {
  const auto line = call.runtime.streams.readLine();
  return line ? makeString(call.runtime, *line) : Value::nil();
}

Value readFile(Call call) {
  return makeString(call.runtime, File(call, "rb", ErrorId::UnreadableFile).read());
}

Value writeFile(Call call) {
  // Opening the file empties it, so all that can fail without it comes first.
  std::ignore = call.string(1);
  const Text text(call.runtime, call.string(2));
  if (!call.runtime.streams.flush()) throw Stop{}; // The file may be where the output goes.
  File(call, "wb", ErrorId::UnwritableFile).writeAndClose(text.view());
  return Value::nil();
}

Value writeValue(Call call) {
  write(call.runtime, call[1]);
  return Value::nil();
}

Value printError(Call call) {
  call.runtime.streams.writeError(toString(call.runtime, call[1]) + "\n");
  return Value::nil();
}

Value arguments(Call call) {
  List* list = makeEmptyList(call.runtime);
  for (const std::string& argument : call.runtime.options.arguments)
    append(call.runtime, list, makeString(call.runtime, argument));
  return Value::object(list);
}

} // namespace lox::library
