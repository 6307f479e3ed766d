#include "instances/numeric_family.hpp"

#include <cmath>

#include "algebra/decreasing.hpp"
#include "escalier/errors.hpp"

namespace escalier::instances {
namespace {

kernels::families::Template view_of(const LearnedTemplate& shape) {
  return {shape.rows,
          shape.columns,
          shape.excess,
          shape.excess_rank,
          shape.permissible,
          shape.entries.data(),
          shape.shifts.data(),
          shape.outputs.data(),
          static_cast<int>(shape.form_weights.size()),
          shape.form_weights.data()};
}

/// GMP alone would round towards zero.
double nearest(const algebra::Rational& value) {
  const double rough = value.get_d();
  if (!std::isfinite(rough)) {
    throw InputError("a number of the family is too large for a double");
  }
  return rough + algebra::Rational(value - rough).get_d();
}

}  // namespace

NumericFamily::NumericFamily(const Description& family, ideal::Solver& solver)
    : parameters_(static_cast<int>(family.circuit.parameters)),
      variables_(static_cast<int>(family.order.variables())) {
  const auto grevlex = algebra::MonomialOrder::grevlex(family.order.variables());
  modular::PrimeStream primes = solver.context().primes();
  // Relations may have points only modulo some primes, and solutions only on some components.
  std::optional<std::int64_t> dimension;
  for (int tries = 0; tries < 12; ++tries) {
    GeneralMembers members(family, primes.fresh(), solver);
    const std::optional<std::vector<Integer>> values = members.draw();
    if (!values) {
      continue;
    }
    algebra::Circuit circuit = without_zeros(family.circuit, *values);
    std::erase_if(circuit.polynomials, [](const auto& polynomial) { return polynomial.empty(); });
    for (auto& polynomial : circuit.polynomials) {
      std::ranges::sort(polynomial, algebra::Decreasing{&grevlex},
                        [](const auto& term) { return term.monomial; });
    }
    const Polynomials equations = member_at(circuit, *values);
    dimension = ideal::growth(members.solver(), {grevlex, equations}).dimension;
    if (dimension == 0) {
      arrays_.templates = learn_templates(members.solver(), grevlex.variables(), equations);
      compile_terms(circuit, compile_nodes(circuit));
      return;
    }
    if (family.relations.empty() && tries > 0) {
      break;
    }
  }
  dimension ? throw_for_dimension(*dimension) : throw_no_member(family);
}

std::vector<int> NumericFamily::compile_nodes(const algebra::Circuit& circuit) {
  std::vector<bool> is_needed(circuit.parameters + circuit.nodes.size());
  for (const auto& polynomial : circuit.polynomials) {
    for (const auto& term : polynomial) {
      is_needed[term.coefficient] = true;
    }
  }
  const auto node = [&](std::size_t index) -> auto& {
    return circuit.nodes[index - circuit.parameters];
  };
  for (std::size_t index = is_needed.size(); index-- > circuit.parameters;) {
    if (is_needed[index]) {
      is_needed[node(index).divisor.value_or(index)] = true;
      for (const algebra::Circuit::Product& product : node(index).sum) {
        is_needed[product.left] = is_needed[product.right] = true;
      }
    }
  }
  std::vector<int> registers(is_needed.size());
  std::iota(registers.begin(), registers.end(), 0);
  int next = parameters_;
  for (std::size_t index = circuit.parameters; index < registers.size(); ++index) {
    if (const auto& constant = node(index).constant; is_needed[index] && constant) {
      arrays_.constants.push_back(nearest(*constant));
      registers[index] = next++;
    }
  }
  std::vector<int>& code = arrays_.code;
  for (std::size_t index = circuit.parameters; index < registers.size(); ++index) {
    if (const auto& [constant, divisor, sum] = node(index); is_needed[index] && !constant) {
      const auto subtracted =
          std::ranges::count(sum, true, &algebra::Circuit::Product::is_negative);
      code.insert(code.end(),
                  {static_cast<int>(sum.size() - subtracted), static_cast<int>(subtracted)});
      code.insert(code.end(), divisor ? 1 : 0, registers[divisor.value_or(0)]);
      for (const algebra::Circuit::Product& product : sum) {  // They are sorted by sign.
        code.insert(code.end(), {registers[product.left], registers[product.right]});
      }
      registers[index] = next++;
      ++steps_;
    }
  }
  return registers;
}

void NumericFamily::compile_terms(const algebra::Circuit& circuit,
                                  const std::vector<int>& registers) {
  const auto grevlex = algebra::MonomialOrder::grevlex(variables_);
  std::map<algebra::Monomial, int, algebra::Decreasing> places(algebra::Decreasing{&grevlex});
  for (const auto& polynomial : circuit.polynomials) {
    for (const auto& term : polynomial) {
      places[term.monomial];
    }
  }
  const auto lowered = [](const algebra::Monomial& monomial, Variable variable) {
    return algebra::quotient(monomial, algebra::Monomial{{variable, 1}});
  };
  for (const auto& [monomial, place] : places) {  // Each divisor goes in further on.
    for (const algebra::Power& power : monomial) {
      places[lowered(monomial, power.variable)];
    }
  }
  int next = 0;
  for (auto entry = places.rbegin(); entry != places.rend(); ++entry) {
    entry->second = next++;
    for (Variable variable = 0; variable < grevlex.variables(); ++variable) {
      const auto exponent = static_cast<int>(algebra::exponent_of(entry->first, variable));
      arrays_.exponents.push_back(exponent);
      arrays_.quotients.push_back(exponent > 0 ? places.at(lowered(entry->first, variable)) : -1);
    }
  }
  for (const auto& polynomial : circuit.polynomials) {
    for (const auto& term : polynomial) {
      arrays_.terms.insert(arrays_.terms.end(),
                           {registers[term.coefficient], places.at(term.monomial)});
    }
    arrays_.first_terms.push_back(static_cast<int>(arrays_.terms.size() / 2));
  }
  for (const auto& derived :
       std::span(arrays_.templates.stages.equations).subspan(circuit.polynomials.size())) {
    arrays_.first_terms.push_back(arrays_.first_terms.back() + static_cast<int>(derived.size()));
  }
  equations_ = static_cast<int>(circuit.polynomials.size());
}

kernels::families::Tables NumericFamily::tables() const {
  const Arrays& a = arrays_;
  const Stages& stages = a.templates.stages;
  const auto size = [](const auto& list) { return static_cast<int>(list.size()); };
  return {parameters_,
          variables_,
          equations_,
          static_cast<int>(degree()),
          size(a.constants),
          a.constants.data(),
          steps_,
          a.code.data(),
          size(a.exponents) / variables_,
          a.exponents.data(),
          a.quotients.data(),
          a.first_terms.data(),
          a.terms.data(),

          size(a.first_terms) - 1 - equations_,
          stages.count,
          stages.code.data(),
          stages.most_rows,
          stages.most_columns,
          view_of(a.templates.quick),
          view_of(a.templates.careful)};
}

Approximations NumericFamily::solve(std::span<const double> values, bool is_real,
                                    const f4::Context& context) const {
  const std::size_t count = values.size() / parameters_;
  const std::size_t numbers = count * degree() * variables_ * (is_real ? 1 : 2);
  context.workers.expect_bytes(static_cast<double>(numbers * sizeof(double)));
  Approximations found{std::vector<double>(numbers), std::vector<double>(count * degree()),
                       std::vector<kernels::families::Outcome>(count)};
  context.evidence->assume();
  kernels::families::solve_all(
      tables(), values.data(), count,
      {is_real, found.points.data(), found.residuals.data(), found.outcomes.data()},
      context.simd.name, context.workers);
  return found;
}

}  // namespace escalier::instances
