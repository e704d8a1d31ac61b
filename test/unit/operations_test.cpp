#include "test/unit/runtime_fixture.h"

#include <string>

namespace lox {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

TEST(Values, WhateverIsNoNumberReadsAsANaNAndComesBackWhole) {
  const Object object{};
  for (const Value value : {Value::nil(), Value::boolean(false), Value::boolean(true),
                            Value::object(&object), Value::shortString(0xFFFF'FFFF'FFFF, 6)}) {
    EXPECT_FALSE(value.isNumber());
    EXPECT_TRUE(std::isnan(value.asNumber()));
    EXPECT_TRUE(Value::number(value.asNumber()).is(value));
  }
}

TEST(Remainder, IsFmodToTheBit) {
  constexpr std::array kSamples{0.0,         -0.0,          0.25,   1.0,       -1.0,
                                3.0,         7.5,           1e9,    0x1p52,    0x1p52 - 1,
                                0x1p52 - .5, 0x1p53,        1e300,  kInfinity, -7.0,
                                0x1p62,      0x1p63 - 1024, 0x1p63, -0x1p60,   0x1p53 + 2};
  for (const double left : kSamples) {
    for (const double right : kSamples) {
      const double expected = std::fmod(left, right);
      const double actual = remainderOf(left, right);
      EXPECT_TRUE(std::isnan(expected) ? std::isnan(actual)
                                       : Value::number(actual).is(Value::number(expected)))
          << left << " % " << right;
    }
  }
}

class PropertiesTest : public RuntimeTest {
protected:
  PropertyCache siteFor(std::string_view name, Access access) {
    PropertyCache cache;
    cache.name = &runtime.symbols[name];
    cache.access = access;
    return cache;
  }
  Value instanceOfNewClass() {
    const Symbol& name = runtime.symbols["C" + std::to_string(classes_++)];
    return Value::object(makeInstance(runtime, makeClass(runtime, name)));
  }

private:
  int classes_ = 0;
};

TEST_F(PropertiesTest, ASiteTurnsMegamorphicAfterItsLastShape) {
  PropertyCache store = siteFor("x", Access::Set);
  PropertyCache load = siteFor("x", Access::Get);
  for (int shapes = 1; shapes <= PropertyCache::kMaxShapes + 2; ++shapes) {
    const Value instance = instanceOfNewClass();
    setProperty(runtime, instance, store, Value::number(shapes));
    EXPECT_EQ(getProperty(runtime, instance, load).asNumber(), shapes);
    EXPECT_EQ(load.megamorphic, shapes > PropertyCache::kMaxShapes);
    EXPECT_NE(load.recall(runtime.sharedCache, instance.asObject()->shape), nullptr);
  }
}

TEST_F(PropertiesTest, AClassLearnsFromAnInstanceThatSpilled) {
  constexpr std::uint32_t kFields = 6;
  const Value first = instanceOfNewClass();
  for (std::uint32_t field = 0; field < kFields; ++field) {
    PropertyCache store = siteFor(std::to_string(field), Access::Set);
    setProperty(runtime, first, store, Value::nil());
  }
  const Shape spilled = runtime.shapes[first.asObject()->shape];
  EXPECT_TRUE(spilled.spilled());
  EXPECT_EQ(runtime.shapes[makeInstance(runtime, spilled.info->only)->shape].capacity, kFields);
}

} // namespace
} // namespace lox
