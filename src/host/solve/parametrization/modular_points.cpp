#include "solve/parametrization/modular_points.hpp"

#include <NTL/lzz_pXFactoring.h>
#include <NTL/mat_poly_lzz_p.h>

#include <array>

#include "solve/parametrization/matrix_generator.hpp"
#include "solve/univariate/ntl_scope.hpp"

namespace escalier::solving {
namespace {

using kernels::Residue;
using NTL::zz_pX;

constexpr std::size_t block = SequenceShape::functionals;

/// Transforms each entry once.
PolynomialMatrix times(const PolynomialMatrix& a, const PolynomialMatrix& b) {
  const auto top_degree = [](const PolynomialMatrix& matrix) {
    long most = 0;
    for (const auto& row : matrix) {
      most = std::max(most, NTL::deg(std::ranges::max(
                                row, {}, [](const zz_pX& entry) { return NTL::deg(entry); })));
    }
    return most;
  };
  const long degree = top_degree(a) + top_degree(b);
  const long size = NTL::NextPowerOfTwo(degree + 1);
  const auto transformed = [&](const PolynomialMatrix& matrix) {
    std::vector<std::vector<NTL::fftRep>> values;
    for (const auto& row : matrix) {
      values.emplace_back(row.size());
      for (std::size_t j = 0; j < row.size(); ++j) {
        NTL::TofftRep_trunc(values.back()[j], row[j], size, degree + 1);
      }
    }
    return values;
  };
  const auto left = transformed(a);
  const auto right = transformed(b);
  PolynomialMatrix product(a.size(), std::vector<zz_pX>(b[0].size()));
  NTL::fftRep sum;
  NTL::fftRep term;
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b[0].size(); ++j) {
      NTL::mul(sum, left[i][0], right[0][j]);
      for (std::size_t k = 1; k < b.size(); ++k) {
        NTL::mul(term, left[i][k], right[k][j]);
        NTL::add(sum, sum, term);
      }
      NTL::FromfftRep(product[i][j], sum, 0, degree);
    }
  }
  return product;
}

/// The first row of the adjugate of a 4 x 4 matrix.
std::vector<zz_pX> first_cofactors(const PolynomialMatrix& p) {
  static_assert(block == 4);
  const auto minor = [&](std::size_t i, std::size_t j) {
    return p[i][2] * p[j][3] - p[j][2] * p[i][3];
  };
  const zz_pX zero;
  const std::array<zz_pX, 6> m{minor(0, 1), minor(0, 2), minor(0, 3),
                               minor(1, 2), minor(1, 3), minor(2, 3)};
  return times({{p[0][1], p[1][1], p[2][1], p[3][1]}}, {{zero, -m[5], m[4], -m[3]},
                                                        {m[5], zero, -m[2], m[1]},
                                                        {-m[4], m[2], zero, -m[0]},
                                                        {m[3], -m[1], m[0], zero}})[0];
}

/// With G the sum of term k over T^(k+1), P G is a matrix of polynomials. The first functional's
/// series are therefore these numerators, one for 1 and each variable before t, over the last
/// entry.
std::vector<zz_pX> rational_series(const SequenceShape& shape, std::span<const Residue> values,
                                   const PolynomialMatrix& p) {
  long terms = 0;
  for (const auto& row : p) {
    for (const zz_pX& entry : row) {
      terms = std::max(terms, NTL::deg(entry));
    }
  }
  PolynomialMatrix series(block, std::vector<zz_pX>(shape.variables));
  for (long k = 0; k < terms; ++k) {
    for (std::size_t i = 0; i < block * shape.variables; ++i) {
      const std::size_t functional = i / shape.variables;
      NTL::SetCoeff(series[functional][i % shape.variables], terms - 1 - k,
                    values[(k * block + functional) * shape.elements() + i % shape.variables]);
    }
  }
  PolynomialMatrix numerators = times(p, series);
  for (std::size_t i = 0; i < block; ++i) {
    for (zz_pX& entry : numerators[i]) {
      entry >>= terms;
    }
    numerators[i].push_back(p[i][0]);
  }
  return times({first_cofactors(p)}, numerators)[0];
}

std::vector<std::pair<zz_pX, std::size_t>> squarefree_factors(const zz_pX& monic) {
  std::vector<std::pair<zz_pX, std::size_t>> factors;
  for (const auto& factor : NTL::SquareFreeDecomp(monic)) {
    factors.emplace_back(factor.a, factor.b);
  }
  std::ranges::sort(factors, {}, &std::pair<zz_pX, std::size_t>::second);
  return factors;
}

}  // namespace

zz_pX characteristic_polynomial(const SequenceShape& shape, std::span<const Residue> values) {
  const std::span<const Residue> negated = values.last(shape.dimension * shape.dimension);
  const auto dimension = static_cast<long>(shape.dimension);
  NTL::mat_zz_p matrix(NTL::INIT_SIZE, dimension, dimension);
  for (long i = 0; i < dimension * dimension; ++i) {
    matrix[i / dimension][i % dimension] = -NTL::to_zz_p(negated[i]);
  }
  zz_pX polynomial;
  NTL::CharPoly(polynomial, matrix);
  return polynomial;
}

std::optional<ModularPoints> points_from(const SequenceShape& shape,
                                         std::span<const Residue> values,
                                         const f4::Context& context, bool known_simple) {
  const kernels::Modulus modulus(static_cast<Residue>(NTL::zz_p::modulus()));
  std::vector<zz_pX> series =
      rational_series(shape, values, matrix_generator(shape, values, modulus, context));
  zz_pX determinant = std::move(series.back());
  series.pop_back();
  if (NTL::deg(determinant) < 1 || NTL::deg(determinant) > static_cast<long>(shape.dimension)) {
    return std::nullopt;
  }
  NTL::MakeMonic(determinant);
  ModularPoints points{shape.dimension, determinant};
  points.factors =
      known_simple ? decltype(points.factors){{determinant, 1}} : squarefree_factors(determinant);
  if (points.factors.back().second > 1) {
    // In lowest terms, the ratio of two numerators at a root is still the ratio of the elements.
    const zz_pX common = NTL::GCD(determinant, series[0]);
    points.roots = 1;
    for (const auto& factor : points.factors) {
      points.roots *= factor.first;
    }
    for (zz_pX& numerator : series) {
      numerator = numerator / common % points.roots;
    }
  }
  zz_pX scale;
  if (NTL::InvModStatus(scale, series[0] % points.roots, points.roots) != 0) {
    return std::nullopt;
  }
  const NTL::zz_pXModulus ring(points.roots);
  const zz_pX derivative = NTL::diff(points.roots);
  const NTL::zz_pXMultiplier factor(NTL::MulMod(scale, derivative, ring), ring);
  for (const zz_pX& numerator : std::span(series).subspan(1)) {
    points.numerators.push_back(NTL::MulMod(numerator % ring, factor, ring));
  }
  points.numerators.push_back(NTL::MulByXMod(derivative, points.roots));
  if (shape.has_matrix) {
    points.factors = squarefree_factors(characteristic_polynomial(shape, values));
  } else if (points.count() == 1) {
    points.factors = {{points.roots, shape.dimension}};
  } else if (NTL::deg(determinant) < static_cast<long>(shape.dimension)) {
    points.factors.clear();
  }
  return points;
}

bool ModularPoints::satisfy(const algebra::Polynomials& polynomials,
                            const kernels::Workers& workers) const {
  const NTL::zz_pXModulus ring(roots);
  const std::vector<zz_pX> values = coordinates();
  const algebra::PrimeField field(static_cast<Residue>(NTL::zz_p::modulus()));
  return std::ranges::all_of(polynomials, [&](const algebra::Polynomial& polynomial) {
    zz_pX sum;
    for (const algebra::Term& term : polynomial) {
      workers.poll();
      zz_pX product(NTL::INIT_MONO, 0, field.from_rational(term.coefficient));
      for (const algebra::Power& power : term.monomial) {
        product =
            NTL::MulMod(product, NTL::PowerMod(values[power.variable], power.exponent, ring), ring);
      }
      sum += product;
    }
    return NTL::IsZero(sum) != 0;
  });
}

std::vector<zz_pX> ModularPoints::coordinates() const {
  const NTL::zz_pXModulus ring(roots);
  const zz_pX scale = NTL::InvMod(NTL::diff(roots), roots);
  std::vector<zz_pX> values = numerators;
  for (zz_pX& value : values) {
    NTL::MulMod(value, value, scale, ring);
  }
  return values;
}

}  // namespace escalier::solving
