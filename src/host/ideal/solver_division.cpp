// The solver's remainders, quotients and tests for a basis.

#include "algebra/multivariate.hpp"
#include "exact/strong_basis.hpp"
#include "f4/proof/certified.hpp"
#include "f4/proof/proof.hpp"
#include "f4/proof/vanishing.hpp"
#include "ideal/parameters.hpp"
#include "ideal/solver.hpp"

namespace escalier::ideal {
namespace {

/// Over the product of the denominators.
Fraction times(const algebra::Extension& field, const Fraction& a, const Fraction& b) {
  return {field.product(a.numerator, b.numerator), a.denominator.empty() && b.denominator.empty()
                                                       ? Polynomial()
                                                       : field.product(a.divisor(), b.divisor())};
}

/// With the terms in order.
Fraction leading_coefficient(const Fraction& fraction, Variable variables) {
  return {
      algebra::shifted(algebra::grouped(fraction.numerator, variables)[0].coefficient, variables),
      fraction.denominator};
}

}  // namespace

std::optional<Fractions> Solver::remainders_by_f4(const MonomialOrder& order,
                                                  const PolynomialList& generators,
                                                  const Fractions& targets,
                                                  f4::Completion completion) {
  if (algorithm_ != Algorithm::f4 || coefficients_.is(algebra::CoefficientRing::Kind::integers) ||
      (coefficients_.parameters() > 0 && coefficients_.generators() > 0)) {
    return std::nullopt;
  }
  const algebra::Extension field = extension(order);
  const PolynomialList divisors = as_input(order, generators);
  PolynomialList input = divisors;
  Fractions remainders;
  std::vector<std::size_t> nonzero;
  for (const Fraction& target : targets) {
    Fraction& own =
        remainders.emplace_back(Fraction{field.reduced(target.numerator), target.denominator});
    if (!own.numerator.empty()) {
      nonzero.push_back(remainders.size() - 1);
      input.push_back({own.numerator, {}});
      own = leading_coefficient(own, order.variables());
    }
  }
  const Question question = [&](const algebra::PolynomialViews& outline) {
    return f4::normal_forms_of(order, outline, nonzero.size(), completion);
  };
  Fractions tails;
  if (coefficients_.parameters() > 0) {
    auto found = race(order, coefficients_, divisors.numerators().expanded(),
                      input.numerators().expanded(), question, context_);
    auto* interpolated = found ? std::get_if<f4::Interpolated>(&*found) : nullptr;
    if (interpolated == nullptr) {
      return std::nullopt;
    }
    std::ranges::move(interpolated->conditions, std::back_inserter(ledger_->conditions));
    tails = std::move(interpolated->tails);
  } else if (const std::optional<PolynomialTable> found =
                 follow(question, input.numerators(), order.variables())) {
    tails = algebra::as_fractions(found->polynomials());
    for (Fraction& tail : tails) {
      tail.numerator.erase(tail.numerator.begin());
    }
  } else {
    return std::nullopt;
  }
  for (std::size_t i = 0; i < nonzero.size(); ++i) {
    Fraction& remainder = remainders[nonzero[i]];
    remainder = times(field, remainder, tails[i]);
    if (coefficients_.parameters() > 0) {
      remainder = algebra::in_lowest_terms(remainder, field.arithmetic().order().variables(),
                                           coefficients_.characteristic());
      remainder.numerator = field.reduced(std::move(remainder.numerator));
    }
  }
  cite_exactness();
  return remainders;
}

std::optional<Fractions> Solver::remainders_with_records(const MonomialOrder& order,
                                                         const PolynomialList& generators,
                                                         const Fractions& targets) {
  if (!coefficients_.is(algebra::CoefficientRing::Kind::integers)) {
    return remainders_by_f4(order, generators, targets, f4::Completion::with_records);
  }
  const algebra::ExactBasis found =
      over_integers(order, prepared(order, generators), [&](const Polynomials& input) {
        return exact::strong_basis_with_records(order, input, context_.workers, context_.meter);
      });
  Fractions remainders;
  for (exact::Division& division : divide(order, algebra::as_fractions(found.elements), targets)) {
    remainders.push_back(std::move(division.remainder));
  }
  return remainders;
}

Fractions Solver::proved_remainders(const MonomialOrder& order, const PolynomialList& generators,
                                    const Fractions& targets) {
  const auto exact = arithmetic(order);
  PolynomialTable proved = basis(order, generators);
  proved.append(coefficients_.relations_in(order));
  cite_exactness();
  const auto guess = [&](const f4::Context& context) {
    Solver guessing(coefficients_, algorithm_, context);
    Fractions found = guessing.normal_forms(order, generators, targets);
    context.evidence->count_primes(guessing.evidence().primes());
    return found;
  };
  return f4::certified(context_, guess, [&](const Fractions& found, const f4::Context& context) {
    const Polynomials remainders = cleared(found, order.variables());
    Polynomials differences;
    for (std::size_t i = 0; i < targets.size(); ++i) {
      differences.push_back(exact.subtract(exact.collect(targets[i].numerator), remainders[i]));
    }
    return f4::are_standard(remainders, proved) &&
           f4::reduces_to_zero(
               {coefficients_.descended(order), proved, prepared(order, std::move(differences))}, 0,
               context);
  });
}

Fractions Solver::normal_forms(const MonomialOrder& order, const PolynomialList& generators,
                               const Fractions& targets) {
  // Grading the order changes no lead of homogeneous generators, and lets F4 bound the degree.
  if (!order.is_graded() &&
      !algebra::first_inhomogeneous(order.grading(), generators.numerators())) {
    Fractions remainders = normal_forms(order.graded_by(order.grading()), generators, targets);
    for (Fraction& remainder : remainders) {
      remainder.numerator = arithmetic(order).collect(std::move(remainder.numerator));
    }
    return remainders;
  }
  if (must_certify() && algorithm_ == Algorithm::f4 &&
      (coefficients_.is_rationals() ||
       coefficients_.is(algebra::CoefficientRing::Kind::number_field))) {
    return proved_remainders(order, generators, targets);
  }
  if (std::optional<Fractions> found =
          must_certify() ? std::nullopt
                         : remainders_by_f4(order, generators, targets, f4::Completion::full)) {
    return std::move(*found);
  }
  if (coefficients_.generators() > 0) {
    return over(coefficients_.without_generators())
        .normal_forms(coefficients_.descended(order),
                      with_relations(order, cleared(generators, order.variables())), targets);
  }
  Fractions remainders;
  const Fractions divisors = algebra::as_fractions(basis(order, generators).polynomials());
  for (exact::Division& division : divide(order, divisors, targets)) {
    remainders.push_back(std::move(division.remainder));
  }
  return remainders;
}

Fractions Solver::descended_list(const MonomialOrder& order, const Fractions& list,
                                 Fractions& scales) const {
  const algebra::Extension field = extension(order);
  Fractions monic;
  for (Fraction member : list) {
    member = field.reduced(std::move(member));
    const Fraction lead = member.numerator.empty() ? Fraction{{{{}, 1}}, {}}
                                                   : leading_coefficient(member, order.variables());
    scales.push_back(field.reduced(Fraction{lead.divisor(), lead.numerator}));
    monic.push_back(times(field, member, scales.back()));
  }
  std::ranges::move(algebra::as_fractions(coefficients_.relations_in(order)),
                    std::back_inserter(monic));
  return monic;
}

std::vector<exact::Division> Solver::divide(const MonomialOrder& order, const Fractions& divisors,
                                            const Fractions& targets) {
  cite_exactness();
  if (coefficients_.modulus() != 0) {
    return exact::ResidueRing(coefficients_.modulus(), order, context_.workers)
        .divide(divisors, targets);
  }
  if (coefficients_.generators() == 0) {
    return exact::divide(order, coefficients_, divisors, targets, context_.workers);
  }
  Fractions scales;
  std::vector<exact::Division> divisions =
      over(coefficients_.without_generators())
          .divide(coefficients_.descended(order), descended_list(order, divisors, scales), targets);
  for (exact::Division& division : divisions) {
    division.quotients.resize(divisors.size());
    for (std::size_t i = 0; i < divisors.size(); ++i) {
      division.quotients[i] = times(extension(order), division.quotients[i], scales[i]);
    }
  }
  return divisions;
}

bool Solver::is_basis(const MonomialOrder& order, const Polynomials& minimal,
                      const Polynomials& others) {
  const algebra::Integer& characteristic = coefficients_.characteristic();
  if (algebra::fits_a_word(characteristic)) {
    return f4::reduces_to_zero({order, PolynomialTable(minimal), others, true},
                               static_cast<kernels::Residue>(characteristic.get_ui()), context_);
  }
  // Otherwise, F4 on all of them must find no other leads.
  Polynomials all = minimal;
  all.insert(all.end(), others.begin(), others.end());
  f4::Context certain = context_;
  certain.exact = true;
  return f4::groebner_basis(order, characteristic, all, certain, {.leads_only = true}).leads() ==
         PolynomialTable(minimal).leads();
}

std::optional<exact::Witness> Solver::find_witness(const MonomialOrder& order,
                                                   const Fractions& list) {
  cite_exactness();
  if (coefficients_.modulus() != 0) {
    return exact::ResidueRing(coefficients_.modulus(), order, context_.workers).find_witness(list);
  }
  if (coefficients_.generators() > 0) {
    Fractions scales;
    return over(coefficients_.without_generators())
        .find_witness(coefficients_.descended(order), descended_list(order, list, scales));
  }
  if (uses_f4()) {
    // A list is a basis if those with minimal leads are one, and reduce the others to zero.
    Polynomials members = prepared(order, cleared(list, order.variables()));
    std::ranges::stable_sort(members, [&](const Polynomial& a, const Polynomial& b) {
      return order.less(a[0].monomial, b[0].monomial);
    });
    Polynomials minimal;
    Polynomials others;
    for (Polynomial& member : members) {
      const auto covers = [&](const Polynomial& kept) {
        return algebra::divides(kept[0].monomial, member[0].monomial);
      };
      (std::ranges::any_of(minimal, covers) ? others : minimal).push_back(std::move(member));
    }
    if (is_basis(order, minimal, others)) {
      return std::nullopt;
    }
  }
  return exact::find_witness(order, coefficients_, list, context_.workers);
}

}  // namespace escalier::ideal
