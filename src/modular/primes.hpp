#pragma once

#include <cstdint>
#include <stdexcept>
#include <unordered_set>
#include <vector>

#include "kernels/fields/modulus.hpp"
#include "modular/faults.hpp"

namespace escalier::modular {

using kernels::Residue;

/// The answer's coefficients need more primes than a `PrimeStream` has.
class OutOfPrimes : public std::runtime_error {
 public:
  OutOfPrimes()
      : std::runtime_error("the coefficients passed the size limit of 2,000,000 primes") {}
};

/// Deterministic.
bool is_prime(std::uint32_t number);

/// Distinct primes: the caller's first, then random ones just below 2^29. At that size 32 products
/// fit between folds, which gains more speed than two further bits would.
class PrimeStream {
 public:
  PrimeStream(std::vector<Residue> first, std::uint64_t seed, const Faults* faults = nullptr);

  Residue next();
  /// A random one, never the caller's.
  Residue fresh() { return fresh_with_roots(2); }
  /// One that is 1 modulo `step`, a power of two up to 2^15. Even for 2^15 there are about 160 such
  /// primes.
  Residue fresh_with_roots(Residue step);
  /// It will not be drawn.
  void exclude(Residue prime);

 private:
  std::vector<Residue> first_;
  std::size_t taken_ = 0;
  std::unordered_set<Residue> used_;
  std::uint64_t seed_;
  const Faults* faults_;
  std::uint64_t draws_ = 0;
};

}  // namespace escalier::modular
