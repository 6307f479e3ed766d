#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>
#include <functional>
#include <utility>

namespace escalier::f4 {

inline constexpr std::uint64_t unlimited = -1;

/// Counts work, so that an attempt can be given up, or can take turns with another. It reads no
/// clock, so runs repeat. A unit is roughly 10 ns of one thread. One thread at a time may use it.
class Meter {
 public:
  /// Some meter with a fixed limit has passed it.
  class Spent : public std::exception {};

  /// The work also counts on `outer`, if there is one. With `at_limit`, nothing is thrown: that is
  /// called with the work so far, and again each time that has grown fourfold.
  Meter(std::uint64_t limit, Meter* outer, std::function<void(std::uint64_t)> at_limit = {})
      : limit_(limit), outer_(outer), at_limit_(std::move(at_limit)) {}

  void spend(std::uint64_t work) {
    spent_ += std::min(work, unlimited / 8);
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

  [[nodiscard]] bool is_spent() const { return spent_ > limit_; }
  /// What can be spent before something is thrown.
  [[nodiscard]] std::uint64_t left() const {
    return std::min(at_limit_ ? unlimited : limit_ - std::min(limit_, spent_),
                    outer_ == nullptr ? unlimited : outer_->left());
  }

 private:
  std::uint64_t spent_ = 0;
  std::uint64_t limit_;
  Meter* outer_;
  std::function<void(std::uint64_t)> at_limit_;
};

}  // namespace escalier::f4
