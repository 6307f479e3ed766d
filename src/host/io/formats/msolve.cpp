#include <fmt/format.h>

#include "io/formats/readers.hpp"

namespace escalier::io {
namespace {

class MsolveReader {
 public:
  explicit MsolveReader(const Source& source) : source_(source), text_(source.text), rest_(text_) {}

  Problem read() {
    Ring ring;
    Declarations declarations;
    for (const std::string_view name : split_outside(take_line(rest_), ",")) {
      ring.variables.push_back(header(name, [&] { return declarations.add(name); }));
    }
    std::string_view field = take_line(rest_);
    field.remove_suffix(field.ends_with(',') ? 1 : 0);
    ring.coefficients = header(field, [&] {
      if (field.empty() || !is_digit(field[0])) {
        throw InputError("expected the characteristic, 0 or a prime");
      }
      return read_field(field);
    });
    const Pieces pieces = split_outside(trim(rest_), ",");
    refuse_decimal_commas(source_, pieces);
    Problem problem = source_.problem_of(std::move(ring), pieces, {});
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
      return source_.offset_of(part) - text_.rfind('\n', source_.offset_of(part));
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
        joints.push_back({source_.offset_of(piece), line.size(), column_of(piece) > margin});
      }
    }
    return joints;
  }

  template <class Read>
  std::invoke_result_t<Read> header(std::string_view part, const Read& read) const {
    try {
      return read();
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}: {}{}\nThe file was read in msolve's format: a line of "
                      "variables, the characteristic, then polynomials.",
                      line_and_column(text_, source_.offset_of(part)), error.what(),
                      caret_lines(text_, source_.offset_of(part))));
    }
  }

  const Source& source_;
  std::string_view text_;
  std::string_view rest_;
};

}  // namespace

Problem read_msolve(Source& source) { return MsolveReader(source).read(); }

}  // namespace escalier::io
