#pragma once

#include "f4/stores/store.hpp"

// The store for GF(p) with p of 2^31 or more, and for GF(p^k). Its linear algebra is in `f4/wide`.

namespace escalier::f4 {

/// As `make_store`. It makes no plans.
std::unique_ptr<CoefficientStore> make_wide_store(const algebra::PolynomialViews& input,
                                                  const algebra::FiniteField& field,
                                                  const Machine& machine);

}  // namespace escalier::f4
