#pragma once

#include <array>
#include <bit>
#include <vector>

#include "f4/monomials/packing.hpp"
#include "kernels/matrices/matrix.hpp"

namespace escalier::f4 {

/// Finds the divisors of a monomial in a fixed list, in the list's order.
///
/// For each variable and exponent it keeps a bit set of the entries that need no more than that.
/// A query intersects one set for each variable, a chunk of entries at a time, and gives a chunk up
/// as soon as nothing is left of it. Large exponents share a set, so a hit is confirmed exactly.
class DivisorIndex {
 public:
  /// A thread's scratch memory.
  using Query = std::vector<std::uint32_t>;

  DivisorIndex(const Packing& packing, PackedMonomials entries);

  /// The first position from `first` on whose entry divides the monomial and is accepted, or
  /// `none`.
  template <class Accept>
  std::uint32_t find(const Word* monomial, Query& query, std::size_t first,
                     const Accept& accept) const {
    const std::size_t sets = select_sets(monomial, query);
    for (std::size_t chunk = first / chunk_size; chunk * chunk_size < size_; ++chunk) {
      const Chunk left = intersect(&chunks_[chunk * sets_], query.data(), sets);
      for (std::size_t word = 0; word < left.size(); ++word) {
        for (Word bits = left[word]; bits != 0; bits &= bits - 1) {
          const auto position =
              static_cast<std::uint32_t>(chunk * chunk_size + word * 64 + std::countr_zero(bits));
          if (position >= first && packing_.divides(entries_[position], monomial) &&
              accept(position)) {
            return position;
          }
        }
      }
    }
    return kernels::none;
  }

  std::uint32_t find(const Word* monomial, Query& query) const {
    return find(monomial, query, 0, [](std::uint32_t) { return true; });
  }

 private:
  using Chunk = std::array<Word, 8>;
  static constexpr std::size_t chunk_size = 8 * sizeof(Chunk);
  static constexpr std::size_t stride = 4;  ///< Sets intersected between tests for emptiness.

  /// The sets of one variable. Set 0 of the whole index holds every entry.
  struct Levels {
    std::uint32_t first_set = 0;
    std::uint32_t count = 0;  ///< From this level on, every entry passes.
    unsigned shift = 0;       ///< The level of an exponent is exponent >> shift.
  };

  std::size_t select_sets(const Word* monomial, Query& query) const;
  static Chunk intersect(const Chunk* sets, const std::uint32_t* chosen, std::size_t count);

  Packing packing_;
  PackedMonomials entries_;
  std::size_t size_;
  std::vector<Levels> levels_;
  std::size_t sets_ = 1;
  kernels::Buffer<Chunk> chunks_;  ///< [chunk][set]
};

inline DivisorIndex::Chunk DivisorIndex::intersect(const Chunk* sets, const std::uint32_t* chosen,
                                                   std::size_t count) {
  Chunk left = sets[0];
  for (std::size_t i = 0; i < count; i += stride) {
    Word any = 0;
    for (std::size_t w = 0; w < left.size(); ++w) {
      left[w] &= sets[chosen[i]][w] & sets[chosen[i + 1]][w] & sets[chosen[i + 2]][w] &
                 sets[chosen[i + 3]][w];
      any |= left[w];
    }
    if (any == 0) {
      break;
    }
  }
  return left;
}

}  // namespace escalier::f4
