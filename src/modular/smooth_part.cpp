#include "modular/smooth_part.hpp"

#include <algorithm>
#include <limits>

namespace escalier::modular {
namespace {

std::size_t divide_out(mpz_class& value, std::uint64_t prime) {
  return mpz_remove(value.get_mpz_t(), value.get_mpz_t(), mpz_class(prime).get_mpz_t());
}

}  // namespace

SmoothPart::SmoothPart(mpz_class number) : rest_(std::move(number)), twos_(divide_out(rest_, 2)) {
  constexpr std::uint64_t largest = std::numeric_limits<std::uint64_t>::max();
  // No composite number divides what its factors have left.
  for (std::uint64_t prime = 3; prime < 256 && rest_ != 1; prime += 2) {
    if (mpz_divisible_ui_p(rest_.get_mpz_t(), prime) == 0) {
      continue;
    }
    OddPrime odd{prime, prime, largest / prime, divide_out(rest_, prime), 0};
    while (odd.inverse * prime != 1) {
      odd.inverse *= 2 - odd.inverse * prime;
    }
    std::uint64_t power = 1;
    for (; odd.in_word < odd.exponent && power <= odd.most; ++odd.in_word) {
      power *= prime;
    }
    if (words_.empty() || words_.back().product > largest / power) {
      words_.emplace_back();
    }
    words_.back().product *= power;
    words_.back().primes.push_back(odd);
  }
}

void SmoothPart::multiply_by_gcd(mpz_srcptr value, mpz_class& product) const {
  for (const Word& word : words_) {
    const std::uint64_t remainder = mpz_tdiv_ui(value, word.product);
    std::uint64_t common = 1;
    for (const OddPrime& odd : word.primes) {
      std::size_t count = 0;
      for (std::uint64_t rest = remainder * odd.inverse; count < odd.in_word && rest <= odd.most;
           rest *= odd.inverse, ++count) {
        common *= odd.prime;
      }
      if (count == odd.in_word && count < odd.exponent) {
        mpz_class copy(value);
        for (const std::size_t all = std::min(odd.exponent, divide_out(copy, odd.prime));
             count < all; ++count) {
          product *= odd.prime;
        }
      }
    }
    product *= common;
  }
  product <<= std::min<std::size_t>(twos_, mpz_scan1(value, 0));
}

}  // namespace escalier::modular
