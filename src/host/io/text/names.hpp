#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "algebra/monomial.hpp"

namespace escalier::io {

/// The names that a polynomial may use, numbered as they were added.
class Names {
 public:
  explicit Names(const std::vector<std::string>& names = {});
  Names(const Names&) = delete;
  Names& operator=(const Names&) = delete;

  /// An earlier number of the same name is forgotten.
  algebra::Variable add(std::string name);
  void forget(std::string_view name) { numbers_.erase(name); }
  [[nodiscard]] const algebra::Variable* find(std::string_view name) const {
    const auto found = numbers_.find(name);
    return found == numbers_.end() ? nullptr : &found->second;
  }

  struct Splitting {
    unsigned ways = 0;                    ///< 2 stands for two or more.
    std::vector<std::string_view> parts;  ///< Of one way, last first.
  };
  /// A word as a product of names. With `with_powers`, each may be followed by digits, which are
  /// parts too. No name is longer than `most_bytes`.
  [[nodiscard]] Splitting split(std::string_view word, bool with_powers,
                                std::size_t most_bytes = -1) const;
  /// Why a word that is no name means nothing, with a guess at what was meant.
  [[nodiscard]] std::string complaint(std::string_view word) const;

 private:
  std::deque<std::string> names_;
  std::unordered_map<std::string_view, algebra::Variable> numbers_;
  std::vector<std::size_t> lengths_;
};

}  // namespace escalier::io
