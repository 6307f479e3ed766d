#include "solve/parametrization/modular_points.hpp"

#include <NTL/ZZ_pXFactoring.h>
#include <NTL/lzz_pXFactoring.h>
#include <NTL/mat_poly_lzz_p.h>

#include <array>

#include "solve/parametrization/matrix_generator.hpp"
#include "solve/univariate/ntl_scope.hpp"

namespace escalier::solving {
namespace {

using kernels::Residue;

constexpr std::size_t block = SequenceShape::functionals;

/// Transforms each entry once.
template <class Prime, class Poly = typename Prime::Poly>
PolynomialMatrix<Poly> times(const PolynomialMatrix<Poly>& a, const PolynomialMatrix<Poly>& b) {
  const auto top_degree = [](const PolynomialMatrix<Poly>& matrix) {
    long most = 0;
    for (const auto& row : matrix) {
      most = std::max(most, NTL::deg(std::ranges::max(
                                row, {}, [](const Poly& entry) { return NTL::deg(entry); })));
    }
    return most;
  };
  const long degree = top_degree(a) + top_degree(b);
  const long size = NTL::NextPowerOfTwo(degree + 1);
  const auto transformed = [&](const PolynomialMatrix<Poly>& matrix) {
    std::vector<std::vector<typename Poly::fft_type>> values;
    for (const auto& row : matrix) {
      values.emplace_back(row.size());
      for (std::size_t j = 0; j < row.size(); ++j) {
        Prime::transform(values.back()[j], row[j], size, degree + 1);
      }
    }
    return values;
  };
  const auto left = transformed(a);
  const auto right = transformed(b);
  PolynomialMatrix<Poly> product(a.size(), std::vector<Poly>(b[0].size()));
  typename Poly::fft_type sum;
  typename Poly::fft_type term;
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b[0].size(); ++j) {
      NTL::mul(sum, left[i][0], right[0][j]);
      for (std::size_t k = 1; k < b.size(); ++k) {
        NTL::mul(term, left[i][k], right[k][j]);
        NTL::add(sum, sum, term);
      }
      Prime::transform_back(product[i][j], sum, degree);
    }
  }
  return product;
}

/// The first row of the adjugate of a 4 x 4 matrix.
template <class Prime, class Poly = typename Prime::Poly>
std::vector<Poly> first_cofactors(const PolynomialMatrix<Poly>& p) {
  static_assert(block == 4);
  const auto minor = [&](std::size_t i, std::size_t j) {
    return p[i][2] * p[j][3] - p[j][2] * p[i][3];
  };
  const Poly zero;
  const std::array<Poly, 6> m{minor(0, 1), minor(0, 2), minor(0, 3),
                              minor(1, 2), minor(1, 3), minor(2, 3)};
  return times<Prime>({{p[0][1], p[1][1], p[2][1], p[3][1]}}, {{zero, -m[5], m[4], -m[3]},
                                                               {m[5], zero, -m[2], m[1]},
                                                               {-m[4], m[2], zero, -m[0]},
                                                               {m[3], -m[1], m[0], zero}})[0];
}

/// With G the sum of term k over T^(k+1), P G is a matrix of polynomials. The first functional's
/// series are therefore these numerators, one for 1 and each variable before t, over the last
/// entry.
template <class Prime, class Poly = typename Prime::Poly>
std::vector<Poly> rational_series(const Prime& prime, const SequenceShape& shape,
                                  std::span<const typename Prime::Word> values,
                                  const PolynomialMatrix<Poly>& p) {
  long terms = 0;
  for (const auto& row : p) {
    for (const Poly& entry : row) {
      terms = std::max(terms, NTL::deg(entry));
    }
  }
  PolynomialMatrix<Poly> series(block, std::vector<Poly>(shape.variables));
  for (long k = 0; k < terms; ++k) {
    for (std::size_t i = 0; i < block * shape.variables; ++i) {
      const std::size_t functional = i / shape.variables;
      NTL::SetCoeff(
          series[functional][i % shape.variables], terms - 1 - k,
          prime.get(&values[((k * block + functional) * shape.elements() + i % shape.variables) *
                            prime.words()]));
    }
  }
  PolynomialMatrix<Poly> numerators = times<Prime>(p, series);
  for (std::size_t i = 0; i < block; ++i) {
    for (Poly& entry : numerators[i]) {
      entry >>= terms;
    }
    numerators[i].push_back(p[i][0]);
  }
  return times<Prime>({first_cofactors<Prime>(p)}, numerators)[0];
}

template <class Poly>
std::vector<std::pair<Poly, std::size_t>> squarefree_factors(const Poly& monic) {
  std::vector<std::pair<Poly, std::size_t>> factors;
  for (const auto& factor : NTL::SquareFreeDecomp(monic)) {
    factors.emplace_back(factor.a, factor.b);
  }
  std::ranges::sort(factors, {}, &std::pair<Poly, std::size_t>::second);
  return factors;
}

}  // namespace

NTL::zz_pX characteristic_polynomial(const SequenceShape& shape, std::span<const Residue> values) {
  const std::span<const Residue> negated = values.last(shape.dimension * shape.dimension);
  const auto dimension = static_cast<long>(shape.dimension);
  NTL::mat_zz_p matrix(NTL::INIT_SIZE, dimension, dimension);
  for (long i = 0; i < dimension * dimension; ++i) {
    matrix[i / dimension][i % dimension] = -NTL::to_zz_p(negated[i]);
  }
  NTL::zz_pX polynomial;
  NTL::CharPoly(polynomial, matrix);
  return polynomial;
}

template <class Prime>
std::optional<PointsModulo<Prime>> points_from(const SequenceShape& shape,
                                               std::span<const typename Prime::Word> values,
                                               const f4::Context& context, bool known_simple) {
  using Poly = typename Prime::Poly;
  const Prime prime(context);
  std::vector<Poly> series = rational_series(
      prime, shape, values, matrix_generator(prime, shape, values, context.workers));
  Poly determinant = std::move(series.back());
  series.pop_back();
  if (NTL::deg(determinant) < 1 || NTL::deg(determinant) > static_cast<long>(shape.dimension)) {
    return std::nullopt;
  }
  NTL::MakeMonic(determinant);
  PointsModulo<Prime> points{shape.dimension, determinant};
  points.factors = known_simple || NTL::deg(prime.gcd(determinant, NTL::diff(determinant))) == 0
                       ? decltype(points.factors){{determinant, 1}}
                       : squarefree_factors(determinant);
  points.visible_factors = points.factors;
  if (points.factors.back().second > 1) {
    // In lowest terms, the ratio of two numerators at a root is still the ratio of the elements.
    const Poly common = prime.gcd(determinant, series[0] % determinant);
    points.roots = 1;
    for (const auto& factor : points.factors) {
      points.roots *= factor.first;
    }
    for (Poly& numerator : series) {
      numerator = numerator / common % points.roots;
    }
  }
  const std::optional<Poly> scale = prime.inverse(series[0] % points.roots, points.roots);
  if (!scale) {
    return std::nullopt;
  }
  const typename Poly::modulus_type ring(points.roots);
  const Poly derivative = NTL::diff(points.roots);
  const typename Poly::multiplier_type factor(NTL::MulMod(*scale, derivative, ring), ring);
  for (const Poly& numerator : std::span(series).subspan(1)) {
    points.numerators.push_back(NTL::MulMod(numerator % ring, factor, ring));
  }
  points.numerators.push_back(NTL::MulByXMod(derivative, points.roots));
  if (shape.has_matrix) {
    if constexpr (std::is_same_v<Prime, WordPrime>) {
      points.factors = squarefree_factors(characteristic_polynomial(shape, values));
    }
  } else if (points.count() == 1) {
    points.factors = {{points.roots, shape.dimension}};
  } else if (NTL::deg(determinant) < static_cast<long>(shape.dimension)) {
    points.factors.clear();
  }
  return points;
}

template <class Prime>
bool PointsModulo<Prime>::satisfy(const algebra::Polynomials& polynomials,
                                  const f4::Context& context) const {
  const typename Poly::modulus_type ring(roots);
  const std::vector<Poly> values = coordinates(context);
  const Prime prime(context);
  return std::ranges::all_of(polynomials, [&](const algebra::Polynomial& polynomial) {
    Poly sum;
    for (const algebra::Term& term : polynomial) {
      context.workers.poll();
      Poly product(NTL::INIT_MONO, 0, prime.from_rational(term.coefficient));
      for (const algebra::Power& power : term.monomial) {
        product =
            NTL::MulMod(product, NTL::PowerMod(values[power.variable], power.exponent, ring), ring);
      }
      sum += product;
    }
    return NTL::IsZero(sum) != 0;
  });
}

template <class Prime>
auto PointsModulo<Prime>::coordinates(const f4::Context& context) const -> std::vector<Poly> {
  const typename Poly::modulus_type ring(roots);
  const Poly scale = Prime(context).inverse(NTL::diff(roots), roots).value();
  std::vector<Poly> values = numerators;
  for (Poly& value : values) {
    NTL::MulMod(value, value, scale, ring);
  }
  return values;
}

template struct PointsModulo<WordPrime>;
template struct PointsModulo<WidePrime>;
template std::optional<PointsModulo<WordPrime>> points_from(const SequenceShape&,
                                                            std::span<const WordPrime::Word>,
                                                            const f4::Context&, bool);
template std::optional<PointsModulo<WidePrime>> points_from(const SequenceShape&,
                                                            std::span<const WidePrime::Word>,
                                                            const f4::Context&, bool);

}  // namespace escalier::solving
