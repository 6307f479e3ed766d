#include "modular/denominator_search.hpp"

#include <algorithm>

#include "modular/ntl_integers.hpp"

namespace escalier::modular {
namespace {

constexpr std::size_t margin_bits = 32;

/// A d with 1/`part` of the modulus's bits or fewer, such that d * value is short enough to
/// believe.
std::optional<mpz_class> missing_factor(const mpz_class& value, const mpz_class& modulus,
                                        long part) {
  if (is_short(value, modulus)) {
    return 1;
  }
  const long bits = static_cast<long>(bit_length(modulus)) - static_cast<long>(margin_bits) - 2;
  if (bits < part) {
    return std::nullopt;
  }
  NTL::ZZ numerator;
  NTL::ZZ denominator;
  if (NTL::ReconstructRational(
          numerator, denominator, to_ntl(sgn(value) < 0 ? value + modulus : value), to_ntl(modulus),
          NTL::power2_ZZ(bits - bits / part), NTL::power2_ZZ(bits / part)) == 0) {
    return std::nullopt;
  }
  return from_ntl(denominator);
}

}  // namespace

bool is_short(const mpz_class& value, const mpz_class& modulus) {
  return bit_length(value) + margin_bits < bit_length(modulus);
}

// Tries ever larger factors. The small ones, which are the usual, also cost the least.
std::optional<mpz_class> missing_factor(const mpz_class& value, const mpz_class& modulus) {
  for (const long part : {16, 6, 2}) {
    if (std::optional<mpz_class> factor = missing_factor(value, modulus, part)) {
      return factor;
    }
  }
  return std::nullopt;
}

std::optional<mpz_class> DenominatorSearch::adjusted(const mpz_class& candidate,
                                                     const Witness& witness, long part) {
  const std::optional<mpz_class> factor =
      missing_factor(witness.times(candidate), witness.modulus, part);
  if (!factor) {
    return std::nullopt;
  }
  const mpz_class denominator = candidate * *factor;
  const mpz_class surplus = gcd(denominator, witness.times(denominator));
  return bit_length(surplus) > 64 ? denominator / surplus : denominator;
}

std::optional<mpz_class> DenominatorSearch::find(
    const Witness& witness, const std::function<std::optional<mpz_class>()>& lattice) {
  std::optional<mpz_class> found;
  // Neighbouring vectors tend to have the same denominator, up to small factors.
  for (const long part : {16, 5}) {
    for (auto known = recent_.begin(); !found && known != recent_.end(); ++known) {
      found = adjusted(*known, witness, part);
    }
  }
  if (!found) {
    found = missing_factor(witness.times(1), witness.modulus);
  }
  if (const std::optional<mpz_class> candidate = found ? std::nullopt : lattice()) {
    found = adjusted(*candidate, witness);
  }
  if (found) {
    remember(*found);
  }
  return found;
}

void DenominatorSearch::remember(const mpz_class& denominator) {
  constexpr std::size_t most = 3;
  // One that shares most of its bits with the new one is replaced by it.
  std::erase_if(recent_, [&](const mpz_class& known) {
    return 8 * bit_length(gcd(known, denominator)) >= 7 * bit_length(known);
  });
  recent_.insert(recent_.begin(), denominator);
  recent_.resize(std::min(recent_.size(), most));
}

}  // namespace escalier::modular
