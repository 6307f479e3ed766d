#pragma once

#include <optional>
#include <vector>

#include "f4/trace/run.hpp"

namespace escalier::solving {

inline constexpr std::size_t most_solutions = 100'000;

/// Four random linear functionals on the quotient ring, applied to t^k b for successive k, where t
/// is the last variable and b runs over 1, the other variables, and some random elements.
struct SequenceShape {
  /// Four functionals at four primes fill the lanes of a replay, and at eight a GPU's panel.
  static constexpr std::size_t functionals = 4;
  /// With m of these, D (1 + 4 / m) products of a matrix and a vector suffice in dimension D.
  static constexpr std::size_t random_elements = 12;

  std::size_t dimension = 0;
  std::size_t variables = 0;

  /// If given, the values end with the matrix of t: the coordinates of t times each standard
  /// monomial, negated.
  bool has_matrix = false;

  [[nodiscard]] std::size_t terms() const {
    return dimension / functionals + dimension / random_elements + 8;
  }
  /// The values are [k][functional][b].
  [[nodiscard]] std::size_t elements() const { return variables + random_elements; }

  [[nodiscard]] std::size_t values() const {
    return terms() * functionals * elements() + (has_matrix ? dimension * dimension : 0);
  }
};

/// A polynomial to put last in a run's input, whose coefficients serve as the random choices.
algebra::Polynomial random_choices(std::uint64_t seed);

/// Computes the grevlex basis and then the sequences, as steps that can be replayed, and makes them
/// the run's results. Absent unless the ideal has dimension zero and is not the unit ideal.
std::optional<SequenceShape> compute_sequences(f4::Run& run, f4::PolynomialPool generators,
                                               bool with_matrix);

}  // namespace escalier::solving
