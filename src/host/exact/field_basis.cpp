#include "exact/field_basis.hpp"

#include "algebra/rational_functions.hpp"
#include "f4/core/pair_set.hpp"
#include "modular/ntl_integers.hpp"

namespace escalier::exact {
namespace {

using algebra::Arithmetic;
using algebra::PolynomialsIn;
using algebra::Rational;

/// NTL's integers with an explicit modulus, which leaves the thread's own modulus alone.
struct LargePrimeField {
  using Element = NTL::ZZ;

  NTL::ZZ prime;

  [[nodiscard]] Element from_rational(const Rational& value) const {
    return multiply(modular::to_ntl(value.get_num()) % prime,
                    inverse(modular::to_ntl(value.get_den()) % prime));
  }
  static Rational to_rational(const Element& value) { return modular::from_ntl(value); }
  static bool is_zero(const Element& a) { return NTL::IsZero(a) != 0; }
  static std::size_t size(const Element& a) { return a.size(); }
  [[nodiscard]] Element add(const Element& a, const Element& b) const {
    return NTL::AddMod(a, b, prime);
  }
  [[nodiscard]] Element negate(const Element& a) const { return NTL::NegateMod(a, prime); }
  [[nodiscard]] Element multiply(const Element& a, const Element& b) const {
    return NTL::MulMod(a, b, prime);
  }
  [[nodiscard]] Element inverse(const Element& a) const { return NTL::InvMod(a, prime); }
};

template <class Field>
PolynomialsIn<Field> complete_with_pair_set(const Arithmetic<Field>& arithmetic,
                                            PolynomialsIn<Field> all, algebra::Budget& budget) {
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
  while (!pairs.empty() && !budget.is_spent()) {
    const f4::Selection selection = pairs.take_lowest_degree();
    const auto insert = [&](auto polynomial) {
      polynomial =
          remainder(arithmetic, std::move(polynomial), algebra::Chosen{all, basis}, budget);
      if (!polynomial.empty() && !budget.is_spent()) {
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
                                               algebra::Budget budget) {
  const auto over = [&]<class Field>(const Field& field) {
    return exact_basis(Arithmetic<Field>(field, order, workers), generators,
                       complete_with_pair_set<Field>, budget);
  };
  return coefficients.is(algebra::CoefficientRing::Kind::rational_functions)
             ? over(algebra::RationalFunctions(coefficients.parameters()))
             : over(LargePrimeField{modular::to_ntl(coefficients.characteristic())});
}

// The elements that are minimal in the variables are a basis wherever their leading coefficients do
// not vanish (Kalkbrener), and `reduce_basis` inverts just those.
algebra::ExactBasis extend_scalars(const algebra::MonomialOrder& order,
                                   const algebra::CoefficientRing& coefficients,
                                   const algebra::Polynomials& basis,
                                   const kernels::Workers& workers) {
  const Arithmetic arithmetic(algebra::RationalFunctions(coefficients.parameters()), order,
                              workers);
  PolynomialsIn<algebra::RationalFunctions> extended;
  for (const algebra::Polynomial& element : basis) {
    extended.push_back(arithmetic.import({element, {}}));
  }
  algebra::Budget unlimited;
  return export_basis(arithmetic, reduce_basis(arithmetic, std::move(extended), unlimited));
}

}  // namespace escalier::exact
