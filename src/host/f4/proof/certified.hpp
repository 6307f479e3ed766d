#pragma once

#include <optional>

#include "escalier/errors.hpp"
#include "f4/trace/context.hpp"

// The only way from a probable value to a proved one: guess by any means, then check exactly.

namespace escalier::f4 {

/// Returns guess(context) if check(the value, context) holds. The guess may lift and may leave
/// things to chance; none of that reaches the caller's evidence, since the check stands in for it.
/// Whatever the check itself assumes does reach it.
template <class Guess, class Check>
auto checked_guess(const Context& context, const Guess& guess, const Check& check) {
  modular::Evidence discharged;
  Context guessing = context;
  guessing.evidence = &discharged;
  guessing.exact = false;
  std::optional value = std::make_optional(guess(guessing));
  context.evidence->count_primes(discharged.primes());
  if (!context.times->measure(kernels::Phase::proof, [&] { return check(*value, context); })) {
    value.reset();
  }
  return value;
}

/// The same, until it succeeds. A check that fails may only have met an unlucky prime, in the guess
/// or in the check, so both start again with other primes. Throws CheckError if they keep failing.
template <class Guess, class Check>
auto certified(Context context, const Guess& guess, const Check& check) {
  constexpr int most_attempts = 4;
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    if (auto value = checked_guess(context, guess, check)) {
      return std::move(*value);
    }
    context.seed = kernels::random_word(context.seed, 0);
    context.first_primes.clear();
    context.checkpoint = nullptr;  // It would give the same guess back.
  }
  throw CheckError(
      "the proof failed: answers that were computed modulo primes keep failing their exact check");
}

}  // namespace escalier::f4
