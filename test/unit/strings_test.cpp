#include "test/unit/runtime_fixture.h"

#include <random>
#include <string>

namespace lox {
namespace {

class StringsTest : public RuntimeTest {
protected:
  Value make(std::string_view text) { return makeString(runtime, text); }
  std::string bytesOf(Value string) {
    const Text text(runtime, string);
    return std::string(text.view());
  }
};

TEST_F(StringsTest, OnlyOneToSixBytesLiveInTheValue) {
  EXPECT_TRUE(make("").isObject());
  EXPECT_TRUE(make("sixsix").isShortString());
  EXPECT_TRUE(make("seven77").isObject());
  EXPECT_TRUE(concatenate(runtime, make("six"), make("six")).is(make("sixsix")));
}

TEST_F(StringsTest, JoinsEveryPairOfLengthsUpToARope) {
  const std::string lower = "abcdefghijklmnopqrstuvwxyz0123456789";
  const std::string upper = "ABCDEFGHIJKLMNOPQRSTUVWXYZ!#$%&()*+-";
  for (std::size_t left = 0; left <= lower.size(); ++left) {
    for (std::size_t right = 0; right <= upper.size(); ++right) {
      const Value joined =
          concatenate(runtime, make(lower.substr(0, left)), make(upper.substr(0, right)));
      ASSERT_TRUE(equal(runtime, joined, make(lower.substr(0, left) + upper.substr(0, right))));
    }
  }
}

TEST_F(StringsTest, GrowsAtBothEndsWhetherOrNotItIsReadOnTheWay) {
  std::mt19937 random(1);
  std::string expected;
  root() = make("");
  for (int step = 0; step < 5000; ++step) {
    const std::string piece(1 + random() % 8, static_cast<char>('a' + step % 26));
    const bool atEnd = step / 100 % 2 == 0;
    expected.insert(atEnd ? expected.size() : 0, piece);
    root() = atEnd ? concatenate(runtime, root(), make(piece))
                   : concatenate(runtime, make(piece), root());
    if (random() % 200 != 0) continue;
    ASSERT_EQ(bytesOf(root()), expected);
  }
  EXPECT_EQ(bytesOf(root()), expected);
}

TEST_F(StringsTest, GrowingAtOneEndGivesUpRoomThatWouldMakeItTooLong) {
  const std::string text(200, 'x');
  for (const bool atEnd : {false, true}) {
    root() = make(text);
    // As if it had all the room that there can be at the far end. Nothing is written there.
    const auto far = static_cast<std::uint32_t>(kHeapBytes - text.size() - 1);
    as<Slice>(root())->room = {.after = atEnd ? 1 : far, .before = atEnd ? far : 1};
    root() =
        atEnd ? concatenate(runtime, root(), make("yy")) : concatenate(runtime, make("yy"), root());
    ASSERT_TRUE(is<Slice>(root()));
    const Slice::Room room = as<Slice>(root())->room;
    EXPECT_LE(room.before + lengthOf(root()) + room.after, kHeapBytes);
    EXPECT_EQ(bytesOf(root()), atEnd ? text + "yy" : "yy" + text);
  }
}

TEST_F(StringsTest, BuiltAByteAtATimeTakesFewBytesForEach) {
  constexpr std::size_t kLength = 2 * kMiB;
  root() = make("");
  for (std::size_t at = 0; at < kLength; ++at) root() = concatenate(runtime, root(), make("x"));
  runtime.heap.collect(Heap::Collection::Major);
  EXPECT_LT(runtime.heap.usedBytes(), 5 * kLength);
  EXPECT_EQ(bytesOf(root()), std::string(kLength, 'x'));
}

} // namespace
} // namespace lox
