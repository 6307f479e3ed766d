#pragma once

#include <gmpxx.h>

#include <vector>

#include "kernels/fields/modulus.hpp"
#include "kernels/support/buffer.hpp"

namespace escalier::modular {

/// Integers that are to be reduced modulo many primes. Their words lie together, and each residue
/// is a dot product with a table of powers, where GMP would set up a division for each integer.
class IntegerList {
 public:
  void push_back(const mpz_class& value) {
    const std::size_t size = mpz_size(value.get_mpz_t());
    words_.append({mpz_limbs_read(value.get_mpz_t()), size});
    ends_.push_back(words_.size());
    negative_.push_back(sgn(value) < 0 ? 1 : 0);
    longest_ = std::max(longest_, size);
  }

  [[nodiscard]] std::size_t size() const { return ends_.size(); }

  /// Times a factor.
  void write_residues(const kernels::Modulus& modulus, kernels::Residue factor,
                      kernels::Residue* out) const {
    static_assert(GMP_NUMB_BITS == 64);
    const std::uint64_t radix = modulus.multiply(modulus.word, modulus.word);
    std::vector<std::uint64_t> powers{factor};
    while (powers.size() < longest_) {
      powers.push_back(modulus.reduce(powers.back() * radix));
    }
    for (std::size_t index = 0, word = 0; index < size(); ++index) {
      kernels::Uint128 sum = 0;
      for (const std::uint64_t* power = powers.data(); word < ends_[index]; ++word) {
        sum += kernels::Uint128{words_[word]} * *power++;
      }
      const kernels::Residue residue =
          modulus.reduce(modulus.reduce(static_cast<std::uint64_t>(sum >> 64)) * radix +
                         modulus.reduce(static_cast<std::uint64_t>(sum)));
      out[index] = negative_[index] != 0 ? modulus.negate(residue) : residue;
    }
  }

 private:
  kernels::Buffer<mp_limb_t> words_;
  std::vector<std::size_t> ends_;
  std::vector<std::uint8_t> negative_;
  std::size_t longest_ = 0;
};

}  // namespace escalier::modular
