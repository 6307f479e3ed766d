#pragma once

#include <unordered_set>

#include "io/reading/field_reader.hpp"
#include "io/reading/problem.hpp"
#include "io/text/json_document.hpp"
#include "io/text/survey.hpp"

namespace escalier::io {

// The functions here that take plain text throw InputError or LimitError without a place.

/// Checks the names of one ring as they are declared.
class Declarations {
 public:
  std::string add(std::string_view name);

 private:
  std::unordered_set<std::string> seen_;
};

NamedOrder read_order(const JsonValue& value, algebra::Variable variables);
/// A name, or the JSON of any order.
NamedOrder read_order(std::string_view text, algebra::Variable variables);

/// As `read_field`, but it takes "Q[t]" too. Once the other variables and their order are known,
/// `place_coefficient_variable` must follow.
void read_field_into(Ring& ring, std::string_view text, std::size_t* degree = nullptr);
/// Makes the t of k[t] the last variable, in a block of its own.
void place_coefficient_variable(Ring& ring);

/// These put an override in place of what the file says. `degree` is as for `read_field`.
void override_field(const Overrides& overrides, Ring& ring, std::size_t* degree = nullptr);
void override_order(const Overrides& overrides, Ring& ring);

/// Extends the coefficients by a root of the polynomial, in which it has that name.
void adjoin_root(Ring& ring, const std::string& name, std::string_view minimal,
                 Dialect dialect = {});

/// Gives the ring the variables that were inferred, if any, and where it can have them, the square
/// roots. Without any variable, it leaves the complaint to the caller.
void complete_ring(Ring& ring, const Survey& survey);

}  // namespace escalier::io
