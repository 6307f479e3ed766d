#include "solve/univariate/spectral_ring.hpp"

#include <bit>
#include <cmath>

#include "modular/primes.hpp"
#include "solve/univariate/ntl_scope.hpp"

namespace escalier::solving {

Residue SpectralRing::prime_below(Residue bound, std::size_t degree) {
  const Residue step = prime_step(degree);
  for (Residue candidate = (bound - 2) / step * step + 1; candidate > step; candidate -= step) {
    if (modular::is_prime(candidate)) {
      return candidate;
    }
  }
  throw std::runtime_error("every prime with the roots of unity that are needed was unlucky");
}

SpectralRing::SpectralRing(const NTL::zz_pX& q, const kernels::cpu::SimdTarget& target)
    : target_(&target),
      q_(q),
      degree_(NTL::deg(q)),
      fourier_(static_cast<Residue>(NTL::zz_p::modulus()), 2 * degree_, target),
      q_spectrum_(spectrum_of(q)),
      reciprocal_(
          spectrum_of(NTL::reverse(NTL::InvTrunc(NTL::reverse(q), NTL::deg(q)), NTL::deg(q) - 1))) {
}

Spectrum SpectralRing::spectrum_of(const NTL::zz_pX& polynomial) const {
  Spectrum row;
  row.append(residues_of(polynomial, static_cast<long>(fourier_.size())));
  fourier_.forward(row.data());
  return row;
}

NTL::zz_pX SpectralRing::polynomial(Spectrum value) const {
  fourier_.backward(value.data(), value.data());
  return polynomial_of(value);
}

void SpectralRing::shifted_quotient(const Residue* element, Residue* coefficients) const {
  Spectrum product = zero();
  fourier_.add_product(product.data(), element, reciprocal_.data());
  fourier_.backward(product.data(), product.data());
  std::fill(std::copy_n(&product[degree_ - 1], degree_, coefficients),
            coefficients + product.size(), 0);
}

void SpectralRing::divide(Residue* value, Residue* quotient_spectrum,
                          Residue* quotient_coefficients) const {
  const std::size_t size = fourier_.size();
  fourier_.backward(value, quotient_coefficients);
  std::fill(std::copy_n(quotient_coefficients + degree_, degree_, quotient_spectrum),
            quotient_spectrum + size, 0);
  fourier_.forward(quotient_spectrum);
  shifted_quotient(quotient_spectrum, quotient_coefficients);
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

Spectrum SpectralRing::power(const Spectrum& base, std::uint64_t exponent) const {
  Spectrum result = base;
  for (std::uint64_t bit = std::bit_floor(exponent) / 2; bit > 0; bit /= 2) {
    result = multiply(result, result);
    if ((exponent & bit) != 0) {
      result = multiply(result, base);
    }
  }
  return result;
}

std::optional<Spectrum> SpectralRing::inverse(const Spectrum& value) const {
  const std::optional<NTL::zz_pX> result = Euclid(*target_).inverse(polynomial(value), q_);
  return result ? std::optional(spectrum_of(*result)) : std::nullopt;
}

// It is the recurrence of the residues at infinity of r u^k / q, for a random r. With k = i + m j,
// each is a dot product: of the coefficients of u^i with the series of r u^(m j) / q.
NTL::zz_pX SpectralRing::minimal_polynomial(const Spectrum& element) const {
  const auto steps = static_cast<std::size_t>(std::sqrt(2 * degree_)) + 1;
  std::vector<Spectrum> reversed_powers;
  Spectrum stride(fourier_.size(), 1);
  for (std::size_t i = 0; i < steps; ++i) {
    Spectrum& row = reversed_powers.emplace_back(fourier_.size());
    fourier_.backward(stride.data(), row.data());
    std::reverse(row.data(), row.data() + degree_);
    stride = multiply(stride, element);
  }
  std::vector<Residue> terms;
  Spectrum series(fourier_.size());
  for (Spectrum far = spectrum_of(NTL::random_zz_pX(NTL::deg(q_))); terms.size() < 2 * degree_;
       far = multiply(far, stride)) {
    shifted_quotient(far.data(), series.data());
    for (const Spectrum& row : reversed_powers) {
      terms.push_back(target_->dot(fourier_.modulus(), row.data(), series.data(), degree_));
    }
  }
  return Euclid(*target_).recurrence(terms);
}

}  // namespace escalier::solving
