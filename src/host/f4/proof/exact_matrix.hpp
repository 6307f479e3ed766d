#pragma once

#include "f4/core/matrix_builder.hpp"
#include "f4/proof/integer_rows.hpp"
#include "f4/trace/context.hpp"

namespace escalier::f4 {

/// Decides exactly whether every source of a matrix lies in the span of its reducers over Q. The
/// builder names the polynomial of each row.
///
/// A source is reduced modulo several primes, whose product is M. With a common denominator, the
/// multipliers become integers Y_r such that the sum of Y_r times the integer rows vanishes modulo
/// M. If every Y_r is so small that this sum stays below M, it is zero.
bool sources_vanish(const kernels::Matrix& matrix, const MatrixBuilder& builder, IntegerRows& rows,
                    const Context& context);

}  // namespace escalier::f4
