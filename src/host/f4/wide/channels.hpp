#pragma once

#include "f4/wide/field.hpp"

namespace escalier::f4::wide {

using kernels::Residue;

/// Some maps from a field's elements to residues modulo word-size primes, its *channels*, that
/// together determine any sum of products of elements.
///
/// Such a sum can then be made in each channel apart, by the kernels for word-size primes, and put
/// together afterwards. The cost grows only linearly with the size, and matrix units serve it as
/// they are. This class itself has no channels, which suits a field whose own products are cheap.
class Channels {
 public:
  /// The products that a sum may have.
  static constexpr std::size_t most_terms = (1 << 21) - (1 << 10);

  virtual ~Channels() = default;

  [[nodiscard]] std::size_t size() const { return moduli_.size(); }
  [[nodiscard]] const kernels::Modulus& operator[](std::size_t channel) const {
    return moduli_[channel];
  }

  /// A sum is put together from its *digits*, which are its residues times some weights. The
  /// weights cost nothing if one factor of each product carries them.
  enum class Form : std::uint8_t { plain, weighted, weighted_and_negated };

  /// The residues of `count` elements in one channel.
  virtual void split(std::size_t /*channel*/, Form /*form*/, const Limb* /*elements*/,
                     std::size_t /*count*/, Residue* /*out*/) const {}
  /// Turns residues into digits.
  void weigh(std::size_t channel, std::span<Residue> residues) const {
    for (Residue& residue : residues) {
      residue = moduli_[channel].multiply(residue, weights_[channel]);
    }
  }
  [[nodiscard]] Residue weight(std::size_t channel) const { return weights_[channel]; }
  /// Writes a sum of the field, from its digit in each channel. They lie `stride` apart.
  virtual void join(const Residue* /*digits*/, std::size_t /*stride*/, Limb* /*sum*/) const {}

 protected:
  std::vector<kernels::Modulus> moduli_;
  std::vector<Residue> weights_;
};

}  // namespace escalier::f4::wide
