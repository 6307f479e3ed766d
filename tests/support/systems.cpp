#include "support/systems.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace escalier::test {
namespace {

Texts numbered_variables(int n) {
  Texts names(n);
  for (int i = 0; i < n; ++i) {
    names[i] = fmt::format("x{}", i + 1);
  }
  return names;
}

}  // namespace

std::string json_list(const Texts& texts) {
  return texts.empty() ? "[]" : fmt::format("[\"{}\"]", fmt::join(texts, "\", \""));
}

std::string System::json() const {
  return fmt::format(R"({{"variables": {}, "field": "{}", "order": {}, "polynomials": {}{}}})",
                     json_list(variables), field, order, json_list(polynomials), more);
}

std::string random_polynomial(const Texts& variables, int degree, int terms, Dice& dice) {
  std::string text;
  for (int term = 0; term < terms; ++term) {
    text += fmt::format("{:+}", dice.between(-9, 9));
    for (int factors = term == 0 ? degree : dice.between(0, degree); factors > 0; --factors) {
      text += "*" + variables[dice.below(variables.size())];
    }
  }
  return text;
}

std::string random_order(unsigned kind, std::size_t variables, Dice& dice) {
  const auto row = [&](std::size_t zeros, int least) {
    std::vector<int> weights(variables);
    for (std::size_t i = zeros; i < variables; ++i) {
      weights[i] = dice.between(i == zeros ? 1 : least, 3);
    }
    return fmt::format("[{}]", fmt::join(weights, ", "));
  };
  if (kind < 3) {
    return std::array{R"("grevlex")", R"("lex")", R"("grlex")"}[kind];
  }
  if (kind == 3) {
    return fmt::format(R"({{"weights": {}}})", row(0, 1));
  }
  if (kind == 4) {
    const std::size_t first = 1 + dice.below(variables - 1);
    const std::string upper = random_order(dice.below(4), first, dice);
    return fmt::format(
        R"({{"blocks": [{{"size": {}, "order": {}}}, {{"size": {}, "order": {}}}]}})", first, upper,
        variables - first, random_order(dice.below(4), variables - first, dice));
  }
  Texts rows;
  for (std::size_t i = 0; i < variables; ++i) {
    rows.push_back(row(i, 0));
  }
  return fmt::format(R"({{"matrix": [{}]}})", fmt::join(rows, ", "));
}

System random_system(const std::string& field, unsigned order_kind, Dice& dice) {
  const int variables = dice.between(2, 4);
  System system{
      numbered_variables(variables), {}, field, random_order(order_kind, variables, dice)};
  for (int count = dice.between(2, variables); count > 0; --count) {
    const int degree = dice.between(2, variables == 2 ? 4 : system.polynomials.empty() ? 3 : 2);
    system.polynomials.push_back(
        random_polynomial(system.variables, degree, dice.between(2, 4), dice));
  }
  // A generator that differs from another only in lower terms makes degrees fall within a matrix.
  if (dice.chance(0.4)) {
    const std::string lower =
        random_polynomial(system.variables, dice.between(1, 2), dice.between(1, 2), dice);
    system.polynomials.back() = system.polynomials[0] + lower;
  }
  return system;
}

System cyclic(int n) {
  System system{numbered_variables(n)};
  for (int degree = 1; degree <= n; ++degree) {
    std::string sum = degree == n ? "-1" : "";
    for (int first = 0; first < (degree == n ? 1 : n); ++first) {
      for (int i = 0; i < degree; ++i) {
        sum += (i == 0 ? "+" : "*") + system.variables[(first + i) % n];
      }
    }
    system.polynomials.push_back(sum);
  }
  return system;
}

System katsura(int n) {
  System system{numbered_variables(n), {"-1"}};
  const Texts& x = system.variables;
  for (int m = 0; m + 1 < n; ++m) {
    system.polynomials.push_back("-" + x[m]);
  }
  for (int i = 1 - n; i < n; ++i) {
    system.polynomials[0] += "+" + x[std::abs(i)];
    for (int m = 0; m + 1 < n && m - i < n; ++m) {
      system.polynomials[m + 1] += fmt::format("+{}*{}", x[std::abs(i)], x[std::abs(m - i)]);
    }
  }
  return system;
}

}  // namespace escalier::test
