#pragma once

#include "io/reading/polynomial_reader.hpp"

namespace escalier::io {

/// From a list of polynomials, without multiplying the parameters out.
algebra::Circuit read_circuit(const JsonValue& list, const Ring& ring, PolynomialParser& parser,
                              std::size_t file_bytes, Dialect dialect);
/// From the texts of polynomials. Throws InputError.
algebra::Circuit read_circuit(const std::vector<std::string>& texts, const Ring& ring,
                              const kernels::Workers& workers);

/// Over Q, null and what is not finite become NaN.
Instances read_instances(const JsonValue& list, const Ring& ring, PolynomialParser& parser);

}  // namespace escalier::io
