#pragma once

#include <memory>
#include <string>

#include "algebra/extension.hpp"
#include "algebra/polynomial_list.hpp"
#include "exact/residue_ring.hpp"
#include "f4/orders/basis.hpp"

namespace escalier::ideal {

using algebra::Fraction;
using algebra::Fractions;
using algebra::MonomialOrder;
using algebra::Polynomial;
using algebra::PolynomialList;
using algebra::Polynomials;
using algebra::PolynomialTable;
using algebra::Variable;

/// The few questions to which every task comes down, answered by the engine that suits the
/// coefficients. Polynomials are flat, and their terms may come in any order.
///
/// A field with generators has engines that are quick, and a way that always works: the *descent*,
/// in which the generators are variables and their relations are among the polynomials.
class Solver {
 public:
  enum class Algorithm : std::uint8_t { f4, buchberger };

  /// The solver keeps evidence of its own. If the context is `exact`, every answer is proved or
  /// CheckError is thrown.
  Solver(algebra::CoefficientRing coefficients, Algorithm algorithm, f4::Context context);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  /// A solver for other coefficients, which adds to this solver's evidence, warnings and
  /// conditions.
  [[nodiscard]] Solver over(algebra::CoefficientRing coefficients) const {
    return {*this, std::move(coefficients)};
  }

  /// A solver whose answers may steer this one, but count for nothing: its evidence is its own.
  /// Every rank does all its work, and it writes no checkpoint. The meter is this solver's unless
  /// another is given.
  [[nodiscard]] Solver for_guesses(algebra::CoefficientRing coefficients,
                                   algebra::Meter* meter = nullptr) const;

  /// Returns work(a solver like this one), or nothing if F4 passes the budget on a `Meter`; a
  /// failed attempt leaves no trace in the evidence. Every rank does all the work, and no
  /// checkpoint is written.
  template <class Work>
  auto within(std::uint64_t budget, const Work& work) -> std::optional<decltype(work(*this))> {
    auto found = algebra::Meter::within(budget, context_.meter, [&](algebra::Meter& meter) {
      Solver trial(coefficients_, Algorithm::f4, metered(meter));
      auto value = work(trial);
      if (algorithm_ == Algorithm::f4) {
        adopt(trial);
      }
      return value;
    });
    return found && algorithm_ == Algorithm::buchberger ? work(*this) : std::move(found);
  }

  [[nodiscard]] const algebra::CoefficientRing& coefficients() const { return coefficients_; }
  [[nodiscard]] const f4::Context& context() const { return context_; }
  [[nodiscard]] Algorithm algorithm() const { return algorithm_; }
  /// Whether F4 takes the coefficients directly, as it does those of Q and GF(p).
  [[nodiscard]] bool uses_f4() const {
    return algorithm_ == Algorithm::f4 && coefficients_.is_prime_field();
  }
  /// Arithmetic that ignores the relations of the field's generators.
  [[nodiscard]] algebra::Arithmetic<algebra::AnyField> arithmetic(
      const MonomialOrder& order) const {
    return {coefficients_.numbers(), coefficients_.flat(order), context_.workers};
  }
  [[nodiscard]] algebra::Extension extension(const MonomialOrder& order) const {
    return {coefficients_, order, context_.workers};
  }

  // The denominators of generators become conditions.

  /// With `leads_only`, tails may be left out. In a module, `first_kept` is a component. In a local
  /// order it is a `standard_basis`.
  PolynomialTable basis(const MonomialOrder& order, const PolynomialList& generators,
                        f4::Wanted wanted = {});
  /// The reduced basis in an order with a cutoff, below which all terms must lie. Only F4 knows
  /// such orders, so it is absent where another engine would have to answer.
  std::optional<PolynomialTable> basis_below_cutoff(const MonomialOrder& order,
                                                    const PolynomialList& generators,
                                                    f4::Wanted wanted);
  /// The leading monomials of the basis, without symbols.
  std::vector<algebra::Monomial> leads(const MonomialOrder& order,
                                       const PolynomialList& generators);
  Fractions normal_forms(const MonomialOrder& order, const PolynomialList& generators,
                         const Fractions& targets);
  /// For vectors with records (`f4/core/records.hpp`), what is left of the targets, and the
  /// relations. Both are probable, and absent where no engine can follow records.
  std::optional<Fractions> remainders_with_records(const MonomialOrder& order,
                                                   const PolynomialList& generators,
                                                   const Fractions& targets);
  std::optional<Polynomials> relations(const MonomialOrder& order,
                                       const PolynomialList& generators);
  std::vector<exact::Division> divide(const MonomialOrder& order, const Fractions& divisors,
                                      const Fractions& targets);
  std::optional<exact::Witness> find_witness(const MonomialOrder& order, const Fractions& list);

  /// The distinct irreducible factors of all the polynomials, over Q or GF(p), within the limits.
  [[nodiscard]] Polynomials factors(const Polynomials& polynomials) const;
  /// The numerators, with their terms in order and reduced, and without zeros.
  [[nodiscard]] Polynomials prepared(const MonomialOrder& order,
                                     const PolynomialList& generators) const {
    return collected(order, generators).numerators().expanded();
  }
  /// The numerators as they are.
  Polynomials cleared(const PolynomialList& fractions, Variable variables);
  /// Irreducible polynomials in the parameters alone. Wherever none of them vanishes, every basis
  /// so far specialises.
  [[nodiscard]] Polynomials conditions() const;

  void warn(std::string text) { ledger_->warnings.push_back(std::move(text)); }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return ledger_->warnings; }
  [[nodiscard]] const modular::Evidence& evidence() const { return ledger_->evidence; }

 private:
  struct Ledger {
    modular::Evidence evidence;
    std::vector<std::string> warnings;
    Polynomials pivots;      ///< Still to be factored.
    Polynomials conditions;  ///< Known to be irreducible.
  };
  /// Makes a computation for input with these monomials.
  using Question = std::function<f4::Computation(const algebra::PolynomialViews&)>;

  Solver(const Solver& parent, algebra::CoefficientRing coefficients);
  [[nodiscard]] f4::Context metered(algebra::Meter& meter) const;
  void adopt(const Solver& trial);

  void note_denominators(const PolynomialList& fractions, Variable variables);
  /// As `prepared`, but it shares the generators' memory where it can.
  [[nodiscard]] PolynomialList collected(const MonomialOrder& order,
                                         const PolynomialList& generators) const;
  PolynomialList as_input(const MonomialOrder& order, const PolynomialList& generators) {
    note_denominators(generators, order.variables());
    return collected(order, generators);
  }

  void cite_exactness() { ledger_->evidence.cite("exact arithmetic"); }
  [[nodiscard]] bool must_certify() const {
    return context_.exact && coefficients_.characteristic() == 0;
  }
  [[nodiscard]] Polynomials with_relations(const MonomialOrder& order,
                                           Polynomials generators) const;
  /// Made monic, and followed by the relations. `scales` gets what each was multiplied by.
  Fractions descended_list(const MonomialOrder& order, const Fractions& list,
                           Fractions& scales) const;

  /// Without parameters, and unproved. Absent where F4 has no way but the descent.
  std::optional<PolynomialTable> follow(const Question& question,
                                        const algebra::PolynomialViews& input, Variable variables);
  std::optional<PolynomialTable> basis_by_f4(const MonomialOrder& order,
                                             const algebra::PolynomialViews& generators,
                                             f4::Wanted wanted);
  /// Over Q or GF(p), for binomials and for many trivial variables; otherwise absent.
  std::optional<PolynomialTable> basis_by_shortcut(const MonomialOrder& order,
                                                   const algebra::PolynomialViews& generators,
                                                   f4::Wanted wanted);
  PolynomialTable descended_basis(const MonomialOrder& order, Polynomials generators,
                                  f4::Wanted wanted);
  /// What the engine finds over Z, with the modulus among the generators if there is one.
  [[nodiscard]] algebra::ExactBasis over_integers(const MonomialOrder& order,
                                                  const Polynomials& generators,
                                                  const exact::ResidueRing::Engine& engine) const;
  algebra::ExactBasis exact_basis(const MonomialOrder& order, const Polynomials& generators,
                                  f4::Wanted wanted);
  std::optional<Fractions> remainders_by_f4(const MonomialOrder& order,
                                            const PolynomialList& generators,
                                            const Fractions& targets, f4::Completion completion);
  Fractions proved_remainders(const MonomialOrder& order, const PolynomialList& generators,
                              const Fractions& targets);
  /// Whether `minimal`, sorted by increasing lead, is a basis by which `others` reduce to zero.
  bool is_basis(const MonomialOrder& order, const Polynomials& minimal, const Polynomials& others);

  algebra::CoefficientRing coefficients_;
  Algorithm algorithm_;
  std::shared_ptr<Ledger> ledger_;
  f4::Context context_;
};

}  // namespace escalier::ideal
