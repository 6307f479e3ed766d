#pragma once

#include <algorithm>
#include <span>

#include "escalier/polynomials.hpp"

// The C interface's integers: words in two's complement, the least significant first.

namespace escalier::c {

inline void negate(std::span<std::uint64_t> words) {
  bool carries = true;
  for (std::uint64_t& word : words) {
    word = ~word + (carries ? 1 : 0);
    carries = carries && word == 0;
  }
}

/// There is at least one word.
inline BigInteger read_integer(std::span<const std::uint64_t> words) {
  BigInteger integer{words.back() >> 63 != 0, {words.begin(), words.end()}};
  if (integer.negative) {
    negate(integer.words);
  }
  return integer;
}

inline void write_integer(const BigInteger& integer, std::span<std::uint64_t> words) {
  std::fill(std::ranges::copy(integer.words, words.begin()).out, words.end(), 0);
  if (integer.negative) {
    negate(words);
  }
}

/// The words that its numerator and its denominator each fit in.
inline std::size_t width_of(const NumericTerm& term) {
  const auto width = [](BigInteger integer) {
    if (integer.negative) {
      negate(integer.words);
    }
    const bool shows_sign =
        !integer.words.empty() && (integer.words.back() >> 63 != 0) == integer.negative;
    return integer.words.size() + (shows_sign ? 0 : 1);
  };
  return std::max(width(term.numerator), width(term.denominator));
}

}  // namespace escalier::c
