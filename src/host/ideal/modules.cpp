#include "ideal/modules.hpp"

#include <limits>

namespace escalier::ideal {
namespace {

/// Some vectors whose entries are polynomials in the ideal's variables.
class Module {
 public:
  /// Component i counts as of degree shifts[i]. The first `eliminated` are the largest.
  Module(const Ideal& ideal, const std::vector<std::uint64_t>& shifts, Variable eliminated)
      : components_(static_cast<Variable>(shifts.size())), eliminated_(eliminated) {
    std::vector<algebra::Weight> weights;
    weights.reserve(shifts.size());
    for (const std::uint64_t shift : shifts) {
      weights.push_back(static_cast<algebra::Weight>(
          std::min<std::uint64_t>(shift, std::numeric_limits<algebra::Weight>::max())));
    }
    order_ = MonomialOrder::module(std::move(weights), eliminated, ideal.variables());
  }

  void start_vector() { vectors_.emplace_back(); }
  void set(Variable component, const Polynomial& entry) {
    algebra::append_multiple(vectors_.back(), algebra::shifted(entry, components_), component);
  }

  /// The basis of the part that is zero in the eliminated components, in the others.
  std::vector<Fractions> kernel(Solver& solver) const {
    std::vector<Fractions> kept;
    for (const Polynomial& vector : solver.basis(order_, vectors_, {eliminated_}).polynomials()) {
      kept.push_back(entries({vector, {}}));
    }
    return kept;
  }

  /// For each target in component 0, minus its normal form; absent if that keeps some of it.
  std::vector<std::optional<Fractions>> carry(Solver& solver, const Fractions& targets) const {
    Fractions vectors;
    for (const Fraction& target : targets) {
      Fraction& vector =
          vectors.emplace_back(Fraction{{}, algebra::shifted(target.denominator, components_)});
      algebra::append_multiple(
          vector.numerator,
          solver.arithmetic(order_).subtract({}, algebra::shifted(target.numerator, components_)),
          0);
    }
    std::vector<std::optional<Fractions>> carried;
    for (const Fraction& rest : solver.normal_forms(order_, vectors_, vectors)) {
      const bool stays = !rest.numerator.empty() &&
                         algebra::has_variable_before(rest.numerator[0].monomial, eliminated_);
      carried.push_back(stays ? std::nullopt : std::optional(entries(rest)));
    }
    return carried;
  }

 private:
  [[nodiscard]] Fractions entries(const Fraction& vector) const {
    const auto back = -std::int64_t{components_};
    Fractions parts(components_ - eliminated_, {{}, algebra::shifted(vector.denominator, back)});
    for (const algebra::Term& term : vector.numerator) {
      parts[term.monomial[0].variable - eliminated_].numerator.push_back(
          {{term.monomial.begin() + 1, term.monomial.end()}, term.coefficient});
    }
    for (Fraction& part : parts) {
      part.numerator = algebra::shifted(std::move(part.numerator), back);
    }
    return parts;
  }

  Variable components_;
  Variable eliminated_;
  MonomialOrder order_;
  Polynomials vectors_;
};

/// The vectors (f_i, 0, ..., 1, ..., 0): each keeps a record of how its first entry came about.
Module with_records(const Ideal& ideal) {
  std::vector<std::uint64_t> shifts{0};
  for (const Fraction& generator : ideal.generators) {
    shifts.push_back(algebra::total_degree(generator.numerator, ideal.variables()));
  }
  Module module(ideal, shifts, 1);
  for (Variable i = 0; i < ideal.generators.size(); ++i) {
    module.start_vector();
    module.set(0, ideal.generators[i].numerator);
    module.set(i + 1, ideal.generators[i].divisor());
  }
  return module;
}

/// The entries of a module's kernel are a grevlex basis.
PolynomialTable last_component(Solver& solver, const Ideal& ideal, const Module& module) {
  Polynomials basis;
  for (Fractions& vector : module.kernel(solver)) {
    basis.push_back(std::move(vector[0].numerator));
  }
  return ideal.order == ideal.grevlex() ? PolynomialTable(basis)
                                        : solver.basis(ideal.order, std::move(basis));
}

/// In the ideal's order, which the module's grevlex need not be.
Fractions in_order(const Solver& solver, const Ideal& ideal, Fractions entries) {
  for (Fraction& entry : entries) {
    entry.numerator = solver.arithmetic(ideal.order).collect(std::move(entry.numerator));
  }
  return entries;
}

}  // namespace

std::vector<Fractions> syzygies(Solver& solver, const Ideal& ideal) {
  std::vector<Fractions> relations = with_records(ideal).kernel(solver);
  for (Fractions& relation : relations) {
    relation = in_order(solver, ideal, std::move(relation));
  }
  return relations;
}

std::vector<std::optional<Fractions>> cofactors(Solver& solver, const Ideal& ideal,
                                                const Fractions& targets) {
  std::vector<std::optional<Fractions>> found = with_records(ideal).carry(solver, targets);
  for (std::optional<Fractions>& factors : found) {
    if (factors) {
      factors = in_order(solver, ideal, std::move(*factors));
    }
  }
  return found;
}

PolynomialTable intersection(Solver& solver, const Ideal& ideal, const Fractions& other) {
  Module module(ideal, {0, 0}, 1);
  for (const Polynomial& generator : solver.cleared(ideal.generators, ideal.variables())) {
    module.start_vector();
    module.set(0, generator);
    module.set(1, generator);
  }
  for (const Polynomial& generator : solver.cleared(other, ideal.variables())) {
    module.start_vector();
    module.set(0, generator);
  }
  return last_component(solver, ideal, module);
}

// The multiples of (g_1, ..., g_k, 1) that are zero modulo the ideal in the first k components.
PolynomialTable quotient(Solver& solver, const Ideal& ideal, const Fractions& other) {
  const Polynomials divisors = solver.cleared(other, ideal.variables());
  const auto count = static_cast<Variable>(divisors.size());
  Module module(ideal, std::vector<std::uint64_t>(count + 1), count);
  module.start_vector();
  module.set(count, {{{}, 1}});
  for (Variable j = 0; j < count; ++j) {
    module.set(j, divisors[j]);
  }
  for (const Polynomial& generator : solver.cleared(ideal.generators, ideal.variables())) {
    for (Variable j = 0; j <= count; ++j) {
      module.start_vector();
      module.set(j, generator);
    }
  }
  return last_component(solver, ideal, module);
}

}  // namespace escalier::ideal
