#include "tools/test/chapters.h"

#include <string>

namespace lox::tools::test {
namespace {

constexpr unsigned kScanning = 4;
constexpr unsigned kParsing = 6;
constexpr unsigned kEvaluating = 7;
constexpr unsigned kJloxStatements = 8;
constexpr unsigned kJloxEnd = 13;
constexpr unsigned kCloxExpressions = 17;
constexpr unsigned kCloxStatements = 21;
constexpr unsigned kCloxEnd = 30;
constexpr unsigned kNever = kCloxEnd + 1;

// The chapters from which a folder or a file passes, in each interpreter.
struct Debut {
  std::string_view path;
  unsigned jlox;
  unsigned clox;
};

// A file's row follows its folder's, and overrides it.
constexpr Debut kDebuts[] = {
    {"assignment/local.lox", 8, 22},
    {"assignment/to_this.lox", 12, 28},
    {"benchmark/", kNever, kNever},
    {"block/empty.lox", 9, 23},
    {"block/scope.lox", 8, 22},
    {"call/", 10, 24},
    {"call/object.lox", 12, 27},
    {"class/", 13, 29},
    {"class/empty.lox", 12, 27},
    {"class/local_reference_self.lox", 12, 28},
    {"class/reference_self.lox", 12, 28},
    {"closure/", 10, 25},
    {"closure/assign_to_shadowed_later.lox", 11, 25},
    {"closure/close_over_method_parameter.lox", 12, 28},
    {"constructor/", 12, 28},
    {"expressions/", kNever, kNever},
    {"field/", 12, 27},
    {"field/get_and_set_method.lox", 12, 28},
    {"field/method.lox", 12, 28},
    {"field/method_binds_this.lox", 12, 28},
    {"for/", 9, 23},
    {"for/closure_in_body.lox", 10, 25},
    {"for/return_closure.lox", 10, 25},
    {"for/return_inside.lox", 10, 24},
    {"for/syntax.lox", 10, 24},
    {"function/", 10, 24},
    {"function/local_mutual_recursion.lox", 11, 24},
    {"function/local_recursion.lox", 10, 25},
    {"if/", 9, 23},
    {"inheritance/", 13, 29},
    {"limit/", kNever, 24},
    {"limit/loop_too_large.lox", kNever, 23},
    {"limit/too_many_upvalues.lox", kNever, 25},
    {"logical_operator/", 9, 23},
    {"method/", 12, 28},
    {"number/decimal_point_at_eof.lox", 12, 27},
    {"number/nan_equality.lox", kNever, 21},
    {"number/trailing_dot.lox", 12, 27},
    {"operator/equals_class.lox", 12, 28},
    {"operator/equals_method.lox", 12, 28},
    {"operator/not.lox", 10, 27},
    {"operator/not_class.lox", 12, 27},
    {"regression/394.lox", 13, 29},
    {"regression/40.lox", 10, 25},
    {"return/", 10, 24},
    {"return/at_top_level.lox", 11, 24},
    {"return/in_method.lox", 12, 28},
    {"scanning/", kNever, kNever},
    {"super/", 13, 29},
    {"this/", 12, 28},
    {"unexpected_character.lox", 10, 24},
    {"variable/collide_with_parameter.lox", 11, 24},
    {"variable/duplicate_local.lox", 11, 22},
    {"variable/duplicate_parameter.lox", 11, 24},
    {"variable/early_bound.lox", 11, 24},
    {"variable/in_middle_of_block.lox", 8, 22},
    {"variable/in_nested_block.lox", 8, 22},
    {"variable/local_from_method.lox", 12, 28},
    {"variable/scope_reuse_in_different_blocks.lox", 8, 22},
    {"variable/shadow_and_local.lox", 8, 22},
    {"variable/shadow_global.lox", 8, 22},
    {"variable/shadow_local.lox", 8, 22},
    {"variable/undefined_local.lox", 8, 22},
    {"variable/unreached_undefined.lox", 9, 23},
    {"variable/use_local_in_initializer.lox", 11, 22},
    {"while/", 9, 23},
    {"while/closure_in_body.lox", 10, 25},
    {"while/return_closure.lox", 10, 25},
    {"while/return_inside.lox", 10, 24},
};

} // namespace

bool hasTests(unsigned chapter) {
  return chapter == kScanning || (chapter >= kParsing && chapter <= kJloxEnd) ||
         (chapter >= kCloxExpressions && chapter <= kCloxEnd);
}

bool readsOneExpression(unsigned chapter) {
  return chapter >= kCloxExpressions && chapter < kCloxStatements;
}

Interpreter interpreterOf(unsigned chapter) {
  return chapter <= kJloxEnd ? Interpreter::Jlox : Interpreter::Clox;
}

bool appliesAfter(unsigned chapter, std::string_view folder, std::string_view file) {
  const std::string folderPath = std::string(folder) + '/';
  const std::string path = folderPath + std::string(file);
  if (chapter == kScanning) return folder == "scanning";
  if (chapter == kParsing) return path == "expressions/parse.lox";
  if (chapter == kEvaluating || readsOneExpression(chapter)) {
    return path == "expressions/evaluate.lox";
  }

  Debut debut{"", kJloxStatements, kCloxStatements};
  for (const Debut& row : kDebuts) {
    if (row.path == folderPath || row.path == path || row.path == file) debut = row;
  }
  return chapter >= (interpreterOf(chapter) == Interpreter::Jlox ? debut.jlox : debut.clox);
}

} // namespace lox::tools::test
