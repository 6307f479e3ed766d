#include "kernels/workers.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "kernels/buffer.hpp"

namespace escalier::test {
namespace {

TEST(Workers, PassAnExceptionToTheCaller) {
  const auto task = [](std::size_t index, unsigned) {
    if (index == 57) {
      throw std::range_error("57");
    }
  };
  EXPECT_THROW(kernels::Workers(4).for_each(100, task), std::range_error);
}

TEST(Workers, ConsumeInOrder) {
  std::vector<std::size_t> seen;
  kernels::Workers(4).for_each_in_order<std::size_t>(
      200, [](std::size_t index, std::size_t& product) { product = index; },
      [&](std::size_t product) { seen.push_back(product); });
  std::vector<std::size_t> expected(200);
  std::iota(expected.begin(), expected.end(), 0);
  EXPECT_EQ(seen, expected);
}

TEST(Workers, StopTheOtherTeamsWhenOneFails) {
  const kernels::Workers workers(2);
  for (const unsigned failing : {0, 1}) {
    EXPECT_THROW(workers.in_teams(2,
                                  [&](unsigned team, const kernels::Workers& own) {
                                    while (team != failing) {
                                      own.poll();
                                    }
                                    throw std::range_error("");
                                  }),
                 std::range_error);
    EXPECT_NO_THROW(workers.poll());
  }
}

TEST(Buffer, KeepsItsContentWhileItGrowsIntoMappedMemory) {
  kernels::Buffer<std::uint64_t> buffer;
  constexpr std::uint64_t count = 1'000'000;
  for (std::uint64_t i = 0; i < count; ++i) {
    buffer.push_back(i);
  }
  EXPECT_EQ(std::accumulate(buffer.begin(), buffer.end(), std::uint64_t{0}),
            count * (count - 1) / 2);
}

}  // namespace
}  // namespace escalier::test
