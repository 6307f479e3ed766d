#include "runtime/ranks.hpp"

#include <fmt/format.h>

#include "runtime/failures.hpp"

namespace escalier::runtime {

modular::Team Ranks::team() {
  if (cluster_ == nullptr) {
    return {};
  }
  return {cluster_->rank(), cluster_->size(),
          [this](std::span<const std::string_view> outgoing) {
            agree("");
            failed_ = true;  // An exchange that throws does so everywhere.
            std::vector<std::string> incoming = cluster_->exchange(outgoing);
            failed_ = false;
            return incoming;
          },
          [this] { listen(); }};
}

void Ranks::listen() {
  constexpr std::chrono::milliseconds interval(20);
  if (std::this_thread::get_id() != caller_ || failed_ ||
      std::chrono::steady_clock::now() < next_listening_) {
    return;
  }
  next_listening_ = std::chrono::steady_clock::now() + interval;
  if (cluster_->hears_alarm()) {
    agree("");
  }
}

void Ranks::agree(const std::string& failure) {
  if (cluster_ == nullptr) {
    return;
  }
  failed_ = true;
  const std::vector<std::string> all =
      cluster_->exchange(std::vector<std::string_view>(cluster_->size(), failure));
  for (std::size_t rank = 0; rank < all.size(); ++rank) {
    if (!all[rank].empty()) {
      throw_as(static_cast<escalier_status>(static_cast<unsigned char>(all[rank][0])),
               rank == 0 ? all[rank].substr(1)
                         : fmt::format("on rank {}: {}", rank, all[rank].substr(1)));
    }
  }
  failed_ = false;
}

void Ranks::fail() {
  if (cluster_ != nullptr && !failed_) {
    const Failure failure = current_failure();
    cluster_->raise_alarm();
    agree(static_cast<char>(failure.status) + failure.message);
  }
  rethrow_publicly();
}

}  // namespace escalier::runtime
