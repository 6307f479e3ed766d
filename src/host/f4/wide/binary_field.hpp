#pragma once

#include <memory>

#include "algebra/finite_field.hpp"
#include "f4/wide/field.hpp"

namespace escalier::f4::wide {

/// GF(2^k), whose elements are the bits of their coefficients. Up to 2^16 elements, a product is
/// looked up by logarithms. In a larger field, a product is made four bits at a time.
std::unique_ptr<Field> make_binary_field(const algebra::FiniteField& field);

}  // namespace escalier::f4::wide
