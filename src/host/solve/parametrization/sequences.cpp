#include "solve/parametrization/sequences.hpp"

#include "algebra/monomial_ideal.hpp"
#include "f4/orders/order_change.hpp"
#include "f4/orders/quotient_ring.hpp"

namespace escalier::solving {
namespace {

using algebra::Monomial;
using kernels::Column;
using kernels::Position;

constexpr std::size_t choice_count = 1024;
constexpr std::size_t functionals = SequenceShape::functionals;

/// Multiplication by t, transposed, so that it acts on functionals.
///
/// Where t times a standard monomial is standard, the next functional's value is a copy of one of
/// this one's. The other values, and the sequences' terms, are a product with a dense matrix.
class BlockKrylov {
 public:
  BlockKrylov(f4::Run& run, f4::QuotientRing& quotient, algebra::Variable variables)
      : run_(run), dimension_(quotient.dimension()) {
    std::vector<kernels::Buffer<Position>> columns;
    for (const Monomial& product : quotient.multiples(variables - 1)) {
      if (const std::optional<Column> standard = quotient.coordinate(product)) {
        successors_.push_back(*standard);
      } else {
        successors_.push_back(dimension_ + static_cast<Column>(columns.size()));
        columns.push_back(quotient.negated_origins(product).value());
      }
    }
    dense_ = static_cast<Column>(columns.size());
    for (algebra::Variable variable = 0; variable < variables; ++variable) {
      columns.push_back(
          quotient.negated_origins(variable == 0 ? Monomial() : Monomial{{variable - 1, 1}})
              .value());
    }
    functionals_ = run.gather(random_origins(functionals * dimension_), run.one());
    while (columns.size() < dense_ + variables + SequenceShape::random_elements) {
      columns.push_back(random_origins(dimension_));
    }
    lay_out(columns);
  }

  /// Adds the next term of every sequence to the results.
  void step(std::vector<kernels::Extent>& results) {
    const Position rows = run_.multiply({.left = functionals_,
                                         .right = elements_,
                                         .rows = functionals,
                                         .inner = dimension_,
                                         .columns = width_});
    kernels::Buffer<Position> next;
    for (std::size_t j = 0; j < functionals; ++j) {
      results.push_back({rows + j * width_ + dense_, width_ - dense_});
      for (const Column successor : successors_) {
        next.push_back(successor < dimension_ ? functionals_ + j * dimension_ + successor
                                              : rows + j * width_ + successor - dimension_);
      }
    }
    functionals_ = run_.gather(std::move(next), run_.one());
  }

 private:
  /// The pool in order at first, so that no two choices of a small problem coincide.
  kernels::Buffer<Position> random_origins(std::size_t count) {
    kernels::Buffer<Position> origins(count);
    for (Position& origin : origins) {
      origin = run_.zero() - choice_count +
               (drawn_ < choice_count ? drawn_ : kernels::random_below(choice_count, 0, drawn_));
      ++drawn_;
    }
    return origins;
  }

  /// Stores the elements, given by their negated coordinates, as the columns of a dense matrix.
  void lay_out(const std::vector<kernels::Buffer<Position>>& columns) {
    width_ = static_cast<Column>(columns.size());
    kernels::Buffer<Position> transposed;
    for (Column coordinate = 0; coordinate < dimension_; ++coordinate) {
      for (const kernels::Buffer<Position>& column : columns) {
        transposed.push_back(column[coordinate]);
      }
    }
    elements_ = run_.gather(std::move(transposed), run_.minus_one());
  }

  f4::Run& run_;
  Column dimension_;
  Column dense_ = 0;
  std::vector<Column>
      successors_;  ///< A coordinate, or the dimension plus a column of the product.
  Column width_ = 0;
  Position elements_ = 0;
  Position functionals_ = 0;
  std::size_t drawn_ = 0;
};

}  // namespace

algebra::Polynomial random_choices(std::uint64_t seed) {
  algebra::Polynomial pool{{{}, 1}};
  while (pool.size() <= choice_count) {
    pool.push_back({{}, algebra::Integer(kernels::random_word(seed, pool.size()))});
  }
  return pool;
}

std::optional<SequenceShape> compute_sequences(f4::Run& run, f4::PolynomialPool generators,
                                               bool with_matrix) {
  const algebra::Variable variables = generators.order.variables();
  f4::StoredBasis basis = f4::basis_in_any_order(run, std::move(generators));
  std::optional<std::vector<Monomial>> standard = algebra::standard_monomials(
      basis.pool.unpacked_leads(basis.ids), variables, most_solutions, run.context().workers);
  if (!standard || standard->empty()) {
    return std::nullopt;
  }
  f4::QuotientRing quotient(run, basis, std::move(*standard));
  const std::size_t dimension = quotient.dimension();
  const SequenceShape shape{dimension, variables, with_matrix};
  BlockKrylov krylov(run, quotient, variables);
  std::vector<kernels::Extent> results;
  for (std::size_t term = 0; term < shape.terms(); ++term) {
    krylov.step(results);
  }
  for (const Monomial& product :
       with_matrix ? quotient.multiples(variables - 1) : std::vector<Monomial>()) {
    results.push_back(
        {run.gather(quotient.negated_origins(product).value(), run.one()), dimension});
  }
  run.set_results(std::move(results));
  return shape;
}

}  // namespace escalier::solving
