#include "solve/newton/circuit.hpp"

#include <map>

#include "algebra/multivariate.hpp"

namespace escalier::solving {
namespace {

using algebra::Monomial;
using Wire = Circuit::Wire;
using WirePair = std::pair<Wire, Wire>;

class CircuitBuilder {
 public:
  explicit CircuitBuilder(algebra::Variable variables) {
    circuit_.unknowns = variables;
    circuit_.wires = Circuit::eliminant + variables;
  }

  [[nodiscard]] std::size_t gates() const { return circuit_.gates.size(); }

  /// Returns its result, if it has one. Terms go to the gate that was opened last.
  std::optional<Wire> open_gate(bool has_result) {
    Circuit::Gate& gate = circuit_.gates.emplace_back();
    stage_.push_back(gates() - 1);
    gate.quotient = static_cast<Wire>(circuit_.wires++);
    add_term({Circuit::eliminant, gate.quotient}, -1);
    if (has_result) {
      gate.result = static_cast<Wire>(circuit_.wires++);
      add_term({Circuit::one, *gate.result}, -1);
    }
    return gate.result;
  }

  void add_term(WirePair factors, const algebra::Integer& coefficient) {
    Circuit::Product& product = products_[factors];
    std::tie(product.left, product.right) = factors;
    product.uses.emplace_back(gates() - 1, coefficient);
  }

  void close_stage() {
    Circuit::Stage& stage = circuit_.stages.emplace_back();
    stage.gates.swap(stage_);
    for (auto& entry : std::exchange(products_, {})) {
      stage.products.push_back(std::move(entry.second));
    }
  }

  Circuit take() { return std::move(circuit_); }

 private:
  Circuit circuit_;
  std::vector<std::size_t> stage_;
  std::map<WirePair, Circuit::Product> products_;
};

/// The pair of wires that the most terms of three or more factors share; absent if there is no such
/// term.
std::optional<WirePair> commonest_pair(const algebra::Polynomials& equations) {
  std::map<WirePair, std::size_t> counts;
  for (const algebra::Polynomial& equation : equations) {
    for (const algebra::Term& term : equation) {
      const Monomial& powers = term.monomial;
      for (std::size_t i = 0; i < powers.size() && algebra::degree(powers) > 2; ++i) {
        counts[{powers[i].variable, powers[i].variable}] += powers[i].exponent / 2;
        for (std::size_t j = i + 1; j < powers.size(); ++j) {
          counts[{powers[i].variable, powers[j].variable}] +=
              std::min(powers[i].exponent, powers[j].exponent);
        }
      }
    }
  }
  const auto most =
      std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; });
  return counts.empty() ? std::nullopt : std::optional(most->first);
}

void replace_pair(Monomial& powers, WirePair pair, Wire result) {
  const algebra::Exponent left = algebra::exponent_of(powers, pair.first);
  const algebra::Exponent times = pair.first == pair.second
                                      ? left / 2
                                      : std::min(left, algebra::exponent_of(powers, pair.second));
  for (algebra::Power& power : powers) {
    power.exponent -=
        (power.variable == pair.first ? times : 0) + (power.variable == pair.second ? times : 0);
  }
  powers.push_back({result, times});
  algebra::normalize(powers);
}

/// Of a monomial of degree two at most.
WirePair factors_of(const Monomial& powers) {
  return {algebra::degree(powers) == 2 ? powers.front().variable : Circuit::one,
          powers.empty() ? Circuit::one : powers.back().variable};
}

}  // namespace

algebra::Integer Circuit::weight() const {
  std::vector<algebra::Integer> sums(gates.size());
  for (const Stage& stage : stages) {
    for (const Product& product : stage.products) {
      for (const auto& [gate, coefficient] : product.uses) {
        sums[gate] += abs(coefficient);
      }
    }
  }
  return *std::ranges::max_element(sums);
}

std::optional<Circuit> circuit_of(const algebra::Polynomials& equations,
                                  algebra::Variable variables, std::size_t most_gates,
                                  const kernels::Workers& workers) {
  const auto wire_of = [&](algebra::Variable variable) {
    return variable + 1 == variables ? Circuit::last_variable : Circuit::eliminant + 1 + variable;
  };
  algebra::Polynomials in_wires;
  for (const algebra::Polynomial& equation : equations) {
    in_wires.push_back(algebra::renamed(equation, wire_of));
  }
  CircuitBuilder builder(variables);
  while (const std::optional<WirePair> pair = commonest_pair(in_wires)) {
    workers.poll();
    if (builder.gates() >= most_gates) {
      return std::nullopt;
    }
    const Wire result = builder.open_gate(true).value();
    builder.add_term(*pair, 1);
    builder.close_stage();
    for (algebra::Polynomial& equation : in_wires) {
      for (algebra::Term& term : equation) {
        replace_pair(term.monomial, *pair, result);
      }
    }
  }
  for (const algebra::Polynomial& equation : in_wires) {
    builder.open_gate(false);
    const algebra::Integer scale = algebra::common_denominator(equation);
    for (const algebra::Term& term : equation) {
      builder.add_term(factors_of(term.monomial),
                       algebra::Rational(term.coefficient * scale).get_num());
    }
  }
  builder.close_stage();
  for (algebra::Variable variable = 0; variable + 1 < variables; ++variable) {
    builder.open_gate(true);
    builder.add_term({Circuit::derivative, wire_of(variable)}, 1);
  }
  builder.close_stage();
  return builder.gates() <= most_gates ? std::optional(builder.take()) : std::nullopt;
}

}  // namespace escalier::solving
