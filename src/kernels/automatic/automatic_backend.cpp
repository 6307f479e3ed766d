#include "kernels/automatic/automatic_backend.hpp"

#include <optional>

#include "kernels/cpu/sparse_solver.hpp"
#include "kernels/cuda/cuda_backend.hpp"

namespace escalier::kernels {
namespace {

class AutomaticBackend final : public MatrixBackend {
 public:
  AutomaticBackend(MatrixBackend& processor, Offloading offloading)
      : processor_(processor), offloading_(std::move(offloading)) {}

  [[nodiscard]] std::string name() const override {
    return used_device_ ? device_->name() + "+" + processor_.name() : processor_.name();
  }

  Reduction reduce(const Matrix& matrix, const Store& store, const Modulus& modulus, Seed seed,
                   const Workers& workers) override {
    const bool is_large =
        !given_up_ &&
        static_cast<double>(matrix.entries()) * matrix.expected_lanes() >= offloading_.least_work;
    return attempt(is_large && !sampler_.beats_lanes({matrix, store.data(), 1, modulus}, workers),
                   [&](MatrixBackend& backend) {
                     return backend.reduce(matrix, store, modulus, seed, workers);
                   });
  }

  std::unique_ptr<Replayer> load(const Plan& plan, const Workers& workers) override {
    constexpr double least_replays = 8;
    const double dense_work = plan.work(false);
    return attempt(
        least_replays * dense_work >= offloading_.least_work && plan.work(true) < 16 * dense_work,
        [&](MatrixBackend& backend) { return backend.load(plan, workers); });
  }

 private:
  template <class Job>
  std::invoke_result_t<Job, MatrixBackend&> attempt(bool worthwhile, const Job& job) {
    const auto warn = [&](const std::exception& error) {
      offloading_.warn(std::string(error.what()) + "; continuing on the CPU");
    };
    try {
      if (worthwhile && !given_up_) {
        if (!device_) {
          given_up_ = true;
          device_ = offloading_.start_device();
          given_up_ = false;
        }
        auto result = job(*device_);
        used_device_ = true;
        return result;
      }
    } catch (const cuda::Unavailable&) {
      given_up_ = true;
    } catch (const cuda::OutOfDeviceMemory& error) {
      warn(error);
    } catch (const cuda::DeviceFault& error) {
      given_up_ = true;
      warn(error);
    }
    return job(processor_);
  }

  MatrixBackend& processor_;
  Offloading offloading_;
  std::unique_ptr<MatrixBackend> device_;
  cpu::SparseSolver sampler_;
  bool given_up_ = false;
  bool used_device_ = false;
};

}  // namespace

std::unique_ptr<MatrixBackend> make_automatic_backend(MatrixBackend& processor,
                                                      Offloading offloading) {
  return std::make_unique<AutomaticBackend>(processor, std::move(offloading));
}

}  // namespace escalier::kernels
