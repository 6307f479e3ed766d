#include "modular/integer_list.hpp"

#include <gtest/gtest.h>

namespace escalier::test {
namespace {

TEST(IntegerList, HasTheResiduesThatGmpGives) {
  std::vector<mpz_class> values{0};
  for (const unsigned bits : {1, 31, 63, 64, 65, 128, 20'000}) {
    const mpz_class power = mpz_class(1) << bits;
    values.insert(values.end(), {power, power - 1, 1 - power, power / 7});
  }
  modular::IntegerList list;
  for (const mpz_class& value : values) {
    list.push_back(value);
  }
  for (const kernels::Residue prime : {2U, 3U, 65521U, 2147483647U}) {
    std::vector<kernels::Residue> residues(values.size());
    list.write_residues(kernels::Modulus(prime), 1, residues.data());
    for (std::size_t i = 0; i < values.size(); ++i) {
      EXPECT_EQ(residues[i], mpz_fdiv_ui(values[i].get_mpz_t(), prime));
    }
  }
}

}  // namespace
}  // namespace escalier::test
