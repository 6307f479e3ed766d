#include "kernels/support/buffer.hpp"

#include <gtest/gtest.h>

#include "support/dice.hpp"

namespace escalier::test {
namespace {

TEST(Buffer, EndsAtItsSizeForAddressSanitizer) {
  if (!sanitized) {
    GTEST_SKIP() << "this needs AddressSanitizer";
  }
  for (const std::size_t size : {std::size_t{5}, std::size_t{1} << 20}) {
    kernels::Buffer<int> buffer(size, 7);
    buffer.resize(4 * size, 7);
    buffer.resize(size);
    volatile int* values = buffer.data();
    EXPECT_EQ(values[size - 1], 7);
    EXPECT_DEATH(values[size] = 1, "AddressSanitizer");
  }
}

}  // namespace
}  // namespace escalier::test
