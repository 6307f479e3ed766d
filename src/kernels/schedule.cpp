#include "kernels/schedule.hpp"

#include <algorithm>
#include <numeric>

namespace escalier::kernels {
namespace {

/// Calls emit(tile, strip) for each strip of the group of rows [first, last).
template <class Emit>
void cut_group(const Matrix& matrix, RowIndex first, RowIndex last, Column tile_columns,
               const Emit& emit) {
  const std::span<const Column> columns = matrix.columns_of(matrix.rows[first]);
  RowIndex known = first;
  for (std::uint32_t begin = 0, end = 0; begin < columns.size(); begin = end) {
    const Column tile = columns[begin] / tile_columns;
    const std::uint64_t tile_begin = std::uint64_t{tile} * tile_columns;
    while (end < columns.size() && columns[end] < tile_begin + tile_columns) {
      ++end;
    }
    while (known < last && matrix.rows[known].lead < tile_begin) {
      ++known;
    }
    if (known > first) {
      emit(tile, Strip{first, begin, static_cast<std::uint16_t>(known - first),
                       static_cast<std::uint16_t>(end - begin)});
    }
  }
}

template <class Emit>
void cut_rows(const Matrix& matrix, RowIndex begin, RowIndex end, Column tile_columns,
              const Emit& emit) {
  while (begin < end) {
    const RowIndex group_end = std::min(end, matrix.group_end(begin));
    while (begin < group_end) {
      const RowIndex last = begin + std::min(group_end - begin, Schedule::most_strip_rows);
      cut_group(matrix, begin, last, tile_columns, emit);
      begin = last;
    }
  }
}

}  // namespace

Schedule::Schedule(const Matrix& matrix, Column tile_columns, const Workers& workers)
    : tile_columns_(tile_columns) {
  order_heads(matrix, workers);
  cut_strips(matrix, workers);
}

void Schedule::cut_strips(const Matrix& matrix, const Workers& workers) {
  // A counting sort by tile, with one set of counters for each share of the rows.
  const std::size_t shares = matrix.patterns.size() < (1 << 16) ? 1 : 4 * workers.threads();
  const auto cut_share = [&](std::size_t share, const auto& emit) {
    cut_rows(matrix, static_cast<RowIndex>(matrix.rows.size() * share / shares),
             static_cast<RowIndex>(matrix.rows.size() * (share + 1) / shares), tile_columns_, emit);
  };
  std::vector<std::vector<std::size_t>> places(shares, std::vector<std::size_t>(tiles()));
  workers.for_each(shares, [&](std::size_t share, unsigned) {
    cut_share(share, [&](Column tile, const Strip&) { ++places[share][tile]; });
  });
  std::size_t total = 0;
  for (std::size_t tile = 0; tile < tiles(); ++tile) {
    strip_begin_.push_back(total);
    for (std::vector<std::size_t>& share : places) {
      total += std::exchange(share[tile], total);
    }
  }
  strip_begin_.push_back(total);
  strips_.resize(total);
  workers.for_each(shares, [&](std::size_t share, unsigned) {
    cut_share(share,
              [&](Column tile, const Strip& strip) { strips_[places[share][tile]++] = strip; });
  });
}

void Schedule::order_heads(const Matrix& matrix, const Workers& workers) {
  Buffer<RowIndex> place(std::size_t{matrix.columns()} + 1, 0);
  for (const Row& row : matrix.rows) {
    ++place[row.lead + 1];
  }
  std::partial_sum(place.begin(), place.end(), place.begin());
  for (std::size_t column = 0; column < matrix.columns(); column += tile_columns_) {
    head_begin_.push_back(place[column]);
  }
  head_begin_.push_back(matrix.rows.size());

  heads_.resize(matrix.rows.size());
  for (const RowIndex source : matrix.sources) {
    heads_[place[matrix.rows[source].lead]++].row = source;
  }
  for (Column column = 0; column < matrix.columns(); ++column) {
    if (matrix.reducer_of[column] != none) {
      heads_[place[column]].row = matrix.reducer_of[column];
    }
  }
  workers.for_ranges(heads_.size(), 4096, [&](std::size_t begin, std::size_t end, unsigned) {
    for (Head& head : std::span(heads_).subspan(begin, end - begin)) {
      const Row& row = matrix.rows[head.row];
      const std::uint64_t tile_end = (row.lead / tile_columns_ + std::uint64_t{1}) * tile_columns_;
      const std::span<const Column> columns = matrix.columns_of(row);
      head.length = 0;
      while (head.length < columns.size() && columns[head.length] < tile_end) {
        ++head.length;
      }
    }
  });
}

}  // namespace escalier::kernels
