#include "f4/stores/paired_store.hpp"

#include <gtest/gtest.h>

#include "kernels/cpu/cpu_backend.hpp"
#include "runtime/session.hpp"
#include "support/systems.hpp"

namespace escalier::test {
namespace {

/// Reduces the rows (1 a 0 0) and (1 b c d) modulo 5 and 7.
std::vector<std::vector<kernels::Column>> paired_supports(const std::array<unsigned, 4>& abcd) {
  const Options options;
  const runtime::Session session(options, 0);
  const auto instance = [&](kernels::Residue prime) {
    kernels::Instance modulo{prime, {}};
    for (const unsigned value : abcd) {
      modulo.input.push_back(value % prime);
    }
    return modulo;
  };
  const auto backend = kernels::cpu::make_cpu_backend(session.context().simd);
  f4::PairedStore store(instance(5), instance(7), session.context(), *backend);
  kernels::Matrix matrix;
  matrix.patterns = {1, 1, 2, 3};
  matrix.rows = {{0, 0, 0, 1}, {1, 1, 0, 3}};
  matrix.reducer_of = {0, kernels::none, kernels::none, kernels::none};
  matrix.sources = {1};
  matrix.number_free_columns();
  std::vector<std::vector<kernels::Column>> supports;
  for (const std::span<const kernels::Column> row : store.reduce(matrix)) {
    supports.emplace_back(row.begin(), row.end());
  }
  return supports;
}

TEST(PairedStore, KeepsATermThatVanishesAtOnePrimeOnly) {
  using Supports = std::vector<std::vector<kernels::Column>>;
  EXPECT_EQ(paired_supports({1, 2, 5, 7}), (Supports{{0, 1, 2}}));
  EXPECT_EQ(paired_supports({1, 2, 35, 7}), (Supports{{0, 2}}));
}

TEST(PairedStore, GivesUpWhenALeadOrARowVanishesAtOnePrimeOnly) {
  EXPECT_THROW(paired_supports({1, 6, 1, 1}), f4::Diverged);
  EXPECT_THROW(paired_supports({1, 8, 7, 7}), f4::Diverged);
}

}  // namespace
}  // namespace escalier::test
