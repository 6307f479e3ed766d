#pragma once

#include "f4/symbols/line_scan.hpp"

namespace escalier::f4 {

/// Finds the polynomial parts of a sampler's values, once their forms are known: by sparse
/// interpolation modulo each prime, and over Q by the lifting loop. Every image is kept, since all
/// values are asked for at the same points and primes.
class Numerators {
 public:
  /// The sampler and the list of known factors, which may grow, must outlive it.
  Numerators(const Sampler& sampler, const algebra::Polynomials& factors,
             const algebra::CoefficientRing& field, const Context& context)
      : sampler_(sampler), factors_(factors), field_(field), context_(context) {}

  /// The numerators of a range of values that have one form. With `up_to_scale`, the first
  /// numerator is made monic. Throws Mishap.
  algebra::Polynomials find(std::size_t first, std::size_t count, const LineScan::Form& form,
                            bool up_to_scale);

  [[nodiscard]] std::size_t primes() const { return samples_.size(); }

 private:
  using Ray = modular::Grid::Ray;
  using Images = std::optional<std::vector<modular::SparseResidues>>;
  class Source;

  struct Samples {
    modular::Grid grid;
    std::map<Ray, std::vector<kernels::Image>> images;
    std::vector<std::optional<modular::SparseResidues>> factors;
    std::map<std::pair<std::size_t, Ray>, std::vector<Residue>> factor_values;
  };

  const std::vector<kernels::Image>& images_on(Samples& samples, Residue prime, Ray ray,
                                               std::size_t count) const;
  /// What the values along a ray are multiplied by to leave polynomials. Empty after a mishap.
  static std::vector<Residue> clearing(Samples& samples, const kernels::Modulus& modulus,
                                       const LineScan::Form& form, Ray ray, std::size_t count);
  Images modulo(Residue prime, std::size_t first, std::size_t count, const LineScan::Form& form);

  const Sampler& sampler_;
  const algebra::Polynomials& factors_;
  const algebra::CoefficientRing& field_;
  const Context& context_;
  std::map<Residue, Samples> samples_;
};

}  // namespace escalier::f4
