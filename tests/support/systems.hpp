#pragma once

#include <string>
#include <vector>

#include "escalier/escalier.hpp"
#include "support/dice.hpp"

namespace escalier::test {

using Texts = std::vector<std::string>;

/// A problem file in parts.
struct System {
  Texts variables;
  Texts polynomials;
  std::string field = "Q";
  std::string order = R"("grevlex")";
  std::string more;  ///< Further members, each with a comma before it.

  [[nodiscard]] std::string json() const;
  [[nodiscard]] Result run(const Options& options = {}) const {
    return Problem::parse(json()).run(options);
  }
  [[nodiscard]] Texts basis(const Options& options = {}) const { return run(options).basis(); }
};

std::string json_list(const Texts& texts);

std::string random_polynomial(const Texts& variables, int degree, int terms, Dice& dice);
/// Kinds 0 to 5: grevlex, lex, grlex, weights, blocks, a matrix.
std::string random_order(unsigned kind, std::size_t variables, Dice& dice);
/// Small enough for Buchberger's algorithm in any order.
System random_system(const std::string& field, unsigned order_kind, Dice& dice);

System cyclic(int n);
System katsura(int n);

inline Options on(Backend backend) { return {.backend = backend}; }

}  // namespace escalier::test
