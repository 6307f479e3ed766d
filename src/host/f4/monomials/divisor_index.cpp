#include "f4/monomials/divisor_index.hpp"

namespace escalier::f4 {

DivisorIndex::DivisorIndex(const Packing& packing, PackedMonomials entries)
    : packing_(packing),
      entries_(std::move(entries)),
      size_(entries_.size()),
      levels_(packing.used_fields()) {
  constexpr int level_bits = 6;
  std::vector<Word> greatest(packing.words());
  for (std::size_t position = 0; position < size_; ++position) {
    packing.lcm(entries_[position], greatest.data(), greatest.data());
  }
  packing.for_each(greatest.data(), [&](Variable variable, Exponent exponent) {
    const unsigned shift = std::max(0, static_cast<int>(std::bit_width(exponent)) - level_bits);
    levels_[variable] = {static_cast<std::uint32_t>(sets_), exponent >> shift, shift};
    sets_ += exponent >> shift;
  });
  chunks_.assign((size_ + chunk_size - 1) / chunk_size * sets_, Chunk{});
  for (std::size_t position = 0; position < size_; ++position) {
    Chunk* sets = &chunks_[position / chunk_size * sets_];
    const auto enter = [&](std::size_t set) {
      sets[set][position % chunk_size / 64] |= Word{1} << (position % 64);
    };
    enter(0);
    packing.for_each(entries_[position], [&](Variable variable, Exponent exponent) {
      const Levels& levels = levels_[variable];
      const Exponent level = exponent >> levels.shift;
      enter(level < levels.count ? levels.first_set + level : 0);
    });
  }
  for (Chunk* sets = chunks_.begin(); sets != chunks_.end(); sets += sets_) {
    for (const Levels& levels : levels_) {
      for (std::size_t set = levels.first_set + 1; set < levels.first_set + levels.count; ++set) {
        std::ranges::transform(sets[set], sets[set - 1], sets[set].begin(), std::bit_or());
      }
    }
  }
}

std::size_t DivisorIndex::select_sets(const Word* monomial, Query& query) const {
  query.resize(packing_.used_fields() + stride);
  std::uint32_t* chosen = query.data();
  std::size_t count = 0;
  packing_.for_each(monomial, [&](Variable variable, Exponent exponent) {
    const Levels& levels = levels_[variable];
    const Exponent level = exponent >> levels.shift;
    chosen[count] = levels.first_set + level;
    count += level < levels.count ? 1 : 0;
  });
  std::fill_n(chosen + count, stride, 0);
  return count;
}

}  // namespace escalier::f4
