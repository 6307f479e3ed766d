#include "f4/quotient_ring.hpp"

#include "f4/engine.hpp"

namespace escalier::f4 {

using algebra::Monomial;
using kernels::Column;
using kernels::Position;

QuotientRing::QuotientRing(Run& run, Found& basis, std::vector<Monomial> standard)
    : run_(run),
      basis_(basis),
      standard_(std::move(standard)),
      coordinate_(Greater{&basis.repository.order}),
      reducers_(coordinate_.key_comp()) {
  std::ranges::sort(standard_, coordinate_.key_comp());
  for (const Monomial& monomial : standard_) {
    coordinate_.emplace(monomial, coordinate_.size());
  }
  for (const PolynomialId id : basis.ids) {
    reducers_.emplace(basis.repository.lead(id), id);
  }
}

std::optional<Column> QuotientRing::coordinate(const Monomial& monomial) const {
  const auto found = coordinate_.find(monomial);
  return found == coordinate_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<kernels::Buffer<Position>> QuotientRing::negated_origins(
    const Monomial& monomial) const {
  kernels::Buffer<Position> origins(dimension(), run_.zero());
  if (const std::optional<Column> standard = coordinate(monomial)) {
    origins[*standard] = run_.minus_one();
  } else if (const auto reducer = reducers_.find(monomial); reducer != reducers_.end()) {
    const std::vector<Monomial> terms = basis_.repository.terms(reducer->second);
    Position origin = basis_.repository.tails[reducer->second].coefficients;
    // Both lists decrease.
    for (std::size_t term = 1, place = 0; term < terms.size(); ++place) {
      if (standard_.at(place) == terms[term]) {
        origins[place] = origin++;
        ++term;
      }
    }
  } else {
    return std::nullopt;
  }
  return origins;
}

std::optional<Position> QuotientRing::vector_of(const Monomial& monomial) {
  std::optional<kernels::Buffer<Position>> origins = negated_origins(monomial);
  if (!origins) {
    return std::nullopt;
  }
  kernels::TransferStep step{0, std::move(*origins)};
  step.divide_by(run_.minus_one());
  return run_.transfer(std::move(step));
}

std::vector<Monomial> QuotientRing::multiples(Variable variable) {
  Repository& repository = basis_.repository;
  const DivisorIndex index(repository.packing, repository.leads_of(basis_.ids));
  DivisorIndex::Query query;
  std::vector<Word> packed(repository.packing.words());
  Selection missing;
  std::vector<Monomial> products;
  for (const Monomial& standard : standard_) {
    const Monomial& monomial =
        products.emplace_back(algebra::product(standard, Monomial{{variable, 1}}));
    if (!coordinate_.contains(monomial) && !reducers_.contains(monomial)) {
      repository.packing.pack(monomial, packed.data());  // No exponent passes that of a lead.
      missing.multiples.emplace_back(monomial, basis_.ids[index.find(packed.data(), query)]);
    }
  }
  for (const PolynomialId id :
       Engine(run_, repository).step(missing, basis_.ids, kernels::Goal::reduce_tails)) {
    reducers_.emplace(repository.lead(id), id);
  }
  return products;
}

kernels::Matrix QuotientRing::multiplication(Variable variable) {
  const std::vector<Monomial> products = multiples(variable);
  std::vector<Monomial> border;
  kernels::Matrix matrix;
  matrix.goal = kernels::Goal::reduce_tails;
  MonomialMap<Column> column_of = coordinate_;
  for (const Monomial& product : products) {
    if (column_of.emplace(product, 0).second) {
      border.push_back(product);
    }
  }
  matrix.reducer_of.assign(column_of.size() + 1, kernels::none);
  matrix.result_column.push_back(kernels::none);
  for (auto& [monomial, column] : column_of) {
    column = static_cast<Column>(matrix.result_column.size());
    matrix.result_column.push_back(coordinate_.contains(monomial) ? matrix.result_columns++
                                                                  : kernels::none);
  }
  for (const Monomial& product : products) {
    matrix.patterns.push_back(column_of.at(product));
  }

  // Rows with one support stay together, by decreasing lead, so that they form a group.
  const Repository& repository = basis_.repository;
  const auto support_of = [&](const Monomial& lead) {
    return repository.tails[reducers_.at(lead)].support;
  };
  std::ranges::stable_sort(border, {}, support_of);
  for (std::size_t i = 0; i < border.size(); ++i) {
    const PolynomialId id = reducers_.at(border[i]);
    if (i == 0 || support_of(border[i]) != support_of(border[i - 1])) {
      const std::vector<Monomial> terms = repository.terms(id);
      for (const Monomial& term : std::span(terms).subspan(1)) {
        matrix.patterns.push_back(column_of.at(term));
      }
    }
    const std::uint32_t length = repository.tail_length(id);
    const Column lead = column_of.at(border[i]);
    matrix.reducer_of[lead] = static_cast<kernels::RowIndex>(matrix.rows.size());
    matrix.rows.push_back(
        {repository.tails[id].coefficients, matrix.patterns.size() - length, lead, length});
  }
  matrix.sources.push_back(static_cast<kernels::RowIndex>(matrix.rows.size()));
  matrix.rows.push_back({0, 0, 0, dimension()});
  return matrix;
}

Position QuotientRing::multiply(Variable variable, Position vector) {
  if (!multiplications_.contains(variable)) {
    multiplications_.emplace(variable, multiplication(variable));
  }
  kernels::Matrix& matrix = multiplications_.at(variable);
  matrix.rows.back().coefficients = vector;
  return run_.reduce_and_keep(matrix);
}

}  // namespace escalier::f4
