#pragma once

#include <functional>
#include <vector>

#include "f4/monomials/packing.hpp"

namespace escalier::f4 {

/// Finds, among the quotients lcm(m, own) / own for many monomials m, those that no other divides.
/// They are the factors by which `own` is multiplied in the critical pairs that matter. An m that
/// is coprime to `own` is passed over, since its pair reduces to zero. The object holds only memory
/// to be reused.
class MinimalQuotients {
 public:
  using Admits = std::function<bool(std::uint32_t)>;

  explicit MinimalQuotients(const Packing& packing) : packing_(packing) {}

  /// Appends the minimal quotients to `known`, by increasing degree, except for the multiples of
  /// what is there. For each quotient that it appends, it returns the index of the first monomial
  /// that gives that quotient. If `admits` is given, monomials that it rejects are skipped.
  std::span<const std::uint32_t> extend(PackedMonomials& known, const Word* own,
                                        const Word* monomials, std::size_t count,
                                        const Admits& admits = {});

 private:
  struct Candidate {
    Degree degree;  ///< In `sift`, just whether it is a variable.
    std::uint32_t origin;
    std::uint32_t place;  ///< In `quotients_`.
  };

  template <class Words>
  void sift(Words words, const PackedMonomials& known, const Word* own, const Word* monomials,
            std::size_t count, const Admits& admits);

  Packing packing_;
  std::vector<Word> variables_;
  kernels::Buffer<Word> quotients_;
  std::vector<Candidate> candidates_;
  std::vector<std::pair<Word, std::uint32_t>> divisors_;  ///< Flags, and a place in `known`.
  std::vector<std::uint32_t> origins_;
};

}  // namespace escalier::f4
