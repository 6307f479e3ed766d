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

/// What the answers of one task rest on.
struct Evidence {
  bool proved = true;
  std::set<std::string> arguments;
  std::size_t primes = 0;
  std::vector<std::string> warnings;
};

/// The few questions to which every task comes down, answered by the engine that suits the domain.
/// Terms may come in any order.
class Solver {
 public:
  enum class Engine : std::uint8_t { f4, buchberger };

  /// The context must outlive the solver. If it is `exact`, every answer is proved or CheckError is
  /// thrown.
  Solver(algebra::Domain domain, Engine engine, const f4::Context& context);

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

  void record(bool proved, std::string_view argument, std::size_t primes = 0);
  /// Another solver has reached the same answers.
  void confirm(const Evidence& other);
  void warn(std::string text) { evidence_.warnings.push_back(std::move(text)); }
  [[nodiscard]] const Evidence& evidence() const { return evidence_; }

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
  const f4::Context& context_;
  Evidence evidence_;
  Polynomials pivots_;
};

}  // namespace escalier::ideal
