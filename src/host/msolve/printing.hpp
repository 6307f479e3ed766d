#pragma once

#include <string>

#include "escalier/escalier.hpp"
#include "msolve/request.hpp"

// The format of msolve's output, as running version 0.10.1 shows it.

namespace escalier::msolve {

/// In decimal. The field is Q or GF(p).
inline std::string characteristic_of(const Ring& ring) {
  const std::string field = ring.field();
  return field == "Q" ? "0" : field.substr(3, field.size() - 4);
}

/// With a heading. `eliminated` is the size of the order's first block, or 0 for grevlex.
std::string basis_text(const Ideal& whole, unsigned eliminated, const Request& request);
/// In brackets. Over Q, `as_integers` clears each one's denominators.
std::string list_text(const Ideal& polynomials, bool as_integers, bool leads_only = false);

/// For each point, an interval with dyadic ends for every coordinate.
std::string boxes_text(const std::vector<Solution>& points, std::size_t precision);
/// `degree` counts the solutions with multiplicity.
std::string parametrization_text(const Parametrization& parametrization, const std::string& degree);

}  // namespace escalier::msolve
