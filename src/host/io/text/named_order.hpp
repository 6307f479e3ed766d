#pragma once

#include <string>
#include <vector>

#include "algebra/order.hpp"

namespace escalier::io {

/// An order as a file gives it.
struct NamedOrder {
  std::string name = "grevlex";  ///< Or "lex", "grlex", "weighted", "matrix" or "block".
  std::vector<std::vector<algebra::Weight>> rows;
  std::vector<NamedOrder> blocks;
  algebra::MonomialOrder order;

  /// Throws InputError if it is no well-order.
  static NamedOrder make(std::string name, algebra::Variable variables,
                         std::vector<std::vector<algebra::Weight>> rows = {},
                         std::vector<NamedOrder> blocks = {});

  [[nodiscard]] std::string json() const;
  /// On the variables that are not flagged, of which there must be some.
  [[nodiscard]] NamedOrder without(const std::vector<bool>& dropped) const;
};

}  // namespace escalier::io
