#pragma once

#include <NTL/lzz_pX.h>

#include <vector>

#include <span>
#include "kernels/fields/modulus.hpp"
#include "modular/ntl_integers.hpp"
#include "solve/univariate/integer_polynomial.hpp"

namespace escalier::solving {

/// Sets NTL's word-size modulus for this thread, and puts back the caller's, and its random stream.
class NtlScope {
 public:
  explicit NtlScope(long prime) : modulus_(prime) {
    NTL::SetSeed(NTL::ZZ(prime));  // So that runs repeat, and ranks stay in step.
  }

 private:
  NTL::RandomStreamPush stream_;
  NTL::zz_pPush modulus_;
};

inline NTL::zz_p to_residue(const mpz_class& value) {
  return NTL::to_zz_p(static_cast<long>(mpz_fdiv_ui(value.get_mpz_t(), NTL::zz_p::modulus())));
}

/// The first `count` coefficients, from the constant term on.
inline std::vector<kernels::Residue> residues_of(const NTL::zz_pX& polynomial, long count) {
  std::vector<kernels::Residue> residues(count);
  for (long i = 0; i < count; ++i) {
    residues[i] = static_cast<kernels::Residue>(NTL::rep(NTL::coeff(polynomial, i)));
  }
  return residues;
}

inline NTL::zz_pX polynomial_of(std::span<const kernels::Residue> residues) {
  NTL::zz_pX polynomial;
  for (std::size_t power = residues.size(); power-- > 0;) {
    NTL::SetCoeff(polynomial, static_cast<long>(power), residues[power]);
  }
  return polynomial;
}

inline NTL::zz_pX modulo_prime(const IntegerPolynomial& polynomial) {
  NTL::zz_pX image;
  for (long power = polynomial.degree(); power >= 0; --power) {
    NTL::SetCoeff(image, power,
                  static_cast<long>(fmpz_fdiv_ui(polynomial[power], NTL::zz_p::modulus())));
  }
  return image;
}

}  // namespace escalier::solving
