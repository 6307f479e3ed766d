#include "solve/newton/linear_system.hpp"

#include "kernels/support/random.hpp"

namespace escalier::solving {

std::vector<Spectrum> LinearSystem::mixed(const std::vector<Spectrum>& column) const {
  const kernels::cpu::Fourier& fourier = ring_->fourier();
  std::vector<Spectrum> sums(unknowns_, ring_->zero());
  for (std::size_t i = 0; i < unknowns_; ++i) {
    for (std::size_t j = 0; j < column.size(); ++j) {
      fourier.add(sums[i].data(), column[j].data(),
                  kernels::random_below(fourier.modulus().prime, seed_, i * column.size() + j));
    }
  }
  return sums;
}

void LinearSystem::eliminate(std::vector<Spectrum>& column, std::size_t row, std::size_t begin,
                             std::size_t end) const {
  const kernels::cpu::Fourier& fourier = ring_->fourier();
  for (std::size_t j = begin; j < end; ++j) {
    fourier.add_product(column[row].data(), factors_[j][row].data(), column[j].data(),
                        fourier.modulus().negate(1));
  }
  if (begin < end) {
    ring_->reduce(column[row]);
  }
}

std::optional<LinearSystem> LinearSystem::factored(
    const SpectralRing& ring, const std::vector<std::vector<Spectrum>>& columns, std::uint64_t seed,
    const kernels::Workers& workers) {
  LinearSystem system(ring, columns.size(), seed);
  for (std::size_t j = 0; j < columns.size(); ++j) {
    workers.poll();
    std::vector<Spectrum> column = system.mixed(columns[j]);
    for (std::size_t i = 0; i < column.size(); ++i) {
      system.eliminate(column, i, 0, std::min(i, j));
    }
    std::optional<Spectrum> scale = ring.inverse(column[j]);
    if (!scale) {
      return std::nullopt;
    }
    column[j] = std::move(*scale);
    for (std::size_t i = j + 1; i < column.size(); ++i) {
      column[i] = ring.multiply(column[i], column[j]);
    }
    system.factors_.push_back(std::move(column));
  }
  return system;
}

std::vector<Spectrum> LinearSystem::solve(const std::vector<Spectrum>& right_side) const {
  std::vector<Spectrum> values = mixed(right_side);
  for (std::size_t i = 0; i < unknowns_; ++i) {
    eliminate(values, i, 0, i);
  }
  for (std::size_t i = unknowns_; i-- > 0;) {
    eliminate(values, i, i + 1, unknowns_);
    values[i] = ring_->multiply(values[i], factors_[i][i]);
  }
  return values;
}

}  // namespace escalier::solving
