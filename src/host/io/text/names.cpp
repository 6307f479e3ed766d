#include "io/text/names.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/text.hpp"

namespace escalier::io {

Names::Names(const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    add(name);
  }
}

algebra::Variable Names::add(std::string name) {
  if (std::ranges::find(lengths_, name.size()) == lengths_.end()) {
    lengths_.push_back(name.size());
  }
  const auto number = static_cast<algebra::Variable>(names_.size());
  numbers_.insert_or_assign(names_.emplace_back(std::move(name)), number);
  return number;
}

Names::Splitting Names::split(std::string_view word, bool with_powers,
                              std::size_t most_bytes) const {
  struct Step {
    unsigned ways = 0;
    std::uint32_t begin = 0;
    std::uint32_t length = 0;
  };
  std::vector<Step> steps(word.size() + 1);
  steps[0].ways = 1;
  for (std::uint32_t begin = 0; begin < word.size(); ++begin) {
    for (const std::size_t length : lengths_) {
      std::size_t end = begin + length;
      if (steps[begin].ways > 0 && end <= word.size() && length <= most_bytes &&
          find(word.substr(begin, length)) != nullptr) {
        end = with_powers ? std::min(word.size(), word.find_first_not_of("0123456789", end)) : end;
        steps[end] = {std::min(2U, steps[end].ways + steps[begin].ways), begin,
                      static_cast<std::uint32_t>(length)};
      }
    }
  }
  Splitting found{steps.back().ways, {}};
  for (std::size_t end = word.size(); found.ways > 0 && end > 0; end = steps[end].begin) {
    if (const std::size_t middle = steps[end].begin + steps[end].length; middle < end) {
      found.parts.push_back(word.substr(middle, end - middle));
    }
    found.parts.push_back(word.substr(steps[end].begin, steps[end].length));
  }
  return found;
}

std::string Names::complaint(std::string_view word) const {
  std::string hint;
  const auto similar = std::ranges::find(names_, folded(word), folded);
  if (find(word.substr(0, word.find_last_not_of("0123456789") + 1)) != nullptr) {
    hint = "; a power is written with ^, a product with *";
  } else if (similar != names_.end() && *similar != word) {
    hint = fmt::format("; did you mean {}?", in_quotes(*similar));
  }
  return fmt::format("{} is not a declared variable{}", in_quotes(word), hint);
}

}  // namespace escalier::io
