// The client's messages, between the thread that reads them and the one that runs the program.
#pragma once

#include "tools/protocol/framing.h"

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>

namespace lox::tools::dap {

class Inbox {
public:
  void put(protocol::Message message);
  void close();

  // Whether `take` would return at once. It costs one load.
  [[nodiscard]] bool isReady() const { return isReady_.load(std::memory_order_relaxed); }
  // Waits for a message. Gives none once the inbox is closed and empty.
  std::optional<protocol::Message> take();

private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<protocol::Message> messages_;
  bool isClosed_ = false;
  std::atomic<bool> isReady_ = false;
};

} // namespace lox::tools::dap
