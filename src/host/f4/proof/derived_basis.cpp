#include "f4/proof/derived_basis.hpp"

#include "algebra/monomial_ideal.hpp"
#include "f4/proof/proof.hpp"
#include "f4/proof/vanishing.hpp"

namespace escalier::f4 {
namespace {

using algebra::Monomial;

/// Over a number field, everything is done over Q, with the field's generators as variables. A row
/// over the field is then one row for each element of the field's basis.
class DerivationCheck {
 public:
  DerivationCheck(const algebra::MonomialOrder& order, const algebra::CoefficientRing& field,
                  const algebra::Polynomials& generators, const DerivedBasis& guess,
                  const Context& context)
      : derivation_(guess.derivation),
        context_(context),
        rows_(field.descended(order), context),
        vanishing_(rows_, context),
        scalars_(field.monomial_basis()) {
    rows_.add(algebra::PolynomialTable(generators));
    lifted_ = rows_.add(guess.polynomials);
    relations_ = rows_.add(algebra::PolynomialTable(field.relations_in(order)));
    image_ = rows_.first_image();
    for (Monomial& scalar : scalars_) {
      for (algebra::Power& power : scalar) {
        power.variable += order.variables();
      }
    }
  }

  /// Whether every lifted polynomial lies in the ideal of the generators that the steps use, both
  /// over Q and modulo the first prime.
  bool are_members() {
    PolynomialId next = derivation_.inputs;
    for (const Derivation::Step& step : derivation_.steps) {
      Selection found;
      for (const Monomial& lead : step.leads) {
        found.multiples.emplace_back(lead, next++);
      }
      const auto is_known = [&](PolynomialId id) { return id + step.leads.size() < next; };
      if (!std::ranges::all_of(step.sources.multiples, is_known,
                               [](const auto& row) { return row.second; }) ||
          !std::ranges::all_of(
              step.reducers,
              [&](PolynomialId id) { return id >= derivation_.inputs && is_known(id); }) ||
          !vanishing_.have_one_span(scaled(step.sources), scaled(found),
                                    with_relations(step.reducers), image_.value())) {
        return false;
      }
    }
    return vanishing_.holds_for({lifted_.begin() + (next - derivation_.inputs), lifted_.end()},
                                with_relations(derivation_.basis));
  }

  /// For members of the ideal with minimal leads.
  std::optional<std::string_view> prove_complete(const std::vector<std::size_t>& places) {
    std::vector<PolynomialId> basis;
    basis.reserve(places.size());
    for (const std::size_t place : places) {
      basis.push_back(lifted_[place]);
    }
    if (basis.size() == 1 && rows_.pool().lead(basis[0]).empty()) {
      return "derivation";
    }
    basis = with_relations(basis);
    std::vector<bool> is_used(derivation_.inputs);
    for (const Derivation::Step& step : derivation_.steps) {
      for (const auto& [lead, id] : step.sources.multiples) {
        if (id < derivation_.inputs) {
          is_used[id] = true;
        }
      }
    }
    std::vector<PolynomialId> used;
    std::vector<PolynomialId> others;
    for (PolynomialId id = 0; id < derivation_.inputs; ++id) {
      (is_used[id] ? used : others).push_back(id);
    }
    const bool is_flat = has_codimension(basis, used.size() + relations_.size());
    const IntegerRows::Image* only = is_flat ? &image_.value() : nullptr;
    if (vanishing_.holds_for(others, basis) && vanishing_.holds_for(used, basis, only) &&
        vanishing_.holds_for_pairs(basis, only)) {
      return is_flat ? "complete intersection" : "derivation";
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] std::vector<PolynomialId> with_relations(
      const std::vector<PolynomialId>& ids) const {
    std::vector<PolynomialId> all = relations_;
    all.insert(all.end(), ids.begin(), ids.end());
    return all;
  }

  Selection scaled(const Selection& rows) {
    Selection all{rows.degree};
    for (const auto& [lead, id] : rows.multiples) {
      // The leading coefficient of a generator may hold generators of the field.
      const Monomial flat = algebra::lcm(lead, rows_.pool().lead(id));
      for (const Monomial& scalar : scalars_) {
        all.multiples.emplace_back(algebra::product(flat, scalar), id);
      }
    }
    return all;
  }

  bool has_codimension(std::span<const PolynomialId> basis, std::size_t codimension) {
    const algebra::MonomialOrder& order = rows_.pool().order;
    return order.components() == 0 && codimension <= order.variables() &&
           algebra::growth_of(
               algebra::hilbert_numerator(rows_.pool().unpacked_leads(basis), context_.workers),
               order.variables())
                   .dimension == static_cast<std::int64_t>(order.variables() - codimension);
  }

  const Derivation& derivation_;
  const Context& context_;
  IntegerRows rows_;
  Vanishing vanishing_;
  std::optional<IntegerRows::Image> image_;
  std::vector<Monomial> scalars_;
  std::vector<PolynomialId> lifted_;
  std::vector<PolynomialId> relations_;
};

}  // namespace

std::optional<std::vector<std::size_t>> DerivedBasis::basis() const {
  std::size_t next = 0;
  for (const Derivation::Step& step : derivation.steps) {
    for (const Monomial& lead : step.leads) {
      if (next == polynomials.size() || !std::ranges::equal(polynomials.lead(next++), lead)) {
        return std::nullopt;
      }
    }
  }
  // Those with reduced tails come by decreasing lead.
  std::vector<std::size_t> places;
  std::size_t last = polynomials.size();
  for (const PolynomialId id : derivation.basis) {
    const std::size_t place = id - derivation.inputs;
    const bool is_replaced =
        last > next && std::ranges::equal(polynomials.lead(last - 1), polynomials.lead(place));
    places.push_back(is_replaced ? --last : place);
  }
  return places;
}

algebra::PolynomialTable DerivedBasis::take_basis() && {
  const std::vector<std::size_t> places = basis().value();
  std::vector<algebra::PolynomialTable::Entry> entries;
  entries.reserve(places.size());
  for (const std::size_t place : places) {
    entries.push_back(std::move(polynomials.entries[place]));
  }
  polynomials.entries = std::move(entries);
  return std::move(polynomials);
}

std::optional<std::string_view> prove_derived(const algebra::MonomialOrder& order,
                                              const algebra::CoefficientRing& field,
                                              const algebra::Polynomials& generators,
                                              const DerivedBasis& guess, const Context& context) {
  const std::optional<std::vector<std::size_t>> basis = guess.basis();
  if (!basis || !is_reduced(field.descended(order), guess.polynomials, *basis)) {
    return std::nullopt;
  }
  DerivationCheck check(order, field, generators, guess, context);
  return check.are_members() ? check.prove_complete(*basis) : std::nullopt;
}

}  // namespace escalier::f4
