#include "instances/modular_family.hpp"

#include <fmt/format.h>

#include "escalier/errors.hpp"
#include "ideal/modules.hpp"
#include "ideal/submodules.hpp"

namespace escalier::instances {
namespace {

/// A label of 1 stands for the coefficient 1, as in a record.
constexpr algebra::Circuit::Index first_label = 2;

/// A few tries, since a field may be unlucky for the search.
std::vector<Integer> draw_from(GeneralMembers& members, const Description& family) {
  for (int tries = 0; tries < 3; ++tries) {
    if (std::optional<std::vector<Integer>> values = members.draw()) {
      return std::move(*values);
    }
  }
  throw_no_member(family);
}

}  // namespace

ModularFamily::ModularFamily(Description family, ideal::Solver& solver)
    : family_(std::move(family)), prime_(solver.coefficients().characteristic()) {
  GeneralMembers members(family_, prime_, solver);
  const std::vector<Integer> values = draw_from(members, family_);
  Polynomials general;
  for (const algebra::Polynomial& polynomial : member_at(family_.circuit, values)) {
    general.emplace_back();
    for (const auto& [monomial, number] : polynomial) {
      for (const algebra::Term& part :
           members.field().decoded(number.get_num(), family_.order.variables())) {
        general.back().push_back({algebra::product(monomial, part.monomial), part.coefficient});
      }
    }
  }
  growth_ = ideal::growth(members.solver(), {family_.order, std::move(general)});
  if (!members.is_irreducible()) {
    solver.warn("the relations may have several components, so every instance is computed in full");
    return;
  }
  Polynomials& labelled = labelled_.emplace();
  for (const auto& polynomial : without_zeros(family_.circuit, values).polynomials) {
    labelled.emplace_back();
    for (const auto& [monomial, node] : polynomial) {
      labelled.back().push_back({monomial, node + first_label});
    }
  }
  bases_ = learn(
      labelled,
      [&](const algebra::PolynomialViews& input) { return f4::basis_of(family_.order, input, {}); },
      solver);
}

auto ModularFamily::learn(Polynomials labelled, const f4::FamilyPlan::Question& question,
                          ideal::Solver& solver) const -> std::optional<Planned> {
  std::erase_if(labelled, [](const algebra::Polynomial& polynomial) { return polynomial.empty(); });
  if (labelled.empty()) {
    return std::nullopt;
  }
  std::vector<Index> nodes;
  for (const algebra::Polynomial& polynomial : labelled) {
    for (const algebra::Term& term : polynomial) {
      nodes.push_back(static_cast<Index>(term.coefficient.get_num().get_ui()));
    }
  }
  GeneralMembers members(family_, prime_, solver);
  const auto draw = [&] {
    f4::FamilyPlan::Member member{members.field(), {}};
    while (member.coefficients.empty() || std::ranges::count(member.coefficients, 0) > 0) {
      solver.context().workers.poll();
      const std::vector<Integer> values = draw_from(members, family_);
      member.coefficients.clear();
      for (const Index node : nodes) {
        member.coefficients.push_back(node < first_label ? 1 : values[node - first_label]);
      }
    }
    return member;
  };
  f4::FamilyPlan plan(std::move(labelled), question, draw, prime_, members.solver().context());
  return Planned{std::move(nodes), std::move(plan)};
}

template <class Field>
auto ModularFamily::values_at(const Field& field, std::span<const Integer> values,
                              std::size_t instance) const {
  std::vector<typename Field::Element> all;
  for (const Integer& value :
       values.subspan(instance * family_.circuit.parameters, family_.circuit.parameters)) {
    all.push_back(field.from_rational(value));
  }
  if (!family_.circuit.evaluate(field, all)) {
    throw InputError(
        fmt::format("instances[{}]: the polynomials divide by zero at these values", instance));
  }
  return all;
}

ideal::Ideal ModularFamily::instance_at(std::span<const Integer> values,
                                        std::size_t instance) const {
  std::vector<Integer> all;
  for (const algebra::Rational& value : values_at(algebra::AnyField{prime_}, values, instance)) {
    all.push_back(value.get_num());
  }
  return {family_.order, member_at(family_.circuit, all)};
}

bool ModularFamily::obeys_relations(std::span<const Integer> values, std::size_t instance) const {
  if (family_.relations.empty()) {
    return true;
  }
  const auto own =
      values.subspan(instance * family_.circuit.parameters, family_.circuit.parameters);
  const std::vector<algebra::Rational> point(own.begin(), own.end());
  return std::ranges::all_of(family_.relations, [&](const algebra::Polynomial& relation) {
    return sgn(algebra::value_at(relation, point, {prime_})) == 0;
  });
}

f4::FamilyPlan::Results ModularFamily::replay(const std::optional<Planned>& planned,
                                              std::span<const Integer> values,
                                              ideal::Solver& solver) const {
  const std::size_t count = values.size() / family_.circuit.parameters;
  const f4::Context& context = solver.context();
  // An answer that is to be proved cannot rest on the plan's random choices.
  if (!planned || context.exact || !solver.uses_f4()) {
    return f4::FamilyPlan::Results(count);
  }
  // An instance off the relations keeps zeros as its leads, and so departs.
  const auto coefficients_in = [&]<class Number>(const auto& field, Number /*type*/,
                                                 const auto& as_number) {
    std::vector<Number> all(count * planned->nodes.size());
    context.workers.for_indices(count, 16, [&](std::size_t instance) {
      const auto own = values_at(field, values, instance);
      Number* next = &all[instance * planned->nodes.size()];
      for (const Index node :
           std::span(planned->nodes)
               .first(obeys_relations(values, instance) ? planned->nodes.size() : 0)) {
        *next++ = node < first_label ? Number(1) : as_number(own[node - first_label]);
      }
    });
    return all;
  };
  if (algebra::fits_a_word(prime_)) {
    const algebra::PrimeField field(static_cast<kernels::Residue>(prime_.get_ui()));
    return planned->plan.apply(coefficients_in(field, kernels::Residue(), std::identity()),
                               field.prime, context);
  }
  const auto numerator = [](const algebra::Rational& value) -> Integer { return value.get_num(); };
  return planned->plan.apply(coefficients_in(algebra::AnyField{prime_}, Integer(), numerator),
                             prime_, context);
}

auto ModularFamily::bases(std::span<const Integer> values, ideal::Solver& solver) const
    -> std::vector<Basis> {
  std::vector<Basis> found;
  for (auto& elements : replay(bases_, values, solver)) {
    found.push_back(
        elements ? Basis{std::move(*elements)}
                 : Basis{ideal::reduced_basis(solver, instance_at(values, found.size())), true});
  }
  return found;
}

std::vector<solving::Solved> ModularFamily::points(std::span<const Integer> values,
                                                   ideal::Solver& solver) const {
  std::vector<solving::Solved> found;
  for (const Basis& basis : bases(values, solver)) {
    const bool is_whole_ring =
        basis.elements.size() == 1 && algebra::total_degree(basis.elements[0].numerator) == 0;
    found.push_back(is_whole_ring ? solving::Solved{{}, std::vector<algebra::Solution>()}
                                  : solving::solve(solver, {family_.order, basis.elements}, {}));
  }
  return found;
}

std::vector<std::vector<algebra::Fractions>> ModularFamily::syzygies(
    std::span<const Integer> values, ideal::Solver& solver) const {
  const auto grevlex = algebra::MonomialOrder::grevlex(family_.order.variables());
  const ideal::Submodule sum =
      ideal::with_records({{grevlex, {}}, labelled_.value_or(Polynomials())});
  const algebra::MonomialOrder order = sum.free.order(1);
  std::unique_lock lock(learning_);
  if (!syzygies_) {
    // Over Q, sorting the terms leaves the labels as they are.
    const algebra::Arithmetic labels(algebra::AnyField(), order);
    syzygies_.emplace(learn(
        sum.generators.collected(labels).numerators().expanded(),
        [&](const algebra::PolynomialViews& input) { return f4::relations_of(order, input); },
        solver));
  }
  const std::optional<Planned>& planned = *syzygies_;
  lock.unlock();
  const auto exact = solver.arithmetic(family_.order);
  std::vector<std::vector<algebra::Fractions>> found;
  for (const auto& vectors : replay(planned, values, solver)) {
    if (!vectors) {
      found.push_back(ideal::syzygies(solver, instance_at(values, found.size()), false));
      continue;
    }
    found.emplace_back();
    for (const algebra::Fraction& vector : vectors->expanded()) {
      for (algebra::Fraction& entry : found.back().emplace_back(sum.free.entries(vector, 1))) {
        entry.numerator = exact.collect(std::move(entry.numerator));
      }
    }
  }
  return found;
}

}  // namespace escalier::instances
