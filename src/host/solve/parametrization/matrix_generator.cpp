#include "solve/parametrization/matrix_generator.hpp"

#include <array>
#include <numeric>

namespace escalier::solving {
namespace {

using kernels::Residue;

/// Rows (Q, R) with Q S = R modulo z^k, for the series S(z) of the sequences and growing k. R
/// itself is never needed, only the residual Q S - R from z^k on.
class ApproximantBasis {
 public:
  static constexpr std::size_t height = SequenceShape::functionals;
  static constexpr std::size_t width = SequenceShape::random_elements;

  ApproximantBasis(const SequenceShape& shape, std::span<const Residue> values,
                   const kernels::Modulus& modulus, const kernels::cpu::SimdTarget& simd)
      : modulus_(modulus), kernels_(simd.one_prime), terms_left_(shape.terms()) {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      Row& row = rows_[i];
      // Multiplying by z only moves a start, so there is room on both sides.
      row.residuals.assign(shape.terms() * width + kernels::cpu::lane_unit, 0);
      row.coefficients.assign(2 * (shape.terms() + 2) * height + kernels::cpu::lane_unit, 0);
      row.residual = row.residuals.data();
      row.q = row.coefficients.data() + shape.terms() * height;
      if (i >= height) {
        row.degree = 1;
        row.residual[i - height] = modulus.prime - 1;
        continue;
      }
      row.q[i] = 1;
      for (std::size_t k = 0; k < shape.terms(); ++k) {
        std::copy_n(&values[(k * height + i) * shape.elements() + shape.variables], width,
                    row.residual + k * width);
      }
    }
  }

  [[nodiscard]] bool is_done() const { return terms_left_ == 0; }

  /// Rows whose first residuals depend on those of lower degree are cleared by them; those are
  /// multiplied by z.
  void raise_order() {
    sort_rows();
    std::vector<Row*> pivots;
    std::vector<Row*> cleared;
    std::vector<Line> echelon;
    std::array<std::array<Residue, height + 1>, width> factors{};
    for (Row& row : rows_) {
      const Line line = eliminate(row, echelon);
      if (line.pivot < width) {
        echelon.push_back(line);
        pivots.push_back(&row);
        continue;
      }
      // The rank is always `width`, since the rows of R began with full rank.
      for (std::size_t j = 0; j < width; ++j) {
        factors[j][cleared.size()] = line.record[j];
      }
      cleared.push_back(&row);
    }
    combine(cleared, pivots, factors, &Row::residual, terms_left_-- * width);
    combine(cleared, pivots, factors, &Row::q, (cleared.back()->degree + 1) * height);
    for (Row* row : cleared) {
      row->residual += width;
    }
    for (Row* row : pivots) {
      row->q -= height;
      ++row->degree;
    }
  }

  /// The rows of least degree, with their coefficients reversed.
  PolynomialMatrix generator() {
    sort_rows();
    PolynomialMatrix matrix(height, std::vector<NTL::zz_pX>(height));
    for (std::size_t i = 0; i < height; ++i) {
      for (std::size_t k = 0; k < (rows_[i].degree + 1) * height; ++k) {
        NTL::SetCoeff(matrix[i][k % height], static_cast<long>(rows_[i].degree - k / height),
                      rows_[i].q[k]);
      }
    }
    return matrix;
  }

 private:
  struct Row {
    kernels::Buffer<Residue> residuals;
    kernels::Buffer<Residue> coefficients;
    Residue* residual = nullptr;  ///< [power][element]
    Residue* q = nullptr;         ///< [power][functional]
    std::size_t degree = 0;       ///< Of Q, or of R plus one.
  };
  /// A row's first residual, reduced, and the multiples of the pivot rows that it is made of.
  struct Line {
    std::array<Residue, width> values{};
    std::array<Residue, width> record{};
    std::size_t pivot = 0;
    Residue inverse = 0;
  };

  void sort_rows() { std::ranges::stable_sort(rows_, {}, &Row::degree); }

  [[nodiscard]] Line eliminate(const Row& row, const std::vector<Line>& echelon) const {
    Line line;
    std::copy_n(row.residual, width, line.values.begin());
    for (const Line& other : echelon) {
      const std::uint64_t factor =
          modulus_.negate(modulus_.multiply(line.values[other.pivot], other.inverse));
      for (std::size_t j = 0; j < width; ++j) {
        line.values[j] = modulus_.reduce(line.values[j] + factor * other.values[j]);
        line.record[j] = modulus_.reduce(line.record[j] + factor * other.record[j]);
      }
    }
    line.pivot = std::ranges::find_if(line.values, std::identity()) - line.values.begin();
    if (line.pivot < width) {
      line.record[echelon.size()] = 1;
      line.inverse = modulus_.inverse(line.values[line.pivot]);
    }
    return line;
  }

  void combine(const std::vector<Row*>& targets, const std::vector<Row*>& pivots,
               const std::array<std::array<Residue, height + 1>, width>& factors,
               Residue* Row::*part, std::size_t length) const {
    std::array<Residue*, height> to{};
    std::array<const Residue*, width> from{};
    std::array<const Residue*, width> multiples{};
    std::ranges::transform(targets, to.begin(), part);
    std::ranges::transform(pivots, from.begin(), part);
    std::ranges::transform(factors, multiples.begin(), [](const auto& row) { return row.data(); });
    kernels_.update(
        {{&modulus_, 1}, to, from, multiples.data(), 0, kernels::cpu::round_up_to_lanes(length)});
  }

  const kernels::Modulus& modulus_;
  const kernels::cpu::LaneKernels& kernels_;
  std::size_t terms_left_;
  std::array<Row, height + width> rows_;
};

}  // namespace

PolynomialMatrix matrix_generator(const SequenceShape& shape, std::span<const Residue> values,
                                  const kernels::Modulus& modulus, const f4::Context& context) {
  ApproximantBasis basis(shape, values, modulus, context.simd);
  while (!basis.is_done()) {
    context.workers.poll();
    basis.raise_order();
  }
  return basis.generator();
}

}  // namespace escalier::solving
