#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "kernels/matrices/matrix.hpp"
#include "kernels/matrices/plan.hpp"
#include "kernels/support/random.hpp"
#include "kernels/support/workers.hpp"

namespace escalier::kernels {

/// A plan made ready for one back end. The plan and the back end must outlive it.
class Replayer {
 public:
  virtual ~Replayer() = default;

  /// The number of instances that fills the hardware.
  [[nodiscard]] virtual std::size_t batch_size() const = 0;

  /// Hands over a batch of any size. A device starts on it at once, and the caller is free until
  /// it calls `finish`; the processor's back ends do the work in `finish`. A batch that is
  /// never finished is abandoned.
  virtual void start(std::vector<Instance> batch) = 0;

  /// The images of the batch that was started, in its order.
  virtual std::vector<Image> finish() = 0;
};

/// Linear algebra modulo word-size primes. One object serves one thread at a time.
class MatrixBackend {
 public:
  virtual ~MatrixBackend() = default;

  [[nodiscard]] virtual std::string name() const = 0;

  /// Works the matrix to its goal. `seed` fixes the random combinations; without it there are none.
  virtual Reduction reduce(const Matrix& matrix, const Store& store, const Modulus& modulus,
                           Seed seed, const Workers& workers) = 0;

  virtual std::unique_ptr<Replayer> load(const Plan& plan, const Workers& workers) = 0;
};

}  // namespace escalier::kernels
