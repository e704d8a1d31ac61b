// Takes over the process's standard output and error, and shows the client what is written there.
// A program that opens /dev/stdout is thus heard too.
#pragma once

#include "tools/dap/debuggee.h"

#include <mutex>
#include <thread>

namespace lox::tools::dap {

class Console {
public:
  // Throws a Refusal if the system has no descriptors left, and a lox::Refusal if no threads.
  explicit Console(Client& client);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  // Shows the rest, and gives the descriptors back.
  ~Console();

  // Shows all that has been written so far.
  void drain();
  // Call it before each write to standard output, and the two streams are shown in order.
  void drainErrors();

private:
  // One descriptor, while a pipe stands in for it.
  class Tap {
  public:
    explicit Tap(int descriptor);
    Tap(const Tap&) = delete;
    Tap& operator=(const Tap&) = delete;
    ~Tap();

    [[nodiscard]] int readEnd() const { return readEnd_; }
    [[nodiscard]] std::size_t bytesWaiting() const;
    // What has arrived, up to the last whole character unless it is the end.
    std::string take(bool isEnd);
    // The read end then reports a hang-up.
    void restore();

  private:
    int descriptor_;
    int original_ = -1;
    int readEnd_ = -1;
    std::string unfinished_;
  };

  void pump();
  void showWaiting(bool isEnd);

  Client& client_;
  Tap output_;
  Tap errors_;
  std::mutex mutex_; // Held from reading a pipe until its text is shown.
  std::thread pump_;
};

} // namespace lox::tools::dap
