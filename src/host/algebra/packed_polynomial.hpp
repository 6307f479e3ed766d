#pragma once

#include "algebra/polynomial.hpp"

// A `Term` takes three allocations and about 170 bytes. Input is therefore held packed, at about
// the size of its text, and F4 reads it from there.

namespace escalier::algebra {

/// Terms as one string of bytes, to be read in turn.
class PackedPolynomial {
 public:
  PackedPolynomial() = default;
  explicit PackedPolynomial(const Polynomial& polynomial);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool is_whole() const { return is_whole_; }
  /// Whether a `TermCollector` made it, so that its terms are known to be in order.
  [[nodiscard]] bool is_collected() const { return is_collected_; }

  /// Calls visit(term) on each. The term lasts only for that call.
  template <class Visit>
  void for_each(const Visit& visit) const {
    Term term;
    for (std::size_t offset = 0; offset < bytes_.size();) {
      offset = read(offset, term);
      visit(std::as_const(term));
    }
  }
  [[nodiscard]] Polynomial unpacked() const;

 private:
  friend class TermCollector;

  void push_back(const Term& term);

  /// Returns the next term's offset.
  std::size_t read(std::size_t offset, Term& term) const;

  kernels::Buffer<std::uint8_t> bytes_;
  std::size_t size_ = 0;
  bool is_collected_ = false;
  bool is_whole_ = true;  ///< No coefficient has a denominator.
};

/// Takes terms in any order, and gives their sum as `Arithmetic::collect` would.
class TermCollector {
 public:
  /// The arithmetic must outlive this.
  explicit TermCollector(const Arithmetic<AnyField>& arithmetic) : arithmetic_(arithmetic) {}

  void add(const Term& term);
  [[nodiscard]] PackedPolynomial sum() &&;

 private:
  struct Place {
    std::uint64_t key;  ///< As in `MonomialOrder`.
    std::size_t offset;
  };

  /// For terms that their keys do not tell apart.
  void add_tied(std::span<const Place> places, PackedPolynomial& sum);

  const Arithmetic<AnyField>& arithmetic_;
  PackedPolynomial terms_;
  kernels::Buffer<Place> places_;
  // Scratch, which keeps its memory.
  Term term_;
  Term total_;
  std::vector<Monomial> tied_;
  std::vector<std::size_t> ranking_;
};

/// `Fractions` whose numerators are packed.
struct PackedFractions {
  std::vector<PackedPolynomial> numerators;
  Polynomials denominators;

  PackedFractions() = default;
  explicit PackedFractions(const Fractions& fractions);

  void push_back(const Fraction& fraction) {
    push_back(PackedPolynomial(fraction.numerator), fraction.denominator);
  }
  void push_back(PackedPolynomial numerator, Polynomial denominator);
  [[nodiscard]] std::size_t size() const { return numerators.size(); }
  [[nodiscard]] Fractions unpacked() const;
};

/// A polynomial of either kind, which must outlive the view.
class PolynomialView {
 public:
  PolynomialView(const Polynomial& polynomial) : plain_(&polynomial) {}
  PolynomialView(const PackedPolynomial& polynomial) : packed_(&polynomial) {}

  [[nodiscard]] std::size_t size() const {
    return plain_ != nullptr ? plain_->size() : packed_->size();
  }
  template <class Visit>
  void for_each(const Visit& visit) const {
    if (plain_ != nullptr) {
      std::ranges::for_each(*plain_, visit);
    } else {
      packed_->for_each(visit);
    }
  }

 private:
  const Polynomial* plain_ = nullptr;
  const PackedPolynomial* packed_ = nullptr;
};

struct PolynomialViews : std::vector<PolynomialView> {
  PolynomialViews() = default;
  PolynomialViews(std::span<const Polynomial> polynomials)
      : vector(polynomials.begin(), polynomials.end()) {}
  PolynomialViews(const Polynomials& polynomials) : PolynomialViews(std::span(polynomials)) {}
};

}  // namespace escalier::algebra
