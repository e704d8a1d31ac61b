// What tools hear from the parser, beyond what a backend does. Neither class is part of the plugin
// interface, and each may change with the parser.
#pragma once

#include "frontend/emitter.h"
#include "frontend/token.h"

namespace lox {

struct Module;

// An Emitter for a tool that must understand a source as its author wrote it, mistakes and all.
//
// Unlike a backend, it goes on hearing events after an error. Every begin still has its end, and
// `nil` stands for a missing operand, but a `try` may lack its beginCatch, a missing name arrives
// as the token before it, and nothing is heard of the text that recovery skips.
class Listener : public Emitter {
public:
  // Around each statement or declaration of a file, block or function.
  virtual void beginStatement(TokenKind first, Span) = 0;
  virtual void endStatement(Span last) = 0;

  // In each of these the module is null if it could not be imported.
  virtual void importPath(const Module*, bool hasAlias, Span) = 0;
  virtual void declareAlias(std::string_view alias, const Module*, Span) = 0;
  // The next name to be announced is a member of the module.
  virtual void useAlias(std::string_view alias, const Module*, Span) = 0;
};

// Hears where a debugger can stop, in order with the events of the backend that it works beside.
// The points follow the run and not the text: a statement has one before its events, but a block
// has none, and the head of a loop has one that each turn passes.
class PointListener {
public:
  virtual ~PointListener() = default;
  virtual void point(Span firstToken) = 0;
};

} // namespace lox
