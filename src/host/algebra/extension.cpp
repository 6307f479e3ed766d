#include "algebra/extension.hpp"

#include <array>

#include "algebra/division.hpp"
#include "algebra/rational_functions.hpp"
#include "escalier/errors.hpp"

namespace escalier::algebra {
namespace {

/// An integer whose root is a rational multiple of the number's. Only small squares are taken out:
/// a larger one makes the name of the root less neat, but not wrong.
Integer radicand_of(const Rational& number) {
  Integer rest = number.get_num() * number.get_den();
  for (unsigned long factor = 2; factor < 1000 && abs(rest) >= factor * factor; ++factor) {
    while (mpz_divisible_ui_p(rest.get_mpz_t(), factor * factor) != 0) {
      rest /= factor * factor;
    }
  }
  return rest;
}

}  // namespace

Extension::Extension(CoefficientRing coefficients, const MonomialOrder& order,
                     const kernels::Workers& workers)
    : coefficients_(std::move(coefficients)),
      variables_(order.variables()),
      arithmetic_(coefficients_.numbers(), coefficients_.flat(order), workers) {
  for (const Polynomial& relation : coefficients_.relations()) {
    relations_.push_back(shifted(relation, variables_));
  }
}

const Polynomial& Extension::power(Variable generator, Exponent exponent, Powers& known) const {
  if (!known.contains(exponent)) {
    constexpr std::size_t most_words = 1 << 19;
    Polynomial value{{{{variables_ + generator, exponent}}, 1}};
    if (exponent > total_degree(relations_[generator])) {
      value = arithmetic_.multiply(power(generator, exponent / 2, known),
                                   power(generator, exponent - exponent / 2, known));
    }
    Meter meter;
    value = remainder(arithmetic_, std::move(value), relations_, meter);
    if (AnyField::size(value.empty() ? 0 : value[0].coefficient) > most_words) {
      throw LimitError("this power would pass the size limit of 2^25 bits for a computed number");
    }
    known.emplace(exponent, std::move(value));
  }
  return known.at(exponent);
}

Polynomial Extension::reduced(Polynomial terms) const {
  for (Variable generator = 0; generator < relations_.size(); ++generator) {
    const Variable own = variables_ + generator;
    Powers known;
    Polynomial lowered;
    for (Term& term : terms) {
      if (const Exponent exponent = exponent_of(term.monomial, own);
          exponent >= relations_[generator][0].monomial[0].exponent) {
        std::ranges::move(arithmetic_.scale(power(generator, exponent, known), term.coefficient,
                                            quotient(term.monomial, Monomial{{own, exponent}})),
                          std::back_inserter(lowered));
        term.coefficient = 0;
      }
    }
    std::ranges::move(lowered, std::back_inserter(terms));
  }
  return arithmetic_.collect(std::move(terms));
}

// Euclid's algorithm in that generator, with the other symbols taken as free.
Fraction Extension::inverse(const Polynomial& value, Variable generator) const {
  const Variable own = variables_ + generator;
  const Arithmetic line(RationalFunctions(coefficients_.symbols(), coefficients_.characteristic()),
                        MonomialOrder::lex(1));
  const auto import = [&](const Polynomial& polynomial) {
    return line.import(
        {renamed(polynomial,
                 [&](Variable symbol) { return symbol == own ? 0 : symbol - variables_ + 1; }),
         {}});
  };
  std::array rests{import(relations_[generator]), import(value)};
  std::array factors{line.constant(0), line.constant(1)};
  while (!rests[1].at(0).monomial.empty()) {
    arithmetic_.poll();
    rests[0] = remainder(line, std::move(rests[0]), std::span(&rests[1], 1),
                         [&](std::size_t, const auto& factor, const Monomial& shift) {
                           factors[0] = line.add_multiple(factors[0], line.field().negate(factor),
                                                          shift, factors[1]);
                         });
    std::swap(rests[0], rests[1]);
    std::swap(factors[0], factors[1]);
  }
  Fraction found =
      line.exported(line.scale(factors[1], line.field().inverse(rests[1][0].coefficient)));
  for (Polynomial* part : {&found.numerator, &found.denominator}) {
    *part = reduced(renamed(std::move(*part), [&](Variable symbol) {
      return symbol == 0 ? own : symbol - 1 + variables_;
    }));
  }
  return found;
}

Fraction Extension::reduced(Fraction fraction) const {
  if (relations_.empty()) {
    return fraction;
  }
  fraction = {reduced(std::move(fraction.numerator)), reduced(std::move(fraction.denominator))};
  if (fraction.denominator.empty() || total_degree(fraction.denominator, variables_) > 0) {
    return fraction;
  }
  for (Variable generator = 0; generator < relations_.size(); ++generator) {
    if (total_degree(fraction.denominator, variables_ + generator + 1) > 0) {
      Fraction factor = inverse(fraction.denominator, generator);
      fraction = {product(fraction.numerator, factor.numerator), std::move(factor.denominator)};
    }
  }
  if (total_degree(fraction.denominator) == 0) {
    return {arithmetic_.scale(fraction.numerator,
                              arithmetic_.field().inverse(fraction.denominator[0].coefficient)),
            {}};
  }
  return fraction;
}

std::vector<Integer> independent_radicands(const std::vector<Rational>& numbers) {
  constexpr std::size_t most_roots = 8;
  std::vector<Integer> candidates;
  for (const Rational& number : numbers) {
    if (number != 0) {
      candidates.push_back(radicand_of(number));
    }
  }
  const auto is_smaller = [](const Integer& a, const Integer& b) {
    return (a < 0) != (b < 0) ? a < 0 : abs(a) < abs(b);
  };
  std::ranges::sort(candidates, is_smaller);
  for (std::size_t i = 1; i < candidates.size() && candidates[i] < 0; ++i) {
    candidates[i] = radicand_of(Integer(candidates[i] * candidates[0]));
  }
  std::ranges::sort(candidates, is_smaller);
  std::vector<Integer> chosen;
  for (const Integer& candidate : candidates) {
    if (!square_root(candidate, chosen)) {
      chosen.push_back(candidate);
    }
    if (chosen.size() > most_roots) {
      throw LimitError("the coefficients passed the limit of 8 independent square roots");
    }
  }
  return chosen;
}

std::optional<Term> square_root(const Rational& number, const std::vector<Integer>& radicands) {
  for (unsigned subset = 0; subset < 1U << radicands.size(); ++subset) {
    Term root{{}, number};
    for (Variable i = 0; i < radicands.size(); ++i) {
      if ((subset >> i & 1) != 0) {
        root.monomial.push_back({i, 1});
        root.coefficient /= radicands[i];
      }
    }
    if (mpz_perfect_square_p(root.coefficient.get_num_mpz_t()) != 0 &&
        mpz_perfect_square_p(root.coefficient.get_den_mpz_t()) != 0) {
      root.coefficient = {sqrt(root.coefficient.get_num()), sqrt(root.coefficient.get_den())};
      return root;
    }
  }
  return std::nullopt;
}

}  // namespace escalier::algebra
