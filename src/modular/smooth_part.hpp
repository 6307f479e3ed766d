#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <vector>

namespace escalier::modular {

/// The factors below 256 of a positive number, set up to find its gcd with many others.
///
/// The denominators of a system with small coefficients often consist of little else. Counting how
/// often each prime divides a word takes a fraction of Euclid's time.
class SmoothPart {
 public:
  explicit SmoothPart(mpz_class number);

  /// The number without those factors.
  [[nodiscard]] const mpz_class& rest() const { return rest_; }
  /// Multiplies `product` by the gcd of those factors and a nonzero value.
  void multiply_by_gcd(mpz_srcptr value, mpz_class& product) const;

 private:
  struct OddPrime {
    std::uint64_t prime;
    /// A word is a multiple of the prime if its product with `inverse`, which is then the quotient,
    /// is at most `most`.
    std::uint64_t inverse;
    std::uint64_t most;
    std::size_t exponent;
    std::size_t in_word;  ///< As much of the prime's power as its word holds.
  };
  /// Prime powers whose product fits a word.
  struct Word {
    std::uint64_t product = 1;
    std::vector<OddPrime> primes;
  };

  mpz_class rest_;
  std::size_t twos_;
  std::vector<Word> words_;
};

}  // namespace escalier::modular
