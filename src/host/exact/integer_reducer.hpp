#pragma once

#include <set>
#include <unordered_map>

#include "algebra/flint_integer.hpp"
#include "algebra/polynomial.hpp"

namespace escalier::exact {

/// Division over Z by a list that grows, laid out as F4 would. Each monomial gets a number once,
/// and with it a rank in the order and the divisor that reduces it. Each multiple of a divisor is
/// multiplied out once. A remainder is then a sweep over sums that lie in a dense array.
class IntegerReducer {
 public:
  using MonomialId = std::uint32_t;
  using Poly = algebra::PolynomialOver<algebra::Integer>;

  /// By decreasing monomial.
  struct Row {
    std::vector<MonomialId> monomials;
    std::vector<algebra::FlintInteger> coefficients;
  };

  explicit IntegerReducer(const algebra::Arithmetic<algebra::Integers>& arithmetic)
      : arithmetic_(arithmetic), sorted_(Less{this}) {}
  IntegerReducer(const IntegerReducer&) = delete;
  IntegerReducer& operator=(const IntegerReducer&) = delete;

  [[nodiscard]] algebra::MonomialView monomial(MonomialId id) const { return monomials_[id]; }
  [[nodiscard]] const Row& operator[](std::size_t index) const { return divisors_[index].row; }
  [[nodiscard]] Poly exported(const Row& row) const;
  /// The terms and words of coefficients that it has touched since the last call.
  std::uint64_t take_work() { return std::exchange(work_, 0); }

  /// These two add to the dividend.
  void add(const Poly& polynomial);
  void add_multiple(std::size_t divisor, const algebra::Monomial& lead,
                    const algebra::Integer& factor);
  /// Takes the dividend's remainder, with each coefficient as small as the divisors can make it.
  Row remainder() { return sweep(false, false); }

  /// Its lead is made positive. Returns its index.
  std::size_t add_divisor(Row row);
  /// To be called when another divisor's lead divides this divisor's.
  void retire(std::size_t divisor) { divisors_[divisor].is_live = false; }
  /// With `is_final`, coefficients are left in [0, c) and not around zero.
  void reduce_tail(std::size_t divisor, bool is_final);

  /// If it is set, it is told of each multiple of a divisor that is added to the dividend.
  std::function<void(std::size_t, algebra::Term)> on_multiple;

 private:
  static constexpr std::uint32_t none = -1;

  struct Entry {
    std::uint64_t hash;          ///< A product's hash is the sum of its factors'.
    std::uint64_t key;           ///< Of the order.
    std::uint64_t mask;          ///< A bit for each of its variables.
    std::uint32_t best = none;   ///< The divisor with the least leading coefficient.
    std::uint32_t searched = 0;  ///< How many divisors have been tried.
    bool is_queued = false;
  };
  struct Divisor {
    Row row;
    bool is_live = true;
    std::unordered_map<MonomialId, std::vector<MonomialId>> multiples;  ///< By lead.
  };

  struct Less {
    const IntegerReducer* reducer;
    bool operator()(MonomialId a, MonomialId b) const {
      const std::uint64_t first = reducer->entries_[a].key;
      const std::uint64_t second = reducer->entries_[b].key;
      return first != second
                 ? first < second
                 : reducer->arithmetic_.order().less(reducer->monomial(a), reducer->monomial(b));
    }
  };

  /// Of a product, given its hash.
  MonomialId number(algebra::MonomialView a, algebra::MonomialView b, std::uint64_t hash);
  MonomialId number(algebra::MonomialView monomial);
  void rank(MonomialId id);
  void enqueue(MonomialId id);
  std::uint32_t best_divisor(MonomialId id);
  void add_row(std::size_t divisor, MonomialId lead, const fmpz* factor, std::size_t first);
  Row sweep(bool keeps_lead, bool is_final);

  const algebra::Arithmetic<algebra::Integers>& arithmetic_;
  algebra::MonomialList monomials_;
  std::vector<MonomialId> slots_ =
      std::vector<MonomialId>(1024, none);  ///< By hash, with open addressing.
  std::vector<Entry> entries_;
  std::set<MonomialId, Less> sorted_;
  std::vector<std::uint64_t> ranks_;  ///< They increase with the order.
  std::vector<algebra::FlintInteger> sums_;
  std::vector<MonomialId> heap_;
  std::vector<Divisor> divisors_;
  std::uint64_t work_ = 0;
};

}  // namespace escalier::exact
