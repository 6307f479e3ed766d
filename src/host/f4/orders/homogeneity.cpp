#include "f4/orders/homogeneity.hpp"

#include "algebra/fields.hpp"

namespace escalier::f4 {
namespace {

using algebra::Integer;
using algebra::Monomial;
using algebra::Rational;
using Vector = std::vector<Rational>;

/// The search is cubic in the variables.
constexpr Variable most_variables = 256;
/// Weighted degrees stand in for exponents in Hilbert series, so they must stay far below 2^31.
constexpr algebra::Weight most_weight = 1 << 14;

Rational weigh(const Vector& weights, const Monomial& monomial) {
  Rational sum = 0;
  for (const algebra::Power& power : monomial) {
    sum += weights[power.variable] * power.exponent;
  }
  return sum;
}

/// Cuts a space of weights down to those that give both monomials one degree. Each vector of its
/// basis is 1 at a variable of its own, where the others are 0. The last one that can go goes.
void equate(std::vector<Vector>& space, const Monomial& a, const Monomial& b) {
  Vector pivot;
  Rational pivot_excess;
  for (std::size_t i = space.size(); i-- > 0;) {
    const Rational excess = weigh(space[i], a) - weigh(space[i], b);
    if (excess != 0 && pivot.empty()) {
      pivot = std::move(space[i]);
      pivot_excess = excess;
      space.erase(space.begin() + static_cast<std::ptrdiff_t>(i));
    } else if (excess != 0) {
      for (std::size_t j = 0; j < pivot.size(); ++j) {
        space[i][j] -= excess / pivot_excess * pivot[j];
      }
    }
  }
}

}  // namespace

std::optional<std::vector<algebra::Weight>> homogenizing_weights(const PolynomialPool& pool,
                                                                 const kernels::Workers& workers) {
  const Variable variables = pool.order.variables();
  if (variables > most_variables) {
    return std::nullopt;
  }
  std::vector<Vector> space(variables, Vector(variables));
  for (Variable variable = 0; variable < variables; ++variable) {
    space[variable][variable] = 1;
  }
  for (PolynomialId id = 0; id < pool.size() && !space.empty(); ++id) {
    const std::vector<Monomial> terms = pool.terms(id);
    for (const Monomial& term : terms) {
      workers.poll();
      equate(space, terms[0], term);
    }
  }
  Vector sum(variables);
  Integer denominator = 1;
  for (Variable variable = 0; variable < variables; ++variable) {
    for (const Vector& vector : space) {
      sum[variable] += vector[variable];
    }
    denominator = lcm(denominator, sum[variable].get_den());
  }
  std::vector<algebra::Weight> weights;
  for (Rational& weight : sum) {
    weight *= denominator;
    if (sgn(weight) <= 0 || weight > most_weight) {
      return std::nullopt;
    }
    weights.push_back(static_cast<algebra::Weight>(weight.get_num().get_si()));
  }
  const bool is_small = std::ranges::all_of(
      pool.all(), [&](PolynomialId id) { return weigh(sum, pool.lead(id)) <= most_weight; });
  return is_small ? std::optional(weights) : std::nullopt;
}

}  // namespace escalier::f4
