#include "driver/report/rich.h"

#include "frontend/utf8.h"

#include <fmt/format.h>

#include <algorithm>
#include <clocale>
#include <cwchar>
#include <iterator>

namespace lox::driver {
namespace {

// A longer line is shown as a window, which starts a little before the fault. Both are in bytes.
constexpr std::size_t kWindow = 100;
constexpr std::size_t kLeadIn = 40;
constexpr std::size_t kTabStop = 4;
constexpr std::string_view kEllipsis = "...";

// Parameters of the terminal's "select graphic rendition".
constexpr std::string_view kFault = "1;31";
constexpr std::string_view kCaution = "1;33";
constexpr std::string_view kFrame = "1;34";
constexpr std::string_view kStrong = "1";

// The columns it fills on a terminal, or a negative number if it is not fit to print.
int widthOf(char32_t code) {
  // Sources are UTF-8 whatever the user's locale is.
  static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  if (utf8 == nullptr && code >= 0xA0) return 1;
  const locale_t before = uselocale(utf8);
  const int width = wcwidth(static_cast<wchar_t>(code));
  uselocale(before);
  return width;
}

// Text as the terminal will show it, and how many columns that takes.
struct Shown {
  std::string text;
  std::size_t width = 0;

  // Returns the width so far.
  std::size_t append(std::string_view source) {
    while (!source.empty()) {
      const Character character = takeCharacter(source);
      if (character.code == '\t') {
        append(std::string(kTabStop - width % kTabStop, ' '));
        continue;
      }
      const int columns = character.code == 0 ? -1 : widthOf(character.code);
      text += (columns < 0 ? kReplacementCharacter : character).text;
      width += columns < 0 ? 1 : columns;
    }
    return width;
  }
};

struct Excerpt {
  std::string text;
  std::size_t indent = 0; // Of the underline.
  std::size_t width = 0;
};

Excerpt excerptOf(const Place& place) {
  const std::string_view line = place.text;
  const auto boundary = [&](std::size_t at) {
    while (at < line.size() && continuesCharacter(line[at])) ++at;
    return std::min(at, line.size());
  };
  std::size_t first = 0;
  if (line.size() > kWindow && place.begin > kLeadIn + kEllipsis.size()) {
    first = std::min(boundary(place.begin - kLeadIn), place.begin);
  }
  const std::size_t last = std::max(boundary(first + kWindow), place.begin);
  const std::size_t end = std::min(place.end, last);

  Shown shown;
  if (first > 0) shown.append(kEllipsis);
  const std::size_t indent = shown.append(line.substr(first, place.begin - first));
  const std::size_t width = shown.append(line.substr(place.begin, end - place.begin)) - indent;
  shown.append(line.substr(end, last - end));
  if (last < line.size()) shown.append(kEllipsis);
  return {shown.text, indent, std::max<std::size_t>(width, 1)};
}

std::string addressOf(const Place& place) {
  return fmt::format("{}:{}:{}", place.path, place.line, place.column);
}

class Page {
public:
  Page(const Report& report, bool colour)
      : colour_(colour), accent_(report.isWarning ? kCaution : kFault) {
    for (const auto& place : {report.primary, report.related}) {
      if (place) margin_ = std::max(margin_, fmt::formatted_size("{}", place->line));
    }
  }

  void headline(std::string_view severity, std::string_view message) {
    line("{}{}", paint(accent_, severity), paint(kStrong, fmt::format(": {}", message)));
  }
  void source(const Place& primary, const std::optional<Place>& related);
  void note(std::string_view kind, std::string_view text) {
    line("{:{}} {} {}{}", "", margin_, paint(kFrame, "="), paint(kStrong, kind), text);
  }
  void stack(const std::vector<Call>& calls);
  std::string finish() { return text_ + '\n'; }

private:
  template <typename... Arguments>
  void line(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    fmt::format_to(std::back_inserter(text_), format, std::forward<Arguments>(arguments)...);
    text_ += '\n';
  }
  [[nodiscard]] std::string paint(std::string_view style, std::string_view text) const {
    return colour_ ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : std::string(text);
  }
  [[nodiscard]] std::string gutter(std::string_view number = {}) const {
    return paint(kFrame, fmt::format("{:>{}} |", number, margin_));
  }
  void quote(const Place& place, char mark, std::string_view style);

  bool colour_;
  std::string_view accent_;
  std::size_t margin_ = 1;
  std::string text_;
  std::size_t quotedLine_ = 0; // The line last quoted, and what was shown of it.
  std::string quotedText_;
};

void Page::source(const Place& primary, const std::optional<Place>& related) {
  line("{:{}}{} {}", "", margin_, paint(kFrame, "-->"), addressOf(primary));
  line("{}", gutter());
  if (related) quote(*related, '-', kFrame); // It never comes later in the source.
  quote(primary, '^', accent_);
}

void Page::quote(const Place& place, char mark, std::string_view style) {
  const Excerpt excerpt = excerptOf(place);
  if (quotedLine_ != 0 && place.line > quotedLine_ + 1) line("{}", paint(kFrame, kEllipsis));
  if (place.line != quotedLine_ || excerpt.text != quotedText_) {
    line("{} {}", gutter(std::to_string(place.line)), excerpt.text);
  }
  quotedLine_ = place.line;
  quotedText_ = excerpt.text;

  std::string underline(excerpt.width, mark);
  if (!place.label.empty()) underline += ' ' + place.label;
  line("{} {:{}}{}", gutter(), "", excerpt.indent, paint(style, underline));
}

void Page::stack(const std::vector<Call>& calls) {
  const std::string indent(margin_ + 5, ' ');
  note("call stack:", "");
  for (auto call = calls.begin(); call != calls.end();) {
    // Recursion repeats one call many times over.
    const auto next = std::find_if(call + 1, calls.end(), [&](const Call& other) {
      return other.omittedBefore > 0 || other.place.begin != call->place.begin ||
             other.place.text.data() != call->place.text.data();
    });
    if (call->omittedBefore > 0) line("{}... {} more ...", indent, call->omittedBefore);
    line("{}in {} at {}{}", indent,
         call->function.empty() ? "script" : fmt::format("{}()", call->function),
         addressOf(call->place), next - call > 1 ? fmt::format(" ({} times)", next - call) : "");
    call = next;
  }
}

} // namespace

std::string toRichText(const Report& report, bool colour) {
  Page page(report, colour);
  page.headline(report.isWarning ? "warning" : "error", report.message);
  if (report.primary) page.source(*report.primary, report.related);
  if (!report.help.empty()) page.note("help: ", report.help);
  if (report.stack.size() > 1) page.stack(report.stack);
  return page.finish();
}

} // namespace lox::driver
