#include "runtime/host/control_groups.h"
#include "runtime/pages.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace lox {
namespace {

constexpr const char* kUnlimitedInVersion1 = "9223372036854771712\n";

class ControlGroupsTest : public testing::Test {
protected:
  void SetUp() override { ASSERT_NE(mkdtemp(root_.data()), nullptr); }
  void TearDown() override { std::filesystem::remove_all(root_); }

  void join(const char* groups) { write("/proc/self/cgroup", groups); }
  void set(const std::string& file, const char* text) { write("/sys/fs/cgroup/" + file, text); }
  [[nodiscard]] std::optional<std::size_t> limit() const { return controlGroupMemoryLimit(root_); }
  std::optional<std::size_t> limitOnSetting(const std::string& file, const char* text) {
    set(file, text);
    return limit();
  }

private:
  void write(const std::string& file, const char* text) {
    const std::filesystem::path path = root_ + file;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path) << text;
  }

  std::string root_ = testing::TempDir() + "loxc-groups-XXXXXX";
};

TEST_F(ControlGroupsTest, TakesTheLeastOfNestedGroupsInVersion2) {
  join("0::/a/b:c/d\n");
  set("a/b:c/d/memory.max", "max\n");
  EXPECT_EQ(limitOnSetting("a/other/memory.max", "1\n"), std::nullopt);
  EXPECT_EQ(limitOnSetting("a/memory.max", "3000\n"), 3000U);
  EXPECT_EQ(limitOnSetting("a/b:c/d/memory.max", "4000\n"), 3000U);
  EXPECT_EQ(limitOnSetting("a/b:c/memory.max", "2000\n"), 2000U);
}

TEST_F(ControlGroupsTest, FollowsTheMemoryControllerInVersion1) {
  join("5:pids:/other\n4:cpu,memory:/a/b\n0::/other\n");
  set("memory/other/memory.limit_in_bytes", "1\n");
  EXPECT_EQ(limitOnSetting("memory/a/b/memory.limit_in_bytes", kUnlimitedInVersion1), std::nullopt);
  EXPECT_EQ(limitOnSetting("memory/a/memory.limit_in_bytes", "3000\n"), 3000U);
}

TEST_F(ControlGroupsTest, FindsAGroupUnderAContainersOwnMount) {
  join("4:memory:/pod/container/job\n");
  EXPECT_EQ(limitOnSetting("memory/memory.limit_in_bytes", "3000\n"), 3000U);
  EXPECT_EQ(limitOnSetting("memory/job/memory.limit_in_bytes", "2000\n"), 2000U);
  EXPECT_EQ(limitOnSetting("memory/job/memory.stat",
                           "cache 1\nhierarchical_memory_limit 1000\ntotal_cache 1\n"),
            1000U);
}

TEST_F(ControlGroupsTest, ReadsTheTopOfEitherVersionWithoutProc) {
  EXPECT_EQ(limit(), std::nullopt);
  EXPECT_EQ(limitOnSetting("memory/memory.limit_in_bytes", "3000\n"), 3000U);
  EXPECT_EQ(limitOnSetting("memory.max", "2000\n"), 2000U);
}

TEST_F(ControlGroupsTest, PassesOverWhatItCannotUnderstand) {
  join("nonsense\n\n0::no-slash");
  EXPECT_EQ(limitOnSetting("memory.max", "-1\n"), std::nullopt);
}

// A block of the heap is only half of a page where those are 64 KiB.
TEST(PagesTest, ReleasesNothingOutsideTheRange) {
  const std::span<std::byte> range = pages::map(kMiB);
  std::ranges::fill(range, std::byte{1});
  pages::release(range.first(kMiB / 2 + 1));
  EXPECT_EQ(range[kMiB / 2 - 1], std::byte{0});
  EXPECT_EQ(range[kMiB / 2 + 1], std::byte{1});
  pages::unmap(range);
}

} // namespace
} // namespace lox
