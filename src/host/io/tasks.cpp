#include "io/tasks.hpp"

#include <fmt/format.h>

#include <array>

#include "io/keyed_object.hpp"

namespace escalier::io {
namespace {

constexpr auto tasks = std::to_array<Task>({
    {"basis groebner gb", {}, true, Task::all, {}, "cofactors"},
    {"verify", {}},
    {"divide", "targets"},
    {"reduce", "targets"},
    {"member membership", "targets", false, Task::all, {}, "radical cofactors"},
    {"equal", "other"},
    {"intersect intersection", "other", true},
    {"quotient colon", "other", true},
    {"saturate saturation", "other", true},
    {"eliminate elimination", "eliminate", true, Task::all, {}, "lowest"},
    {"syzygies syzygy", {}},
    {"homogenize homogenise", "homogenizer", true},
    {"describe", {}, false, Task::all & ~Task::integers, "dimension and degree need a field"},
    {"solve",
     {},
     false,
     Task::rationals | Task::prime_fields,
     "points need numbers from a field; over Q, \"domain\": \"integer\" gives the integer ones",
     "domain nonzero"},
    {"singularities singular",
     {},
     true,
     Task::all & ~Task::integers,
     "the Jacobian criterion needs a field",
     "domain nonzero"},
    {"optimize optimise", "objective", false, Task::rationals, "extrema need real numbers",
     "nonzero"},
    {"implicitize implicitise", "map", true, Task::all & ~Task::integers,
     "a rational map needs a field"},
    {"offset", "distance", true, Task::rationals | Task::parameters, "distances need real numbers"},
    {"prove", "targets", false, Task::all & ~Task::integers,
     "a statement about points needs a field", "nonzero"},
});

}  // namespace

bool Task::takes(std::string_view word) const {
  return word == key || find_word(word, {&optional_keys, 1});
}

const Task& task_named(std::string_view word) {
  std::array<Spellings, tasks.size()> spellings;
  std::ranges::transform(tasks, spellings.begin(), &Task::spellings);
  return *std::ranges::find(tasks, known_word(word, spellings, "task"), &Task::name);
}

void check_domain(std::string_view task, const algebra::Domain& domain) {
  const Task::Domains kind = domain.integers              ? Task::integers
                             : domain.parameters > 0      ? Task::parameters
                             : domain.characteristic != 0 ? Task::prime_fields
                                                          : Task::rationals;
  if ((task_named(task).domains & kind) == 0) {
    throw InputError(fmt::format(
        R"(the task "{}" does not work {}: {})", task,
        kind == Task::parameters ? "with parameters" : "over " + domain_name(domain, {}),
        task_named(task).why_not));
  }
}

void check_points(algebra::Points points, const algebra::Domain& domain) {
  if (points == algebra::Points::real && domain.characteristic != 0) {
    throw InputError(
        "a finite field has no real points; without a domain, the points in the field are listed");
  }
}

void check_offset(const algebra::Fractions& polynomials, const algebra::Fraction& distance,
                  algebra::Variable variables) {
  if (distance.numerator.empty() || algebra::total_degree(distance.numerator, variables) > 0) {
    throw InputError("the distance must be a nonzero number, or an expression in the parameters");
  }
  if (polynomials.size() != 1 || algebra::total_degree(polynomials[0].numerator, variables) == 0) {
    throw InputError(
        "an offset is of one curve or surface, so exactly one polynomial is needed, and no "
        "constant");
  }
}

std::string domain_name(const algebra::Domain& domain, const std::vector<std::string>& parameters) {
  return domain.integers              ? "Z"
         : domain.characteristic != 0 ? "GF(" + domain.characteristic.get_str() + ")"
         : parameters.empty()         ? "Q"
                                      : fmt::format("Q({})", fmt::join(parameters, ", "));
}

}  // namespace escalier::io
