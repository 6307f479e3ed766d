#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <thread>
#include <vector>

namespace escalier::kernels {

/// The threads that a computation may use, and the means to stop it.
class Workers {
 public:
  /// `poll` is called often, from any thread, and stops the work by throwing. `admit` does likewise
  /// if the given number of further bytes would pass a limit.
  explicit Workers(unsigned threads = 1, std::function<void()> poll = {},
                   std::function<void(double)> admit = {})
      : threads_(std::max(1U, threads)), shared_(std::make_shared<Shared>()) {
    shared_->poll = std::move(poll);
    shared_->admit = std::move(admit);
  }

  [[nodiscard]] unsigned threads() const { return threads_; }
  [[nodiscard]] Workers with_threads(unsigned threads) const {
    Workers fewer = *this;
    fewer.threads_ = std::max(1U, threads);
    return fewer;
  }
  /// These workers, or one alone where the job is too small to pay for waking the others.
  [[nodiscard]] Workers only_if(bool worthwhile) const {
#ifdef __SANITIZE_THREAD__
    worthwhile = true;  // So that small problems reach every parallel loop.
#endif
    return with_threads(worthwhile ? threads_ : 1);
  }

  void poll() const {
    if (shared_->abandoned.load(std::memory_order_relaxed)) {
      throw Abandoned();
    }
    if (shared_->poll) {
      shared_->poll();
    }
  }

  /// To be called with an estimate before an operation of another library, which cannot be polled.
  void expect_bytes(double bytes) const {
    if (shared_->admit) {
      shared_->admit(bytes);
    }
  }

  /// The wall-clock time for which these workers, or any copies, have had several threads at work.
  [[nodiscard]] double parallel_seconds() const;

  /// Calls task(team, its workers) for each of the teams at once, team 0 on this thread, with the
  /// threads shared out among them. With too few threads, the teams take turns. The first exception
  /// stops the rest and is rethrown. Calls may not be nested.
  ///
  /// All teams are parts of one OpenMP region, so its thread limit and binding hold for them, and
  /// they need no nested parallelism.
  void in_teams(unsigned teams, const std::function<void(unsigned, const Workers&)>& task) const;

  /// Calls task(index, worker) for each index below `count`, with worker < min(threads(), count).
  /// Indices start in increasing order, and one that has been handed out always runs, so a task
  /// may wait for an earlier one. The first exception stops the rest and is rethrown.
  void for_each(std::size_t count, const std::function<void(std::size_t, unsigned)>& task) const;

  /// Calls task(begin, end, worker) on consecutive ranges of `grain` indices.
  template <class Task>
  void for_ranges(std::size_t count, std::size_t grain, const Task& task) const {
    for_each((count + grain - 1) / grain, [&](std::size_t range, unsigned worker) {
      task(range * grain, std::min(count, (range + 1) * grain), worker);
    });
  }

  /// Calls produce(index, product) on all threads, and consume(product) in the order of the
  /// indices, one at a time. Each thread reuses its product.
  template <class Product, class Produce, class Consume>
  void for_each_in_order(std::size_t count, const Produce& produce, const Consume& consume) const {
    constexpr std::size_t abandoned = ~std::size_t{0};
    std::vector<Product> products(threads_);
    std::atomic<std::size_t> turn = 0;
    for_each(count, [&](std::size_t index, unsigned worker) {
      try {
        produce(index, products[worker]);
        while (turn < index) {
          std::this_thread::yield();
        }
        if (turn == index) {
          consume(products[worker]);
          turn.compare_exchange_strong(index, index + 1);
        }
      } catch (...) {
        turn = abandoned;
        throw;
      }
    });
  }

 private:
  /// Stops the other teams once one has failed. It does not leave `in_teams`.
  class Abandoned : public std::exception {};

  struct Shared {
    std::function<void()> poll;
    std::function<void(double)> admit;
    std::atomic<bool> abandoned = false;
    std::atomic<unsigned> regions = 0;
    std::atomic<std::int64_t> nanoseconds = 0;
  };
  class Region;
  class Crew;

  unsigned threads_;
  std::shared_ptr<Shared> shared_;
  Crew* crew_ = nullptr;  ///< Inside a team, its other threads.
};

}  // namespace escalier::kernels
