#include "geometry/minors.hpp"

#include <map>

#include "escalier/errors.hpp"

namespace escalier::geometry {
namespace {

using algebra::Polynomial;
using algebra::Polynomials;
using algebra::Variable;

/// The minors of a matrix, each expanded along its last row from smaller ones.
class Minors {
 public:
  Minors(Exact exact, const std::vector<Polynomials>& rows, std::size_t size, algebra::Meter* meter)
      : exact_(std::move(exact)), size_(size), rows_(rows), meter_(meter) {
    extend({{{}, exact_.constant(1)}}, 0, 0);
  }

  /// Those that are not zero.
  algebra::Fractions take() { return std::move(found_); }

 private:
  /// Of one choice of rows, by their columns.
  using Layer = std::map<std::vector<Variable>, Polynomial>;

  void extend(const Layer& layer, std::size_t rows_taken, std::size_t next_row) {
    constexpr std::size_t most_minors = 1'000'000;
    if ((made_ += layer.size()) > most_minors) {
      throw LimitError("the Jacobian matrix passed the size limit of 1,000,000 minors");
    }
    if (rows_taken == size_) {
      for (const auto& minor : layer) {
        found_.push_back({minor.second, {}});
      }
      return;
    }
    for (std::size_t row = next_row; !layer.empty() && row + size_ - rows_taken <= rows_.size();
         ++row) {
      Layer larger;
      for (const auto& [columns, minor] : layer) {
        for (Variable column = 0; column < rows_[row].size(); ++column) {
          if (rows_[row][column].empty() || std::ranges::binary_search(columns, column)) {
            continue;
          }
          if (meter_ != nullptr) {
            meter_->spend(100 * minor.size() * rows_[row][column].size());
          }
          std::vector<Variable> more = columns;
          const auto place = more.insert(std::ranges::upper_bound(more, column), column);
          const auto sign = exact_.field().from_rational((more.end() - place) % 2 == 1 ? 1 : -1);
          larger[more] = exact_.add_multiple(larger[more], sign, {},
                                             exact_.multiply(minor, rows_[row][column]));
        }
      }
      std::erase_if(larger, [](const auto& minor) { return minor.second.empty(); });
      extend(larger, rows_taken + 1, row + 1);
    }
  }

  Exact exact_;
  std::size_t size_;
  const std::vector<Polynomials>& rows_;
  algebra::Meter* meter_;
  algebra::Fractions found_;
  std::size_t made_ = 0;
};

}  // namespace

std::vector<Polynomials> jacobian(const Exact& exact, const Polynomials& functions,
                                  Variable variables) {
  std::vector<Polynomials> rows;
  for (const Polynomial& function : functions) {
    Polynomials& row = rows.emplace_back();
    const Polynomial sorted = exact.collect(function);
    for (Variable variable = 0; variable < variables; ++variable) {
      row.push_back(exact.derivative(sorted, variable));
    }
  }
  return rows;
}

algebra::Polynomials slopes_of(const Exact& exact, const algebra::Fraction& function,
                               algebra::Variable variables) {
  const algebra::Polynomial above = exact.collect(function.numerator);
  const algebra::Polynomial below = exact.collect(function.divisor());
  algebra::Polynomials slopes;
  for (algebra::Variable variable = 0; variable < variables; ++variable) {
    slopes.push_back(exact.subtract(exact.multiply(exact.derivative(above, variable), below),
                                    exact.multiply(above, exact.derivative(below, variable))));
  }
  return slopes;
}

algebra::Fractions minors_of(const Exact& exact, const std::vector<Polynomials>& rows,
                             std::size_t size, algebra::Meter* meter) {
  return Minors(exact, rows, size, meter).take();
}

}  // namespace escalier::geometry
