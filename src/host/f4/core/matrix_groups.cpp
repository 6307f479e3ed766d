// The part of `MatrixBuilder` that sorts new rows into groups, and queues what their patterns lack.

#include <array>
#include <mutex>

#include "escalier/errors.hpp"
#include "f4/core/matrix_builder.hpp"

namespace escalier::f4 {

using kernels::none;
using kernels::RowIndex;

namespace {

/// The rows that a thread takes at a time.
constexpr std::size_t row_grain = 64;

/// Lowers a cell to a value, and returns what it held. A lone thread is spared the lock.
std::uint32_t lower_to(std::uint32_t& cell, std::uint32_t value, bool is_alone) {
  const std::atomic_ref shared(cell);
  std::uint32_t held = shared.load(std::memory_order_relaxed);
  if (is_alone) {
    cell = std::min(held, value);
  }
  while (!is_alone && value < held &&
         !shared.compare_exchange_weak(held, value, std::memory_order_relaxed)) {
  }
  return held;
}

}  // namespace

/// `none` unless the row's support is shared.
MonomialId MatrixBuilder::shared_key(const Multiple& row, Word* key) {
  const SupportId support = pool_.tails[row.polynomial].support;
  if (!pool_.supports[support].shared) {
    return none;
  }
  multiplier_of(row, key);
  key[pool_.packing.words()] = support;
  return shared_keys_.insert(key);
}

std::uint32_t MatrixBuilder::kept_length(const Multiple& row) const {
  const Support& support = pool_.supports[pool_.tails[row.polynomial].support];
  if (pool_.order.cutoff() == 0) {
    return support.length;
  }
  const Packing& packing = pool_.packing;
  const Degree raise =
      packing.degree(table_[row.lead]) - packing.degree(pool_.leads[row.polynomial]);
  std::uint32_t kept = 0;
  for (std::uint32_t end = support.length; kept < end;) {
    const std::uint32_t middle = kept + (end - kept) / 2;
    if (raise + packing.degree(pool_.monomials[support.first + middle]) < pool_.order.cutoff()) {
      kept = middle + 1;
    } else {
      end = middle;
    }
  }
  return kept;
}

void MatrixBuilder::group_rows(std::size_t first) {
  if (rows_.size() >= none) {
    throw LimitError("a matrix passed the size limit of 2^32 rows");
  }
  pattern_end_ = matrix_.patterns.size();
  while (first < rows_.size()) {
    const std::size_t left = rows_.size() - first;
    shared_keys_.reserve(
        std::min(left, std::max(shared_keys_.size() / 4, 8 * row_grain * workers_.threads())),
        workers_);
    const auto rows = std::span(rows_).subspan(first, std::min(left, shared_keys_.room()));
    const kernels::Workers workers = workers_.only_if(rows.size() > 4 * row_grain);
    keys_.resize(rows.size());
    find_groups(rows, keys_.data(), workers);
    join_groups(rows, keys_.data(), workers);
    first += rows.size();
  }
  if (rows_.size() + size_ > most_size_) {
    throw algebra::Meter::Spent();
  }
  matrix_.patterns.resize(pattern_end_);
}

/// Gives each row the group that it had in the last matrix, or a new one, or the key of the group
/// that another row founds.
void MatrixBuilder::find_groups(std::span<Multiple> rows, MonomialId* keys,
                                const kernels::Workers& workers) {
  constexpr GroupId claimed = none - 1;
  shared_groups_.resize(shared_keys_.size() + rows.size(), none);
  auto groups = static_cast<GroupId>(groups_.size());
  groups_.extend(rows.size());
  std::mutex mutex;  // Patterns must lie in the order of their groups.
  workers.for_ranges(rows.size(), row_grain, [&](std::size_t begin, std::size_t end, unsigned) {
    std::vector<Word> key(pool_.packing.words() + 1);
    std::array<std::pair<std::size_t, std::uint32_t>, row_grain> founders;  // With lengths.
    std::size_t count = 0;
    std::uint64_t lengths = 0;
    for (std::size_t i = begin; i < end; ++i) {
      Multiple& row = rows[i];
      if (row.lead < former_.size() && former_[row.lead].polynomial == row.polynomial) {
        row.group = former_[row.lead].group;
      } else if (keys[i] = shared_key(row, key.data());
                 keys[i] == none ||
                 lower_to(shared_groups_[keys[i]], claimed, workers.threads() == 1) == none) {
        founders[count] = {i, kept_length(row)};
        lengths += founders[count++].second;
      }
    }
    std::unique_lock lock(mutex);
    GroupId group = std::exchange(groups, groups + static_cast<GroupId>(count));
    std::uint64_t pattern = std::exchange(pattern_end_, pattern_end_ + lengths);
    lock.unlock();
    for (const auto& [i, length] : std::span(founders).first(count)) {
      groups_[group] = {pattern, none, length, length, length};
      if (keys[i] != none) {
        std::atomic_ref(shared_groups_[keys[i]]).store(group, std::memory_order_relaxed);
      }
      rows[i].group = group++;
      pattern += length;
    }
  });
  groups_.resize(groups);
  shared_groups_.resize(shared_keys_.size());
}

void MatrixBuilder::join_groups(std::span<Multiple> rows, const MonomialId* keys,
                                const kernels::Workers& workers) {
  const bool is_alone = workers.threads() == 1;
  std::atomic<std::size_t> expansions = expansions_.size();
  expansions_.extend(rows.size());
  workers.for_ranges(rows.size(), row_grain, [&](std::size_t begin, std::size_t end, unsigned) {
    std::array<Expansion, row_grain> parts;
    std::size_t count = 0;
    std::uint64_t size = 0;
    for (std::size_t i = begin; i < end; ++i) {
      Multiple& row = rows[i];
      row.group = row.group == none ? shared_groups_[keys[i]] : row.group;
      Group& group = groups_[row.group];
      const auto index = static_cast<RowIndex>(&row - rows_.data());
      size += lower_to(group.row, index, is_alone) == none ? group.length : 0;
      const std::uint32_t start = pool_.tails[row.polynomial].start;
      if (const std::uint32_t reached = lower_to(group.reached, start, is_alone); start < reached) {
        parts[count++] = {row.group, start, std::clamp(group.filled, start, reached), reached};
      }
    }
    std::copy_n(parts.begin(), count, expansions_.data() + expansions.fetch_add(count));
    std::atomic_ref(size_) += size;
  });
  expansions_.resize(expansions);
}

}  // namespace escalier::f4
