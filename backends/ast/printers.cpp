#include "backends/ast/printers.h"

#include <algorithm>

namespace lox::ast {
namespace {

// Without a bound, a long chain of `else if` would print a quadratic number of spaces.
constexpr std::size_t kMaxIndent = 80;

// Appends `label` on one line, with a backslash before each character in `special`.
void appendEscaped(std::string& text, std::string_view label, std::string_view special) {
  for (const char c : label) {
    if (c == '\n' || special.find(c) != std::string_view::npos) text += '\\';
    text += c == '\n' ? 'n' : c;
  }
}

void appendStatement(std::string& text, const Tree& tree, NodeId statement) {
  struct Unfinished {
    const Node* node;
    std::size_t indent;
    std::size_t nextChild = 0;
  };
  std::vector<Unfinished> path;

  const auto begin = [&](const Node& node, std::size_t indent) {
    if (!node.isLeaf) {
      text += '(';
      path.push_back({&node, indent});
    }
    appendEscaped(text, node.label, "");
  };

  begin(tree[statement], 0);
  while (!path.empty()) {
    Unfinished& parent = path.back();
    if (parent.nextChild == parent.node->children.size()) {
      text += ')';
      path.pop_back();
      continue;
    }
    const Node& child = tree[parent.node->children[parent.nextChild++]];
    std::size_t indent = parent.indent;
    if (child.isStatement) {
      indent = std::min(indent + 2, kMaxIndent);
      text.append("\n").append(indent, ' ');
    } else if (text.back() != '(') {
      text += ' ';
    }
    begin(child, indent);
  }
  text += '\n';
}

} // namespace

std::string toSExpressions(const Tree& tree) {
  std::string text;
  for (const NodeId statement : tree[kScript].children) appendStatement(text, tree, statement);
  return text;
}

std::string toGraphviz(const Tree& tree) {
  std::string text = "digraph ast {\n  ordering=out;\n";
  // Breadth first, so that a node's place in the queue can be its name.
  std::vector<NodeId> queue{kScript};
  for (std::size_t at = 0; at < queue.size(); ++at) {
    const Node& node = tree[queue[at]];
    const std::string name = std::to_string(at);
    text.append("  n").append(name).append(" [label=\"");
    appendEscaped(text, node.label.empty() ? "()" : node.label, "\"\\");
    text += node.isLeaf ? "\", shape=box];\n" : "\"];\n";
    for (const NodeId child : node.children) {
      text.append("  n").append(name).append(" -> n").append(std::to_string(queue.size())) += ";\n";
      queue.push_back(child);
    }
  }
  return text + "}\n";
}

} // namespace lox::ast
