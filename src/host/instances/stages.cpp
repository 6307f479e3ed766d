#include "instances/stages.hpp"

#include "f4/core/derivation.hpp"

namespace escalier::instances {
namespace {

using algebra::Monomial;
using algebra::Polynomials;

void add_stage(Stages& stages, const f4::Derivation::Step& step, const Polynomials& found,
               const algebra::MonomialOrder& order, const algebra::Integer& prime,
               const f4::Context& context) {
  const Polynomials& equations = stages.equations;
  std::vector<Multiple> pool;
  MonomialSet monomials(Decreasing{&order});
  for (const auto& [lead, id] : step.sources.multiples) {
    pool.push_back({id, algebra::quotient(lead, equations[id][0].monomial)});
    for (const algebra::Term& term : equations[id]) {
      monomials.insert(algebra::product(pool.back().factor, term.monomial));
    }
  }
  const std::vector<std::size_t> reducers(step.reducers.begin(), step.reducers.end());
  std::ranges::move(reducers_of(std::move(monomials), equations, reducers),
                    std::back_inserter(pool));
  const std::vector<Multiple> rows =
      MacaulayMatrix(equations, pool, order, prime, context).rows_that_give(found);

  MonomialSet kept(Decreasing{&order});
  for (const algebra::Polynomial& polynomial : found) {
    for (const algebra::Term& term : polynomial) {
      kept.insert(term.monomial);
    }
  }
  const MonomialSet excess =
      MacaulayMatrix(equations, rows, order, prime, context).pivots_outside(kept);
  std::vector<Monomial> columns(excess.begin(), excess.end());
  columns.insert(columns.end(), step.leads.begin(), step.leads.end());
  std::ranges::set_difference(kept, step.leads, std::back_inserter(columns), Decreasing{&order});
  const Places places = places_of(columns, {&order});
  const std::vector<int> entries = entries_of(rows, equations, places);
  for (const std::size_t size :
       {rows.size(), columns.size(), excess.size(), found.size(), entries.size()}) {
    stages.code.push_back(static_cast<int>(size));
  }
  stages.code.insert(stages.code.end(), entries.begin(), entries.end());
  for (const algebra::Polynomial& polynomial : found) {
    for (const algebra::Term& term : polynomial) {
      stages.code.push_back(places.at(term.monomial));
    }
  }
  ++stages.count;
  stages.most_rows = std::max(stages.most_rows, static_cast<int>(rows.size()));
  stages.most_columns = std::max(stages.most_columns, static_cast<int>(columns.size()));
  stages.equations.insert(stages.equations.end(), found.begin(), found.end());
}

}  // namespace

Stages stages_for(const algebra::MonomialOrder& order, const Polynomials& equations,
                  const algebra::Integer& prime, const f4::Context& context) {
  const f4::Derivation derivation = f4::derive(
      {order, equations},
      f4::instance_of(equations, static_cast<kernels::Residue>(prime.get_ui())).value(), context);
  const algebra::PolynomialTable derived =
      f4::follow(f4::polynomials_of(derivation, order, equations), equations, prime, context);
  Stages stages{equations, {derivation.basis.begin(), derivation.basis.end()}};
  for (const f4::Derivation::Step& step : derivation.steps) {
    Polynomials found;
    while (found.size() < step.leads.size()) {
      found.push_back(
          derived.polynomial(stages.equations.size() - equations.size() + found.size()));
    }
    add_stage(stages, step, found, order, prime, context);
  }
  return stages;
}

std::vector<Multiple> reducers_of(MonomialSet monomials, const Polynomials& equations,
                                  std::span<const std::size_t> reducers) {
  std::vector<Multiple> rows;
  for (const Monomial& monomial : monomials) {  // Smaller ones go in further on.
    const auto reducer = std::ranges::find_if(reducers, [&](std::size_t id) {
      return algebra::divides(equations[id][0].monomial, monomial);
    });
    if (reducer != reducers.end()) {
      rows.push_back({*reducer, algebra::quotient(monomial, equations[*reducer][0].monomial)});
      for (const algebra::Term& term : equations[*reducer]) {
        monomials.insert(algebra::product(rows.back().factor, term.monomial));
      }
    }
  }
  return rows;
}

std::vector<int> entries_of(const std::vector<Multiple>& rows, const Polynomials& equations,
                            const Places& places) {
  std::vector<int> entries;
  for (const auto& [equation, factor] : rows) {
    entries.push_back(static_cast<int>(equation));
    for (const algebra::Term& term : equations[equation]) {
      const auto place = places.find(algebra::product(factor, term.monomial));
      entries.push_back(place == places.end() ? -1 : place->second);
    }
  }
  return entries;
}

}  // namespace escalier::instances
