#pragma once

#include <variant>

#include "algebra/polynomial_table.hpp"
#include "f4/monomials/polynomial_pool.hpp"
#include "f4/proof/digit_tiles.hpp"
#include "f4/trace/context.hpp"
#include "modular/integer_list.hpp"

namespace escalier::f4 {

/// Polynomials over Q with their denominators cleared. Their images at primes are made when they
/// are needed: at all primes, those would take many times the memory of the integers.
class IntegerRows {
 public:
  /// One that divides no leading coefficient.
  struct Prime {
    kernels::Modulus modulus;
    std::vector<kernels::Residue> lead_inverses;  ///< By polynomial.
  };
  struct Image {
    kernels::Modulus modulus;
    kernels::Store store;  ///< Of the polynomials made monic.
  };

  /// The context must outlive the rows.
  IntegerRows(const algebra::MonomialOrder& order, const Context& context)
      : pool_(order, 1), context_(context), stream_(context.primes()) {}

  /// Numbers the nonzero polynomials in order. It keeps the table's shared supports, on which the
  /// speed of the kernels rests. No prime may have been drawn yet.
  std::vector<PolynomialId> add(const algebra::PolynomialTable& table);

  PolynomialPool& pool() { return pool_; }
  /// Of the polynomial's largest integer coefficient.
  [[nodiscard]] std::size_t bits(PolynomialId id) const { return rows_[id].bits; }

  /// Draws random primes until there are so many.
  void draw_primes(std::size_t count);
  /// Makes this prime the next one, unless it divides a leading coefficient.
  void add_prime(kernels::Residue prime);
  [[nodiscard]] const Prime& prime(std::size_t index) const { return primes_.at(index); }

  /// At the primes from `first` on, for these polynomials alone, and on all threads.
  void make_images(std::size_t first, std::span<const PolynomialId> ids,
                   std::span<Image> images) const;
  /// Of all polynomials, at the first prime.
  [[nodiscard]] Image first_image();

 private:
  struct Row {
    algebra::Integer lead;
    std::size_t bits = 0;
    std::variant<modular::IntegerList, DigitTiles> tail;
  };

  [[nodiscard]] Row cleared(const algebra::PolynomialTable::Entry& entry) const;

  PolynomialPool pool_;
  const Context& context_;
  std::vector<Row> rows_;
  std::size_t size_ = 0;  ///< Of all tails.
  modular::PrimeStream stream_;
  std::vector<Prime> primes_;
};

}  // namespace escalier::f4
