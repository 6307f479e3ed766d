#include "solve/points/solutions.hpp"

#include "escalier/errors.hpp"
#include "solve/parametrization/sequences.hpp"
#include "solve/points/boxes.hpp"
#include "solve/points/finite_field.hpp"

namespace escalier::solving {

Solved solve(ideal::Solver& solver, const ideal::Ideal& ideal, const Request& request) {
  const f4::Context& context = solver.context();
  Solved solved{ideal::growth(solver, ideal)};
  if (solved.growth.dimension > 0 ||
      solver.coefficients().is(algebra::CoefficientRing::Kind::rational_functions)) {
    return solved;
  }
  if (solved.growth.degree > most_solutions) {
    throw LimitError("the system has " + solved.growth.degree.get_str() +
                     " solutions with multiplicity, past the size limit of 100,000; the task "
                     "\"describe\" has none");
  }
  const std::size_t degree = solved.growth.degree.get_ui();
  const bool is_rational = solver.coefficients().is_rationals();
  if (degree > 0 && solver.coefficients().suits_f4()) {
    solved.parametrization = is_rational ? rational_parametrization(solver, ideal, degree)
                                         : modular_parametrization(solver, ideal, degree);
  }
  if (request.points == Points::none) {
    return solved;
  }
  solved.solutions = context.times->measure(kernels::Phase::roots, [&] {
    return degree == 0   ? std::vector<Solution>()
           : is_rational ? enclose_solutions(solved.parametrization.value(), request, context)
                         : points_in_the_field(solver, ideal, degree, solved.parametrization);
  });
  std::ranges::sort(*solved.solutions, [](const Solution& a, const Solution& b) {
    const auto is_less = [](const algebra::Box& x, const algebra::Box& y) {
      return x.re != y.re ? x.re < y.re : x.im < y.im;
    };
    return a.real != b.real ? a.real
                            : std::ranges::lexicographical_compare(a.point, b.point, is_less);
  });
  return solved;
}

}  // namespace escalier::solving
