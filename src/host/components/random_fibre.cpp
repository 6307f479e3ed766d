#include "components/random_fibre.hpp"

#include "algebra/multivariate.hpp"

namespace escalier::components {
namespace {

algebra::CoefficientRing finite_field_for(Toolkit& tools) {
  if (tools.solver.coefficients().is_finite()) {
    return tools.solver.coefficients();
  }
  algebra::Integer prime = (1 << 28) + tools.small_number(1 << 20).get_num();
  mpz_nextprime(prime.get_mpz_t(), prime.get_mpz_t());
  return algebra::CoefficientRing::prime_field(prime);
}

}  // namespace

RandomFibre::RandomFibre(Toolkit& parent, const std::vector<bool>& is_free)
    : solver(parent.solver.for_guesses(finite_field_for(parent))),
      tools(solver, parent.variables),
      is_set_(suits(solver.coefficients()) ? is_free : std::vector(is_free.size(), false)) {
  for (const bool is_set : is_set_) {
    values_.push_back(
        is_set ? solver.coefficients().numbers().from_rational(parent.small_number(1 << 26)) : 1);
  }
}

Polynomials RandomFibre::image(const Polynomials& polynomials) const {
  const auto exact = solver.arithmetic(tools.order);
  Polynomials images;
  for (const Polynomial& polynomial : polynomials) {
    Polynomial terms = algebra::cleared(polynomial);
    for (algebra::Term& term : terms) {
      term.coefficient = value_at({term}, values_, exact.field());
      std::erase_if(term.monomial,
                    [&](algebra::Power power) -> bool { return is_set_[power.variable]; });
    }
    images.push_back(exact.collect(std::move(terms)));
  }
  return images;
}

algebra::Growth RandomFibre::growth(Polynomials generators) {
  return ideal::growth(solver, {tools.order, std::move(generators)});
}

}  // namespace escalier::components
