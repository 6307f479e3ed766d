#pragma once

#include <map>
#include <vector>

#include "f4/core/selection.hpp"
#include "f4/monomials/minimal_quotients.hpp"
#include "kernels/support/workers.hpp"

namespace escalier::f4 {

/// The growing basis and the work that is left: its critical pairs, and generators not yet taken
/// in.
///
/// Pairs are pruned as by Gebauer and Moeller. Their test of old pairs against each new element is
/// put off until a pair is selected, when one index look-up does it for all elements since.
/// Graded and local orders select by the degree of the lcm, others by sugar.
class PairSet {
 public:
  PairSet(const PolynomialPool& pool, std::span<const PolynomialId> generators,
          kernels::Workers workers);

  [[nodiscard]] bool empty() const { return waiting_.empty(); }

  [[nodiscard]] Degree lowest_degree() const { return waiting_.begin()->first; }

  /// Removes work of the lowest degree, by increasing lcm. The criteria may leave nothing of it.
  Selection take_lowest_degree();

  /// Joins all work that is left to a selection, if that work is a few pairs of the next degrees.
  void take_stragglers(Selection& selection);

  /// Whether the pair of two elements, which has this degree, is known to reduce to zero.
  using Criterion = std::function<bool(PolynomialId, PolynomialId, Degree)>;

  /// Takes out those whose leads have a higher degree, and lets them wait as generators. In a local
  /// order, a lead of a lower degree may yet come and divide theirs.
  void postpone_above(Degree degree, std::vector<PolynomialId>& found);

  /// Adds elements by decreasing lead, none of which an older lead divides.
  void add(std::span<const PolynomialId> found, Degree sugar, const Criterion& is_needless = {});

  /// The elements whose leads no other divides, oldest first.
  [[nodiscard]] std::vector<PolynomialId> minimal_basis() const;

 private:
  using Position = std::uint32_t;

  struct Element {
    PolynomialId id;
    Degree degree;        ///< Of the lead.
    Degree excess;        ///< Sugar, less `degree`.
    Position retired_by;  ///< The first later element whose lead divides this one's.
    Variable component;   ///< Of the lead, in a module.
  };
  struct Pair {
    Position older;
    Position newer;
  };
  struct Waiting {
    std::vector<Pair> pairs;
    std::vector<Pair> deferred;  ///< Left over from a slice, by decreasing lcm.

    std::vector<PolynomialId> generators;
  };
  struct GradedPair {
    Degree degree;
    Position older;
  };

  struct Slice {
    Degree degree = 0;
    std::size_t pairs = 0;
    std::size_t elements = 0;  ///< In the basis before this slice.
  };

  [[nodiscard]] const Word* lead(Position position) const {
    return pool_.leads[elements_[position].id];
  }
  [[nodiscard]] PackedMonomials live_leads() const;
  void drop_chained(std::vector<Pair>& pairs) const;
  [[nodiscard]] std::size_t slice_size(Degree degree, std::size_t pairs) const;
  void retire(const PackedMonomials& leads, std::size_t first_new);
  /// `leads` are those of the live elements, and `own_place` is the newer one's among them.
  [[nodiscard]] std::vector<GradedPair> new_pairs(const PackedMonomials& leads,
                                                  std::size_t own_place,
                                                  MinimalQuotients& sieve) const;

  const PolynomialPool& pool_;
  kernels::Workers workers_;
  Grading grading_;
  bool use_sugar_;
  std::vector<Element> elements_;
  std::vector<Position> live_;  ///< The elements that are not retired, increasing.
  std::map<Degree, Waiting> waiting_;
  Slice last_;
};

}  // namespace escalier::f4
