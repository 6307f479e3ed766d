#pragma once

#include <optional>

#include "solve/parametrization/modular_points.hpp"
#include "solve/parametrization/parametrization.hpp"

// The choice of the linear form, and runs at one prime with it.

namespace escalier::solving {

using Form = std::vector<Integer>;

Form single_variable(algebra::Variable variables, algebra::Variable chosen);
/// With coefficients up to the range, and none before the `first` variable.
Form random_form(algebra::Variable variables, std::uint32_t range, std::uint64_t seed,
                 algebra::Variable first = 0);

/// The generators with the form as their last variable, which is a new one unless they have it.
struct Coordinates {
  Coordinates(const ideal::Solver& solver, algebra::Polynomials polynomials, Form linear,
              std::uint64_t seed);

  Form form;
  algebra::Polynomials generators;
  algebra::MonomialOrder order;
  algebra::Polynomials input;
  /// The multiplicities of the visible factors, if the sequences do not show them and a run at one
  /// prime has found them.
  std::vector<std::size_t> multiplicities;
  bool needs_multiplicities = false;
  bool with_matrix = false;  ///< Every prime finds the multiplicities anew, in cubic time.
};

/// NTL's modulus must be the run's prime.
template <class Prime = WordPrime>
std::optional<PointsModulo<Prime>> points_on(f4::Run& run, const Coordinates& coordinates,
                                             SequenceShape* shape = nullptr) {
  const std::optional<SequenceShape> found = compute_sequences(
      run, f4::PolynomialPool(coordinates.order, coordinates.generators), coordinates.with_matrix);
  if (found && shape != nullptr) {
    *shape = *found;
  }
  return found ? points_from<Prime>(*found, Prime(run.context()).results_of(run), run.context())
               : std::nullopt;
}

template <class Prime = WordPrime>
std::optional<PointsModulo<Prime>> points_at_modulus(const Coordinates& coordinates,
                                                     const f4::Context& context) {
  std::unique_ptr<f4::CoefficientStore> store = Prime(context).store(coordinates.input, context);
  if (!store) {
    return std::nullopt;
  }
  f4::Run run(std::move(store), context);
  return points_on<Prime>(run, coordinates);
}

/// Whether the points satisfy the generators, and come from a quotient of this dimension.
template <class Points>
bool are_solutions(const std::optional<Points>& points, const Coordinates& coordinates,
                   std::size_t degree, const f4::Context& context) {
  return points && points->dimension == degree && points->satisfy(coordinates.generators, context);
}

/// Coordinates over Q, with the solutions that a run found at the prime where they were chosen.
struct ChosenCoordinates {
  Coordinates coordinates;
  kernels::Residue prime;
  ModularPoints points;
};

/// Finds a form at which the sequences give as many solutions as they do at a large random one. The
/// candidates do not depend on the seed, and so neither does the answer.
std::optional<ChosenCoordinates> choose_coordinates(const ideal::Solver& solver,
                                                    const algebra::Polynomials& generators,
                                                    algebra::Variable variables,
                                                    algebra::Variable carried, std::size_t degree,
                                                    kernels::Residue prime,
                                                    const f4::Context& context);

}  // namespace escalier::solving
