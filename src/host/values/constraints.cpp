#include "escalier/errors.hpp"
#include "escalier/tasks.hpp"
#include "io/reading/polynomial_reader.hpp"
#include "io/text/text.hpp"
#include "values/access.hpp"

namespace escalier {

Constraints Constraints::parse(const Ring& ring, const std::vector<std::string>& statements) {
  using api::Access;
  io::Problem problem{Access::inner(ring)};
  for (const std::string& bytes : statements) {
    const std::string text = io::decode(bytes);
    io::PolynomialParser parser(problem.ring, kernels::Workers(), text.size());
    try {
      io::add_polynomial(text, parser, true, problem);
    } catch (const io::SyntaxError& error) {
      error.rethrow(io::line_and_column(text, error.offset), text, 0);
    }
  }
  Constraints constraints{Ideal(ring, Access::outer(problem.polynomials.expanded(), ring))};
  for (algebra::Polynomial& condition : problem.nonzero) {
    constraints.nonzero.push_back(
        {Access::outer(algebra::Fraction{std::move(condition), {}}, ring)});
  }
  for (algebra::Inequality& inequality : problem.inequalities) {
    (inequality.is_strict ? constraints.positive : constraints.nonnegative)
        .push_back(Access::outer(algebra::Fraction{std::move(inequality.polynomial), {}}, ring));
  }
  return constraints;
}

}  // namespace escalier
