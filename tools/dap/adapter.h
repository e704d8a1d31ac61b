// One session of the Debug Adapter Protocol. Every message gets one reply, in order.
//
// The program runs on the thread that calls `serve`, and hands control back through Client, so no
// request ever meets it in the middle of an operation.
#pragma once

#include "tools/dap/debuggee.h"
#include "tools/dap/fields.h"
#include "tools/dap/inbox.h"

#include <functional>
#include <map>
#include <memory>

namespace lox::tools::dap {

class Adapter final : Client {
public:
  using Send = std::function<void(std::string_view body)>;
  // May throw a Refusal.
  using Launcher = std::function<std::unique_ptr<Debuggee>(const Launch&, Client&)>;

  Adapter(Inbox& inbox, Send send, Launcher launcher);

  // Returns when the client has disconnected, or the inbox is closed and empty.
  void serve();

private:
  using Json = protocol::Json;
  using Handler = Json (Adapter::*)(const Fields& arguments);

  enum class Phase : std::uint8_t { New, Initialized, Launched, Running, Halted, Ended };

  // adapter.cpp
  Command halted(const Halt& halt) override;
  std::optional<Command> attend() override;
  bool isImpatient() override;
  void show(Output output, std::string_view text) override;
  void runProgram();
  void serveNext();
  void answer(const protocol::Message& message);
  Json dispatch(const std::string& command, const Fields& arguments);
  void sendEvent(const char* name, Json body);
  void send(Json message);

  // requests.cpp. Each returns the body of its reply.
  static Handler handlerOf(std::string_view command);
  Json initialize(const Fields& arguments);
  Json launch(const Fields& arguments);
  Json setBreakpoints(const Fields& arguments);
  Json setExceptionBreakpoints(const Fields& arguments);
  Json configurationDone(const Fields& arguments);
  Json threads(const Fields& arguments);
  Json stackTrace(const Fields& arguments);
  Json scopes(const Fields& arguments);
  Json variables(const Fields& arguments);
  Json evaluate(const Fields& arguments);
  Json exceptionInfo(const Fields& arguments);
  template <Command How>
  Json resume(const Fields& arguments);
  Json pause(const Fields& arguments);
  Json terminate(const Fields& arguments);
  Json disconnect(const Fields& arguments);

  static void checkThread(const Fields& arguments);
  Debuggee& haltedProgram();
  std::size_t frameWithId(std::size_t id);
  void placeWaitingBreakpoints();
  [[nodiscard]] Json describe(const Variable& variable, const char* valueField) const;
  [[nodiscard]] Json describe(const Location& location) const;
  [[nodiscard]] Json describe(const Breakpoint& breakpoint, const Placement& placement) const;

  static constexpr std::size_t kThread = 1; // The id of the only one.

  Inbox& inbox_;
  std::deque<protocol::Message> setAside_; // Taken from the inbox during an evaluation.
  Launcher launcher_;
  Send send_;
  std::mutex sending_; // Also guards the count.
  std::size_t sent_ = 0;
  std::function<void()> afterReply_; // Sends the events that the present request leads to.

  Phase phase_ = Phase::New;
  bool isConfigured_ = false;
  bool isDisconnected_ = false;
  bool showsTypes_ = false;
  bool noDebug_ = false;
  bool stopsOnErrors_ = true;
  std::size_t lineShift_ = 0; // 1 if the client counts from 0.
  std::size_t columnShift_ = 0;
  std::size_t lastBreakpointId_ = 0;
  std::map<std::string, std::vector<Breakpoint>> waitingBreakpoints_; // For the launch, by path.

  std::optional<Command> command_; // For the program, which has not yet taken it.
  Halt halt_;
  std::unique_ptr<Debuggee> program_;
};

} // namespace lox::tools::dap
