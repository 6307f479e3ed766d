#include "f4/monomials/monomial_table.hpp"

#include <array>
#include <thread>

#include "escalier/errors.hpp"

namespace escalier::f4 {
namespace {

/// In place of the number while the thread that claimed a slot is still writing its monomial.
constexpr std::uint32_t being_written = 0xffffffff;
constexpr unsigned least_slot_bits = 8;

template <class Words, class WordAt>
std::uint32_t hash_of(Words words, const WordAt& word_at) {
  std::uint64_t hash = 0;
  for (std::size_t w = 0; w < words; ++w) {
    hash = (hash + word_at(w)) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 32;
  }
  return static_cast<std::uint32_t>((hash * 0xbf58476d1ce4e5b9) >> 32);
}

}  // namespace

void MonomialTable::reset(std::size_t words) {
  // Successive matrices are of similar sizes, so start at half of what the last one needed.
  const unsigned bits = std::max<unsigned>(least_slot_bits, std::bit_width(size()));
  size_ = 0;
  shift_ = 32 - bits;
  slots_.assign(std::size_t{1} << bits, 0);
  monomials_.reset(words);
  monomials_.resize(room());
}

void MonomialTable::reserve(std::size_t more, const kernels::Workers& workers) {
  if (more <= room()) {
    return;
  }
  const unsigned bits = std::bit_width(2 * (size() + more) - 1);
  if (bits > 32) {
    throw LimitError("a matrix passed the size limit of 2^31 columns");
  }
  constexpr std::size_t grain = 1 << 15;
  shift_ = 32 - bits;
  spare_slots_.clear();
  spare_slots_.resize(std::size_t{1} << bits);
  workers.for_ranges(spare_slots_.size(), grain, [&](std::size_t begin, std::size_t end, unsigned) {
    std::fill(&spare_slots_[begin], spare_slots_.data() + end, 0);
  });
  slots_.swap(spare_slots_);
  workers.for_ranges(spare_slots_.size(), grain, [&](std::size_t begin, std::size_t end, unsigned) {
    for (const Slot slot : std::span(spare_slots_).subspan(begin, end - begin)) {
      for (std::size_t place = slot >> 32 >> shift_; slot != 0; ++place) {
        Slot empty = 0;
        if (std::atomic_ref(slots_[place & (slots_.size() - 1)])
                .compare_exchange_strong(empty, slot, std::memory_order_relaxed)) {
          break;
        }
      }
    }
  });
  monomials_.resize(slots_.size() / 2);
}

template <class Words, class WordAt>
MonomialId MonomialTable::find_or_add(std::uint32_t hash, Words words, const WordAt& word_at) {
  const Slot tag = Slot{hash} << 32;
  Word* monomials = monomials_[0];
  for (std::size_t place = hash >> shift_;; place = (place + 1) & (slots_.size() - 1)) {
    const std::atomic_ref<Slot> cell(slots_[place]);
    Slot slot = cell.load(std::memory_order_acquire);
    if (slot == 0 &&
        cell.compare_exchange_strong(slot, tag | being_written, std::memory_order_acquire)) {
      const MonomialId id = size_.fetch_add(1, std::memory_order_relaxed);
      for (std::size_t w = 0; w < words; ++w) {
        monomials[id * words + w] = word_at(w);
      }
      cell.store(tag | (id + 1), std::memory_order_release);
      return id;
    }
    if (slot >> 32 != hash) {
      continue;
    }
    while (static_cast<std::uint32_t>(slot) == being_written) {
      std::this_thread::yield();
      slot = cell.load(std::memory_order_acquire);
    }
    const MonomialId id = static_cast<MonomialId>(slot) - 1;
    Word difference = 0;
    for (std::size_t w = 0; w < words; ++w) {
      difference |= monomials[id * words + w] ^ word_at(w);
    }
    if (difference == 0) {
      return id;
    }
  }
}

MonomialId MonomialTable::insert(const Word* monomial) {
  const auto word_at = [&](std::size_t w) { return monomial[w]; };
  return find_or_add(hash_of(monomials_.words(), word_at), monomials_.words(), word_at);
}

void MonomialTable::insert_products(const Word* multiplier, const Word* factors, std::size_t count,
                                    Word guards, MonomialId* ids) {
  with_word_count(monomials_.words(), [&](auto words) {
    // Hashing a run ahead lets its cache misses overlap.
    constexpr std::size_t run = 32;
    std::array<std::uint32_t, run> hashes;
    for (std::size_t first = 0; first < count; first += run) {
      const std::size_t length = std::min(run, count - first);
      const Word* factor = factors + first * words;
      Word all = 0;
      for (std::size_t i = 0; i < length; ++i) {
        hashes[i] = hash_of(words, [&](std::size_t w) {
          const Word sum = multiplier[w] + factor[i * words + w];
          all |= sum;
          return sum;
        });
        __builtin_prefetch(&slots_[hashes[i] >> shift_]);
      }
      if ((all & guards) != 0) {
        throw PackingOverflow();
      }
      for (std::size_t i = 0; i < length; ++i) {
        ids[first + i] = find_or_add(
            hashes[i], words, [&](std::size_t w) { return multiplier[w] + factor[i * words + w]; });
      }
    }
  });
}

}  // namespace escalier::f4
