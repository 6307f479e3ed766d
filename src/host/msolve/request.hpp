#pragma once

#include <optional>
#include <string>

#include "escalier/options.hpp"

namespace escalier::msolve {

/// What msolve's flags ask for.
struct Request {
  std::string file;
  std::optional<std::string> output;
  unsigned basis = 0;            ///< 1: its leading monomials. 2: all of it.
  unsigned eliminated = 0;       ///< How many of the first variables.
  unsigned reduced = 0;          ///< How many of the last polynomials are to be reduced.
  unsigned parametrization = 0;  ///< 1: beside the real solutions. 2: in their place.
  int most_elements = 0;         ///< Of a basis over Q, if it is positive.
  unsigned verbosity = 0;
  bool saturates = false;  ///< By the last polynomial.
  Options options;
};

/// Absent once it has printed the help or the version. Throws InputError for bad usage.
std::optional<Request> parse_request(int count, const char* const* words);

}  // namespace escalier::msolve
