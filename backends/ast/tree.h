// A syntax tree with one kind of node: a label and its children.
//
// A sum of 50,000 terms is a tree 50,000 deep, so nothing may recurse over one. That is why nodes
// live side by side and name their children by index: even destruction is a loop.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace lox::ast {

using NodeId = std::size_t;

struct Node {
  std::string label;
  std::vector<NodeId> children;
  bool isLeaf = false;      // A name or literal, as opposed to a form that happens to be empty.
  bool isStatement = false; // Printed on a line of its own.
};

using Tree = std::vector<Node>;

inline constexpr NodeId kScript = 0;

} // namespace lox::ast
