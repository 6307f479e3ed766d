#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/matrices/serialization.hpp"

namespace escalier::modular {

/// Rationals whose numerators lie in one piece of memory, and which share their denominators.
class FractionVector {
 public:
  /// Returns the index under which `push_back` takes this positive denominator.
  std::uint32_t add_denominator(mpz_class denominator);
  void push_back(const mpz_class& numerator, std::uint32_t denominator);
  void append(const FractionVector& other);
  void reserve(std::size_t count, std::size_t limbs);

  /// Cancels common factors. Readers may assume that this has been done.
  [[nodiscard]] FractionVector in_lowest_terms() const;

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::size_t limbs() const { return limbs_.size(); }
  [[nodiscard]] const std::vector<mpz_class>& denominators() const { return denominators_; }
  [[nodiscard]] std::uint32_t denominator_index(std::size_t index) const {
    return entries_[index].denominator;
  }
  /// A read-only integer, set up in `view`, which needs no clearing.
  mpz_srcptr numerator(std::size_t index, mpz_ptr view) const {
    return mpz_roinit_n(view, limbs_.data() + entries_[index].first, entries_[index].size);
  }
  mpq_class operator[](std::size_t index) const;

  /// The least multiple of `start` that every denominator divides.
  [[nodiscard]] mpz_class common_denominator(mpz_class start = 1) const;
  /// Times a common denominator.
  [[nodiscard]] std::vector<mpz_class> times(const mpz_class& scale) const;
  /// Followed by a 1, and cleared of denominators.
  [[nodiscard]] std::vector<mpz_class> cleared_monic() const;

  /// Whether these are the residues of the rationals.
  [[nodiscard]] bool matches(std::span<const kernels::Residue> residues,
                             const kernels::Modulus& modulus) const;

  /// For another rank of the same run; nothing is validated.
  void save(kernels::ByteWriter& writer) const;
  static FractionVector load(kernels::ByteReader& reader);

 private:
  struct Entry {
    std::size_t first;
    std::int32_t size;  ///< In limbs, negative for a negative numerator.
    std::uint32_t denominator;
  };

  std::vector<mp_limb_t> limbs_;
  std::vector<Entry> entries_;
  std::vector<mpz_class> denominators_;
};

}  // namespace escalier::modular
