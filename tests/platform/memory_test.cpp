// What both implementations of the platform seam promise. test_platform runs this on the library's
// own, and test_platform_portable on the portable one.
#include "platform/memory.hpp"

#include <gtest/gtest.h>

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace keel::platform {
namespace {

TEST(Platform, ReservedBlocksAreAlignedWritableAndDistinct) {
  for (const std::size_t count : {1, 513, 1 << 20}) {
    std::vector<std::span<double>> blocks;
    for (const double first : {0, -1}) {
      void* const block = reserve_pages(count * sizeof(double));
      ASSERT_NE(block, nullptr);
      EXPECT_EQ(reinterpret_cast<std::uintptr_t>(block) % alignof(std::max_align_t), 0U);
      blocks.emplace_back(static_cast<double*>(block), count);
      std::iota(blocks.back().begin(), blocks.back().end(), first);
    }
    EXPECT_EQ(blocks[0].back(), count - 1.0);
    EXPECT_EQ(blocks[1].back(), count - 2.0);
    for (const std::span<double> block : blocks) release_pages(block.data(), block.size_bytes());
  }
}

TEST(Platform, ABlockThatCannotFitIsNull) { EXPECT_EQ(reserve_pages(SIZE_MAX / 4), nullptr); }

TEST(Platform, TheHintKeepsTheContentsOfAnUnalignedRange) {
  std::vector<int> numbers(3 << 20);
  std::iota(numbers.begin(), numbers.end(), 0);
  const std::vector<int> before = numbers;
  prefer_huge_pages(&numbers[1], (numbers.size() - 2) * sizeof(int));
  EXPECT_TRUE(numbers == before);
}

}  // namespace
}  // namespace keel::platform
