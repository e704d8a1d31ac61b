// The line between the protocol and the program. The Adapter knows JSON and nothing of Lox, and the
// Debuggee the reverse, so the one can be fuzzed without the other.
//
// Lines and columns here count from 1, and columns in UTF-16 units.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace lox::tools::dap {

// Why a request cannot be met. It becomes the error reply, and the session goes on.
class Refusal : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

struct Launch {
  std::string program;
  std::vector<std::string> arguments;
  std::string folder; // Empty for the adapter's own.
  std::string input;  // The file that is its standard input, or empty for none.
  bool stopOnEntry = false;
  bool noDebug = false;
};

struct Location {
  std::string path;
  std::size_t line = 0;
  std::size_t column = 0;
};

struct Breakpoint {
  std::size_t id = 0;
  std::size_t line = 0;
  std::optional<std::size_t> column;
  std::string condition;
};

// Where a breakpoint has gone.
struct Placement {
  std::optional<Location> location;
  std::string whyNot;
};

struct StackFrame {
  std::string name;
  Location location;
};

// Something that can be expanded. It lasts until the program goes on. 0 stands for none.
using Reference = std::size_t;

struct Scope {
  std::string_view name;
  Reference reference = 0;
  bool isLocals = false;
};

struct Variable {
  std::string name;
  std::string value;
  std::string_view type;
  Reference reference = 0;
  std::optional<std::size_t> items; // Of a list or a map, which a client may ask for by the page.
};

// A part of a sequence.
struct Page {
  std::size_t start = 0;
  std::size_t count = SIZE_MAX;
};

enum class Children : std::uint8_t { All, Items, Named };
// Whether an evaluation may change the program, which the mere passing of a mouse must not.
enum class Effects : std::uint8_t { Allowed, Forbidden };

struct Halt {
  enum class Reason : std::uint8_t { Entry, Step, Breakpoint, Pause, Error };

  Reason reason = Reason::Step;
  std::vector<std::size_t> breakpoints{}; // The ids of those that were hit.
  // Of an error.
  std::string errorName{};
  std::string message{};
  std::string detail{};
};

enum class Command : std::uint8_t { Continue, StepIn, StepOver, StepOut, Pause, End };
enum class Output : std::uint8_t { Standard, Error, Debugger };

// What a running program asks of the adapter.
class Client {
public:
  virtual ~Client() = default;

  // Serves requests until one says how to go on.
  virtual Command halted(const Halt& halt) = 0;
  // Serves those that are waiting, and is quick if there are none. May give Pause or End.
  virtual std::optional<Command> attend() = 0;
  // Whether a request is waiting that shows the user to have given up on an evaluation.
  virtual bool isImpatient() = 0;
  // Any thread may call this.
  virtual void show(Output output, std::string_view text) = 0;
};

// A program that has been compiled. Any of these may throw a Refusal, but for the first three.
class Debuggee {
public:
  virtual ~Debuggee() = default;

  // Replaces those of the file, and gives a placement for each.
  virtual std::vector<Placement> setBreakpoints(const std::string& path,
                                                const std::vector<Breakpoint>& wanted) = 0;
  virtual void setStopsOnErrors(bool stops) = 0;
  // Once. Returns the exit status.
  virtual int run() = 0;

  // The rest is for during Client::halted. Frames count from the innermost, which is 0.
  virtual std::size_t frameCount() = 0;
  virtual StackFrame frame(std::size_t index) = 0;
  virtual std::vector<Scope> scopes(std::size_t frame) = 0;
  virtual std::vector<Variable> variables(Reference parent, Children wanted, Page page) = 0;
  // With no frame, among the globals of the main file.
  virtual Variable evaluate(std::optional<std::size_t> frame, const std::string& expression,
                            Effects effects) = 0;
};

} // namespace lox::tools::dap
