// The first part of `MatrixBuilder`: collecting rows until every divisible monomial has a reducer.

#include "f4/core/matrix_builder.hpp"

#include <array>
#include <numeric>

namespace escalier::f4 {

using kernels::none;
using kernels::RowIndex;

MatrixBuilder::MatrixBuilder(PolynomialPool& pool, kernels::Workers workers,
                             kernels::MatrixBackend* backend)
    : pool_(pool), workers_(std::move(workers)), backend_(backend), device_(pool) {}

const kernels::Matrix& MatrixBuilder::build(const Selection& selection,
                                            std::span<const PolynomialId> basis, kernels::Goal goal,
                                            std::uint64_t most_size) {
  most_size_ = most_size;
  closure_.reset();
  for (;;) {
    try {
      if (build_on_device(selection, basis, goal)) {
        return closure_->matrix;
      }
      may_share_rows(selection) ? carry_over() : start_afresh();
      last_bits_ = 0;
      collect(selection, basis);
      break;
    } catch (const PackingOverflow&) {
      pool_.widen();
      if (selection.rule != nullptr) {
        selection.rule->repack();
      }
    }
  }
  matrix_.goal = goal;
  number_columns();
  drop_unused_patterns();
  lay_out();
  last_degree_ = selection.degree;
  last_cutoff_ = pool_.order.cutoff();
  last_bits_ = pool_.packing.bits();
  return matrix_;
}

bool MatrixBuilder::build_on_device(const Selection& selection, std::span<const PolynomialId> basis,
                                    kernels::Goal goal) {
  // A product takes the processor as long as so many multiply-adds in its lanes.
  constexpr double product_work = 64;
  const auto job = [&](kernels::Accelerator& device) {
    if (product_work * static_cast<double>(size_) < device.least_work() || !device_.suits()) {
      return;
    }
    start_afresh();
    last_bits_ = 0;
    add_first_rows(selection);
    FirstRows first{PackedMonomials(pool_.packing.words()), {}, matrix_.sources};
    for (const Multiple& row : rows_) {
      first.leads.push_back(table_[row.lead]);
      first.polynomials.push_back(row.polynomial);
    }
    DeviceBuilder::Built built = device_.build(device, first, basis, goal, most_size_, workers_);
    closure_ = std::move(built.closure);
    size_ = built.products;
  };
  return backend_ != nullptr && selection.rule == nullptr && !pool_.order.is_local() &&
         backend_->on_device(job, 0, workers_) && closure_;
}

/// A homogeneous matrix has nothing in common with one of a higher degree.
bool MatrixBuilder::may_share_rows(const Selection& selection) const {
  if (last_bits_ != pool_.packing.bits() || matrix_.columns() == 0 ||
      last_cutoff_ != pool_.order.cutoff()) {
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
  shared_groups_.clear();
  groups_.clear();
  former_.clear();
  matrix_.patterns.clear();
}

/// Numbers the monomials as the last matrix's columns, so that its patterns need no change.
void MatrixBuilder::carry_over() {
  const std::size_t keys = shared_keys_.size();
  shared_keys_.reset(pool_.packing.words() + 1);
  shared_keys_.reserve(keys, workers_);
  shared_groups_.resize(keys);
  groups_.swap(former_groups_);
  kernels::Buffer<GroupId> renamed(former_groups_.size());
  GroupId kept = 0;
  for (GroupId id = 0; id < renamed.size(); ++id) {
    renamed[id] = kept;
    kept += former_groups_[id].row != none ? 1 : 0;
  }
  groups_.resize(kept);
  workers_.for_ranges(renamed.size(), 1024, [&](std::size_t begin, std::size_t end, unsigned) {
    std::vector<Word> key(pool_.packing.words() + 1);
    for (std::size_t id = begin; id < end; ++id) {
      if (const Group group = former_groups_[id]; group.row != none) {
        groups_[renamed[id]] = {group.pattern, none, group.reached, group.length, group.length};
        if (const MonomialId place = shared_key(rows_[group.row], key.data()); place != none) {
          shared_groups_[place] = renamed[id];
        }
      }
    }
  });
  shared_groups_.resize(shared_keys_.size());
  former_.resize(matrix_.columns());
  workers_.for_ranges(former_.size(), 1 << 12, [&](std::size_t begin, std::size_t end, unsigned) {
    for (std::size_t column = begin; column < end; ++column) {
      const RowIndex row = reducer_of_[monomial_at_[column]];
      former_[column] = row == none
                            ? FormerReducer{none, none}
                            : FormerReducer{rows_[row].polynomial, renamed[rows_[row].group]};
    }
  });
  table_.renumber(monomial_at_, column_of_, workers_);
}

void MatrixBuilder::add_first_rows(const Selection& selection) {
  const Packing& packing = pool_.packing;
  rows_.clear();
  expansions_.clear();
  matrix_.sources.clear();
  is_reached_.assign(former_.size(), 0);
  arrivals_.assign(workers_.threads(), {});

  table_.reserve(selection.size(), workers_);
  for (const PolynomialId generator : selection.generators) {
    add_source(reach(pool_.leads[generator]), generator);
  }
  for (std::vector<Word> packed(packing.words());
       const auto& [lead, polynomial] : selection.multiples) {
    packing.pack(lead, packed.data());
    add_source(reach(packed.data()), polynomial);
  }
  add_pairs(selection.pairs);
}

void MatrixBuilder::collect(const Selection& selection, std::span<const PolynomialId> basis) {
  size_ = 0;
  add_first_rows(selection);
  const DivisorIndex index(pool_.packing, pool_.leads_of(basis));
  kernels::Buffer<MonomialId> wave;
  for (std::size_t done = former_.size(), grouped = 0;; done = table_.size()) {
    group_rows(std::exchange(grouped, rows_.size()));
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
    add_reducers(wave, selection, basis, index);
  }
}

void MatrixBuilder::add_reducers(std::span<const MonomialId> wave, const Selection& selection,
                                 std::span<const PolynomialId> basis, const DivisorIndex& index) {
  constexpr std::size_t grain = 64;
  reducer_of_.resize(table_.size(), none);
  first_user_.resize(selection.rule != nullptr ? table_.size() : 0);
  std::atomic<std::size_t> rows = rows_.size();
  rows_.extend(wave.size());
  workers_.for_ranges(wave.size(), grain, [&](std::size_t begin, std::size_t end, unsigned) {
    DivisorIndex::Query query;
    std::array<Multiple, grain> found;
    std::size_t count = 0;
    for (const MonomialId id : wave.subspan(begin, end - begin)) {
      std::uint32_t divisor = reducer_of_[id] == none ? index.find(table_[id], query) : none;
      if (selection.rule != nullptr) {
        first_user_[id] = divisor == none ? none : selection.rule->first_user(table_[id], divisor);
        divisor = first_user_[id] == none ? none : divisor;
      }
      if (divisor != none) {
        found[count++] = {id, basis[divisor], none};
      }
    }
    for (std::size_t i = 0, row = rows.fetch_add(count); i < count; ++i, ++row) {
      rows_[row] = found[i];
      reducer_of_[found[i].lead] = static_cast<RowIndex>(row);
    }
  });
  rows_.resize(rows);
}

void MatrixBuilder::add_source(MonomialId lead, PolynomialId polynomial) {
  matrix_.sources.push_back(static_cast<RowIndex>(rows_.size()));
  rows_.push_back({lead, polynomial, none});
}

MonomialId MatrixBuilder::reach(const Word* monomial) {
  const MonomialId id = table_.insert(monomial);
  if (id < is_reached_.size() && std::exchange(is_reached_[id], 1) == 0) {
    arrivals_[0].push_back(id);
  }
  return id;
}

/// Of the halves of all pairs with one lcm, one becomes the reducer and the others sources. The
/// lcms keep the pairs' order, so that the sources do not depend on the matrix before.
void MatrixBuilder::add_pairs(std::span<const CriticalPair> pairs) {
  std::vector<Word> lcm(pool_.packing.words());
  std::vector<MonomialId> leads;
  std::vector<std::pair<std::uint32_t, PolynomialId>> halves;
  reducer_of_.assign(table_.size() + pairs.size(), none);  // For now, the place in `leads`.
  for (const CriticalPair& pair : pairs) {
    pool_.packing.lcm(pool_.leads[pair.first], pool_.leads[pair.second], lcm.data());
    const MonomialId lead = reach(lcm.data());
    if (reducer_of_[lead] == none) {
      reducer_of_[lead] = static_cast<std::uint32_t>(leads.size());
      leads.push_back(lead);
    }
    halves.emplace_back(reducer_of_[lead], pair.first);
    halves.emplace_back(reducer_of_[lead], pair.second);
  }
  std::ranges::sort(halves);
  halves.erase(std::unique(halves.begin(), halves.end()), halves.end());
  reducer_of_.resize(table_.size());
  for (std::uint32_t last = none; const auto& [place, polynomial] : halves) {
    if (std::exchange(last, place) != place) {
      reducer_of_[leads[place]] = static_cast<RowIndex>(rows_.size());
      rows_.push_back({leads[place], polynomial, none});
    } else {
      add_source(leads[place], polynomial);
    }
  }
}

void MatrixBuilder::multiplier_of(const Multiple& row, Word* out) const {
  const Word* lead = table_[row.lead];
  std::transform(lead, lead + pool_.packing.words(), pool_.leads[row.polynomial], out,
                 std::minus());
}

/// Returns false if the table is full.
bool MatrixBuilder::expand(const Expansion& part, Word* multiplier,
                           std::vector<MonomialId>& arrivals) {
  const Group& group = groups_[part.group];
  MonomialId* pattern = &matrix_.patterns[group.pattern];
  if (part.begin < part.written) {
    const Multiple& row = rows_[group.row];
    const Support& support = pool_.supports[pool_.tails[row.polynomial].support];
    multiplier_of(row, multiplier);
    if (!table_.insert_products(multiplier, pool_.monomials[support.first + part.begin],
                                part.written - part.begin, pool_.packing.guards(),
                                pattern + part.begin)) {
      return false;
    }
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
  return true;
}

/// Writes the queued parts of patterns.
void MatrixBuilder::expand() {
  constexpr std::size_t task_products = 2048;
  std::vector<std::size_t> tasks;
  for (std::size_t next = 0, work = task_products; next < expansions_.size(); ++next) {
    if (work >= task_products) {
      tasks.push_back(next);
      work = 0;
    }
    // Walking a monomial costs about a quarter of multiplying it out.
    const Expansion& part = expansions_[next];
    work += 4 + part.written - part.begin + (part.end - part.written) / 4;
  }
  tasks.push_back(expansions_.size());
  table_.fill(tasks.size() - 1, workers_, [&](std::size_t task, unsigned worker) {
    std::vector<Word> multiplier(pool_.packing.words());
    for (std::size_t i = tasks[task]; i < tasks[task + 1]; ++i) {
      if (constexpr std::size_t ahead = 4; i + ahead < tasks[task + 1]) {
        const Expansion& later = expansions_[i + ahead];
        __builtin_prefetch(&matrix_.patterns[groups_[later.group].pattern + later.begin]);
      }
      if (!expand(expansions_[i], multiplier.data(), arrivals_[worker])) {
        return false;
      }
    }
    return true;
  });
  expansions_.clear();
}

}  // namespace escalier::f4
