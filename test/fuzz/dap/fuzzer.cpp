// Gives the debug adapter any messages, and checks that it answers each until it is disconnected.
//
// An input that begins with a 'C' is the bytes of a stream, and any other has a body on each line.
// The program is a stand-in that halts a few times, and touches no file.
#include "tools/dap/adapter.h"

#include <algorithm>
#include <cstdlib>

namespace lox::tools::dap {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

class StandIn final : public Debuggee {
public:
  explicit StandIn(Client& client) : client_(client) {}

  std::vector<Placement> setBreakpoints(const std::string& path,
                                        const std::vector<Breakpoint>& wanted) override {
    std::vector<Placement> placed(wanted.size(), {std::nullopt, "no code"});
    if (!placed.empty()) placed.front().location = {path, 1, 1};
    return placed;
  }
  void setStopsOnErrors(bool) override {}

  int run() override {
    using enum Halt::Reason;
    for (const Halt::Reason reason : {Entry, Breakpoint, Step, Error}) {
      isHalted_ = true;
      const Command command = client_.halted({reason, {1}, "name", "not UTF-8: \xFF", "detail"});
      isHalted_ = false;
      if (command == Command::End) return 1;
      if (command == Command::Continue && client_.attend() == Command::End) return 1;
    }
    return 0;
  }

  std::size_t frameCount() override {
    require(isHalted_);
    return 3;
  }
  StackFrame frame(std::size_t index) override {
    require(index < frameCount());
    return {"f", {"/a.lox", 1, 1}};
  }
  std::vector<Scope> scopes(std::size_t frame) override {
    require(frame < frameCount());
    return {{"Locals", 1, true}};
  }
  std::vector<Variable> variables(Reference parent, Children, Page) override {
    require(isHalted_);
    if (parent != 1) throw Refusal("no such reference");
    return {{"xs", "[1]", "list", 1, 1}};
  }
  Variable evaluate(std::optional<std::size_t> frame, const std::string& expression,
                    Effects) override {
    require(frame.value_or(0) < frameCount());
    client_.show(Output::Standard, expression);
    if (client_.isImpatient()) throw Refusal("interrupted");
    return {"", expression, "string", 0, std::nullopt};
  }

private:
  Client& client_;
  bool isHalted_ = false;
};

std::vector<protocol::Message> messagesIn(std::string_view input) {
  std::vector<protocol::Message> messages;
  if (input.starts_with('C')) {
    protocol::MessageReader reader;
    reader.feed(input);
    while (auto message = reader.next()) messages.push_back(std::move(*message));
    return messages;
  }
  while (!input.empty()) {
    const std::string_view line = input.substr(0, input.find('\n'));
    messages.push_back({std::string(line), {}});
    input.remove_prefix(std::min(line.size() + 1, input.size()));
  }
  return messages;
}

void fuzz(std::string_view input) {
  const std::vector<protocol::Message> messages = messagesIn(input);
  Inbox inbox;
  for (const protocol::Message& message : messages) inbox.put(message);
  inbox.close();

  std::size_t replies = 0;
  bool isDisconnected = false;
  const auto send = [&](std::string_view body) {
    require(!isDisconnected);
    if (body.ends_with(R"("type":"response"})")) ++replies;
    isDisconnected = body.starts_with(R"({"body":{},"command":"disconnect")") &&
                     body.ends_with(R"("success":true,"type":"response"})");
  };
  const auto launch = [](const Launch& wanted, Client& client) {
    if (wanted.program.empty()) throw Refusal("no program");
    return std::make_unique<StandIn>(client);
  };
  Adapter(inbox, send, launch).serve();
  require(isDisconnected ? replies <= messages.size() : replies == messages.size());
}

} // namespace
} // namespace lox::tools::dap

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  lox::tools::dap::fuzz({reinterpret_cast<const char*>(bytes), size});
  return 0;
}
