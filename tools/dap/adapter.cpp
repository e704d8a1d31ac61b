#include "tools/dap/adapter.h"

#include "runtime/host/refusal.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace lox::tools::dap {
namespace {

const char* nameOf(Halt::Reason reason) {
  switch (reason) {
  case Halt::Reason::Entry: return "entry";
  case Halt::Reason::Step: return "step";
  case Halt::Reason::Breakpoint: return "breakpoint";
  case Halt::Reason::Pause: return "pause";
  case Halt::Reason::Error: return "exception";
  }
  __builtin_unreachable();
}

const char* nameOf(Output output) {
  switch (output) {
  case Output::Standard: return "stdout";
  case Output::Error: return "stderr";
  case Output::Debugger: return "console";
  }
  __builtin_unreachable();
}

bool asksForControl(const protocol::Message& message) {
  constexpr std::array kCommands{"continue", "next",      "stepIn",    "stepOut",
                                 "pause",    "terminate", "disconnect"};
  const protocol::Json request = protocol::parseBody(message.body);
  const auto command = request.find("command");
  return command != request.end() &&
         std::ranges::any_of(kCommands, [&](const char* name) { return *command == name; });
}

// `message` is for the client's own use, and `error` is what it shows.
void explain(protocol::Json& reply, const char* why) {
  reply["message"] = why;
  reply["body"] = {{"error", {{"id", 1}, {"format", why}}}};
}

} // namespace

Adapter::Adapter(Inbox& inbox, Send send, Launcher launcher)
    : inbox_(inbox), launcher_(std::move(launcher)), send_(std::move(send)) {}

void Adapter::serve() {
  while (!isDisconnected_) {
    if (phase_ == Phase::Launched && isConfigured_)
      runProgram();
    else
      serveNext();
  }
}

void Adapter::runProgram() {
  phase_ = Phase::Running;
  const int status = program_->run();
  phase_ = Phase::Ended;
  if (isDisconnected_) return;
  sendEvent("exited", {{"exitCode", status}});
  sendEvent("terminated", Json::object());
}

Command Adapter::halted(const Halt& halt) {
  halt_ = halt;
  Json body = {{"reason", nameOf(halt.reason)}, {"threadId", kThread}, {"allThreadsStopped", true}};
  if (!halt.breakpoints.empty()) body["hitBreakpointIds"] = halt.breakpoints;
  if (halt.reason == Halt::Reason::Error) body["text"] = halt.message;
  sendEvent("stopped", std::move(body));

  phase_ = Phase::Halted;
  while (!command_) serveNext();
  phase_ = Phase::Running;
  return *std::exchange(command_, std::nullopt);
}

std::optional<Command> Adapter::attend() {
  while (!command_ && (inbox_.isReady() || !setAside_.empty())) serveNext();
  return std::exchange(command_, std::nullopt);
}

bool Adapter::isImpatient() {
  while (inbox_.isReady()) {
    std::optional<protocol::Message> message = inbox_.take();
    if (!message) return true;
    setAside_.push_back(std::move(*message));
  }
  return std::ranges::any_of(setAside_, asksForControl);
}

void Adapter::show(Output output, std::string_view text) {
  sendEvent("output", {{"category", nameOf(output)}, {"output", text}});
}

void Adapter::serveNext() {
  std::optional<protocol::Message> message;
  if (setAside_.empty()) {
    message = inbox_.take();
  } else {
    message = std::move(setAside_.front());
    setAside_.pop_front();
  }
  if (message) return answer(*message);
  isDisconnected_ = true;
  command_ = Command::End;
}

// The reply to a malformed message names as much of it as can be read.
void Adapter::answer(const protocol::Message& message) {
  Json reply = {{"type", "response"}, {"request_seq", 0}, {"command", ""}, {"success", false}};
  try {
    if (!message.fault.empty()) throw Refusal(std::string(message.fault));
    const Json json = protocol::parseBody(message.body);
    if (!json.is_object()) throw Refusal("The message is not a JSON object.");
    const Fields request(json, "message");
    reply["request_seq"] = request.require<std::size_t>("seq");
    const auto command = request.require<std::string>("command");
    reply["command"] = command;
    if (request.require<std::string>("type") != "request")
      throw Refusal("'type' must be \"request\".");
    const Json none = Json::object();
    reply["body"] = dispatch(command, request.find<Fields>("arguments").value_or(Fields(none, "")));
    reply["success"] = true;
  } catch (const Refusal& refusal) {
    explain(reply, refusal.what());
  } catch (const lox::Refusal& ofSystem) {
    explain(reply, ofSystem.what());
  } catch (const std::bad_alloc&) {
    explain(reply, "Out of memory.");
  }
  if (reply["body"].is_null()) reply["body"] = Json::object();
  send(std::move(reply));
  if (const auto sendEvents = std::exchange(afterReply_, nullptr)) sendEvents();
}

protocol::Json Adapter::dispatch(const std::string& command, const Fields& arguments) {
  const Handler handler = handlerOf(command);
  if (handler == nullptr) throw Refusal("The request '" + command + "' is not supported.");
  if (phase_ == Phase::New && handler != &Adapter::initialize && handler != &Adapter::disconnect)
    throw Refusal("The first request must be 'initialize'.");
  return (this->*handler)(arguments);
}

void Adapter::sendEvent(const char* name, Json body) {
  send({{"type", "event"}, {"event", name}, {"body", std::move(body)}});
}

void Adapter::send(Json message) {
  const std::lock_guard lock(sending_);
  message["seq"] = ++sent_;
  send_(protocol::bodyOf(message));
}

} // namespace lox::tools::dap
