#include "f4/core/pair_set.hpp"

#include <numeric>

#include "f4/monomials/divisor_index.hpp"
#include "f4/monomials/monomial_sort.hpp"

namespace escalier::f4 {

using kernels::none;

PairSet::PairSet(const PolynomialPool& pool, std::span<const PolynomialId> generators,
                 kernels::Workers workers)
    : pool_(pool),
      workers_(std::move(workers)),
      grading_(pool.order),
      use_sugar_(!pool.order.is_graded() && !pool.order.is_local()) {
  const Packing& packing = pool.packing;
  for (const PolynomialId id : generators) {
    Degree degree = grading_.degree(packing, pool.leads[id]);
    for (std::size_t i = 0; use_sugar_ && i < pool.tail_length(id); ++i) {
      degree =
          std::max(degree, grading_.degree(packing, pool.tail_monomials(id) + i * packing.words()));
    }
    waiting_[degree].generators.push_back(id);
  }
}

PackedMonomials PairSet::live_leads() const {
  PackedMonomials all(pool_.packing.words());
  for (const Position position : live_) {
    all.push_back(lead(position));
  }
  return all;
}

/// Buchberger's chain criterion: a pair is dropped if the lead of a later element divides its lcm,
/// and has a smaller lcm with each half. Only live elements are tried, since the lead of any other
/// is a multiple of a later live one's.
void PairSet::drop_chained(std::vector<Pair>& pairs) const {
  const Packing& packing = pool_.packing;
  if (pairs.empty()) {
    return;
  }
  const DivisorIndex index(packing, live_leads());

  workers_.for_ranges(pairs.size(), 128, [&](std::size_t begin, std::size_t end, unsigned) {
    DivisorIndex::Query query;
    std::vector<Word> lcm(packing.words());
    const auto lcm_is_smaller = [&](const Word* a, const Word* b) {
      for (std::size_t w = 0; w < lcm.size(); ++w) {
        if (b[w] + packing.excess(a[w], b[w]) != lcm[w]) {
          return true;
        }
      }
      return false;
    };
    for (Pair& pair : std::span(pairs).subspan(begin, end - begin)) {
      packing.lcm(lead(pair.older), lead(pair.newer), lcm.data());
      const auto links = [&](std::uint32_t place) {
        const Word* later = lead(live_[place]);
        return lcm_is_smaller(later, lead(pair.older)) && lcm_is_smaller(later, lead(pair.newer));
      };
      if (index.find(lcm.data(), query, std::ranges::upper_bound(live_, pair.newer) - live_.begin(),
                     links) != none) {
        pair.older = none;
      }
    }
  });
  std::erase_if(pairs, [](const Pair& pair) { return pair.older == none; });
}

/// The pairs with the least lcms make a far smaller matrix than all of a degree, and often yield
/// most of its new elements. Once a slice yields few, the rest go together. The constants gave the
/// least work, counted in multiply-adds and hashed products, on cyclic 9, katsura 13, eco 13,
/// noon 9 and randquad 12.
std::size_t PairSet::slice_size(Degree degree, std::size_t pairs) const {
  constexpr std::size_t least_slice = 500;
  const std::size_t slice = std::max(least_slice, pairs / 5);
  const bool dried_up =
      last_.degree == degree && 12 * (elements_.size() - last_.elements) < last_.pairs;
  return dried_up || 3 * pairs < 4 * slice ? pairs : slice;
}

Selection PairSet::take_lowest_degree() {
  auto lowest = waiting_.extract(waiting_.begin());
  if (pool_.order.cutoff() != 0 && lowest.key() >= pool_.order.cutoff()) {
    waiting_.clear();
    return {lowest.key(), {}, {}};
  }
  Selection selection{lowest.key(), {}, std::move(lowest.mapped().generators)};
  std::vector<Pair>& pairs = lowest.mapped().deferred;
  const std::size_t deferred = pairs.size();
  drop_chained(lowest.mapped().pairs);
  pairs.insert(pairs.end(), lowest.mapped().pairs.begin(), lowest.mapped().pairs.end());
  const Packing& packing = pool_.packing;
  PackedMonomials lcms(packing.words());
  for (const Pair& pair : pairs) {
    packing.lcm(lead(pair.older), lead(pair.newer), lcms.extend());
  }
  kernels::Buffer<std::uint32_t> all(pairs.size());
  std::iota(all.begin(), all.end(), 0);
  const auto ranking = sort_decreasing(lcms[0], all, deferred, packing, pool_.order, workers_);
  last_ = {selection.degree, slice_size(selection.degree, pairs.size()), elements_.size()};
  std::vector<Pair> slice;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    (i + last_.pairs < pairs.size() ? waiting_[selection.degree].deferred : slice)
        .push_back(pairs[ranking[i]]);
  }
  if (deferred > 0) {
    drop_chained(slice);
  }
  for (auto pair = slice.rbegin(); pair != slice.rend(); ++pair) {
    selection.pairs.push_back({elements_[pair->older].id, elements_[pair->newer].id});
  }
  return selection;
}

/// A matrix of such pairs holds most rows of the matrices of lower degrees.
void PairSet::take_stragglers(Selection& selection) {
  constexpr Degree most_ahead = 3;
  if (use_sugar_ || waiting_.empty() || waiting_.begin()->first == selection.degree) {
    return;
  }
  std::vector<CriticalPair> rest;
  Degree last = selection.degree;
  for (auto& [degree, work] : waiting_) {
    drop_chained(work.pairs);
    last = work.pairs.empty() ? last : degree;
    if (!work.generators.empty() || !work.deferred.empty() ||
        last > selection.degree + most_ahead ||
        rest.size() + work.pairs.size() > selection.pairs.size()) {
      return;
    }
    for (const Pair& pair : work.pairs) {
      rest.push_back({elements_[pair.older].id, elements_[pair.newer].id});
    }
  }
  selection.degree = last;
  selection.pairs.insert(selection.pairs.end(), rest.begin(), rest.end());
  waiting_.clear();
}

void PairSet::postpone_above(Degree degree, std::vector<PolynomialId>& found) {
  std::erase_if(found, [&](PolynomialId id) {
    const Degree own = grading_.degree(pool_.packing, pool_.leads[id]);
    if (own > degree) {
      waiting_[own].generators.push_back(id);
    }
    return own > degree;
  });
}

void PairSet::add(std::span<const PolynomialId> found, Degree sugar, const Criterion& is_needless) {
  const auto first_new = static_cast<Position>(elements_.size());
  const std::size_t first_place = live_.size();
  for (const PolynomialId id : found) {
    live_.push_back(static_cast<Position>(elements_.size()));
    const Degree degree = grading_.degree(pool_.packing, pool_.leads[id]);
    elements_.push_back({id, degree, use_sugar_ ? sugar - std::min(sugar, degree) : 0, none,
                         pool_.packing.component(pool_.leads[id]).value_or(0)});
  }
  if (found.empty()) {
    return;
  }
  const PackedMonomials all = live_leads();
  retire(all, first_place);
  std::vector<std::vector<GradedPair>> pairs(found.size());
  if (elements_.back().degree == 0 && pool_.order.components() == 0) {
    waiting_.clear();
  } else {
    std::vector<MinimalQuotients> sieves(workers_.threads(), MinimalQuotients(pool_.packing));
    workers_.only_if(found.size() * live_.size() > 2000)
        .for_each(found.size(), [&](std::size_t index, unsigned worker) {
          pairs[index] = new_pairs(all, first_place + index, sieves[worker]);
          std::erase_if(pairs[index], [&](const GradedPair& pair) {
            return is_needless && is_needless(elements_[pair.older].id, found[index], pair.degree);
          });
        });
  }
  std::erase_if(live_, [&](Position position) { return elements_[position].retired_by != none; });
  for (Position index = 0; index < found.size(); ++index) {
    for (const GradedPair& pair : pairs[index]) {
      waiting_[pair.degree].pairs.push_back({pair.older, first_new + index});
    }
  }
}

void PairSet::retire(const PackedMonomials& leads, std::size_t first_new) {
  const Degree least =
      std::ranges::min(std::span(elements_).subspan(live_[first_new]), {}, &Element::degree).degree;
  std::vector<Word> flags(live_.size());
  for (std::size_t place = 0; place < flags.size(); ++place) {
    flags[place] = pool_.packing.flags(leads[place]);
  }
  workers_.for_ranges(live_.size(), 256, [&](std::size_t begin, std::size_t end, unsigned) {
    for (std::size_t older = begin; older < end; ++older) {
      Element& element = elements_[live_[older]];
      if (element.degree <= least && least < Grading::most) {
        continue;
      }
      for (std::size_t newer = std::max(first_new, older + 1);
           element.retired_by == none && newer < live_.size(); ++newer) {
        if ((flags[newer] & ~flags[older]) == 0 &&
            pool_.packing.divides(leads[newer], leads[older])) {
          element.retired_by = live_[newer];
        }
      }
    }
  });
}

/// Of pairs with one lcm a single one is kept.
std::vector<PairSet::GradedPair> PairSet::new_pairs(const PackedMonomials& leads,
                                                    std::size_t own_place,
                                                    MinimalQuotients& sieve) const {
  const Element& newer = elements_[live_[own_place]];
  PackedMonomials quotients(leads.words());
  const std::span<const std::uint32_t> partners =
      sieve.extend(quotients, leads[own_place], leads[0], own_place, [&](std::uint32_t place) {
        const Element& older = elements_[live_[place]];
        return older.component == newer.component && older.retired_by >= live_[own_place];
      });
  std::vector<GradedPair> pairs;
  for (std::size_t i = 0; i < partners.size(); ++i) {
    const Position older = live_[partners[i]];
    const Degree degree = newer.degree + grading_.degree(pool_.packing, quotients[i]) +
                          std::max(elements_[older].excess, newer.excess);
    pairs.push_back({std::min(degree, Grading::most), older});
  }
  return pairs;
}

std::vector<PolynomialId> PairSet::minimal_basis() const {
  std::vector<PolynomialId> ids;
  for (const Position position : live_) {
    ids.push_back(elements_[position].id);
  }
  return ids;
}

}  // namespace escalier::f4
