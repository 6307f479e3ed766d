#pragma once

#include <string>
#include <vector>

#include "modular/lifting.hpp"

// What the lifting loop saves in a checkpoint and sends to other ranks. Readers throw
// kernels::Malformed. docs/checkpoints.md has the format.

namespace escalier::modular {

/// The outcome of the learning run and of the independent one.
struct LearnedPlan {
  Residue first = 0;
  Residue fresh = 0;
  Learned learned;
  kernels::Image independent;

  /// With the source's plan and shape.
  [[nodiscard]] std::string write(const ImageSource& source) const;
  static LearnedPlan read(std::string_view bytes, ImageSource& source);

  /// Differs between learning runs whose images could not be mixed.
  [[nodiscard]] std::uint64_t identity() const;
};

struct Batch {
  std::vector<Residue> primes;
  std::vector<kernels::Image> images;

  [[nodiscard]] std::string write() const;
  static Batch read(std::string_view bytes, std::size_t image_size);
};

}  // namespace escalier::modular
