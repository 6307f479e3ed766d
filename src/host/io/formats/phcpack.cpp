// The number of polynomials, and of unknowns if that differs; then each polynomial with a semicolon
// after it. Whatever follows, such as a title or solutions, is no part of the system.

#include <fmt/format.h>

#include "io/formats/readers.hpp"

namespace escalier::io {

Problem read_phcpack(Source& source) {
  std::string_view rest = source.text;
  const std::string_view header = take_line(rest);
  const std::size_t space = std::min(header.size(), header.find_first_of(" \t"));
  const std::optional<std::size_t> count = small_number(header.substr(0, space));
  const std::optional<std::size_t> unknowns = small_number(header.substr(space));
  if (!count || (!unknowns && space < header.size())) {
    source.fail(header,
                "expected the number of polynomials, and that of the unknowns if it differs");
  }
  Pieces pieces;
  while (pieces.size() < *count) {
    const std::size_t end = rest.find(';');
    if (end == std::string_view::npos) {
      source.fail(trim(rest), fmt::format("polynomial {} of {} is missing, or has no ; after it",
                                          pieces.size() + 1, *count));
    }
    pieces.push_back(trim(rest.substr(0, end)));
    rest.remove_prefix(end + 1);
  }
  if (const std::string_view next = take_line(rest);
      next.ends_with(';') && next.find(':') == std::string_view::npos) {
    source.fail(
        next,
        fmt::format("this looks like one more polynomial than the {} of the first line", *count));
  }
  Problem problem = source.problem_of(
      {}, pieces, {.infers = true, .has_small_i = true, .has_double_slash = false});
  if (problem.ring.size() != unknowns.value_or(*count)) {
    source.fail(header, fmt::format("this line stands for {} unknowns, but the polynomials have {}",
                                    unknowns.value_or(*count), problem.ring.size()));
  }
  return problem;
}

}  // namespace escalier::io
