#pragma once

#include <string>
#include <vector>

#include "algebra/order.hpp"

namespace escalier::io {

/// An order as a file gives it.
struct NamedOrder {
  /// Or "lex", "grlex", "negdegrevlex", "neglex", "weighted", "matrix" or "block".
  std::string name = "grevlex";
  std::vector<std::vector<algebra::Weight>> rows;
  std::vector<NamedOrder> blocks;
  algebra::MonomialOrder order;

  /// Throws InputError for weights, a matrix or blocks that give no well-order.
  static NamedOrder make(std::string name, algebra::Variable variables,
                         std::vector<std::vector<algebra::Weight>> rows = {},
                         std::vector<NamedOrder> blocks = {});

  /// Throws InputError for a local order.
  void require_global(std::string_view what) const;
  [[nodiscard]] std::string json() const;
  /// On the variables that are not flagged, of which there must be some.
  [[nodiscard]] NamedOrder without(const std::vector<bool>& dropped) const;
};

}  // namespace escalier::io
