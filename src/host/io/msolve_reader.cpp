#include "io/msolve_reader.hpp"

#include <fmt/core.h>

#include "escalier/errors.hpp"
#include "io/polynomial_reader.hpp"
#include "io/ring_reader.hpp"
#include "io/text.hpp"

namespace escalier::io {
namespace {

class MsolveReader {
 public:
  explicit MsolveReader(std::string_view text) : text_(text), rest_(text) {}

  Problem read(const Overrides& overrides, const kernels::Workers& workers) {
    Problem problem;
    Ring& ring = problem.ring;
    Declarations declarations;
    for (const std::string_view name : split(take_line())) {
      ring.variables.push_back(header(name, [&] { return declarations.add(name); }));
    }
    std::string_view field = take_line();
    field.remove_suffix(field.ends_with(',') ? 1 : 0);
    ring.domain = header(field, [&] {
      if (field.empty() || !is_digit(field[0])) {
        throw InputError("expected the characteristic, 0 or a prime");
      }
      return read_field(field);
    });
    ring.order = read_order("grevlex", ring.size());
    apply_overrides(overrides, ring);

    PolynomialParser parser(
        ring.variables, {{ring.domain.characteristic}, ring.order.order, workers}, text_.size());
    for (const std::string_view piece : split(trim(rest_))) {
      const std::size_t start = offset_of(piece);
      try {
        if (start >= 2 && is_digit(text_[start - 2]) && text_[start - 1] == ',' &&
            is_digit(character_at(piece, 0).code)) {
          throw SyntaxError(0,
                            "a comma between digits could be a decimal comma; write a point, "
                            "or start the next polynomial on a new line");
        }
        problem.polynomials.push_back({parser.parse(piece), {}});
        if (const std::string_view cause =
                misfit(problem.polynomials.back().numerator, ring.domain);
            !cause.empty()) {
          throw SyntaxError(0, std::string(cause));
        }
      } catch (const SyntaxError& error) {
        error.rethrow(line_and_column(text_, start + error.offset), text_, start);
      }
    }
    return problem;
  }

 private:
  [[nodiscard]] std::size_t offset_of(std::string_view part) const {
    return part.data() - text_.data();
  }

  /// The next line that is not blank.
  std::string_view take_line() {
    rest_ = trim(rest_);
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(line.size());
    return trim(line);
  }

  /// The pieces between commas; the last may be followed by one too.
  static std::vector<std::string_view> split(std::string_view list) {
    std::vector<std::string_view> pieces;
    while (!list.empty()) {
      const std::string_view piece = list.substr(0, list.find(','));
      pieces.push_back(trim(piece));
      list.remove_prefix(std::min(list.size(), piece.size() + 1));
    }
    return pieces;
  }

  template <class Read>
  std::invoke_result_t<Read> header(std::string_view part, const Read& read) const {
    try {
      return read();
    } catch (const InputError& error) {
      throw InputError(fmt::format(
          "{}: {}{}\nThe file does not start with {{, so it was read in msolve's format: a line of "
          "variables, the characteristic, then polynomials.",
          line_and_column(text_, offset_of(part)), error.what(),
          caret_lines(text_, offset_of(part))));
    }
  }

  std::string_view text_;
  std::string_view rest_;
};

}  // namespace

Problem read_msolve_problem(std::string_view text, const Overrides& overrides,
                            const kernels::Workers& workers) {
  return MsolveReader(text).read(overrides, workers);
}

}  // namespace escalier::io
