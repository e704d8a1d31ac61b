#include "backends/ast/backend.h"

#include "backends/ast/printers.h"
#include "backends/ast/tree_builder.h"

#include <array>
#include <optional>

namespace lox::ast {
namespace {

constexpr Format kSExpressions{"ast", "the syntax tree as S-expressions"};
constexpr Format kGraphviz{"ast-dot", "the syntax tree for Graphviz"};
constexpr std::array kFormats{kSExpressions, kGraphviz};

class TreeSession final : public Session {
public:
  explicit TreeSession(Host& host) : host_(host) {}

  Emitter& begin(const Unit& unit) override {
    tree_.clear();
    return builder_.emplace(tree_, unit.text);
  }

  void finish() override {
    host_.write(host_.format() == kGraphviz.name ? toGraphviz(tree_) : toSExpressions(tree_));
  }

private:
  Host& host_;
  Tree tree_;
  std::optional<TreeBuilder> builder_;
};

std::unique_ptr<Session> start(Host& host) { return std::make_unique<TreeSession>(host); }

constexpr Backend kBackend{"ast", "prints the syntax tree", false, kFormats, start};

} // namespace

const Backend& backend() { return kBackend; }

} // namespace lox::ast
