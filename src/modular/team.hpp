#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace escalier::modular {

/// The processes that run one lifting loop together. All of them make the same calls.
struct Team {
  unsigned rank = 0;
  unsigned size = 1;
  /// Sends outgoing[r] to each rank r, and returns what each has sent here. Throws if any has
  /// failed.
  std::function<std::vector<std::string>(std::span<const std::string_view>)> exchange;
  /// Throws if another rank is known to have failed. Any thread may call it, often.
  std::function<void()> poll;

  [[nodiscard]] std::vector<std::string> all_gather(const std::string& own) const {
    return size == 1 ? std::vector{own} : exchange(std::vector<std::string_view>(size, own));
  }

  /// Down a binomial tree, so that no rank sends more than a logarithm of copies.
  [[nodiscard]] std::string broadcast(std::string bytes, unsigned root) const {
    const unsigned place = (rank + size - root) % size;
    for (unsigned reached = 1; reached < size; reached *= 2) {
      std::vector<std::string_view> outgoing(size);
      if (place < reached && place + reached < size) {
        outgoing[(rank + reached) % size] = bytes;
      }
      std::vector<std::string> incoming = exchange(outgoing);
      if (reached <= place && place < 2 * reached) {
        bytes = std::move(incoming[(rank + size - reached) % size]);
      }
    }
    return bytes;
  }
};

}  // namespace escalier::modular
