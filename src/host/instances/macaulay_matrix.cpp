#include "instances/macaulay_matrix.hpp"

#include "escalier/errors.hpp"
#include "kernels/cpu/dense_echelon.hpp"

namespace escalier::instances {

using algebra::Monomial;

MacaulayMatrix::MacaulayMatrix(const algebra::Polynomials& equations, std::vector<Multiple> rows,
                               const algebra::MonomialOrder& order, const algebra::Integer& prime,
                               const f4::Context& context)
    : multiples_(std::move(rows)),
      monomials_(Decreasing{&order}),
      modulus_(static_cast<kernels::Residue>(prime.get_ui())),
      context_(context) {
  const auto lead = [&](const Multiple& row) {
    return algebra::product(row.factor, equations[row.equation][0].monomial);
  };
  std::ranges::stable_sort(multiples_, [&](const Multiple& a, const Multiple& b) {
    return order.less(lead(a), lead(b));
  });
  for (const auto& [equation, factor] : multiples_) {
    context.workers.poll();
    for (algebra::Term& term : rows_.emplace_back(equations[equation])) {
      monomials_.insert(term.monomial = algebra::product(factor, term.monomial));
    }
  }
}

std::vector<kernels::SparseRow> MacaulayMatrix::echelon_form(const algebra::Polynomials& rows,
                                                             const std::vector<Monomial>& columns,
                                                             bool is_transposed) const {
  if (rows.size() * columns.size() > 1 << 26) {
    throw LimitError("the family's template passed the size limit of 2^26 entries");
  }
  if (columns.empty()) {
    return {};
  }
  const Places places = places_of(columns, monomials_.key_comp());
  const std::size_t height = is_transposed ? columns.size() : rows.size();
  const auto width = static_cast<kernels::Column>(is_transposed ? rows.size() : columns.size());
  kernels::Buffer<kernels::Residue> memory;
  kernels::cpu::DenseEchelon echelon(context_.simd, {&modulus_, 1}, width, memory,
                                     context_.workers);
  kernels::Residue* values = echelon.add_rows(height);
  std::fill_n(values, height * echelon.stride(), 0);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (const algebra::Term& term : rows[row]) {
      if (const auto place = places.find(term.monomial); place != places.end()) {
        values[is_transposed ? place->second * echelon.stride() + row
                             : row * echelon.stride() + place->second] =
            static_cast<kernels::Residue>(term.coefficient.get_num().get_ui());
      }
    }
  }
  echelon.absorb();
  std::vector<kernels::SparseRow> reduced;
  kernels::cpu::append_compressed(echelon.row(0), echelon.rank(), width, echelon.stride(), reduced,
                                  context_.workers);
  return reduced;
}

std::vector<Multiple> MacaulayMatrix::rows_that_give(const algebra::Polynomials& targets) const {
  algebra::Polynomials all = rows_;
  all.insert(all.end(), targets.begin(), targets.end());
  std::vector<kernels::Column> needed;
  for (const kernels::SparseRow& line :
       echelon_form(all, {monomials_.begin(), monomials_.end()}, true)) {
    if (line.columns.back() >= rows_.size()) {
      needed.push_back(line.columns[0]);
    }
  }
  std::ranges::sort(needed, std::greater());
  std::vector<Multiple> chosen;
  chosen.reserve(needed.size());
  for (const kernels::Column row : needed) {
    chosen.push_back(multiples_.at(row));
  }
  return chosen;
}

std::vector<Monomial> MacaulayMatrix::outside(const MonomialSet& kept) const {
  std::vector<Monomial> others;
  std::ranges::set_difference(monomials_, kept, std::back_inserter(others), monomials_.key_comp());
  return others;
}

MonomialSet MacaulayMatrix::pivots_outside(const MonomialSet& kept) const {
  const std::vector<Monomial> columns = outside(kept);
  MonomialSet pivots(monomials_.key_comp());
  for (const kernels::SparseRow& row : echelon_form(rows_, columns, false)) {
    pivots.insert(columns[row.columns[0]]);
  }
  return pivots;
}

MonomialSet MacaulayMatrix::expressible_by(const MonomialSet& basis) const {
  const std::vector<Monomial> columns = outside(basis);
  MonomialSet found = basis;
  for (const kernels::SparseRow& row : echelon_form(rows_, columns, false)) {
    if (row.columns.size() == 1) {
      found.insert(columns[row.columns[0]]);
    }
  }
  return found;
}

}  // namespace escalier::instances
