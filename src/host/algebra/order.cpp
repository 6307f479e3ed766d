#include "algebra/order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "algebra/fields.hpp"
#include "escalier/errors.hpp"

namespace escalier::algebra {
namespace {

using Kind = OrderStage::Kind;

template <class Field>
bool has_full_column_rank(const std::vector<std::vector<Weight>>& matrix, const Field& field) {
  std::vector<std::vector<typename Field::Element>> rows;
  for (const std::vector<Weight>& weights : matrix) {
    auto& row = rows.emplace_back();
    for (const Weight weight : weights) {
      row.push_back(field.from_rational(weight));
    }
  }
  const std::size_t columns = matrix[0].size();
  for (std::size_t column = 0; column < columns; ++column) {
    const auto pivot =
        std::ranges::find_if(rows, [&](const auto& row) { return !field.is_zero(row[column]); });
    if (pivot == rows.end()) {
      return false;
    }
    const auto pivot_row = std::move(*pivot);
    rows.erase(pivot);
    const auto scale = field.negate(field.inverse(pivot_row[column]));
    for (auto& row : rows) {
      const auto factor = field.multiply(row[column], scale);
      for (std::size_t j = column; !field.is_zero(factor) && j < columns; ++j) {
        row[j] = field.add(row[j], field.multiply(factor, pivot_row[j]));
      }
    }
  }
  return true;
}

MonomialView restrict(MonomialView monomial, const OrderStage& stage) {
  if (monomial.empty() ||
      (monomial.front().variable >= stage.begin && monomial.back().variable < stage.end)) {
    return monomial;
  }
  return {std::ranges::lower_bound(monomial, stage.begin, {}, &Power::variable),
          std::ranges::lower_bound(monomial, stage.end, {}, &Power::variable)};
}

WeightSum weigh(MonomialView monomial, const OrderStage& stage) {
  WeightSum sum = 0;
  for (const Power& power : monomial) {
    sum += WeightSum{stage.weights[power.variable - stage.begin]} * power.exponent;
  }
  return sum;
}

std::strong_ordering compare_in(const OrderStage& stage, MonomialView a, MonomialView b) {
  switch (stage.kind) {
    case Kind::weight:
      return weigh(a, stage) <=> weigh(b, stage);
    case Kind::lex:
      return std::lexicographical_compare_three_way(
          a.begin(), a.end(), b.begin(), b.end(), [](Power x, Power y) {
            return x.variable != y.variable ? y.variable <=> x.variable : x.exponent <=> y.exponent;
          });
    case Kind::reverse_lex:
      break;
  }
  return std::lexicographical_compare_three_way(
      b.rbegin(), b.rend(), a.rbegin(), a.rend(), [](Power x, Power y) {
        return x.variable != y.variable ? x.variable <=> y.variable : x.exponent <=> y.exponent;
      });
}

}  // namespace

MonomialOrder MonomialOrder::lex(Variable variables) {
  return {variables, {{Kind::lex, 0, variables, {}}}};
}

MonomialOrder MonomialOrder::grlex(Variable variables) {
  return {variables,
          {{Kind::weight, 0, variables, std::vector<Weight>(variables, 1)},
           {Kind::lex, 0, variables, {}}}};
}

MonomialOrder MonomialOrder::grevlex(Variable variables) {
  return weighted(std::vector<Weight>(variables, 1));
}

MonomialOrder MonomialOrder::weighted(std::vector<Weight> weights) {
  const auto variables = static_cast<Variable>(weights.size());
  for (Variable variable = 0; variable < variables; ++variable) {
    if (weights[variable] <= 0) {
      throw InputError(fmt::format("weight {} is {}, but a well-order needs positive weights",
                                   variable + 1, weights[variable]));
    }
  }
  return {
      variables,
      {{Kind::weight, 0, variables, std::move(weights)}, {Kind::reverse_lex, 0, variables, {}}}};
}

MonomialOrder MonomialOrder::matrix(const std::vector<std::vector<Weight>>& rows) {
  // Full rank modulo a prime settles it; only the rest needs the slow, exact elimination.
  if (rows.empty() || !(has_full_column_rank(rows, PrimeField(2147483629)) ||
                        has_full_column_rank(rows, AnyField()))) {
    throw InputError("the matrix is singular, so it does not tell all monomials apart");
  }
  const auto variables = static_cast<Variable>(rows[0].size());
  for (Variable variable = 0; variable < variables; ++variable) {
    const auto first =
        std::ranges::find_if(rows, [&](const auto& row) { return row[variable] != 0; });
    if ((*first)[variable] < 0) {
      throw InputError(fmt::format(
          "the matrix is not a well-order: the first nonzero entry of column {} is negative",
          variable + 1));
    }
  }
  std::vector<OrderStage> stages;
  stages.reserve(rows.size());
  for (const std::vector<Weight>& row : rows) {
    stages.push_back({Kind::weight, 0, variables, row});
  }
  return {variables, std::move(stages)};
}

MonomialOrder MonomialOrder::blocks(const std::vector<MonomialOrder>& parts) {
  MonomialOrder order;
  for (const MonomialOrder& part : parts) {
    for (OrderStage stage : part.stages_) {
      stage.begin += order.variables_;
      stage.end += order.variables_;
      if (stage.begin < stage.end) {
        order.stages_.push_back(std::move(stage));
      }
    }
    order.variables_ += part.variables_;
    order.components_ += part.components_;
  }
  return order;
}

MonomialOrder MonomialOrder::negdegrevlex(Variable variables) {
  return {variables,
          {{Kind::weight, 0, variables, std::vector<Weight>(variables, -1)},
           {Kind::reverse_lex, 0, variables, {}}}};
}

MonomialOrder MonomialOrder::neglex(Variable variables) {
  MonomialOrder order(variables, {});
  for (Variable variable = 0; variable < variables; ++variable) {
    order.stages_.push_back({Kind::weight, variable, variable + 1, {-1}});
  }
  return order;
}

MonomialOrder MonomialOrder::cut_off(Variable variables, std::uint64_t cutoff) {
  MonomialOrder order = negdegrevlex(variables);
  order.cutoff_ = cutoff;
  return order;
}

MonomialOrder MonomialOrder::eliminating(Variable first, Variable others) {
  MonomialOrder order = grevlex(first + others);
  order.stages_.insert(order.stages_.begin(),
                       {Kind::weight, 0, first, std::vector<Weight>(first, 1)});
  return order;
}

MonomialOrder MonomialOrder::module(std::vector<Weight> shifts, Variable eliminated,
                                    const MonomialOrder& ring, bool position_first) {
  const auto components = static_cast<Variable>(shifts.size());
  MonomialOrder order = blocks({MonomialOrder(components, {}), ring});
  order.components_ = components;
  std::vector<OrderStage>& stages = order.stages_;
  if (ring.is_graded() && !stages.empty()) {
    stages[0].begin = 0;
    stages[0].weights.insert(stages[0].weights.begin(), shifts.begin(), shifts.end());
  }
  stages.insert(position_first ? stages.begin() : stages.end(), {Kind::lex, 0, components, {}});
  if (eliminated > 0) {
    stages.insert(stages.begin(),
                  {Kind::weight, 0, eliminated, std::vector<Weight>(eliminated, 1)});
  }
  return order;
}

MonomialOrder MonomialOrder::without(const std::vector<bool>& dropped) const {
  const auto kept_before = [&](Variable end) {
    return static_cast<Variable>(std::count(dropped.begin(), dropped.begin() + end, false));
  };
  MonomialOrder order(kept_before(variables_), {});
  for (const OrderStage& stage : stages_) {
    if (kept_before(stage.begin) < kept_before(stage.end)) {
      order.stages_.push_back({stage.kind, kept_before(stage.begin), kept_before(stage.end),
                               without_flagged(stage.weights, dropped, stage.begin)});
    }
  }
  return order;
}

MonomialOrder MonomialOrder::graded_by(std::vector<Weight> weights) const {
  MonomialOrder order = *this;
  if (weights.size() == variables_ && is_graded() && stages_[0].weights == weights) {
    return order;
  }
  order.variables_ = static_cast<Variable>(weights.size());
  order.stages_.insert(order.stages_.begin(),
                       {Kind::weight, 0, order.variables_, std::move(weights)});
  return order;
}

MonomialOrder MonomialOrder::homogenized() const {
  return graded_by(std::vector<Weight>(variables_ + 1, 1));
}

bool MonomialOrder::is_graded() const {
  return !stages_.empty() && stages_[0].weights.size() == variables_ &&
         std::all_of(stages_[0].weights.begin() + components_, stages_[0].weights.end(),
                     [](Weight weight) { return weight > 0; });
}

std::vector<Weight> MonomialOrder::grading() const {
  MonomialOrder rest = *this;
  std::erase_if(rest.stages_, [&](const OrderStage& stage) { return stage.end <= components_; });
  if (rest.is_graded()) {
    return rest.stages_[0].weights;
  }
  std::vector<Weight> weights(components_, 0);
  weights.resize(variables_, 1);
  return weights;
}

std::uint64_t MonomialOrder::key(MonomialView monomial) const {
  constexpr unsigned weight_bits = 10;
  constexpr unsigned exponent_bits = 4;
  std::uint64_t key = 0;
  unsigned room = 64;
  // Nothing may follow a value that is cut off, at either end of its range.
  const auto put = [&](WeightSum value, unsigned bits, bool is_reversed) {
    const std::uint64_t most = (std::uint64_t{1} << bits) - 1;
    const auto kept = static_cast<std::uint64_t>(std::clamp<WeightSum>(value, 0, most));
    if (bits > room) {
      return false;
    }
    key |= (is_reversed ? most - kept : kept) << (room -= bits);
    return 0 < kept && kept < most;
  };
  for (const OrderStage& stage : stages_) {
    const MonomialView part = restrict(monomial, stage);
    if (stage.kind == Kind::weight) {
      if (!put(weigh(part, stage) + 1, weight_bits, false)) {
        break;
      }
      continue;
    }
    const bool is_lex = stage.kind == Kind::lex;
    const auto bits = static_cast<unsigned>(std::bit_width(std::uint64_t{variables_} + 1));
    bool goes_on = true;
    for (std::size_t i = 0; goes_on && i < part.size(); ++i) {
      const Power power = part[is_lex ? i : part.size() - 1 - i];
      goes_on = put(is_lex ? variables_ - power.variable : power.variable + 1, bits, !is_lex) &&
                put(power.exponent, exponent_bits, !is_lex);
    }
    if (goes_on) {
      put(0, bits, !is_lex);
    }
    break;
  }
  return key;
}

std::strong_ordering MonomialOrder::compare(MonomialView a, MonomialView b) const {
  for (const OrderStage& stage : stages_) {
    if (const auto verdict = compare_in(stage, restrict(a, stage), restrict(b, stage));
        std::is_neq(verdict)) {
      return verdict;
    }
  }
  return std::strong_ordering::equal;
}

}  // namespace escalier::algebra
