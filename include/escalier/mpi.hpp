#pragma once

#include <mpi.h>

#include <algorithm>
#include <cstdint>
#include <new>

#include "escalier/errors.hpp"
#include "escalier/options.hpp"

namespace escalier {

/// For `Options::cluster`. It is all in this header, so it works with the caller's own MPI, which
/// must allow calls from the thread that calls Escalier (MPI_THREAD_FUNNELED for the main thread).
class MpiCluster final : public Cluster {
 public:
  /// Collective. It works on a duplicate, and must be destroyed before MPI_Finalize.
  explicit MpiCluster(MPI_Comm communicator) {
    check(MPI_Comm_dup(communicator, &communicator_));
    check(MPI_Comm_rank(communicator_, &rank_));
    check(MPI_Comm_size(communicator_, &size_));
  }
  MpiCluster(const MpiCluster&) = delete;
  MpiCluster& operator=(const MpiCluster&) = delete;
  ~MpiCluster() override { MPI_Comm_free(&communicator_); }

  [[nodiscard]] unsigned rank() const override { return static_cast<unsigned>(rank_); }
  [[nodiscard]] unsigned size() const override { return static_cast<unsigned>(size_); }

  std::vector<std::string> exchange(std::span<const std::string_view> outgoing) override {
    constexpr std::uint64_t most_at_once = 1 << 30;
    std::vector<std::uint64_t> sent(size());
    std::vector<std::uint64_t> expected(size());
    drain_alarms();
    std::ranges::transform(outgoing, sent.begin(), &std::string_view::size);
    check(MPI_Alltoall(sent.data(), 1, MPI_UINT64_T, expected.data(), 1, MPI_UINT64_T,
                       communicator_));

    // If one rank has no room for what it is sent, all give up together.
    std::vector<std::string> incoming(size());
    int has_room = 1;
    try {
      for (int peer = 0; peer < size_; ++peer) {
        incoming[peer].resize(expected[peer]);
      }
    } catch (const std::bad_alloc&) {
      has_room = 0;
    }
    check(MPI_Allreduce(MPI_IN_PLACE, &has_room, 1, MPI_INT, MPI_MIN, communicator_));
    if (has_room == 0) {
      throw LimitError("the system's memory limit was reached on one rank: an allocation failed");
    }
    std::vector<MPI_Request> requests;
    for (int peer = 0; peer < size_; ++peer) {
      for (std::uint64_t done = 0; done < expected[peer]; done += most_at_once) {
        check(MPI_Irecv(&incoming[peer][done],
                        static_cast<int>(std::min(most_at_once, expected[peer] - done)), MPI_BYTE,
                        peer, 0, communicator_, &requests.emplace_back()));
      }
      for (std::uint64_t done = 0; done < sent[peer]; done += most_at_once) {
        check(MPI_Isend(&outgoing[peer][done],
                        static_cast<int>(std::min(most_at_once, sent[peer] - done)), MPI_BYTE, peer,
                        0, communicator_, &requests.emplace_back()));
      }
    }
    check(MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE));
    return incoming;
  }

  void raise_alarm() override {
    for (int peer = 0; peer < size_; ++peer) {
      check(
          MPI_Isend(nullptr, 0, MPI_BYTE, peer, alarm_tag, communicator_, &alarms_.emplace_back()));
    }
  }

  bool hears_alarm() override {
    int heard = 0;
    check(MPI_Iprobe(MPI_ANY_SOURCE, alarm_tag, communicator_, &heard, MPI_STATUS_IGNORE));
    return heard != 0;
  }

 private:
  static constexpr int alarm_tag = 1;

  void drain_alarms() {
    int raised = alarms_.empty() ? 0 : 1;
    check(MPI_Allreduce(MPI_IN_PLACE, &raised, 1, MPI_INT, MPI_SUM, communicator_));
    for (; raised > 0; --raised) {
      check(MPI_Recv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, alarm_tag, communicator_,
                     MPI_STATUS_IGNORE));
    }
    check(MPI_Waitall(static_cast<int>(alarms_.size()), alarms_.data(), MPI_STATUSES_IGNORE));
    alarms_.clear();
  }

  static void check(int status) {
    if (status != MPI_SUCCESS) {
      throw Error("an MPI call failed with code " + std::to_string(status));
    }
  }

  MPI_Comm communicator_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  std::vector<MPI_Request> alarms_;
};

}  // namespace escalier
