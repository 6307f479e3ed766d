#include "exact/field_basis.hpp"

#include "algebra/rational_functions.hpp"
#include "f4/core/pair_set.hpp"

namespace escalier::exact {
namespace {

using algebra::Arithmetic;
using algebra::PolynomialsIn;

template <class Field>
PolynomialsIn<Field> complete_with_pair_set(const Arithmetic<Field>& arithmetic,
                                            PolynomialsIn<Field> all, algebra::Meter& meter) {
  std::erase_if(all, [](const auto& generator) { return generator.empty(); });
  f4::PolynomialPool pool(arithmetic.order(), 1);
  const auto enter = [&](const auto& polynomial, std::size_t terms) {
    std::vector<algebra::Monomial> monomials(terms);
    std::transform(polynomial.begin(), polynomial.begin() + terms, monomials.begin(),
                   [](const auto& term) { return term.monomial; });
    return pool.add(monomials, 0);
  };
  for (const auto& generator : all) {
    enter(generator, generator.size());
  }
  f4::PairSet pairs(pool, pool.all(), kernels::Workers());
  std::vector<f4::PolynomialId> basis;
  while (!pairs.empty()) {
    const f4::Selection selection = pairs.take_lowest_degree();
    const auto insert = [&](auto polynomial) {
      polynomial = remainder(arithmetic, std::move(polynomial), algebra::Chosen{all, basis}, meter);
      if (!polynomial.empty()) {
        const f4::PolynomialId id = enter(polynomial, 1);
        all.push_back(arithmetic.monic(polynomial));
        pairs.add({&id, 1}, selection.degree);
        basis = pairs.minimal_basis();
      }
    };
    for (const f4::PolynomialId generator : selection.generators) {
      insert(all[generator]);
    }
    for (const f4::CriticalPair& pair : selection.pairs) {
      insert(s_polynomial(arithmetic, all[pair.first], all[pair.second]));
    }
  }
  PolynomialsIn<Field> minimal;
  for (const f4::PolynomialId id : basis) {
    minimal.push_back(std::move(all[id]));
  }
  return minimal;
}

}  // namespace

std::optional<algebra::ExactBasis> field_basis(const algebra::MonomialOrder& order,
                                               const algebra::CoefficientRing& coefficients,
                                               const algebra::Polynomials& generators,
                                               const kernels::Workers& workers,
                                               std::uint64_t budget) {
  using Field = algebra::RationalFunctions;
  return algebra::Meter::within(budget, nullptr, [&](algebra::Meter& meter) {
    return exact_basis(
        Arithmetic(Field(coefficients.parameters(), coefficients.characteristic()), order, workers),
        generators, complete_with_pair_set<Field>, &meter);
  });
}

// The elements that are minimal in the variables are a basis wherever their leading coefficients do
// not vanish (Kalkbrener), and `reduce_basis` inverts just those.
algebra::ExactBasis extend_scalars(const algebra::MonomialOrder& order,
                                   const algebra::CoefficientRing& coefficients,
                                   const algebra::Polynomials& basis,
                                   const kernels::Workers& workers) {
  const Arithmetic arithmetic(
      algebra::RationalFunctions(coefficients.parameters(), coefficients.characteristic()), order,
      workers);
  PolynomialsIn<algebra::RationalFunctions> extended;
  for (const algebra::Polynomial& element : basis) {
    extended.push_back(arithmetic.import({element, {}}));
  }
  algebra::Meter meter;
  return export_basis(arithmetic, reduce_basis(arithmetic, std::move(extended), meter));
}

}  // namespace escalier::exact
