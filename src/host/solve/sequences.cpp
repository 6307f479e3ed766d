#include "solve/sequences.hpp"

#include "algebra/monomial_ideal.hpp"
#include "f4/order_change.hpp"
#include "f4/quotient_ring.hpp"

namespace escalier::solving {
namespace {

using algebra::Monomial;
using kernels::Column;
using kernels::Position;

constexpr std::size_t pool_size = 1024;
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
    functionals_ = keep(random_origins(functionals * dimension_));
    while (columns.size() < dense_ + variables + SequenceShape::random_elements) {
      columns.push_back(random_origins(dimension_));
    }
    lay_out(columns);
  }

  /// Adds the next term of every sequence to the results.
  void step(std::vector<kernels::Extent>& results) {
    for (std::size_t j = 0; j < functionals; ++j) {
      product_.rows[dimension_ + j].coefficients = functionals_ + j * dimension_;
    }
    const Position rows = run_.reduce_and_keep(product_);
    const Column width = product_.result_columns;
    kernels::Buffer<Position> next;
    for (std::size_t j = 0; j < functionals; ++j) {
      results.push_back({rows + j * width + dense_, width - dense_});
      for (const Column successor : successors_) {
        next.push_back(successor < dimension_ ? functionals_ + j * dimension_ + successor
                                              : rows + j * width + successor - dimension_);
      }
    }
    functionals_ = keep(std::move(next));
  }

  Position keep(kernels::Buffer<Position> origins) {
    kernels::TransferStep step{0, std::move(origins)};
    step.divide_by(run_.one());
    return run_.transfer(std::move(step));
  }

 private:
  /// The pool in order at first, so that no two choices of a small problem coincide.
  kernels::Buffer<Position> random_origins(std::size_t count) {
    kernels::Buffer<Position> origins(count);
    for (Position& origin : origins) {
      origin = run_.zero() - pool_size +
               (drawn_ < pool_size ? drawn_ : kernels::random_below(pool_size, 0, drawn_));
      ++drawn_;
    }
    return origins;
  }

  /// Column 0 takes the sources' leads. A reducer for each coordinate holds that coordinate of
  /// every element, and all of them form one group.
  void lay_out(const std::vector<kernels::Buffer<Position>>& columns) {
    const auto width = static_cast<Column>(columns.size());
    kernels::Buffer<Position> transposed;
    for (Column coordinate = 0; coordinate < dimension_; ++coordinate) {
      for (const kernels::Buffer<Position>& column : columns) {
        transposed.push_back(column[coordinate]);
      }
    }
    const Position entries = keep(std::move(transposed));
    product_.goal = kernels::Goal::reduce_tails;
    product_.reducer_of.assign(1 + dimension_ + width, kernels::none);
    product_.result_column.assign(1 + dimension_, kernels::none);
    for (Column column = 1; column < product_.columns(); ++column) {
      product_.patterns.push_back(column);
      if (column <= dimension_) {
        product_.reducer_of[column] = column - 1;
        product_.rows.push_back(
            {entries + Position{column - 1} * width, dimension_, column, width});
      } else {
        product_.result_column.push_back(product_.result_columns++);
      }
    }
    for (Column j = 0; j < functionals; ++j) {
      product_.sources.push_back(dimension_ + j);
      product_.rows.push_back({0, 0, 0, dimension_});
    }
  }

  f4::Run& run_;
  Column dimension_;
  Column dense_ = 0;
  std::vector<Column>
      successors_;  ///< A coordinate, or the dimension plus a column of the product.
  kernels::Matrix product_;
  Position functionals_ = 0;
  std::size_t drawn_ = 0;
};

}  // namespace

algebra::Polynomial random_pool(std::uint64_t seed) {
  algebra::Polynomial pool{{{}, 1}};
  while (pool.size() <= pool_size) {
    pool.push_back({{}, algebra::Integer(kernels::random_word(seed, pool.size()))});
  }
  return pool;
}

std::optional<SequenceShape> compute_sequences(f4::Run& run, f4::Repository generators,
                                               bool with_matrix) {
  const algebra::Variable variables = generators.order.variables();
  f4::Found basis = f4::basis_in_any_order(run, std::move(generators));
  std::optional<std::vector<Monomial>> standard = algebra::standard_monomials(
      basis.repository.unpacked_leads(basis.ids), variables, most_solutions, run.context().workers);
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
    results.push_back({krylov.keep(quotient.negated_origins(product).value()), dimension});
  }
  run.set_results(std::move(results));
  return shape;
}

}  // namespace escalier::solving
