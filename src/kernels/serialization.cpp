#include "kernels/serialization.hpp"

namespace escalier::kernels {
namespace {

void require(bool condition) {
  if (!condition) {
    throw Malformed();
  }
}

bool is_within(std::uint64_t begin, std::uint64_t length, std::uint64_t size) {
  return begin <= size && length <= size - begin;
}

void validate(const RowSet& set, std::uint64_t leads, std::uint64_t store_size) {
  for (const Row& row : set.rows) {
    require(row.lead < leads && is_within(row.pattern, row.length, set.patterns.size()) &&
            is_within(row.coefficients, row.length, store_size));
  }
}

void validate(const Matrix& matrix, std::uint64_t store_size) {
  require(matrix.goal <= Goal::reduce_tails &&
          matrix.result_column.size() == matrix.reducer_of.size());
  validate(matrix, matrix.columns(), store_size);
  std::vector<bool> placed(matrix.rows.size());
  const auto place = [&](RowIndex row) {
    require(row < placed.size() && !placed[row]);
    placed[row] = true;
  };
  std::ranges::for_each(matrix.sources, place);
  require(matrix.result_columns <= matrix.columns());
  std::vector<bool> taken(matrix.result_columns);
  for (Column column = 0; column < matrix.columns(); ++column) {
    if (const RowIndex reducer = matrix.reducer_of[column]; reducer != none) {
      place(reducer);
      require(matrix.rows[reducer].lead == column && matrix.result_column[column] == none);
    } else if (const Column result = matrix.result_column[column]; result != none) {
      require(result < taken.size() && !taken[result]);
      taken[result] = true;
    }
  }
  require(placed == std::vector(placed.size(), true) && taken == std::vector(taken.size(), true));
  matrix.for_each_group(0, matrix.rows.size(), none, [&](RowIndex first, RowIndex last) {
    const std::span<const Column> columns = matrix.columns_of(matrix.rows[first]);
    require(std::ranges::adjacent_find(columns, std::greater_equal()) == columns.end());
    require(columns.empty() || columns.back() < matrix.columns());
    for (const Row& row : std::span(matrix.rows).subspan(first, last - first)) {
      require(row.length == 0 || row.lead < matrix.patterns[row.pattern]);
    }
  });
}

}  // namespace

void ByteWriter::put(const Matrix& matrix) {
  put(matrix.goal);
  put(matrix.rows);
  put(matrix.patterns);
  put(matrix.reducer_of);
  put(matrix.result_column);
  put(matrix.result_columns);
  put(matrix.sources);
}

void ByteReader::get(Matrix& matrix, std::uint64_t store_size) {
  get(matrix.goal);
  get(matrix.rows);
  get(matrix.patterns);
  get(matrix.reducer_of);
  get(matrix.result_column);
  get(matrix.result_columns);
  get(matrix.sources);
  validate(matrix, store_size);
}

}  // namespace escalier::kernels
