#include "f4/core/useful_rows.hpp"

#include <set>

namespace escalier::f4 {
namespace {

/// Every source may use every reducer, so `Goal::ordered` only tells which are independent.
class AnyReducer final : public ReducerRule {
 public:
  [[nodiscard]] std::uint32_t first_user(const Word* /*lead*/,
                                         std::size_t /*place*/) const override {
    return 0;
  }
  void repack() override {}
};

}  // namespace

Selection as_multiples(const Selection& selection, const PolynomialPool& pool,
                       const std::function<std::uint32_t(PolynomialId)>& length) {
  Selection rows{selection.degree};
  for (const PolynomialId id : selection.generators) {
    rows.multiples.emplace_back(pool.lead(id), id);
  }
  std::set<std::pair<std::vector<Word>, PolynomialId>> seen;
  for (const CriticalPair& pair : selection.pairs) {
    std::vector<Word> lcm(pool.packing.words());
    pool.packing.lcm(pool.leads[pair.first], pool.leads[pair.second], lcm.data());
    for (const PolynomialId id : {pair.first, pair.second}) {
      if (seen.emplace(lcm, id).second) {
        pool.packing.unpack(lcm.data(), rows.multiples.emplace_back(algebra::Monomial(), id).first);
      }
    }
  }
  std::ranges::stable_sort(rows.multiples, {},
                           [&](const auto& multiple) { return length(multiple.second); });
  return rows;
}

std::vector<kernels::Origin> origins_in_order(Run& run, Stepper& stepper, Selection multiples,
                                              std::span<const PolynomialId> basis) {
  if (multiples.size() == 0) {
    return {};
  }
  AnyReducer any_reducer;
  multiples.rule = &any_reducer;
  const RowSupports rows = run.reduce(stepper.build(multiples, basis, kernels::Goal::ordered));
  std::vector<kernels::Origin> origins;
  for (std::uint32_t source = 0; source < rows.size(); ++source) {
    if (!rows[source].empty()) {
      origins.push_back({source, rows[source][0]});
    }
  }
  return origins;
}

}  // namespace escalier::f4
