#include "ideal/certificates.hpp"

#include "escalier/errors.hpp"
#include "exact/critical_pairs.hpp"
#include "exact/deduction.hpp"
#include "exact/derived_lines.hpp"
#include "exact/strong_basis.hpp"

namespace escalier::ideal {
namespace {

using algebra::Certificate;
using algebra::Deduction;
using Exact = algebra::Arithmetic<algebra::AnyField>;

[[noreturn]] void throw_refuted() {
  throw CheckError(
      "no certificate could be made, so the answer may be wrong; try again with --prove");
}

Polynomials in_order(const Exact& arithmetic, const Fractions& fractions) {
  Polynomials all;
  for (const Fraction& fraction : fractions) {
    all.push_back(arithmetic.collect(fraction.numerator));
  }
  return all;
}

Polynomial power_of(const Exact& arithmetic, const Polynomial& base, std::uint32_t exponent) {
  if (exponent == 1) {
    return base;
  }
  const Polynomial half = power_of(arithmetic, base, exponent / 2);
  const Polynomial square = arithmetic.multiply(half, half);
  return exponent % 2 == 0 ? square : arithmetic.multiply(square, base);
}

/// Finds the steps from some polynomials to members of their ideal.
class Deducer {
 public:
  Deducer(Solver& solver, const MonomialOrder& order, const Fractions& polynomials)
      : solver_(solver),
        arithmetic_(solver.arithmetic(order)),
        polynomials_(in_order(arithmetic_, polynomials)),
        primes_(solver.context().primes()) {}

  [[nodiscard]] const Exact& arithmetic() const { return arithmetic_; }

  /// Each claim has its base, which is to lie in the ideal or to have a power there.
  Deduction deduce(Polynomials targets, const std::vector<Deduction::Claim>& claims,
                   const Polynomials& bases, bool has_powers) {
    constexpr int most_attempts = 4;
    for (int attempt = 0; attempt < most_attempts; ++attempt) {
      Deduction deduction{polynomials_, {}, {}, claims};
      Polynomials members = bases;
      if (has_powers) {
        raise_to_members(members, deduction.claims);
      }
      if (claims.empty() || find_lines(members, deduction)) {
        deduction.targets = std::move(targets);
        exact::prune(deduction);
        std::optional<Deduction> flat =
            exact::expanded(deduction, exact::size_of(deduction), arithmetic_);
        return flat ? std::move(*flat) : std::move(deduction);
      }
    }
    throw_refuted();
  }

 private:
  /// A derivation that ends once the members vanish. Its input leaves out what is zero.
  struct Guide {
    Polynomials input;
    std::vector<std::size_t> lines;  ///< Of the input's generators.
    f4::Derivation derivation;
    /// By member: those by which it vanished.
    std::vector<std::optional<std::vector<f4::PolynomialId>>> reducers;
  };

  [[nodiscard]] bool is_integral() const {
    return solver_.coefficients().is(algebra::CoefficientRing::Kind::integers);
  }

  Guide guide_to(const Polynomials& members, bool with_pivots) {
    Guide guide;
    for (std::size_t line = 0; line < polynomials_.size(); ++line) {
      if (!polynomials_[line].empty()) {
        guide.input.push_back(polynomials_[line]);
        guide.lines.push_back(line);
      }
    }
    std::ranges::copy_if(members, std::back_inserter(guide.input),
                         [](const Polynomial& member) { return !member.empty(); });
    const auto store = [&](const f4::Context& context) {
      const algebra::Integer& characteristic = solver_.coefficients().characteristic();
      return characteristic != 0
                 ? f4::make_store(guide.input, characteristic, context)
                 : f4::make_word_store(f4::instance_at_some(guide.input, primes_), context);
    };
    guide.derivation = f4::derive(
        {arithmetic_.order(), guide.input}, store, solver_.context(),
        {with_pivots, static_cast<f4::PolynomialId>(guide.input.size() - guide.lines.size())});
    auto next = guide.derivation.target_reducers.begin();
    for (const Polynomial& member : members) {
      auto& own = guide.reducers.emplace_back();
      if (member.empty()) {
        own.emplace();
      } else if (!(next++)->empty()) {
        own = next[-1];
      }
    }
    return guide;
  }

  /// Probably.
  std::vector<bool> are_members(const Polynomials& candidates) {
    if (is_integral()) {
      return members(solver_, {arithmetic_.order(), polynomials_},
                     algebra::as_fractions(candidates));
    }
    std::vector<bool> flags;
    for (const auto& reducers : guide_to(candidates, false).reducers) {
      flags.push_back(reducers.has_value());
    }
    return flags;
  }

  /// By doubling, and then by halving the gap.
  void raise_to_members(Polynomials& bases, std::vector<Deduction::Claim>& claims) {
    constexpr std::uint32_t most_power = 1 << 16;
    std::vector<std::uint32_t> too_low(bases.size(), 0);
    std::vector<std::uint32_t> enough(bases.size(), 0);
    for (;;) {
      std::vector<std::size_t> open;
      Polynomials powers;
      for (std::size_t i = 0; i < bases.size(); ++i) {
        claims[i].power =
            enough[i] == 0 ? std::max(1U, 2 * too_low[i]) : (too_low[i] + enough[i] + 1) / 2;
        if (claims[i].power > most_power) {
          throw LimitError("the power in a certificate passed the limit of 65,536");
        }
        if (claims[i].power != enough[i]) {
          open.push_back(i);
          powers.push_back(power_of(arithmetic_, bases[i], claims[i].power));
        }
      }
      if (open.empty()) {
        break;
      }
      const std::vector<bool> flags = are_members(powers);
      for (std::size_t i = 0; i < open.size(); ++i) {
        (flags[i] ? enough : too_low)[open[i]] = claims[open[i]].power;
      }
    }
    for (std::size_t i = 0; i < bases.size(); ++i) {
      bases[i] = power_of(arithmetic_, bases[i], enough[i]);
    }
  }

  /// Returns false if a member is none, or if the prime was unlucky.
  bool find_lines(const Polynomials& members, Deduction& deduction) {
    const std::vector<std::optional<std::size_t>> lines =
        is_integral() ? exact::deduce_over_integers(arithmetic_.order(), members, deduction,
                                                    solver_.context().workers)
                      : deduce_over_field(members, deduction);
    for (std::size_t i = 0; i < lines.size(); ++i) {
      deduction.claims[i].line = lines[i].value_or(0);
    }
    return std::ranges::count(lines, std::optional<std::size_t>()) == 0;
  }

  std::vector<std::optional<std::size_t>> deduce_over_field(const Polynomials& members,
                                                            Deduction& deduction) {
    Guide guide = guide_to(members, true);
    const std::size_t inputs = guide.input.size();
    exact::DerivedLines derived(arithmetic_, guide.derivation, std::move(guide.input), true);
    const auto renumbered = [&](std::size_t line) {
      return line < inputs ? guide.lines.at(line) : line - inputs + polynomials_.size();
    };
    std::vector<std::optional<std::size_t>> lines(members.size());
    try {
      for (std::size_t i = 0; i < members.size(); ++i) {
        if (const auto given = std::ranges::find(polynomials_, members[i]);
            given != polynomials_.end()) {
          lines[i] = given - polynomials_.begin();
        } else if (const auto& reducers = guide.reducers[i]) {
          lines[i] = renumbered(derived.member(members[i], *reducers));
        }
      }
    } catch (const exact::Departure&) {
      return lines;
    }
    for (auto& line : std::span(derived.lines).subspan(inputs)) {
      algebra::Combination sum;
      for (auto& [earlier, term] : std::exchange(line.sum, {})) {
        sum.push_back({renumbered(earlier), {std::move(term)}});
      }
      deduction.steps.push_back(
          {std::move(line.polynomial), exact::collected(std::move(sum), arithmetic_)});
    }
    return lines;
  }

  Solver& solver_;
  Exact arithmetic_;
  Polynomials polynomials_;
  modular::PrimeStream primes_;
};

}  // namespace

Certificate certify_members(Solver& solver, const Ideal& ideal, const Fractions& targets,
                            const std::vector<bool>& flags, bool has_powers,
                            const std::vector<Fractions>& nonzero) {
  constexpr std::size_t most_choices = 4096;
  Deducer deducer(solver, order_for_steps(ideal.order), ideal.generators.expanded());
  const Exact& arithmetic = deducer.arithmetic();
  Certificate certificate;
  std::vector<std::pair<std::vector<std::size_t>, Polynomial>> choices{
      {{}, arithmetic.constant(1)}};
  for (const Fractions& conditions : nonzero) {
    const Polynomials& list = certificate.nonzero.emplace_back(in_order(arithmetic, conditions));
    if (choices.size() * list.size() > most_choices) {
      throw LimitError(
          "the lists in \"nonzero\" passed the limit of 4,096 choices for a certificate");
    }
    for (const auto& [earlier, product] : std::exchange(choices, {})) {
      for (std::size_t member = 0; member < list.size(); ++member) {
        choices.emplace_back(earlier, arithmetic.multiply(product, list[member]))
            .first.push_back(member);
      }
    }
  }
  Polynomials sorted = in_order(arithmetic, targets);
  std::vector<Deduction::Claim> claims;
  Polynomials bases;
  for (std::size_t target = 0; target < sorted.size(); ++target) {
    for (const auto& [choice, product] :
         std::span(choices).first(flags[target] ? choices.size() : 0)) {
      claims.push_back({target, 0, 1, choice});
      bases.push_back(arithmetic.multiply(sorted[target], product));
    }
  }
  certificate.forward = deducer.deduce(std::move(sorted), claims, bases, has_powers);
  return certificate;
}

Certificate certify_equality(Solver& solver, const Ideal& ideal, const Fractions& other,
                             bool are_equal) {
  const auto inclusion = [&](const Ideal& larger, const Fractions& targets) {
    return certify_members(
               solver, larger, targets,
               are_equal ? std::vector(targets.size(), true) : members(solver, larger, targets),
               false, {})
        .forward;
  };
  return {
      inclusion(ideal, other), {}, inclusion({ideal.order, other}, ideal.generators.expanded())};
}

Certificate certify_basis(Solver& solver, const Ideal& ideal, const Polynomials& basis) {
  Certificate certificate = certify_members(solver, ideal, algebra::as_fractions(basis),
                                            std::vector(basis.size(), true), false, {});
  const Exact arithmetic = solver.arithmetic(ideal.order);
  Deduction& converse = certificate.converse.emplace(
      Deduction{basis, in_order(arithmetic, ideal.generators.expanded())});
  for (const Polynomial& generator : converse.targets) {
    auto sum = exact::quotients(generator, basis, solver.coefficients(), arithmetic);
    if (!sum) {
      throw_refuted();
    }
    converse.claims.push_back({converse.steps.size(), basis.size() + converse.steps.size()});
    converse.steps.push_back({generator, std::move(*sum)});
  }
  certificate.pairs =
      exact::critical_pairs(basis, solver.coefficients(), ideal.order, solver.context().workers);
  if (!certificate.pairs) {
    throw_refuted();
  }
  return certificate;
}

}  // namespace escalier::ideal
