#pragma once

#include "f4/symbols/symbolic_input.hpp"
#include "f4/trace/computation.hpp"

// A computation over a field with generators but no parameters. It is given the input's outline,
// and its polynomials come back flat.

namespace escalier::f4 {

/// GF(p^k) has a store of its own.
algebra::PolynomialTable over_extension_field(const Computation& computation,
                                              const SymbolicInput& input,
                                              const algebra::CoefficientRing& field,
                                              const Context& context);

/// The input over a number field, modulo a prime at which the field splits. Absent if such primes
/// are too rare.
std::optional<kernels::Instance> instance_at_a_root(const SymbolicInput& input,
                                                    const algebra::CoefficientRing& field,
                                                    const Context& context);

/// A number field of degree d is a source for the lifting loop. Modulo a prime at which it splits
/// completely, it is d copies of GF(p): the plan is replayed at each, and the coefficients are
/// interpolated. Such primes exist for every field, unlike inert ones, but only one in as many as
/// the Galois group has elements. Absent if they are too rare.
std::optional<algebra::PolynomialTable> over_number_field(const Computation& computation,
                                                          const SymbolicInput& input,
                                                          const algebra::CoefficientRing& field,
                                                          const Context& context);

}  // namespace escalier::f4
