#include "frontend/comments.h"

#include <algorithm>

namespace lox {

Comments::Comments(const Source& source, Dialect dialect)
    : text_(source.text()), scanner_(source, dialect), token_(scanner_.next().span) {
  if (text_.starts_with("#!")) cursor_ = std::min(text_.find('\n'), text_.size());
}

std::optional<Span> Comments::takeBefore(std::uint32_t offset) {
  while (token_.offset <= offset) {
    const std::string_view upToToken = text_.substr(0, token_.offset);
    if (const std::size_t start = upToToken.find('/', cursor_); start != std::string_view::npos) {
      cursor_ = text_[start + 1] == '*' ? upToToken.find("*/", start + 2) + 2
                                        : std::min(upToToken.find('\n', start), upToToken.size());
      line_ += static_cast<std::uint32_t>(std::count(&text_[counted_], &text_[start], '\n'));
      counted_ = start;
      return Span{static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(cursor_ - start),
                  line_};
    }
    if (token_.offset == text_.size()) break;
    cursor_ = token_.offset + token_.length;
    token_ = scanner_.next().span;
  }
  return std::nullopt;
}

} // namespace lox
