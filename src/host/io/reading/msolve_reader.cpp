#include "io/reading/msolve_reader.hpp"

#include <fmt/core.h>

#include "escalier/errors.hpp"
#include "io/reading/polynomial_reader.hpp"
#include "io/reading/ring_reader.hpp"
#include "io/text/text.hpp"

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
    ring.coefficients = header(field, [&] {
      if (field.empty() || !is_digit(field[0])) {
        throw InputError("expected the characteristic, 0 or a prime");
      }
      return read_field(field);
    });
    ring.order = read_order("grevlex", ring.size());
    apply_overrides(overrides, ring);

    PolynomialParser parser(ring.variables,
                            {ring.coefficients.numbers(), ring.order.order, workers}, text_.size());
    const std::vector<std::string_view> pieces = split(trim(rest_));
    for (const std::string_view piece : pieces) {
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
                misfit(problem.polynomials.back().numerator, ring.coefficients);
            !cause.empty()) {
          throw SyntaxError(0, std::string(cause));
        }
      } catch (const SyntaxError& error) {
        error.rethrow(line_and_column(text_, start + error.offset), text_, start);
      }
    }
    warn_of_missing_commas(pieces, problem.warnings);
    return problem;
  }

 private:
  /// A line that starts with a sign goes on with the polynomial before it. That is taken as meant
  /// if the line is indented, or if most polynomials are wrapped, and at full lines.
  void warn_of_missing_commas(std::span<const std::string_view> pieces,
                              std::vector<std::string>& warnings) const {
    constexpr std::size_t full_line = 60;
    const std::size_t wrapped = std::ranges::count_if(
        pieces, [](std::string_view piece) { return piece.find('\n') != std::string_view::npos; });
    const bool wraps_by_habit = pieces.size() > 1 && 2 * wrapped > pieces.size();
    std::size_t first = 0;
    std::size_t count = 0;
    for (const std::string_view piece : pieces) {
      for (const Joint& joint : joints_of(piece)) {
        if (!joint.is_indented && !(wraps_by_habit && joint.line_before >= full_line) &&
            count++ == 0) {
          first = joint.offset;
        }
      }
    }
    if (count > 0) {
      warnings.push_back(fmt::format(
          "{}: a comma may be missing before this line{}; without one, it is read as more terms of "
          "the polynomial above",
          line_and_column(text_, first), count > 1 ? fmt::format(" and {} more", count - 1) : ""));
    }
  }

  /// A line that starts with a sign, outside parentheses and after a complete term.
  struct Joint {
    std::size_t offset;
    std::size_t line_before;  ///< Its length.
    bool is_indented;         ///< Further than the polynomial's first line.
  };

  [[nodiscard]] std::vector<Joint> joints_of(std::string_view piece) const {
    std::vector<Joint> joints;
    if (piece.find('\n') == std::string_view::npos) {
      return joints;
    }
    const auto column_of = [&](std::string_view part) {
      return offset_of(part) - text_.rfind('\n', offset_of(part));
    };
    const std::size_t margin = column_of(piece);
    std::ptrdiff_t depth = 0;
    for (std::size_t end = 0; (end = piece.find('\n')) != std::string_view::npos;) {
      const std::string_view line = trim(piece.substr(0, end));
      piece = trim(piece.substr(end));
      depth += std::ranges::count(line, '(') - std::ranges::count(line, ')');
      const bool is_complete =
          depth == 0 && std::string_view("+-*/^=").find(line.back()) == std::string_view::npos;
      if (is_complete &&
          (piece.starts_with('+') || piece.starts_with('-') || piece.starts_with("−"))) {
        joints.push_back({offset_of(piece), line.size(), column_of(piece) > margin});
      }
    }
    return joints;
  }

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
