// The first half of `MatrixBuilder`: collecting rows until every divisible monomial has a reducer.

#include "f4/core/matrix_builder.hpp"

#include <numeric>

#include "escalier/errors.hpp"

namespace escalier::f4 {

using kernels::none;
using kernels::RowIndex;

MatrixBuilder::MatrixBuilder(PolynomialPool& pool, kernels::Workers workers)
    : pool_(pool), workers_(std::move(workers)) {}

const kernels::Matrix& MatrixBuilder::build(const Selection& selection,
                                            std::span<const PolynomialId> basis, kernels::Goal goal,
                                            std::uint64_t most_size) {
  most_size_ = most_size;
  may_share_rows(selection) ? carry_over() : start_afresh();
  last_bits_ = 0;
  for (;;) {
    try {
      collect(selection, basis);
      break;
    } catch (const PackingOverflow&) {
      pool_.widen();
      if (selection.rule != nullptr) {
        selection.rule->repack();
      }
      start_afresh();
    }
  }
  matrix_.goal = goal;
  number_columns();
  drop_unused_patterns();
  lay_out();
  last_degree_ = selection.degree;
  last_bits_ = pool_.packing.bits();
  return matrix_;
}

/// A homogeneous matrix has nothing in common with one of a higher degree.
bool MatrixBuilder::may_share_rows(const Selection& selection) const {
  if (last_bits_ != pool_.packing.bits() || matrix_.columns() == 0) {
    return false;
  }
  const Grading grading(pool_.order);
  return selection.degree == last_degree_ ||
         grading.degree(pool_.packing, monomial(0)) !=
             grading.degree(pool_.packing, monomial(matrix_.columns() - 1));
}

void MatrixBuilder::start_afresh() {
  table_.reset(pool_.packing.words());
  shared_keys_.reset(pool_.packing.words() + 1);
  key_.resize(pool_.packing.words() + 1);
  shared_groups_.clear();
  groups_.clear();
  former_.clear();
  matrix_.patterns.clear();
}

/// Numbers the monomials as the last matrix's columns, so that its patterns need no change.
void MatrixBuilder::carry_over() {
  shared_keys_.reset(pool_.packing.words() + 1);
  shared_groups_.clear();
  kernels::Buffer<GroupId> renamed(groups_.size());
  GroupId kept = 0;
  for (GroupId id = 0; id < groups_.size(); ++id) {
    const Group group = groups_[id];
    if (group.row == none) {
      continue;
    }
    const Multiple& row = rows_[group.row];
    if (const SupportId support = pool_.tails[row.polynomial].support;
        pool_.supports[support].shared) {
      multiplier_of(row, key_.data());
      key_.back() = support;
      shared_keys_.reserve(1, workers_);
      shared_keys_.insert(key_.data());
      shared_groups_.push_back(kept);
    }
    renamed[id] = kept;
    groups_[kept++] = {group.pattern, none, group.reached, group.length, group.length};
  }
  groups_.resize(kept);
  former_.resize(matrix_.columns());
  workers_.for_ranges(former_.size(), 1 << 14, [&](std::size_t begin, std::size_t end, unsigned) {
    for (std::size_t column = begin; column < end; ++column) {
      const RowIndex row = reducer_of_[monomial_at_[column]];
      former_[column] = row == none
                            ? FormerReducer{none, none}
                            : FormerReducer{rows_[row].polynomial, renamed[rows_[row].group]};
    }
  });
  table_.renumber(monomial_at_, column_of_, workers_);
}

void MatrixBuilder::collect(const Selection& selection, std::span<const PolynomialId> basis) {
  const Packing& packing = pool_.packing;
  size_ = 0;
  rows_.clear();
  expansions_.clear();
  matrix_.sources.clear();
  is_reached_.assign(former_.size(), 0);
  arrivals_.assign(workers_.threads(), {});

  table_.reserve(selection.size(), workers_);
  for (const PolynomialId generator : selection.generators) {
    matrix_.sources.push_back(add_row(reach(pool_.leads[generator]), generator));
  }
  for (const auto& [lead, polynomial] : selection.multiples) {
    packing.pack(lead, key_.data());
    matrix_.sources.push_back(add_row(reach(key_.data()), polynomial));
  }
  add_pairs(selection.pairs);

  const DivisorIndex index(packing, pool_.leads_of(basis));
  kernels::Buffer<MonomialId> wave;
  kernels::Buffer<std::uint32_t> divisors;
  for (std::size_t done = former_.size();; done = table_.size()) {
    expand();
    wave.clear();
    for (std::vector<MonomialId>& arrivals : arrivals_) {
      wave.append(arrivals);
      arrivals.clear();
    }
    MonomialId* fresh = wave.extend(table_.size() - done);
    std::iota(fresh, wave.end(), static_cast<MonomialId>(done));
    if (wave.empty()) {
      break;
    }
    reducer_of_.resize(table_.size(), none);
    divisors.resize(wave.size());
    first_user_.resize(selection.rule != nullptr ? table_.size() : 0);
    workers_.for_ranges(wave.size(), 512, [&](std::size_t begin, std::size_t end, unsigned) {
      DivisorIndex::Query query;
      for (std::size_t i = begin; i < end; ++i) {
        divisors[i] = reducer_of_[wave[i]] == none ? index.find(table_[wave[i]], query) : none;
        if (selection.rule != nullptr) {
          const std::uint32_t user =
              divisors[i] == none ? none : selection.rule->first_user(table_[wave[i]], divisors[i]);
          first_user_[wave[i]] = user;
          divisors[i] = user == none ? none : divisors[i];
        }
      }
    });
    for (std::size_t i = 0; i < wave.size(); ++i) {
      if (divisors[i] != none) {
        reducer_of_[wave[i]] = add_row(wave[i], basis[divisors[i]]);
      }
    }
  }
}

MonomialId MatrixBuilder::reach(const Word* monomial) {
  const MonomialId id = table_.insert(monomial);
  if (id < is_reached_.size() && std::exchange(is_reached_[id], 1) == 0) {
    arrivals_[0].push_back(id);
  }
  return id;
}

/// Of the halves of all pairs with one lcm, one becomes the reducer and the others sources.
void MatrixBuilder::add_pairs(std::span<const CriticalPair> pairs) {
  std::vector<Word> lcm(pool_.packing.words());
  std::vector<std::pair<MonomialId, PolynomialId>> halves;
  for (const CriticalPair& pair : pairs) {
    pool_.packing.lcm(pool_.leads[pair.first], pool_.leads[pair.second], lcm.data());
    const MonomialId lead = reach(lcm.data());
    halves.emplace_back(lead, pair.first);
    halves.emplace_back(lead, pair.second);
  }
  std::ranges::sort(halves);
  halves.erase(std::unique(halves.begin(), halves.end()), halves.end());
  reducer_of_.assign(table_.size(), none);
  for (const auto& [lead, polynomial] : halves) {
    const RowIndex row = add_row(lead, polynomial);
    if (reducer_of_[lead] == none) {
      reducer_of_[lead] = row;
    } else {
      matrix_.sources.push_back(row);
    }
  }
}

void MatrixBuilder::multiplier_of(const Multiple& row, Word* out) const {
  const Word* lead = table_[row.lead];
  std::transform(lead, lead + pool_.packing.words(), pool_.leads[row.polynomial], out,
                 std::minus());
}

MatrixBuilder::GroupId MatrixBuilder::group_of(MonomialId lead, PolynomialId polynomial) {
  if (lead < former_.size() && former_[lead].polynomial == polynomial) {
    return former_[lead].group;
  }
  const SupportId id = pool_.tails[polynomial].support;
  const Support& support = pool_.supports[id];
  const auto group = static_cast<GroupId>(groups_.size());
  if (support.shared) {
    multiplier_of({lead, polynomial, group}, key_.data());
    key_.back() = id;
    shared_keys_.reserve(1, workers_);
    if (const MonomialId key = shared_keys_.insert(key_.data()); key < shared_groups_.size()) {
      return shared_groups_[key];
    }
    shared_groups_.push_back(group);
  }
  groups_.push_back(
      {matrix_.patterns.size(), none, support.length, support.length, support.length});
  matrix_.patterns.extend(support.length);
  return group;
}

RowIndex MatrixBuilder::add_row(MonomialId lead, PolynomialId polynomial) {
  if (rows_.size() >= none) {
    throw LimitError("a matrix passed the size limit of 2^32 rows");
  }
  if (rows_.size() + size_ > most_size_) {
    throw algebra::Meter::Spent();
  }
  const auto index = static_cast<RowIndex>(rows_.size());
  const GroupId id = group_of(lead, polynomial);
  Group& group = groups_[id];
  if (group.row == none) {
    group.row = index;
    size_ += group.length;
  }
  if (const std::uint32_t start = pool_.tails[polynomial].start; start < group.reached) {
    expansions_.push_back({id, start, std::max(start, group.filled), group.reached});
    group.reached = start;
    group.filled = std::min(group.filled, start);
  }
  rows_.push_back({lead, polynomial, id});
  return index;
}

void MatrixBuilder::expand(const Expansion& part, Word* multiplier,
                           std::vector<MonomialId>& arrivals) {
  const Group& group = groups_[part.group];
  MonomialId* pattern = &matrix_.patterns[group.pattern];
  if (part.begin < part.written) {
    const Multiple& row = rows_[group.row];
    const Support& support = pool_.supports[pool_.tails[row.polynomial].support];
    multiplier_of(row, multiplier);
    table_.insert_products(multiplier, pool_.monomials[support.first + part.begin],
                           part.written - part.begin, pool_.packing.guards(), pattern + part.begin);
  }
  const std::size_t carried = is_reached_.size();
  std::uint8_t* is_reached = is_reached_.data();
  for (const MonomialId id :
       std::span(pattern + part.begin, carried == 0 ? 0 : part.end - part.begin)) {
    if (id < carried) {
      const std::atomic_ref<std::uint8_t> flag(is_reached[id]);
      if (flag.load(std::memory_order_relaxed) == 0 &&
          flag.exchange(1, std::memory_order_relaxed) == 0) {
        arrivals.push_back(id);
      }
    }
  }
}

/// Writes the queued parts of patterns, as many at a time as the table is sure to hold.
void MatrixBuilder::expand() {
  constexpr std::size_t task_products = 2048;
  std::vector<std::size_t> tasks;
  for (std::size_t next = 0; next < expansions_.size();) {
    const auto products = [&] { return expansions_[next].written - expansions_[next].begin; };
    const std::size_t ample = std::min(table_.size(), 16 * task_products * workers_.threads());
    table_.reserve(std::max<std::size_t>(products(), std::max(ample, table_.size() / 8)), workers_);
    tasks.clear();
    // Walking a monomial costs about a quarter of multiplying it out.
    for (std::size_t total = 0, work = 0;
         next < expansions_.size() && total + products() <= table_.room(); ++next) {
      if (work >= tasks.size() * task_products) {
        tasks.push_back(next);
      }
      total += products();
      work += products() + (expansions_[next].end - expansions_[next].written) / 4;
    }
    tasks.push_back(next);
    workers_.for_each(tasks.size() - 1, [&](std::size_t task, unsigned worker) {
      std::vector<Word> multiplier(pool_.packing.words());
      for (std::size_t i = tasks[task]; i < tasks[task + 1]; ++i) {
        if (constexpr std::size_t ahead = 4; i + ahead < tasks[task + 1]) {
          const Expansion& later = expansions_[i + ahead];
          __builtin_prefetch(&matrix_.patterns[groups_[later.group].pattern + later.begin]);
        }
        expand(expansions_[i], multiplier.data(), arrivals_[worker]);
      }
    });
  }
  expansions_.clear();
}

}  // namespace escalier::f4
