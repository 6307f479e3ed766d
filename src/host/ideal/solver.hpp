#pragma once

#include <set>
#include <string>

#include "algebra/domain.hpp"
#include "f4/basis.hpp"
#include "generic/textbook.hpp"

namespace escalier::ideal {

using algebra::Fraction;
using algebra::Fractions;
using algebra::MonomialOrder;
using algebra::Polynomial;
using algebra::Polynomials;
using algebra::PolynomialTable;
using algebra::Variable;

/// The few questions to which every task comes down, answered by the engine that suits the domain.
/// Terms may come in any order.
class Solver {
 public:
  enum class Engine : std::uint8_t { f4, buchberger };

  /// The solver keeps evidence of its own. If the context is `exact`, every answer is proved or
  /// CheckError is thrown.
  Solver(algebra::Domain domain, Engine engine, f4::Context context);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  [[nodiscard]] const algebra::Domain& domain() const { return domain_; }
  [[nodiscard]] const f4::Context& context() const { return context_; }
  [[nodiscard]] bool uses_f4() const { return engine_ == Engine::f4 && domain_.suits_f4(); }
  /// For polynomials that hold their parameters.
  [[nodiscard]] algebra::Arithmetic<algebra::AnyField> arithmetic(
      const MonomialOrder& order) const {
    return {{domain_.characteristic}, domain_.flat(order), context_.workers};
  }

  /// With `leads_only`, tails may be left out. In a module, `first_kept` is a component.
  PolynomialTable basis(const MonomialOrder& order, Polynomials generators, f4::Wanted wanted = {});
  /// The leading monomials of the basis, without parameters.
  std::vector<algebra::Monomial> leads(const MonomialOrder& order, Polynomials generators);
  Fractions normal_forms(const MonomialOrder& order, Polynomials generators,
                         const Fractions& targets);
  std::vector<generic::Division> divide(const MonomialOrder& order, const Fractions& divisors,
                                        const Fractions& targets);
  std::optional<generic::Witness> find_witness(const MonomialOrder& order, const Fractions& list);

  /// With their terms in order, and without zeros.
  [[nodiscard]] Polynomials prepared(const MonomialOrder& order, Polynomials generators) const;
  /// The numerators. The denominators become conditions.
  Polynomials cleared(const Fractions& fractions, Variable variables);
  /// Irreducible polynomials in the parameters alone. Wherever none of them vanishes, every basis
  /// so far specialises.
  [[nodiscard]] Polynomials conditions() const;

  void warn(std::string text) { warnings_.push_back(std::move(text)); }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  [[nodiscard]] const modular::Evidence& evidence() const { return evidence_; }

 private:
  [[nodiscard]] kernels::Residue prime() const {
    return static_cast<kernels::Residue>(domain_.characteristic.get_ui());
  }
  [[nodiscard]] bool must_certify() const { return context_.exact && domain_.characteristic == 0; }

  PolynomialTable basis_by_f4(const MonomialOrder& order, const Polynomials& generators,
                              f4::Wanted wanted);
  algebra::ExactBasis exact_basis(const MonomialOrder& order, const Polynomials& generators);
  Polynomials normal_forms_by_f4(const MonomialOrder& order, const Polynomials& generators,
                                 const Polynomials& targets);

  algebra::Domain domain_;
  Engine engine_;
  modular::Evidence evidence_;
  f4::Context context_;
  std::vector<std::string> warnings_;
  Polynomials pivots_;
};

}  // namespace escalier::ideal
