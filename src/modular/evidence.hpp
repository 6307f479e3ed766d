#pragma once

#include <atomic>
#include <cstddef>
#include <set>
#include <string>
#include <string_view>

namespace escalier::modular {

/// What an answer rests on, from which its label follows.
///
/// Tasks do not say whether they are proved. The two places where chance enters say so themselves:
/// the lifting loop, and a run that stopped on random combinations. Nothing can take that back. The
/// only way to use such a value in a proof is `f4::certified`, which computes it on evidence of its
/// own and lets it out once an exact check has passed. A task that forgets to check is therefore
/// labelled probable.
class Evidence {
 public:
  /// A value that is only probable has been made. Any thread may call it.
  void assume() { assumed_ = true; }
  /// Names an argument of docs/certainty.md.
  void cite(std::string_view argument) { arguments_.emplace(argument); }
  void count_primes(std::size_t count) { primes_ += count; }

  [[nodiscard]] bool is_proof() const { return !assumed_; }
  [[nodiscard]] const std::set<std::string>& arguments() const { return arguments_; }
  [[nodiscard]] std::size_t primes() const { return primes_; }

 private:
  std::atomic<bool> assumed_ = false;
  std::set<std::string> arguments_;
  std::size_t primes_ = 0;
};

}  // namespace escalier::modular
