#include "f4/core/matrix_builder.hpp"

#include <numeric>

#include "escalier/errors.hpp"
#include "f4/monomials/monomial_sort.hpp"

namespace escalier::f4 {

using kernels::Column;
using kernels::none;
using kernels::RowIndex;

MatrixBuilder::MatrixBuilder(PolynomialPool& pool, kernels::Workers workers)
    : pool_(pool), workers_(std::move(workers)) {}

const kernels::Matrix& MatrixBuilder::build(const Selection& selection,
                                            std::span<const PolynomialId> basis, kernels::Goal goal,
                                            std::uint64_t most_size) {
  most_size_ = most_size;
  for (;;) {
    try {
      collect(selection, basis);
      break;
    } catch (const PackingOverflow&) {
      pool_.widen();
    }
  }
  matrix_.goal = goal;
  lay_out();
  return matrix_;
}

void MatrixBuilder::collect(const Selection& selection, std::span<const PolynomialId> basis) {
  const Packing& packing = pool_.packing;
  table_.reset(packing.words());
  shared_keys_.reset(packing.words() + 1);
  key_.resize(packing.words() + 1);
  shared_groups_.clear();
  rows_.clear();
  groups_.clear();
  expansions_.clear();
  reducer_of_.clear();
  matrix_.patterns.clear();
  matrix_.sources.clear();

  table_.reserve(selection.size(), workers_);
  for (const PolynomialId generator : selection.generators) {
    matrix_.sources.push_back(add_row(table_.insert(pool_.leads[generator]), generator));
  }
  for (const auto& [lead, polynomial] : selection.multiples) {
    packing.pack(lead, key_.data());
    matrix_.sources.push_back(add_row(table_.insert(key_.data()), polynomial));
  }
  add_pairs(selection.pairs);

  // The oldest divisor makes the reducer.
  const DivisorIndex index(packing, pool_.leads_of(basis));
  kernels::Buffer<std::uint32_t> divisors;
  for (std::size_t done = 0; expand(), done < table_.size(); done += divisors.size()) {
    reducer_of_.resize(table_.size(), none);
    divisors.resize(table_.size() - done);
    workers_.for_ranges(divisors.size(), 512, [&](std::size_t begin, std::size_t end, unsigned) {
      DivisorIndex::Query query;
      for (std::size_t i = begin; i < end; ++i) {
        divisors[i] = reducer_of_[done + i] == none ? index.find(table_[done + i], query) : none;
      }
    });
    for (std::size_t i = 0; i < divisors.size(); ++i) {
      if (divisors[i] != none) {
        reducer_of_[done + i] = add_row(static_cast<MonomialId>(done + i), basis[divisors[i]]);
      }
    }
  }
}

/// Of the halves of all pairs with one lcm, one becomes the reducer and the others sources.
void MatrixBuilder::add_pairs(std::span<const CriticalPair> pairs) {
  std::vector<Word> lcm(pool_.packing.words());
  std::vector<std::pair<MonomialId, PolynomialId>> halves;
  for (const CriticalPair& pair : pairs) {
    pool_.packing.lcm(pool_.leads[pair.first], pool_.leads[pair.second],
                            lcm.data());
    const MonomialId lead = table_.insert(lcm.data());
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

RowIndex MatrixBuilder::add_row(MonomialId lead, PolynomialId polynomial) {
  if (rows_.size() >= none) {
    throw LimitError("a matrix passed the size limit of 2^32 rows");
  }
  if (rows_.size() + matrix_.patterns.size() > most_size_) {
    throw OverBudget();
  }
  const auto index = static_cast<RowIndex>(rows_.size());
  const Tail& tail = pool_.tails[polynomial];
  const Support& support = pool_.supports[tail.support];
  Multiple row{lead, polynomial, static_cast<GroupId>(groups_.size())};
  if (support.shared) {
    multiplier_of(row, key_.data());
    key_.back() = tail.support;
    shared_keys_.reserve(1, workers_);
    const MonomialId key = shared_keys_.insert(key_.data());
    if (key == shared_groups_.size()) {
      shared_groups_.push_back(row.group);
    }
    row.group = shared_groups_[key];
  }
  if (row.group == groups_.size()) {
    groups_.push_back({matrix_.patterns.size(), index, support.length});
    matrix_.patterns.extend(support.length);
  }
  if (Group& group = groups_[row.group]; tail.start < group.filled) {
    expansions_.push_back({row.group, tail.start, std::exchange(group.filled, tail.start)});
  }
  rows_.push_back(row);
  return index;
}

/// Writes the queued parts of patterns, as many at a time as the table is sure to hold.
void MatrixBuilder::expand() {
  constexpr std::size_t task_products = 2048;
  std::vector<std::size_t> tasks;
  for (std::size_t next = 0; next < expansions_.size();) {
    const auto products = [&] { return expansions_[next].end - expansions_[next].begin; };
    const std::size_t ample = std::min(table_.size(), 16 * task_products * workers_.threads());
    table_.reserve(std::max<std::size_t>(products(), std::max(ample, table_.size() / 8)), workers_);
    tasks.clear();
    for (std::size_t total = 0; next < expansions_.size() && total + products() <= table_.room();
         total += products(), ++next) {
      if (total >= tasks.size() * task_products) {
        tasks.push_back(next);
      }
    }
    tasks.push_back(next);
    workers_.for_each(tasks.size() - 1, [&](std::size_t task, unsigned) {
      std::vector<Word> multiplier(pool_.packing.words());
      for (std::size_t i = tasks[task]; i < tasks[task + 1]; ++i) {
        const Expansion& part = expansions_[i];
        const Group& group = groups_[part.group];
        const Multiple& row = rows_[group.row];
        const Support& support = pool_.supports[pool_.tails[row.polynomial].support];
        multiplier_of(row, multiplier.data());
        table_.insert_products(multiplier.data(), pool_.monomials[support.first + part.begin],
                               part.end - part.begin, pool_.packing.guards(),
                               &matrix_.patterns[group.pattern + part.begin]);
      }
    });
  }
  expansions_.clear();
}

/// Turns monomials into columns, and puts the rows of each group together, by increasing lead.
void MatrixBuilder::lay_out() {
  constexpr std::size_t grain = 4096;
  monomial_at_ =
      sort_decreasing(table_[0], table_.size(), pool_.packing, pool_.order, workers_);
  kernels::Buffer<Column> column_of(table_.size());
  workers_.for_ranges(table_.size(), grain, [&](std::size_t begin, std::size_t end, unsigned) {
    for (std::size_t column = begin; column < end; ++column) {
      column_of[monomial_at_[column]] = static_cast<Column>(column);
    }
  });

  kernels::Buffer<RowIndex> group_end(groups_.size() + 1, 0);
  for (const Multiple& row : rows_) {
    ++group_end[row.group + 1];
  }
  std::partial_sum(group_end.begin(), group_end.end(), group_end.begin());
  row_at_.resize(rows_.size());
  for (RowIndex row = 0; row < rows_.size(); ++row) {
    row_at_[group_end[rows_[row].group]++] = row;
  }
  kernels::Buffer<RowIndex> place_of(rows_.size());
  matrix_.rows.resize(rows_.size());
  const std::size_t group_grain = 1 + 4 * grain * groups_.size() / (matrix_.patterns.size() + 1);
  workers_.for_ranges(
      groups_.size(), group_grain, [&](std::size_t begin, std::size_t end, unsigned) {
        for (std::size_t id = begin; id < end; ++id) {
          const Group& group = groups_[id];
          const RowIndex first = id == 0 ? 0 : group_end[id - 1];
          if (group_end[id] - first > 1) {
            std::sort(&row_at_[first], row_at_.data() + group_end[id], [&](RowIndex a, RowIndex b) {
              return column_of[rows_[a].lead] < column_of[rows_[b].lead];
            });
          }
          for (RowIndex place = first; place < group_end[id]; ++place) {
            const Multiple& row = rows_[row_at_[place]];
            const Tail& tail = pool_.tails[row.polynomial];
            matrix_.rows[place] = {tail.coefficients, group.pattern + tail.start,
                                   column_of[row.lead], pool_.tail_length(row.polynomial)};
            place_of[row_at_[place]] = place;
          }
          for (std::size_t i = group.pattern + group.filled; i < matrix_.rows[first].pattern_end();
               ++i) {
            matrix_.patterns[i] = column_of[matrix_.patterns[i]];
          }
        }
      });

  for (RowIndex& source : matrix_.sources) {
    source = place_of[source];
  }
  matrix_.reducer_of.resize(table_.size());
  workers_.for_ranges(table_.size(), grain, [&](std::size_t begin, std::size_t end, unsigned) {
    for (std::size_t id = begin; id < end; ++id) {
      matrix_.reducer_of[column_of[id]] =
          reducer_of_[id] == none ? none : place_of[reducer_of_[id]];
    }
  });
  matrix_.number_free_columns();
}

}  // namespace escalier::f4
