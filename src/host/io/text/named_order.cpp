#include "io/text/named_order.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "escalier/errors.hpp"

namespace escalier::io {

using algebra::MonomialOrder;

NamedOrder NamedOrder::make(std::string name, algebra::Variable variables,
                            std::vector<std::vector<algebra::Weight>> rows,
                            std::vector<NamedOrder> blocks) {
  std::vector<MonomialOrder> parts(blocks.size());
  std::ranges::transform(blocks, parts.begin(), &NamedOrder::order);
  if (std::ranges::any_of(parts, &MonomialOrder::is_local)) {
    throw InputError("a local order cannot be a block; give it for all the variables");
  }
  MonomialOrder order = name == "lex"            ? MonomialOrder::lex(variables)
                        : name == "grlex"        ? MonomialOrder::grlex(variables)
                        : name == "negdegrevlex" ? MonomialOrder::negdegrevlex(variables)
                        : name == "neglex"       ? MonomialOrder::neglex(variables)
                        : name == "weighted"     ? MonomialOrder::weighted(rows[0])
                        : name == "matrix"       ? MonomialOrder::matrix(rows)
                        : name == "block"        ? MonomialOrder::blocks(parts)
                                                 : MonomialOrder::grevlex(variables);
  return {std::move(name), std::move(rows), std::move(blocks), std::move(order)};
}

void NamedOrder::require_global(std::string_view what) const {
  if (order.is_local()) {
    throw InputError(fmt::format(
        "{} needs a global order, such as grevlex; the local order {} serves only basis, member, "
        "equal, describe and milnor, for ideals over a field",
        what, name));
  }
}

std::string NamedOrder::json() const {
  std::vector<std::string> items;
  for (const std::vector<algebra::Weight>& row : rows) {
    items.push_back(fmt::format("[{}]", fmt::join(row, ", ")));
  }
  for (const NamedOrder& block : blocks) {
    items.push_back(
        fmt::format(R"({{"size": {}, "order": {}}})", block.order.variables(), block.json()));
  }
  return name == "weighted" ? fmt::format(R"({{"weights": {}}})", items[0])
         : items.empty()    ? fmt::format("\"{}\"", name)
                            : fmt::format(R"({{"{}": [{}]}})", name == "block" ? "blocks" : name,
                                          fmt::join(items, ", "));
}

NamedOrder NamedOrder::without(const std::vector<bool>& dropped) const {
  std::vector<std::vector<algebra::Weight>> shorter;
  for (const std::vector<algebra::Weight>& row : rows) {
    shorter.push_back(algebra::without_flagged(row, dropped));
  }
  std::vector<NamedOrder> parts;
  auto first = dropped.begin();
  for (const NamedOrder& block : blocks) {
    if (const std::vector<bool> own(first, first + block.order.variables());
        own != std::vector(own.size(), true)) {
      parts.push_back(block.without(own));
    }
    first += block.order.variables();
  }
  const auto left =
      static_cast<algebra::Variable>(std::count(dropped.begin(), dropped.end(), false));
  return parts.size() == 1 ? parts[0] : make(name, left, std::move(shorter), std::move(parts));
}

}  // namespace escalier::io
