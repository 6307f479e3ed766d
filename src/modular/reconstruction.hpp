#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/support/workers.hpp"
#include "modular/chinese_remainders.hpp"
#include "modular/denominator_lattice.hpp"
#include "modular/denominator_search.hpp"
#include "modular/fraction_vector.hpp"

namespace escalier::modular {

/// Gathers the residues of some vectors of rationals, and turns each vector into rationals as soon
/// as the primes suffice.
///
/// A vector's common denominator is found from a few witnesses, which are small combinations of its
/// entries; its entries then need one Chinese remaindering each and no Euclid. A numerator is
/// accepted when it is below the primes' product over 2^32, as a residue that is not yet the true
/// value would hardly be. A wrong residue only multiplies the denominator by its prime, which
/// cancels.
class Reconstruction {
 public:
  /// If the back end has a device, that does the Chinese remaindering of large vectors.
  Reconstruction(const std::vector<std::size_t>& lengths, kernels::Workers workers,
                 kernels::MatrixBackend* backend = nullptr);

  /// `image` holds all the vectors' residues, one vector after another.
  void add(Residue prime, std::span<const Residue> image);

  /// Lifts what it can. Returns whether everything is lifted.
  bool advance();

  [[nodiscard]] std::size_t primes() const { return moduli_.size(); }
  [[nodiscard]] double share_lifted() const;

  /// Whether the lifted vectors have this image.
  [[nodiscard]] bool matches(Residue prime, std::span<const Residue> image) const;
  std::vector<FractionVector> take();

 private:
  struct Vector {
    std::size_t begin = 0;
    std::size_t length = 0;
    std::vector<std::vector<Residue>> residues;  ///< [prime][entry]
    std::vector<Residue> witnesses;              ///< Witness 0, by prime.
    std::optional<mpz_class> denominator;        ///< Of the witnesses.
    std::optional<FractionVector> lifted;
  };

  /// The search for the denominator of the first vector that the cheap ways could not find.
  struct Search {
    std::size_t vector;
    std::size_t values;
    DenominatorLattice lattice;
    std::size_t primes_fed = 0;
  };

  [[nodiscard]] Residue witness(const Vector& vector, std::size_t prime, std::size_t which) const;
  std::optional<mpz_class> find_denominator(std::size_t index, const ChineseRemainders& remainders);
  std::optional<mpz_class> search_denominator(std::size_t index);
  void lift_all(const std::vector<Vector*>& ready, const ChineseRemainders& remainders) const;
  /// The entries [begin, end).
  [[nodiscard]] std::optional<FractionVector> lift(const Vector& vector, std::size_t begin,
                                                   std::size_t end,
                                                   const ChineseRemainders& remainders,
                                                   kernels::Remainderer* device) const;

  kernels::Workers workers_;
  kernels::MatrixBackend* backend_;
  std::vector<kernels::Modulus> moduli_;
  std::vector<Vector> vectors_;
  DenominatorSearch denominators_;
  std::optional<Search> search_;
};

}  // namespace escalier::modular
