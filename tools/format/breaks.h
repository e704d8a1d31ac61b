// Which pieces begin a line.
//
// At first they are those that the style demands, and those of the author's that it allows. More
// are added where a line is too long. Read again, the result gives exactly these, which is why
// formatting is idempotent.
#pragma once

#include "tools/format/pieces.h"

#include <vector>

namespace lox::tools::format {

class Breaks {
public:
  explicit Breaks(const Pieces& pieces);

  [[nodiscard]] bool before(Index at) const { return breaks_[at]; }
  // Whether the contents of a bracket have lines of their own.
  [[nodiscard]] bool isSpread(Index opener) const { return breaks_[opener + 1]; }

  // Breaks the line before a piece, and at the later places that go with that one.
  void add(Index at);

private:
  [[nodiscard]] bool isAllowed(Index at) const;
  void keepAuthors(Index at);
  void settle(Index opener, bool holdsLineEnd);
  [[nodiscard]] bool isAlwaysSpread(Index block) const;
  void spread(Index opener, bool itemByItem);
  // Those that are inside a bracket, and inside no other within it. An inner bracket is its opener.
  [[nodiscard]] std::vector<Index> childrenOf(Index opener) const;

  const Pieces& pieces_;
  std::vector<bool> breaks_;
};

} // namespace lox::tools::format
