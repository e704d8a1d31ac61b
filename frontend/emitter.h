// The events through which the parser describes a program to a backend, in one pass.
//
// Events are stack-shaped: each comment shows what the event takes from the backend's operand
// stack and what it leaves, as `before -- after`. Control flow is structured, and every begin is
// matched by its end unless the program has an error. After the first error no event follows.
// Views and spans that an event is handed are valid only during the call, except text that comes
// from the source, which outlives the session.
//
// This class is part of the plugin interface. New events go at its end, with a new revision in
// plugin.h, and existing ones never change. An event that a backend does not override is reported
// to the user as a compile error, unless it is marked optional.
#pragma once

#include "frontend/span.h"

#include <cstdint>
#include <span>
#include <string_view>

namespace lox {

enum class UnaryOp : std::uint8_t { Negate, Not };

enum class BinaryOp : std::uint8_t {
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  NotGreater, // What `<=` means under --std=clox: true for NaN.
  NotLess,    // What `>=` means under --std=clox: true for NaN.
};

enum class LogicalOp : std::uint8_t { And, Or };

enum class LoopKind : std::uint8_t { While, For };

enum class FunctionKind : std::uint8_t {
  Script,
  Function,
  Lambda,
  Method,
  Initializer,
  StaticMethod, // Only after announceStatic.
  TryBlock,     // Only if the backend runsTryAsCall.
};

// Before the name of a static method, wherever a class or `super` mentions it.
inline constexpr std::string_view kStaticPrefix = "static:";
// Before the name of a native, to make a global that no program can name, and so none can change.
inline constexpr std::string_view kBuiltinPrefix = ":";

// The name of a global, property, class or method. A global of an imported file has a qualifier, as
// in `shapes:area`, and is a native until it is defined if the name after that is a native's.
struct Name {
  std::string_view text;
  std::uint32_t handle = 0; // What announceName returned for this occurrence.
};

// A local variable, as the function that mentions it sees it.
struct Variable {
  std::string_view name;
  // The same in every function that mentions the variable. Counts up from 0 in each source.
  std::uint32_t id = 0;
  // In its own function, its slot. In a function that captures it, its place among the captures.
  std::uint32_t index = 0;
};

// Whether it is the name of a local that the parser has made up, such as "(position)".
constexpr bool isHidden(std::string_view name) { return name.starts_with('('); }

// What is known of a local once its scope has closed.
struct ClosedVariable {
  Variable variable;
  bool captured = false;
  bool reassigned = false; // By its own function or any other.
};

// A variable that a closure takes from the function around it.
struct Capture {
  Variable variable;    // As that enclosing function sees it.
  bool isLocal = false; // Otherwise the enclosing function captured it in turn.
};

struct FunctionHeader {
  std::string_view name; // Empty for the script, "lambda" for a function expression.
  FunctionKind kind = FunctionKind::Script;
  Variable receiver; // Slot 0: `this` in a method, otherwise nameless.
};

struct FunctionSummary {
  std::span<const Capture> captures;
  // The receiver, the parameters and the locals of the outermost block, in slot order.
  std::span<const ClosedVariable> locals;
  // Each name that the function assigns as `this.name = ...`, once: a hint for instance sizes.
  std::span<const std::string_view> fields;
};

// Three locals that no program can name, in consecutive slots: the state of a `for (var x in xs)`.
struct Iteration {
  Variable sequence;
  Variable stamp; // For noticing that a map has changed.
  Variable position;
};

struct Import {
  std::string_view spelling; // The path as the source has it, with its quotes.
  std::string_view alias;    // Empty without `as`.
  // The rest are empty unless this is the file's first import. The spans of its events then lie
  // beyond the text of the unit, each `base` further on than it is in `text`.
  std::string_view path;
  std::string_view text;
  std::uint32_t base = 0;
};

class Emitter {
public:
  virtual ~Emitter() = default;

  // The first event that this emitter was sent and lacks, or empty.
  [[nodiscard]] std::string_view missingEvent() const { return missing_; }

  // Optional. Comes before the event that uses the name, and before any operand that follows the
  // name in the source. The result comes back as Name::handle.
  virtual std::uint32_t announceName(std::string_view /*text*/, Span) { return 0; }

  // Values and operators.
  virtual void nil(Span) { lacks("nil"); }                           // -- nil
  virtual void boolean(bool, Span) { lacks("boolean"); }             // -- value
  virtual void number(double, Span) { lacks("number"); }             // -- value
  virtual void string(std::string_view, Span) { lacks("string"); }   // -- value
  virtual void unary(UnaryOp, Span) { lacks("unary"); }              // a -- result
  virtual void binary(BinaryOp, Span) { lacks("binary"); }           // a b -- result
  virtual void list(std::uint32_t /*size*/, Span) { lacks("list"); } // items... -- list
  virtual void getIndex(Span) { lacks("getIndex"); }                 // x i -- item
  virtual void setIndex(Span) { lacks("setIndex"); }                 // x i v -- v

  // Statements that consume a value.
  virtual void discard(Span) { lacks("discard"); } // v --
  virtual void print(Span) { lacks("print"); }     // v --

  // Variables. A local function may capture itself, before its defineLocal.
  virtual void defineGlobal(Name, Span) { lacks("defineGlobal"); }   // v --
  virtual void getGlobal(Name, Span) { lacks("getGlobal"); }         // -- v
  virtual void setGlobal(Name, Span) { lacks("setGlobal"); }         // v -- v
  virtual void defineLocal(Variable, Span) { lacks("defineLocal"); } // v --
  virtual void getLocal(Variable, Span) { lacks("getLocal"); }       // -- v
  virtual void setLocal(Variable, Span) { lacks("setLocal"); }       // v -- v
  virtual void getCapture(Variable, Span) { lacks("getCapture"); }   // -- v
  virtual void setCapture(Variable, Span) { lacks("setCapture"); }   // v -- v

  // Optional. A block, a `for` statement or the scope of `super`; its locals come in slot order.
  virtual void beginScope(Span) {}
  virtual void endScope(std::span<const ClosedVariable>, Span) {}

  // a beginLogical b endLogical. Leaves whichever operand decides.
  virtual void beginLogical(LogicalOp, Span) { lacks("beginLogical"); }
  virtual void endLogical(LogicalOp, Span) { lacks("endLogical"); }

  // a beginComma b endComma. Leaves b.
  virtual void beginComma(Span) { lacks("beginComma"); }
  virtual void endComma(Span) { lacks("endComma"); }

  // condition beginConditional a elseConditional b endConditional. Leaves a or b.
  virtual void beginConditional(Span) { lacks("beginConditional"); }
  virtual void elseConditional(Span) { lacks("elseConditional"); }
  virtual void endConditional(Span) { lacks("endConditional"); }

  // condition beginIf statement beginElse [statement] endIf.
  virtual void beginIf(Span) { lacks("beginIf"); }
  virtual void beginElse(Span) { lacks("beginElse"); }
  virtual void endIf(Span) { lacks("endIf"); }

  // beginLoop [condition loopCondition] [beginIncrement value discard endIncrement] statement
  // endLoop. The increment comes where the source has it, and runs after the statement.
  virtual void beginLoop(LoopKind, Span) { lacks("beginLoop"); }
  virtual void loopCondition(Span) { lacks("loopCondition"); }
  virtual void beginIncrement(Span) { lacks("beginIncrement"); }
  virtual void endIncrement(Span) { lacks("endIncrement"); }
  virtual void endLoop(Span) { lacks("endLoop"); }

  // Each is given the locals whose scopes it leaves, in slot order.
  virtual void breakLoop(std::span<const Variable>, Span) { lacks("breakLoop"); }
  virtual void continueLoop(std::span<const Variable>, Span) { lacks("continueLoop"); }

  // beginFunction parameter... statement... endFunction. The whole source is a function too. The
  // end implies returnNothing, and leaves a closure on the stack of the enclosing function, if any.
  virtual void beginFunction(const FunctionHeader&, Span) { lacks("beginFunction"); }
  virtual void parameter(Variable, Span) { lacks("parameter"); }
  virtual void endFunction(const FunctionSummary&, Span) { lacks("endFunction"); }
  virtual void returnValue(Span) { lacks("returnValue"); }            // v --
  virtual void returnNothing(Span) { lacks("returnNothing"); }        // `this` from an initializer.
  virtual void call(std::uint32_t /*count*/, Span) { lacks("call"); } // f args... -- result

  // A class declaration, with [the part that only a subclass has]:
  //   beginClass define [superclass beginScope defineLocal(super) class inherit]
  //   class (function method)... endClass [endScope]
  // where `define`, `superclass` and `class` are the usual events for those variables.
  virtual void beginClass(Name, Span) { lacks("beginClass"); }         // -- class
  virtual void inherit(Variable /*super*/, Span) { lacks("inherit"); } // class --
  virtual void method(Name, Span) { lacks("method"); }                 // class f -- class
  virtual void endClass(Span) { lacks("endClass"); }                   // class --
  virtual void getProperty(Name, Span) { lacks("getProperty"); }       // o -- v
  virtual void setProperty(Name, Span) { lacks("setProperty"); }       // o v -- v
  virtual void getSuper(Name, Span) { lacks("getSuper"); }             // this super -- f
  // o args... -- result. The method is looked up after the arguments have run.
  virtual void invoke(Name, std::uint32_t /*count*/, Span) { lacks("invoke"); }
  // this args... super -- result
  virtual void invokeSuper(Name, std::uint32_t /*count*/, Span) { lacks("invokeSuper"); }

  // Revision 2. Each event from here on is also listed in later_events.h.

  // Copies the operands that `o.name += v` and `x[i] += v` use twice.
  virtual void duplicate(std::uint32_t /*count*/, Span) { lacks("duplicate"); } // xs... -- xs xs...
  // The native of this name, whatever the program has done to its global. A string such as 'a${b}'
  // comes as the events of `"a" + str(b)`, with this for `str`.
  virtual void builtin(std::string_view /*name*/, Span) { lacks("builtin"); } // -- f

  // beginMap (beginEntry key value endEntry)...
  virtual void beginMap(Span) { lacks("beginMap"); } // -- map
  virtual void beginEntry(Span) { lacks("beginEntry"); }
  virtual void endEntry(Span) { lacks("endEntry"); } // map key value -- map

  // beginScope sequence beginIteration beginScope defineLocal statement endScope endLoop endScope.
  // It defines the three locals and begins a loop, each turn of which starts with its item pushed.
  virtual void beginIteration(const Iteration&, Span) { lacks("beginIteration"); }

  // The next function is a static method, whose `this` is the class that it is called on.
  virtual void announceStatic(Span) { lacks("announceStatic"); }

  // beginTry block beginCatch beginScope defineLocal statement... endScope endTry.
  virtual void beginTry(Span) { lacks("beginTry"); }
  virtual void beginCatch(Span) { lacks("beginCatch"); } // -- thrown
  virtual void endTry(Span) { lacks("endTry"); }
  virtual void throwValue(Span) { lacks("throwValue"); } // v --
  // A backend that says so gets none of the first three. The block comes as a function of the kind
  // TryBlock instead, and then protectedCall, which calls it and gives what it returns or throws.
  // Ordinary events do all the rest, `break` and `return` through the block included.
  [[nodiscard]] virtual bool runsTryAsCall() const { return false; }
  virtual void protectedCall(Span) { lacks("protectedCall"); } // f -- result

  // beginImport statement... endImport, with the file's statements the first time only.
  virtual void beginImport(const Import&, Span) { lacks("beginImport"); }
  virtual void endImport(Span) { lacks("endImport"); }

  // Optional. A backend that says so hears each comment, with its `//` or `/* */`, before any event
  // that is sent once the next token has been read. The span's line is the comment's first.
  [[nodiscard]] virtual bool hearsComments() const { return false; }
  virtual void comment(std::string_view, Span) {}

private:
  void lacks(std::string_view event) {
    if (missing_.empty()) missing_ = event;
  }

  std::string_view missing_; // No data can be added: a plugin's own comes straight after this.
};

} // namespace lox
