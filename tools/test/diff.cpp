#include "tools/test/diff.h"

#include "tools/test/text.h"

#include <algorithm>
#include <span>
#include <vector>

namespace lox::tools::test {
namespace {

constexpr std::size_t kMostChanges = 10;
constexpr std::size_t kWidestLine = 160;
// How many lines are aligned, from the first that differs. The cost is the square of this.
constexpr std::size_t kWindow = 200;

using Lines = std::span<const std::string_view>;

// `from` is the first byte worth showing.
std::string diffLine(char sign, std::string_view line, std::size_t from = 0) {
  const bool isUnended = !line.ends_with('\n');
  if (!isUnended) line.remove_suffix(1);
  std::string text{sign, ' '};
  if (from > 0) text += "...";
  text += printable(line.substr(from, kWidestLine));
  if (line.size() > from + kWidestLine) text += "...";
  return text + (isUnended ? " (no newline)\n" : "\n");
}

// Where to start showing two lines so that their first difference is in view.
std::size_t startOfInterest(std::string_view one, std::string_view other) {
  const std::size_t same = std::ranges::mismatch(one, other).in1 - one.begin();
  return same < kWidestLine ? 0 : same - kWidestLine / 2;
}

// [i][j] is the length of the longest common subsequence of one from i on and other from j on.
std::vector<std::vector<int>> commonLengths(Lines one, Lines other) {
  std::vector lengths(one.size() + 1, std::vector<int>(other.size() + 1));
  for (std::size_t i = one.size(); i-- > 0;) {
    for (std::size_t j = other.size(); j-- > 0;) {
      lengths[i][j] = one[i] == other[j] ? lengths[i + 1][j + 1] + 1
                                         : std::max(lengths[i + 1][j], lengths[i][j + 1]);
    }
  }
  return lengths;
}

// Both begin at the first difference. Each run of changes follows the line before it, if any.
std::string listChanges(Lines expected, Lines actual, std::string_view context) {
  const auto common = commonLengths(expected.first(std::min(expected.size(), kWindow)),
                                    actual.first(std::min(actual.size(), kWindow)));
  const std::size_t firstColumn =
      expected.empty() || actual.empty() ? 0 : startOfInterest(expected[0], actual[0]);
  std::string text;
  std::size_t changes = 0;
  for (std::size_t i = 0, j = 0; i < expected.size() || j < actual.size();) {
    if (i == kWindow || j == kWindow) return text + "  ...\n";
    if (i < expected.size() && j < actual.size() && expected[i] == actual[j]) {
      context = expected[i++];
      ++j;
      continue;
    }
    if (++changes > kMostChanges) return text + "  ...\n";
    if (!context.empty()) text += diffLine(' ', context);
    context = {};
    // Among equal alignments, the two sides take turns, so that a short diff shows some of each.
    const int keptByRemoval = i < expected.size() ? common[i + 1][j] : -1;
    const int keptByAddition = j < actual.size() ? common[i][j + 1] : -1;
    if (keptByRemoval > keptByAddition || (keptByRemoval == keptByAddition && i <= j)) {
      text += diffLine('-', expected[i], i == 0 ? firstColumn : 0);
      ++i;
    } else {
      text += diffLine('+', actual[j], j == 0 ? firstColumn : 0);
      ++j;
    }
  }
  return text;
}

} // namespace

std::string shortDiff(std::string_view expected, std::string_view actual) {
  const std::vector<std::string_view> expectedLines = splitLines(expected);
  const std::vector<std::string_view> actualLines = splitLines(actual);
  Lines left = expectedLines;
  Lines right = actualLines;
  std::string_view context;
  while (!left.empty() && !right.empty() && left.front() == right.front()) {
    context = left.front();
    left = left.subspan(1);
    right = right.subspan(1);
  }
  while (!left.empty() && !right.empty() && left.back() == right.back()) {
    left = left.first(left.size() - 1);
    right = right.first(right.size() - 1);
  }
  return listChanges(left, right, context);
}

} // namespace lox::tools::test
