#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>
#include <functional>
#include <optional>
#include <utility>

namespace escalier::algebra {

inline constexpr std::uint64_t unlimited = -1;
/// The units of a meter that exact arithmetic takes for one term, or one word of a coefficient.
inline constexpr std::uint64_t term_work = 10;

/// Counts work, so that an attempt can be given up, or can take turns with another. It reads no
/// clock, so runs repeat. A unit is roughly 10 ns of one thread. One thread at a time may use it.
class Meter {
 public:
  /// Some meter with a fixed limit has passed it.
  class Spent : public std::exception {};

  /// Without a limit.
  explicit Meter(Meter* outer = nullptr) : Meter(unlimited, outer) {}
  /// The work also counts on `outer`, if there is one. With `at_limit`, nothing is thrown:
  /// `at_limit` is called with the work so far, and again each time the work has grown fourfold.
  Meter(std::uint64_t limit, Meter* outer, std::function<void(std::uint64_t)> at_limit = {})
      : limit_(limit), outer_(outer), at_limit_(std::move(at_limit)) {}

  /// work(a meter with this limit), or nothing if the work passes the limit.
  template <class Work>
  static auto within(std::uint64_t limit, Meter* outer, const Work& work)
      -> std::optional<decltype(work(*outer))> {
    Meter meter(limit, outer);
    try {
      return work(meter);
    } catch (const Spent&) {
      if (!meter.is_spent()) {
        throw;
      }
      return std::nullopt;
    }
  }

  void spend(std::uint64_t work) {
    spent_ = std::min(spent_ + std::min(work, unlimited / 8), unlimited / 2);
    if (outer_ != nullptr) {
      outer_->spend(work);
    }
    if (is_spent()) {
      if (!at_limit_) {
        throw Spent();
      }
      limit_ = 4 * std::min(spent_, unlimited / 8);
      at_limit_(spent_);
    }
  }

  /// Counts a worst case, which may be far above the work that follows. So it counts against fixed
  /// limits only, and gives no rival a turn.
  void spend_at_worst(std::uint64_t work) {
    work = std::min(work, std::min(left(), unlimited / 8) + 1);
    bool is_over = false;
    for (Meter* meter = this; meter != nullptr; meter = meter->outer_) {
      if (!meter->at_limit_ && meter->limit_ != unlimited) {
        meter->spent_ += work;
        is_over = is_over || meter->is_spent();
      }
    }
    if (is_over) {
      throw Spent();
    }
  }

  [[nodiscard]] std::uint64_t spent() const { return spent_; }
  /// What can be spent before something is thrown.
  [[nodiscard]] std::uint64_t left() const {
    return std::min(
        at_limit_ || limit_ == unlimited ? unlimited : limit_ - std::min(limit_, spent_),
        outer_ == nullptr ? unlimited : outer_->left());
  }

 private:
  [[nodiscard]] bool is_spent() const { return spent_ > limit_; }

  std::uint64_t spent_ = 0;
  std::uint64_t limit_;
  Meter* outer_;
  std::function<void(std::uint64_t)> at_limit_;
};

}  // namespace escalier::algebra
