#pragma once

#include <optional>

#include "algebra/polynomial.hpp"

namespace escalier::algebra {

/// Polynomials whose coefficients are computed from parameters by the sums and products in which
/// they were written. Multiplied out, those could be far longer, and would round worse.
struct Circuit {
  /// The parameters, and then the nodes.
  using Index = std::uint32_t;

  struct Product {
    bool is_negative = false;
    Index left = 0;
    Index right = 0;

    auto operator<=>(const Product&) const = default;  // NOLINT(modernize-use-nullptr)
  };
  /// A constant, a reciprocal or else a sum, of earlier values.
  struct Node {
    std::optional<Rational> constant;
    std::optional<Index> divisor;
    std::vector<Product> sum;
  };

  Variable parameters = 0;
  std::vector<Node> nodes;
  /// By decreasing monomial. A coefficient may be zero for all values of the parameters.
  std::vector<PolynomialOver<Index>> polynomials;

  /// Appends the value of each node to those of the parameters. Returns false if it divides by
  /// zero.
  template <class Field>
  bool evaluate(const Field& field, std::vector<typename Field::Element>& values) const {
    const auto zero = field.from_rational(0);
    values.reserve(parameters + nodes.size());
    for (const Node& node : nodes) {
      if (node.divisor && field.is_zero(values[*node.divisor])) {
        return false;
      }
      auto value = node.constant  ? field.from_rational(*node.constant)
                   : node.divisor ? field.inverse(values[*node.divisor])
                                  : zero;
      for (const Product& product : node.sum) {
        const auto term = field.multiply(values[product.left], values[product.right]);
        value = field.add(value, product.is_negative ? field.negate(term) : term);
      }
      values.push_back(std::move(value));
    }
    return true;
  }
};

}  // namespace escalier::algebra
