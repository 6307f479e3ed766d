#pragma once

#include <chrono>
#include <exception>
#include <thread>

#include "escalier/options.hpp"
#include "modular/team.hpp"

namespace escalier::runtime {

/// Keeps a cluster's ranks in step through failures. Before each exchange they all say that they
/// are well; one that has failed raises an alarm and says that instead, and the others throw the
/// same error.
class Ranks {
 public:
  /// Null for a process on its own.
  explicit Ranks(Cluster* cluster) : cluster_(cluster) {}

  [[nodiscard]] modular::Team team();

  /// Runs `body`, which may use the team. Either it returns on every rank, or it throws on every
  /// rank.
  template <class Body>
  auto together(const Body& body) {
    try {
      auto result = body();
      agree("");
      return result;
    } catch (...) {
      fail();
    }
  }

 private:
  /// Throws unless every rank's `failure` is empty.
  void agree(const std::string& failure);
  void listen();
  [[noreturn]] void fail();

  Cluster* cluster_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point next_listening_;
  bool failed_ = false;  ///< Some rank has failed, and every rank knows it.
};

}  // namespace escalier::runtime
