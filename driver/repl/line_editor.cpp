#include "driver/repl/line_editor.h"

#include "driver/repl/history_file.h"
#include "runtime/host/refusal.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <histedit.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <clocale>
#include <cstdio>
#include <cstdlib>
#include <set>
#include <utility>

namespace lox::driver {
namespace {

constexpr std::size_t kShortestStem = 3;
constexpr const char* kIndent = "  ";

struct Libedit {
  void* library;
#define LOX_IMPORT(name)                                                                           \
  decltype(&::name) name = reinterpret_cast<decltype(name)>(dlsym(library, #name))
  LOX_IMPORT(el_init);
  LOX_IMPORT(el_end);
  LOX_IMPORT(el_set);
  LOX_IMPORT(el_get);
  LOX_IMPORT(el_source);
  LOX_IMPORT(el_gets);
  LOX_IMPORT(el_line);
  LOX_IMPORT(el_insertstr);
  LOX_IMPORT(history_init);
  LOX_IMPORT(history_end);
  LOX_IMPORT(history);
#undef LOX_IMPORT
};

// Opened once: libedit's callbacks need it to find their way back to the editor.
const Libedit* libedit() {
  static void* const library = dlopen("libedit.so.2", RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) return nullptr;
  static const Libedit functions{library};
  return &functions;
}

// libedit gives up on a non-blocking terminal. Other programs share that setting, so it is put
// back.
class Blocking {
public:
  explicit Blocking(FILE* stream) : file_(fileno(stream)), flags_(fcntl(file_, F_GETFL)) {
    changed_ = flags_ >= 0 && (flags_ & O_NONBLOCK) != 0 &&
               fcntl(file_, F_SETFL, flags_ & ~O_NONBLOCK) == 0;
  }
  ~Blocking() {
    if (changed_) std::ignore = fcntl(file_, F_SETFL, flags_); // Blocking harms no one.
  }
  Blocking(const Blocking&) = delete;
  Blocking& operator=(const Blocking&) = delete;

private:
  int file_;
  int flags_;
  bool changed_;
};

using File = std::unique_ptr<FILE, int (*)(FILE*)>;

File reopen(int descriptor, const char* mode) {
  const int copy = dup(descriptor);
  File file(copy >= 0 ? fdopen(copy, mode) : nullptr, std::fclose);
  if (file == nullptr) throw Refusal("a file for the terminal", errno);
  return file;
}

bool isWordCharacter(unsigned char c) { return std::isalnum(c) != 0 || c == '_'; }

class Editor final : public LineEditor {
public:
  Editor(Streams::Files files, Vocabulary vocabulary);
  Line read(std::string_view prompt) override;
  void remember(const std::string& entry) override;
  [[nodiscard]] bool isPasting() const override;

private:
  static Editor& owning(EditLine* line) {
    void* editor = nullptr;
    libedit()->el_get(line, EL_CLIENTDATA, &editor);
    return *static_cast<Editor*>(editor);
  }
  static char* onPrompt(EditLine* line) { return owning(line).prompt_.data(); }
  static unsigned char onTab(EditLine* line, int /*key*/) { return owning(line).complete(); }

  template <typename... Arguments>
  int history(int operation, Arguments... arguments) {
    HistEvent event;
    return lib_.history(history_.get(), &event, operation, arguments...);
  }
  unsigned char complete();
  unsigned char insert(const std::string& text);

  const Libedit& lib_ = *libedit();
  Vocabulary vocabulary_;
  std::string prompt_;
  HistoryFile historyFile_;
  File input_;
  File output_;
  std::unique_ptr<History, void (*)(History*)> history_;
  std::unique_ptr<EditLine, void (*)(EditLine*)> line_;
};

Editor::Editor(Streams::Files files, Vocabulary vocabulary)
    : vocabulary_(std::move(vocabulary)), input_(reopen(files.input, "r")),
      output_(reopen(files.output, "w")), history_(lib_.history_init(), lib_.history_end),
      line_(lib_.el_init("loxc", input_.get(), output_.get(), output_.get()), lib_.el_end) {
  if (history_ == nullptr || line_ == nullptr) throw std::bad_alloc();
  history(H_SETSIZE, HistoryFile::kMostEntries);
  history(H_SETUNIQUE, 1);
  const char* path = historyFile_.path().c_str();
  if (!historyFile_.load([&] { history(H_LOAD, path); }))
    dprintf(files.error, "loxc: '%s' is not a history file, so no history is kept\n", path);

  EditLine* line = line_.get();
  lib_.el_set(line, EL_CLIENTDATA, this);
  lib_.el_set(line, EL_EDITOR, "emacs");
  lib_.el_set(line, EL_SIGNAL, 1); // To follow a resized window, and to survive Ctrl-Z.
  lib_.el_set(line, EL_PROMPT, &onPrompt);
  lib_.el_set(line, EL_HIST, lib_.history, history_.get());
  lib_.el_set(line, EL_ADDFN, "lox-complete", "Complete a name", &onTab);
  lib_.el_set(line, EL_BIND, "^I", "lox-complete", nullptr);
  lib_.el_set(line, EL_BIND, "^R", "em-inc-search-prev", nullptr);
  lib_.el_set(line, EL_BIND, "^W", "ed-delete-prev-word", nullptr);
  for (const char* key : {"\\e[1;5D", "\\e[1;3D"})
    lib_.el_set(line, EL_BIND, key, "ed-prev-word", nullptr);
  for (const char* key : {"\\e[1;5C", "\\e[1;3C"})
    lib_.el_set(line, EL_BIND, key, "em-next-word", nullptr);
  lib_.el_source(line, nullptr); // The user's .editrc has the last word.
}

Line Editor::read(std::string_view prompt) {
  prompt_ = prompt;
  for (;;) {
    const Blocking input(input_.get());
    const Blocking output(output_.get());
    int count = 0;
    if (const char* typed = lib_.el_gets(line_.get(), &count)) {
      std::string text = typed;
      if (text.ends_with('\n')) text.pop_back();
      return {Line::Kind::Text, text};
    }
    if (count < 0 && errno == EAGAIN) continue; // Another program has changed the setting again.
    return {count < 0 && errno == EINTR ? Line::Kind::Interrupted : Line::Kind::End, {}};
  }
}

void Editor::remember(const std::string& entry) {
  const bool isNew = history(H_ENTER, entry.c_str()) > 0; // Not if it repeats the last.
  if (isNew) historyFile_.append(entry);
}

bool Editor::isPasting() const {
  int waiting = 0;
  return ioctl(fileno(input_.get()), FIONREAD, &waiting) == 0 && waiting > 0;
}

// Extends the word before the cursor as far as its completions agree, or else lists them.
unsigned char Editor::complete() {
  const LineInfo* info = lib_.el_line(line_.get());
  const char* start = info->cursor;
  while (start != info->buffer && isWordCharacter(start[-1])) --start;
  const std::string_view word(start, info->cursor);
  const bool afterDot = start != info->buffer && start[-1] == '.';
  if (std::count(info->buffer, info->cursor, '"') % 2 != 0) return insert("\t");
  if (word.empty() && !afterDot) return insert(kIndent);

  std::set<std::string_view> matches;
  for (const std::string_view name : vocabulary_({info->buffer, start})) {
    if (name.starts_with(word)) matches.insert(name);
  }
  // In pasted text, a tab after what may be a whole name only separates it from the next.
  const bool mayBeWhole =
      matches.size() != 1 || matches.contains(word) || word.size() < kShortestStem;
  if (mayBeWhole && isPasting()) return insert(" ");
  if (matches.empty()) return CC_ERROR;

  // They are sorted, so whatever the first and last share, all do.
  const std::string_view first = *matches.begin();
  const std::string_view shared(first.begin(), std::ranges::mismatch(first, *matches.rbegin()).in1);
  if (shared.size() > word.size()) return insert(std::string(shared.substr(word.size())));
  if (matches.size() == 1) return CC_NORM;
  std::fputs(fmt::format("\n{}\n", fmt::join(matches, "  ")).c_str(), output_.get());
  return CC_REDISPLAY;
}

unsigned char Editor::insert(const std::string& text) {
  return lib_.el_insertstr(line_.get(), text.c_str()) == 0 ? CC_REFRESH : CC_ERROR;
}

} // namespace

std::unique_ptr<LineEditor> LineEditor::open(Streams::Files files, Vocabulary vocabulary) {
  if (libedit() == nullptr) return nullptr;
  // In the C locale libedit drops every byte past ASCII.
  if (std::setlocale(LC_CTYPE, "") == nullptr || MB_CUR_MAX == 1)
    std::setlocale(LC_CTYPE, "C.UTF-8");
  return std::make_unique<Editor>(files, std::move(vocabulary));
}

} // namespace lox::driver
