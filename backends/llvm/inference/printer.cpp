#include "backends/llvm/inference/printer.h"

#include "backends/llvm/inference/inference.h"
#include "backends/llvm/ir/body_printer.h"
#include "runtime/natives.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace lox::jit {
namespace {

std::string placeOf(const Site& site) {
  if (site.function->role == Function::Role::Library)
    return fmt::format("{}()", site.function->name);
  return fmt::format("line {}", site.position.line);
}

std::string describe(const Interval& numbers) {
  if (!numbers.isKnown()) return "number";
  if (const auto only = numbers.only()) return fmt::format("{}", *only);
  return fmt::format("{} {}..{}{}", numbers.isInteger ? "integer" : "number", numbers.low,
                     numbers.high, numbers.mayBeMinusZero ? " or -0" : "");
}

std::string describe(const Origin& origin) {
  if (origin.step != nullptr)
    return fmt::format("{} of {}", infoOf(origin.kind).name, placeOf(*origin.step->site));
  if (origin.klass != nullptr)
    return fmt::format("{} {}", infoOf(origin.kind).name, origin.klass->name->text);
  return fmt::format("{} {}", origin.kind == Kind::BoundMethod ? "bound" : "function",
                     origin.routine != nullptr ? origin.routine->label : origin.native->name);
}

std::string describe(const Possible& value) {
  std::vector<std::string> parts;
  if (value.mayBe(types::kNil)) parts.emplace_back("nil");
  if (value.mayBe(types::kBoolean)) parts.emplace_back("boolean");
  if (value.mayBe(types::kNumber)) parts.push_back(describe(value.numbers));
  if (value.mayBe(types::kString)) parts.emplace_back("string");
  for (const Origin* origin : value.origins) parts.push_back(describe(*origin));
  return parts.empty() ? "nothing" : fmt::format("{}", fmt::join(parts, " | "));
}

// A field that may be read before it is assigned has a question mark.
std::string describe(const DeclaredClass& klass) {
  if (!klass.isFixed()) return fmt::format("class {}: not fixed\n", klass.name->text);
  std::string text = fmt::format("class {}: fixed", klass.name->text);
  for (std::size_t at = 0; at < klass.fields.size(); ++at)
    text += fmt::format(" {}{}", klass.fields[at]->text, klass.alwaysSet[at] ? "" : "?");
  return text + '\n';
}

std::string describe(const Routine& routine, const Inferred& inferred, Runtime& runtime) {
  const Body& body = *routine.body;
  std::string text;
  for (std::size_t at = Body::kReceiver; at < body.parameters.size(); ++at)
    if (body.parameters[at] != kNoSlot)
      text +=
          fmt::format("      s{}: {}\n", body.parameters[at], describe(inferred.parameters[at]));
  for (StepIndex at = 0; at < body.steps.size(); ++at) {
    const Step& step = body.steps[at];
    const std::string line = fmt::format("{:4}  {}", at, stepText(body, step, runtime));
    if (!inferred.isReached[at])
      text += fmt::format("{:44} never runs\n", line);
    else if (step.result != kNoSlot)
      text += fmt::format("{:44} {}\n", line, describe(inferred.results[at]));
    else
      text += line + '\n';
  }
  return text;
}

} // namespace

std::string printInference(Program& program) {
  const std::unique_ptr<Inference> inference = infer(program);
  if (!inference) return "Nothing is inferred of this program.\n";
  std::string text;
  for (const DeclaredClass& klass : inference->classes) text += describe(klass);
  for (const Routine& routine : program.routines) {
    const Inferred* inferred = inference->of(routine);
    text += fmt::format("== {} ==\n", routine.label);
    text += inferred != nullptr ? describe(routine, *inferred, program.runtime) : "never runs\n";
  }
  return text;
}

} // namespace lox::jit
