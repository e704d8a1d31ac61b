#include "backends/bytecode/load/listing.h"

#include "backends/bytecode/load/loader.h"
#include "backends/bytecode/vm/handlers.h"
#include "runtime/printing.h"
#include "runtime/runtime.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <unordered_set>
#include <vector>

namespace lox::bytecode {
namespace {

// Words the instructions of one function, none of which has run.
class FunctionListing {
public:
  FunctionListing(const VmFunction& function, const CodeStore& store)
      : function_(function), store_(store) {}

  [[nodiscard]] std::string text() const {
    std::string text = fmt::format("== {} ==\n", function_.chunk->title());
    for (const Instruction* at = function_.entry; at != std::to_address(function_.code.end()); ++at)
      text += line(*at);
    return text;
  }

private:
  [[nodiscard]] std::string line(const Instruction& instruction) const {
    const Form form = instruction.form;
    std::vector<std::string> inputs{operand(instruction, A), operand(instruction, B),
                                    immediate(instruction)};
    if (form.op == Op::SetIndex) inputs.push_back(operand(instruction, C));
    std::erase(inputs, "");

    std::string text = fmt::format("{:4} {:13}", addressOf(instruction), infoOf(form.op).name);
    if (!inputs.empty()) text += fmt::format(" {}", fmt::join(inputs, ", "));
    if (form.op != Op::SetIndex && form.modes[C] != Mode::None)
      text += " -> " + operand(instruction, C);
    text.erase(text.find_last_not_of(' ') + 1);

    const std::size_t length = lengthOfHandler(instruction).value_or(0);
    if (length > 1) return fmt::format("{:47} ; fuses {}\n", text, length);
    if (length == 0 && infoOf(form.op).path == Path::Fast)
      return fmt::format("{:47} ; slow\n", text);
    return text + '\n';
  }

  [[nodiscard]] std::string operand(const Instruction& instruction, Role role) const {
    const Operand& operand = instruction.operands[role];
    switch (instruction.form.modes[role]) {
    case Mode::None: break;
    case Mode::Slot: return fmt::format("s{}", instruction.indexAt(role));
    case Mode::Global: return fmt::format("@{}", operand.global->name->text);
    case Mode::Constant: return quoted(store_.runtime, operand.constant);
    case Mode::Number: return '#' + quoted(store_.runtime, Value::number(operand.number));
    case Mode::Top: return "top";
    case Mode::Under: return "under";
    case Mode::Field:
    case Mode::PolyField:
      return fmt::format("s{}.{}", instruction.indexAt(role), property(instruction, role));
    case Mode::Capture: return fmt::format("c{}", instruction.indexAt(role));
    case Mode::Cell: return fmt::format("*s{}", instruction.indexAt(role));
    case Mode::CapturedCell: return fmt::format("*c{}", instruction.indexAt(role));
    case Mode::Return: return "return";
    case Mode::IfTrue:
      return fmt::format("{}{}", addressOf(*operand.target),
                         instruction.form.op == Op::Jump ? "" : " if true");
    case Mode::IfFalse: return fmt::format("{} if false", addressOf(*operand.target));
    }
    return {};
  }

  // What the instruction holds besides its operands.
  [[nodiscard]] std::string immediate(const Instruction& instruction) const {
    const Op op = instruction.form.op;
    const Operand extra = instruction.extra;
    if (isCall(op)) {
      const bool named = infoOf(op).operation != Operation::Call;
      return fmt::format("{}({})", named ? property(instruction, B) : "", instruction.count);
    }
    if (accepts(op, C, Mode::IfFalse)) return instruction.count != 0 ? "negated" : "";
    if (op == Op::RequireGlobal) return fmt::format("@{}", extra.global->name->text);
    if (op == Op::MakeClosure) return closure(*extra.function);
    if (op == Op::MakeClass || op == Op::AddMethod || op == Op::BindSuper)
      return std::string(extra.name->text);
    if (op == Op::MakeList || op == Op::ReserveFrame || op == Op::Trace)
      return std::to_string(extra.size);
    return {};
  }

  static std::string closure(const VmFunction& function) {
    std::string text = fmt::format("<fn {}>", function.name);
    for (const auto [isLocal, index] : function.captures)
      text += fmt::format(", {}{}", isLocal != 0 ? 's' : 'c', index);
    return text;
  }

  [[nodiscard]] std::string_view property(const Instruction& instruction, Role role) const {
    return store_.sites[instruction.sites[role]].cache.name->text;
  }

  [[nodiscard]] std::ptrdiff_t addressOf(const Instruction& instruction) const {
    return &instruction - function_.code.data();
  }

  const VmFunction& function_;
  const CodeStore& store_;
};

void defineGlobals(const Chunk& script, Runtime& runtime) {
  for (std::uint32_t offset = 0; offset < script.code.size();) {
    const Decoded instruction = script.decode(offset);
    if (instruction.opcode == Opcode::DefineGlobal)
      runtime.symbols[script.nameIn(instruction)].global.value = Value::nil();
    offset = instruction.next;
  }
}

void listWithNested(const VmFunction& function, CodeStore& store, std::string& text) {
  text += FunctionListing(function, store).text();
  // A loop's condition is loaded twice, and with it any function inside.
  std::unordered_set<const Chunk*> listed;
  for (const Instruction& instruction : function.code) {
    if (instruction.form.op != Op::MakeClosure) continue;
    VmFunction& nested = *instruction.extra.function;
    if (!listed.insert(nested.chunk).second) continue;
    load(nested, store);
    listWithNested(nested, store, text);
  }
}

} // namespace

std::string listLoaded(const CompiledUnit& compiled, std::uint32_t unit, CodeStore& store) {
  store.noteAssignments(compiled);
  VmFunction& script = store.addFunction(compiled.script(), unit);
  load(script, store);
  defineGlobals(compiled.script(), store.runtime);
  std::string text;
  listWithNested(script, store, text);
  return text;
}

} // namespace lox::bytecode
