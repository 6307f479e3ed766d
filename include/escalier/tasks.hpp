#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "escalier/options.hpp"
#include "escalier/polynomials.hpp"

// The tasks, as the manual's task reference describes them. An ideal that one of them returns has
// its reduced basis as its generators.

namespace escalier {

ESCALIER_API Ideal groebner_basis(const Ideal& ideal, const Options& options = {});

/// Two generators, by position, whose S-polynomial does not reduce to zero.
struct Witness {
  std::size_t first;
  std::size_t second;
  Polynomial s_polynomial;
  Polynomial remainder;

  bool operator==(const Witness&) const = default;
};
/// Absent if the generators are a basis.
ESCALIER_API std::optional<Witness> find_witness(const Ideal& ideal, const Options& options = {});

struct Division {
  Polynomials quotients;
  Polynomial remainder;

  bool operator==(const Division&) const = default;
};
/// By the generators as they are given, the first one first.
ESCALIER_API std::vector<Division> divide(const Ideal& divisors, const Polynomials& targets,
                                          const Options& options = {});

ESCALIER_API Polynomials normal_forms(const Ideal& ideal, const Polynomials& targets,
                                      const Options& options = {});
ESCALIER_API std::vector<bool> members(const Ideal& ideal, const Polynomials& targets,
                                       const Options& options = {});
ESCALIER_API std::vector<bool> radical_members(const Ideal& ideal, const Polynomials& targets,
                                               const Options& options = {});
/// For each target one factor for every generator; absent for a non-member.
ESCALIER_API std::vector<std::optional<Polynomials>> cofactors(const Ideal& ideal,
                                                               const Polynomials& targets,
                                                               const Options& options = {});
ESCALIER_API std::vector<Polynomials> syzygies(const Ideal& ideal, const Options& options = {});

ESCALIER_API bool equal(const Ideal& ideal, const Ideal& other, const Options& options = {});
ESCALIER_API Ideal intersect(const Ideal& ideal, const Ideal& other, const Options& options = {});
ESCALIER_API Ideal quotient(const Ideal& ideal, const Ideal& other, const Options& options = {});
ESCALIER_API Ideal saturate(const Ideal& ideal, const Ideal& other, const Options& options = {});
/// In the ring of the other variables. In grevlex, the first generator is one of least degree.
ESCALIER_API Ideal eliminate(const Ideal& ideal, const std::vector<std::string>& variables,
                             const Options& options = {});
/// One member of that ideal of least degree, in any order; absent if the ideal is zero.
ESCALIER_API std::optional<Polynomial> lowest_eliminant(const Ideal& ideal,
                                                        const std::vector<std::string>& variables,
                                                        const Options& options = {});

/// The projective closure, in grevlex, with the new variable last.
ESCALIER_API Ideal homogenize(const Ideal& ideal, const std::string& homogenizer,
                              const Options& options = {});

struct Description {
  std::int64_t dimension = -1;
  std::string degree;  ///< In decimal.
  Polynomials leading_monomials;
  std::string hilbert_series;
  std::optional<Polynomials> standard_monomials;  ///< If there are at most 100,000.

  bool operator==(const Description&) const = default;
};
ESCALIER_API Description describe(const Ideal& ideal, const Options& options = {});

ESCALIER_API Ideal radical(const Ideal& ideal, const Options& options = {});

struct Component {
  Ideal prime;
  std::int64_t dimension = 0;
  std::string degree;

  bool operator==(const Component&) const = default;
};
/// The minimal primes over the ring's field, by decreasing dimension.
ESCALIER_API std::vector<Component> decompose(const Ideal& ideal, const Options& options = {});

struct PrimaryComponent {
  Ideal basis;
  Ideal prime;
  std::int64_t dimension = 0;
  std::string degree;
  bool embedded = false;

  bool operator==(const PrimaryComponent&) const = default;
};
/// An irredundant primary decomposition, by decreasing dimension.
ESCALIER_API std::vector<PrimaryComponent> primary(const Ideal& ideal, const Options& options = {});

/// In decimal. Each is absent if it is infinite.
struct MilnorNumbers {
  std::optional<std::string> milnor;
  std::optional<std::string> tjurina;

  bool operator==(const MilnorNumbers&) const = default;
};
/// `at` has a constant for each variable, or is empty for the origin.
ESCALIER_API MilnorNumbers milnor(const Polynomial& polynomial, const Polynomials& at = {},
                                  const Options& options = {});

/// The true number is within `radius` of the decimals. Over a finite field, only `exact` has a
/// meaning.
struct Coordinate {
  std::string re;
  std::string im;
  std::string radius;
  std::optional<std::string> exact;
  std::complex<double> approximation;

  bool operator==(const Coordinate&) const = default;
};
struct Solution {
  std::vector<Coordinate>
      point;  ///< In the order of the variables; then any root that `with_root_of` adjoined to Q.
  bool real = false;
  std::size_t multiplicity = 1;

  bool operator==(const Solution&) const = default;
};
/// At each root of `polynomial`, variable i is numerators[i] / denominator, and `form` is that
/// root.
struct Parametrization {
  Polynomial form;
  Polynomial polynomial;
  Polynomial denominator;
  Polynomials numerators;

  bool operator==(const Parametrization&) const = default;
};
struct Solutions {
  std::int64_t dimension = -1;
  std::string degree;
  std::vector<Solution> points;  ///< Empty too if the dimension is positive.
  std::optional<Parametrization> parametrization;

  bool operator==(const Solutions&) const = default;
};
enum class Domain : std::uint8_t { complex, real, rational, integer, none };

ESCALIER_API Solutions solve(const Ideal& ideal, Domain domain = Domain::complex,
                             const Options& options = {});
/// Equations, and what else their points must satisfy.
struct ESCALIER_API Constraints {
  Ideal equations;
  std::vector<Polynomials> nonzero = {};  ///< Of each list, some member.
  Polynomials positive = {};
  Polynomials nonnegative = {};

  /// From statements such as "1/x + y = 2", "x != y" and "0 < x <= 1".
  static Constraints parse(const Ring& ring, const std::vector<std::string>& statements);
};
/// Where a switch is not set, it has the default of a problem file.
struct Search {
  Domain domain = Domain::complex;
  std::optional<bool> isolated = {};
  std::optional<bool> samples = {};
};
struct SolutionSet : Solutions {
  /// These are absent unless they were asked for, or were found within a budget.
  std::optional<std::vector<Solution>> isolated;
  std::optional<std::vector<Solution>> samples;
  bool samples_complete = false;  ///< They are all the points in a finite field.

  bool operator==(const SolutionSet&) const = default;
};
ESCALIER_API SolutionSet solve(const Constraints& constraints, const Search& search = {},
                               const Options& options = {});

ESCALIER_API Ideal singular_locus(const Ideal& variety, const Options& options = {});
ESCALIER_API SolutionSet singular_points(const Constraints& constraints, const Search& search = {},
                                         const Options& options = {});

struct Extrema {
  /// Of the critical set. If it is positive, the points are samples, or none if a budget ran out.
  std::int64_t dimension = -1;
  std::vector<Solution> points;  ///< The real critical points.
  std::vector<Coordinate> values;
  /// Absent unless it is known to be attained.
  std::optional<Coordinate> minimum;
  std::optional<Coordinate> maximum;
  /// Whether it is attained. Absent if a budget ran out.
  std::optional<bool> has_minimum = {};
  std::optional<bool> has_maximum = {};

  bool operator==(const Extrema&) const = default;
};
ESCALIER_API Extrema optimize(const Polynomial& objective, const Ideal& constraints,
                              const Options& options = {});

struct RationalFunction {
  Polynomial numerator;
  Polynomial denominator;

  bool operator==(const RationalFunction&) const = default;
};
/// It takes samples, and decides whether the extrema are attained, whatever that costs.
ESCALIER_API Extrema optimize(const RationalFunction& objective, const Constraints& constraints,
                              const Options& options = {});

struct Implicitization {
  Ideal equations;
  std::optional<std::vector<RationalFunction>> inverse;

  bool operator==(const Implicitization&) const = default;
};
/// The map has one function for each variable of `target`, a ring with the same coefficients.
ESCALIER_API Implicitization implicitize(const std::vector<RationalFunction>& map,
                                         const Ring& target, const Options& options = {});

struct Toric {
  Ideal ideal;
  /// A Markov basis. It is minimal if the matrix gives the variables a positive grading.
  std::vector<std::vector<std::int64_t>> moves;

  bool operator==(const Toric&) const = default;
};
/// The matrix has a column for each variable of the ring.
ESCALIER_API Toric toric(const Ring& ring, const std::vector<std::vector<std::int64_t>>& matrix,
                         const Options& options = {});

/// The distance is a number, or holds parameters alone.
ESCALIER_API Ideal offset(const Polynomial& hypersurface, const Polynomial& distance,
                          const Options& options = {});

/// Whether each target vanishes wherever the hypotheses do and, of each list, some member does not.
ESCALIER_API std::vector<bool> prove(const Ideal& hypotheses,
                                     const std::vector<Polynomials>& nonzero,
                                     const Polynomials& targets, const Options& options = {});
/// Such a point at which the target does not vanish; absent if there is none, or over a finite
/// field if none in it is found.
ESCALIER_API std::optional<Solution> counterexample(const Ideal& hypotheses,
                                                    const std::vector<Polynomials>& nonzero,
                                                    const Polynomial& target,
                                                    const Options& options = {});

struct Verdict {
  bool holds = false;
  std::optional<Solution> counterexample;

  bool operator==(const Verdict&) const = default;
};
/// Whether each target, with all that it says, holds at every real point of the hypotheses. A
/// target that does not has a counterexample.
ESCALIER_API std::vector<Verdict> prove_real(const Constraints& hypotheses,
                                             const std::vector<Constraints>& targets,
                                             const Options& options = {});

// The same under the names that the tasks have in a problem file.

inline Ideal basis(const Ideal& ideal, const Options& options = {}) {
  return groebner_basis(ideal, options);
}
inline bool verify(const Ideal& ideal, const Options& options = {}) {
  return !find_witness(ideal, options);
}
inline Polynomials reduce(const Ideal& ideal, const Polynomials& targets,
                          const Options& options = {}) {
  return normal_forms(ideal, targets, options);
}
inline std::vector<bool> member(const Ideal& ideal, const Polynomials& targets,
                                const Options& options = {}) {
  return members(ideal, targets, options);
}
inline SolutionSet singularities(const Constraints& constraints, const Search& search = {},
                                 const Options& options = {}) {
  return singular_points(constraints, search, options);
}

}  // namespace escalier
