#include "algebra/monomial.hpp"

#include <algorithm>

#include "escalier/errors.hpp"

namespace escalier::algebra {
namespace {

/// The monomial whose exponents are combine(exponent in a, exponent in b).
template <class Combine>
Monomial merge(MonomialView a, MonomialView b, const Combine& combine) {
  Monomial result;
  result.reserve(a.size() + b.size());
  for (std::size_t i = 0, j = 0; i < a.size() || j < b.size();) {
    const bool in_a = j == b.size() || (i < a.size() && a[i].variable <= b[j].variable);
    const bool in_b = i == a.size() || (j < b.size() && b[j].variable <= a[i].variable);
    const Variable variable = in_a ? a[i].variable : b[j].variable;
    const Exponent exponent = combine(in_a ? a[i++].exponent : 0, in_b ? b[j++].exponent : 0);
    if (exponent != 0) {
      result.push_back({variable, exponent});
    }
  }
  return result;
}

}  // namespace

void throw_exponent_limit() {
  throw LimitError("an exponent passed the limit of 2147483647 (2^31 - 1)");
}

Exponent checked_exponent(std::uint64_t exponent) {
  if (exponent > most_exponent) {
    throw_exponent_limit();
  }
  return static_cast<Exponent>(exponent);
}

std::uint64_t degree(MonomialView monomial) {
  std::uint64_t total = 0;
  for (const Power& power : monomial) {
    total += power.exponent;
  }
  return total;
}

Exponent exponent_of(MonomialView monomial, Variable variable) {
  const auto found = std::ranges::lower_bound(monomial, variable, {}, &Power::variable);
  return found != monomial.end() && found->variable == variable ? found->exponent : 0;
}

MonomialView before(MonomialView monomial, Variable end) {
  return {monomial.begin(), std::ranges::lower_bound(monomial, end, {}, &Power::variable)};
}

bool divides(MonomialView divisor, MonomialView multiple) {
  std::size_t j = 0;
  for (const Power& power : divisor) {
    while (j < multiple.size() && multiple[j].variable < power.variable) {
      ++j;
    }
    if (j == multiple.size() || multiple[j].variable != power.variable ||
        multiple[j].exponent < power.exponent) {
      return false;
    }
  }
  return true;
}

bool coprime(MonomialView a, MonomialView b) {
  return std::ranges::all_of(a, [&](Power power) { return exponent_of(b, power.variable) == 0; });
}

Monomial product(MonomialView a, MonomialView b) {
  return merge(a, b, [](Exponent x, Exponent y) { return checked_exponent(std::uint64_t{x} + y); });
}

Monomial lcm(MonomialView a, MonomialView b) {
  return merge(a, b, [](Exponent x, Exponent y) { return std::max(x, y); });
}

Monomial quotient(MonomialView a, MonomialView b) {
  return merge(a, b, [](Exponent x, Exponent y) { return x - std::min(x, y); });
}

void normalize(Monomial& powers) {
  std::ranges::sort(powers, {}, &Power::variable);
  std::size_t kept = 0;
  for (const Power power : powers) {
    if (kept > 0 && powers[kept - 1].variable == power.variable) {
      Exponent& sum = powers[kept - 1].exponent;
      sum = checked_exponent(std::uint64_t{sum} + power.exponent);
    } else if (power.exponent != 0) {
      powers[kept++] = power;
    }
  }
  powers.resize(kept);
}

}  // namespace escalier::algebra
