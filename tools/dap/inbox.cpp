#include "tools/dap/inbox.h"

#include <utility>

namespace lox::tools::dap {

void Inbox::put(protocol::Message message) {
  const std::lock_guard lock(mutex_);
  messages_.push_back(std::move(message));
  isReady_ = true;
  changed_.notify_one();
}

void Inbox::close() {
  const std::lock_guard lock(mutex_);
  isClosed_ = true;
  isReady_ = true;
  changed_.notify_one();
}

std::optional<protocol::Message> Inbox::take() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return isReady(); });
  if (messages_.empty()) return std::nullopt;
  protocol::Message message = std::move(messages_.front());
  messages_.pop_front();
  isReady_ = isClosed_ || !messages_.empty();
  return message;
}

} // namespace lox::tools::dap
