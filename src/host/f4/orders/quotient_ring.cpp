#include "f4/orders/quotient_ring.hpp"

#include "f4/core/stepper.hpp"

namespace escalier::f4 {

using algebra::Monomial;
using kernels::Column;
using kernels::Position;

QuotientRing::QuotientRing(Run& run, StoredBasis& basis, std::vector<Monomial> standard)
    : run_(run),
      basis_(basis),
      standard_(std::move(standard)),
      coordinate_(Greater{&basis.pool.order}),
      reducers_(coordinate_.key_comp()) {
  std::ranges::sort(standard_, coordinate_.key_comp());
  for (const Monomial& monomial : standard_) {
    coordinate_.emplace(monomial, coordinate_.size());
  }
  for (const PolynomialId id : basis.ids) {
    reducers_.emplace(basis.pool.lead(id), id);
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
    const std::vector<Monomial> terms = basis_.pool.terms(reducer->second);
    Position origin = basis_.pool.tails[reducer->second].coefficients;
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
  return run_.gather(std::move(*origins), run_.minus_one());
}

std::vector<Monomial> QuotientRing::multiples(Variable variable) {
  PolynomialPool& pool = basis_.pool;
  const DivisorIndex index(pool.packing, pool.leads_of(basis_.ids));
  DivisorIndex::Query query;
  std::vector<Word> packed(pool.packing.words());
  Selection missing;
  std::vector<Monomial> products;
  for (const Monomial& standard : standard_) {
    const Monomial& monomial =
        products.emplace_back(algebra::product(standard, Monomial{{variable, 1}}));
    if (!coordinate_.contains(monomial) && !reducers_.contains(monomial)) {
      pool.packing.pack(monomial, packed.data());  // No exponent passes that of a lead.
      missing.multiples.emplace_back(monomial, basis_.ids[index.find(packed.data(), query)]);
    }
  }
  for (const PolynomialId id :
       Stepper(run_, pool).step(missing, basis_.ids, kernels::Goal::reduce_tails)) {
    reducers_.emplace(pool.lead(id), id);
  }
  return products;
}

QuotientRing::Multiplication QuotientRing::multiplication(Variable variable) {
  const std::vector<Monomial> products = multiples(variable);
  DenseMultiplication dense{{}, std::vector(dimension(), kernels::none)};
  std::uint64_t entries = 0;
  for (Column from = 0; from < dimension(); ++from) {
    if (const std::optional<Column> to = coordinate(products[from])) {
      dense.moved_from[*to] = from;
    } else {
      dense.border.push_back(from);
      entries += basis_.pool.tail_length(reducers_.at(products[from]));
    }
  }
  // The dense form may take four times the memory of the sparse one, or a little in any case.
  if (dense.border.size() * dimension() > 4 * entries + (1 << 14)) {
    return sparse_multiplication(products);
  }
  kernels::Buffer<Position> origins;
  for (const Column from : dense.border) {
    origins.append(negated_origins(products[from]).value());
  }
  dense.normal_forms = run_.gather(std::move(origins), run_.minus_one());
  return dense;
}

kernels::Matrix QuotientRing::sparse_multiplication(const std::vector<Monomial>& products) const {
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
  const PolynomialPool& pool = basis_.pool;
  const auto support_of = [&](const Monomial& lead) {
    return pool.tails[reducers_.at(lead)].support;
  };
  std::ranges::stable_sort(border, {}, support_of);
  for (std::size_t i = 0; i < border.size(); ++i) {
    const PolynomialId id = reducers_.at(border[i]);
    if (i == 0 || support_of(border[i]) != support_of(border[i - 1])) {
      const std::vector<Monomial> terms = pool.terms(id);
      for (const Monomial& term : std::span(terms).subspan(1)) {
        matrix.patterns.push_back(column_of.at(term));
      }
    }
    const std::uint32_t length = pool.tail_length(id);
    const Column lead = column_of.at(border[i]);
    matrix.reducer_of[lead] = static_cast<kernels::RowIndex>(matrix.rows.size());
    matrix.rows.push_back(
        {pool.tails[id].coefficients, matrix.patterns.size() - length, lead, length});
  }
  matrix.sources.push_back(static_cast<kernels::RowIndex>(matrix.rows.size()));
  matrix.rows.push_back({0, 0, 0, dimension()});
  return matrix;
}

Position QuotientRing::multiply(Variable variable, Position vector) {
  if (!multiplications_.contains(variable)) {
    multiplications_.emplace(variable, multiplication(variable));
  }
  if (auto* matrix = std::get_if<kernels::Matrix>(&multiplications_.at(variable))) {
    matrix->rows.back().coefficients = vector;
    return run_.reduce_and_keep(*matrix);
  }
  const auto& dense = std::get<DenseMultiplication>(multiplications_.at(variable));
  kernels::Buffer<Position> origins;
  for (const Column from : dense.border) {
    origins.push_back(vector + from);
  }
  for (const Column from : dense.moved_from) {
    origins.push_back(from == kernels::none ? run_.zero() : vector + from);
  }
  const Position parts = run_.gather(std::move(origins), run_.one());
  return run_.multiply({.left = parts,
                        .right = dense.normal_forms,
                        .addend = parts + dense.border.size(),
                        .rows = 1,
                        .inner = dense.border.size(),
                        .columns = dimension()});
}

}  // namespace escalier::f4
