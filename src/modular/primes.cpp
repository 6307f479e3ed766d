#include "modular/primes.hpp"

#include <NTL/ZZ.h>

#include <algorithm>
#include <bit>

#include "kernels/support/random.hpp"

namespace escalier::modular {

// NTL's own test draws from the calling thread's random stream, which belongs to the caller.
bool is_prime(std::uint32_t number) {
  for (const std::uint32_t small : {2, 3, 5, 7, 11, 13, 17, 19, 61}) {
    if (number % small == 0) {
      return number == small;
    }
  }
  if (number == 1) {
    return false;
  }
  // No composite below 4,759,123,141 is a strong probable prime to these three bases (Jaeschke).
  const long n = number;
  const int twos = std::countr_zero(number - 1);
  for (const long base : {2, 7, 61}) {
    long power = NTL::PowerMod(base % n, (n - 1) >> twos, n);
    bool passes = power == 1;
    for (int i = 0; i < twos && !passes; ++i, power = NTL::MulMod(power, power, n)) {
      passes = power == n - 1;
    }
    if (!passes) {
      return false;
    }
  }
  return true;
}

PrimeStream::PrimeStream(std::vector<Residue> first, std::uint64_t seed, const Faults* faults)
    : seed_(seed), faults_(faults) {
  std::erase_if(first, [&](Residue prime) { return !used_.insert(prime).second; });
  first_ = std::move(first);
}

Residue PrimeStream::next() { return taken_ < first_.size() ? first_[taken_++] : fresh(); }

void PrimeStream::exclude(Residue prime) {
  used_.insert(prime);
  first_.erase(std::remove(first_.begin() + taken_, first_.end(), prime), first_.end());
}

Residue PrimeStream::fresh_with_roots(Residue step) {
  constexpr Residue top = Residue{1} << 29;
  constexpr Residue span = top / 10;  // Holds 2.6 million primes.
  constexpr std::size_t most_primes = 2'000'000;
  while (used_.size() < first_.size() + most_primes) {
    const Residue candidate =
        (top - 1 - kernels::random_below(span, seed_, draws_++)) / step * step + 1;
    if (!is_prime(candidate)) {
      continue;
    }
    const Residue prime = faults_ != nullptr && faults_->replace_prime
                              ? faults_->replace_prime(candidate)
                              : candidate;
    if (used_.insert(prime).second) {
      return prime;
    }
  }
  throw OutOfPrimes();
}

}  // namespace escalier::modular
