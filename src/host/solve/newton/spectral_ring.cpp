#include "solve/newton/spectral_ring.hpp"

#include "kernels/support/random.hpp"
#include "solve/univariate/ntl_scope.hpp"

namespace escalier::solving {

SpectralRing::SpectralRing(const kernels::cpu::Fourier& fourier, const NTL::zz_pX& q)
    : fourier_(fourier),
      q_(q),
      q_spectrum_(spectrum_of(q)),
      reciprocal_(spectrum_of(NTL::zz_pX(NTL::INIT_MONO, 2 * NTL::deg(q) - 2) / q)) {}

Spectrum SpectralRing::spectrum_of(const NTL::zz_pX& polynomial) const {
  Spectrum row;
  row.append(residues_of(polynomial, static_cast<long>(fourier_.size())));
  fourier_.forward(row.data());
  return row;
}

void SpectralRing::divide(Residue* value, Residue* quotient_spectrum,
                          Residue* quotient_coefficients) const {
  const std::size_t size = fourier_.size();
  const auto degree = static_cast<std::size_t>(NTL::deg(q_));
  const auto keep_from = [&](std::size_t power, Residue* row) {
    std::fill(std::copy(row + power, row + power + degree - 1, row), row + size, 0);
  };
  fourier_.backward(value, quotient_spectrum);
  keep_from(degree, quotient_spectrum);
  fourier_.forward(quotient_spectrum);
  std::fill_n(quotient_coefficients, size, 0);
  fourier_.add_product(quotient_coefficients, quotient_spectrum, reciprocal_.data());
  fourier_.backward(quotient_coefficients, quotient_coefficients);
  keep_from(degree - 2, quotient_coefficients);
  std::copy_n(quotient_coefficients, size, quotient_spectrum);
  fourier_.forward(quotient_spectrum);
  fourier_.add_product(value, quotient_spectrum, q_spectrum_.data(), fourier_.modulus().negate(1));
}

void SpectralRing::reduce(Spectrum& value) const {
  Spectrum quotient(2 * value.size());
  divide(value.data(), quotient.data(), quotient.data() + value.size());
}

Spectrum SpectralRing::multiply(const Spectrum& a, const Spectrum& b) const {
  Spectrum product = zero();
  fourier_.add_product(product.data(), a.data(), b.data());
  reduce(product);
  return product;
}

std::optional<Spectrum> SpectralRing::inverse(Spectrum value) const {
  fourier_.backward(value.data(), value.data());
  NTL::zz_pX result;
  return NTL::InvModStatus(result, polynomial_of(value), q_) == 0
             ? std::optional(spectrum_of(result))
             : std::nullopt;
}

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
