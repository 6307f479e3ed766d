#pragma once

#include "f4/stores/store.hpp"

// The store for GF(p) with p below 2^31: one 32-bit word for each coefficient.

namespace escalier::f4 {

/// The tails of nonzero polynomials, made monic modulo a prime, and then 0, 1 and -1: the start of
/// a run's store. Absent if the prime divides a denominator or a leading coefficient.
std::optional<kernels::Instance> instance_of(const algebra::PolynomialViews& polynomials,
                                             kernels::Residue prime);

/// The same from the residues of each polynomial's coefficients.
std::optional<kernels::Instance> instance_of(
    std::span<const std::span<const kernels::Residue>> polynomials,
    const kernels::Modulus& modulus);
std::size_t input_size_of(const algebra::PolynomialViews& polynomials);

/// The machine must outlive it.
std::unique_ptr<CoefficientStore> make_word_store(const kernels::Instance& input,
                                                  const Machine& machine);

}  // namespace escalier::f4
