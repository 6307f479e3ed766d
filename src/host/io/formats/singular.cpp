// A script of Singular's. Its declarations have types, and each statement ends in a semicolon.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "io/formats/readers.hpp"
#include "io/formats/script.hpp"
#include "io/formats/singular_vectors.hpp"

namespace escalier::io {
namespace {

using ValueSort = ScriptValue::Kind;

constexpr Language singular{
    .dialect = {.has_roots = false, .has_double_slash = false, .is_short = true, .has_calls = true},
    .is_typed = true};

class SingularReader {
 public:
  explicit SingularReader(Source& source) : source_(source), script_(source, singular) {}

  Problem read() {
    source_.blank_comments("//", "/*", "*/");
    Problem problem = script_.read(split_outside(source_.text, ";"),
                                   [&](std::string_view statement) { read_statement(statement); });
    if (!problem.has(vectors_key)) {
      return problem;
    }
    if (!has_first_largest_) {
      problem.warnings.emplace_back(
          "the first component is taken as the largest, as under Singular's order c; the script's "
          "ring has C");
    }
    return std::move(problem).with(module_order_key, has_position_first_ ? 1 : 0);
  }

 private:
  void read_statement(std::string_view statement) {
    const auto sides = assignment_in(statement);
    std::string_view names = sides ? sides->first : statement;
    std::string_view type = first_word(statement);
    if (statement.starts_with('<') || statement.find('`') != std::string_view::npos ||
        statement.ends_with("--")) {
      source_.fail(statement, "this could change the ideal, and the script is not run");
    }
    if (is_among(type, "degBound multBound noether")) {
      source_.fail(statement, "a truncated basis is not computed");
    }
    if (starts_name(character_at(after_first_word(names), 0).code)) {
      names = after_first_word(names);
      for (const std::string_view name : split_outside(names, ",")) {
        types_[first_word(name)] = type;
      }
    } else if (!sides || is_among(type, "short printlevel timer rtimer echo pagewidth")) {
      return;
    } else if (const auto declared = types_.find(type); declared != types_.end()) {
      type = declared->second;
    }
    assign(type, names, sides ? sides->second : statement.substr(statement.size()));
  }

  void assign(std::string_view type, std::string_view names, std::string_view values) {
    if (type == "ring") {
      scope_.declare_ring(ring_name_ = names, [&] { return read_ring(values); });
    } else if (type == "minpoly") {
      Ring ring = with_minimal_polynomial(values);
      scope_.declare_ring(ring_name_, [&] { return ring; });
    } else if (values.empty() && type == "ideal") {
      for (const std::string_view name : split_outside(names, ",")) {
        scope_.bind(name, ScriptValue{ValueSort::ideal, std::make_shared<Generators>(
                                                            Generators{scope_.ring(name), {}})});
      }
    } else if (values.empty()) {
      assign_unknown(type, names, "this is declared without a value");
    } else if (type == "ideal") {
      script_.assign_ideal(names, values);
    } else if (is_among(type, "module vector")) {
      script_.assign_module(names, type == "module" ? ValueSort::list : ValueSort::other,
                            [&] { return read_singular_vectors(scope_, values); });
    } else if (is_among(type, "poly number")) {
      script_.assign_polynomials(names, values);
    } else if (is_among(type, "int bigint")) {
      script_.assign_integers(names, values, type == "int");
    } else if (type == "def" || !types_.contains(first_word(names))) {
      split_outside(values, ",").size() > 1 ? script_.assign_ideal(names, values)
                                            : script_.assign(names, values);
    } else {
      assign_unknown(
          type, names,
          fmt::format("this is of the type {}, and only ideals and modules are read", type));
    }
  }

  void assign_unknown(std::string_view type, std::string_view names, std::string_view cause) {
    for (const std::string_view name : split_outside(names, ",")) {
      script_.assign_unknown(
          first_word(name),
          is_among(type, "int intvec intmat string link") ? ValueSort::setting : ValueSort::other,
          cause);
    }
  }

  /// `x`, `x(1..3)`, `x(1..2)(1..2)` or `x(1..2, 1..2)`.
  void declare(std::string_view item, std::vector<std::string>& names) {
    std::vector<std::pair<std::size_t, std::size_t>> bounds;
    std::vector<std::string> marks;
    for (std::string_view rest = after_first_word(item); !rest.empty();) {
      const std::optional<std::string_view> inside =
          enclosed(rest.substr(0, rest.find(')') + 1), "(");
      if (!inside || inside->empty()) {
        source_.fail(rest, "expected an index or a range in parentheses");
      }
      for (const std::string_view range : split_outside(*inside, ",")) {
        const std::size_t dots = range.find("..");
        bounds.emplace_back(
            scope_.integer(range.substr(0, dots)),
            scope_.integer(dots == std::string_view::npos ? range : range.substr(dots + 2)));
        marks.emplace_back(range.data() != inside->data() ? "," : marks.empty() ? "(" : ")(");
      }
      rest = trim(rest.substr(rest.find(')') + 1));
    }
    const auto name = [&](const std::vector<std::size_t>& indices) {
      std::string text(first_word(item));
      for (std::size_t i = 0; i < indices.size(); ++i) {
        text += fmt::format("{}{}", marks[i], indices[i]);
      }
      return indices.empty() ? text : text + ")";
    };
    declare_range(source_, item, bounds, name, declarations_, names);
  }

  void read_coefficients(std::string_view text, Ring& ring) {
    const Pieces parts = split_outside(enclosed(text, "(").value_or(text), ",");
    if (parts.empty() || is_among(parts[0], "real complex") || parts[0].starts_with("Float")) {
      source_.fail(text, "floating-point coefficients are not read; write the characteristic 0");
    }
    if (parts[0] == "integer" && parts.size() > 1) {
      ring.coefficients = source_.at(text, [&] {
        return read_field(parts.size() == 2 ? fmt::format("Z/{}", parts[1])
                                            : fmt::format("Z/{}", fmt::join(parts.begin() + 1,
                                                                            parts.end(), "^")));
      });
      return;
    }
    const std::optional<algebra::CoefficientRing> named = scope_.find_coefficients(parts[0]);
    const std::string characteristic = named || is_digit(character_at(parts[0], 0).code)
                                           ? std::string(parts[0])
                                           : std::to_string(scope_.integer(parts[0]));
    ring.coefficients =
        named ? *named : source_.at(text, [&] { return read_field(characteristic); });
    for (const std::string_view item : std::span(parts).subspan(1)) {
      declare(item, ring.parameters);
    }
    ring.coefficients =
        source_.at(text, [&] { return ring.coefficients.with_parameters(ring.parameters.size()); });
  }

  /// Without a size, it takes all that are `left`.
  NamedOrder read_block(std::string_view text, algebra::Variable left) {
    const std::string_view kind = first_word(text);
    if (is_among(kind, "Ds ws Ws rs")) {
      source_.fail(text, "of the local orders, only ds and ls are computed");
    }
    const std::optional<std::string_view> inside = enclosed(after_first_word(text), "(");
    if (!is_among(kind, "lp dp Dp wp Wp M ds ls") || (!inside && kind != text)) {
      source_.fail(
          text,
          "this order is not read; ds and ls are, and lp, dp, Dp, wp, Wp, M and blocks of those");
    }
    std::vector<algebra::Weight> numbers;
    for (const std::string_view item : split_outside(inside.value_or(""), ",")) {
      const bool is_negative = kind == "M" && item.starts_with('-');
      numbers.push_back(
          static_cast<algebra::Weight>(scope_.integer(item.substr(is_negative ? 1 : 0))) *
          (is_negative ? -1 : 1));
    }
    const bool is_named = is_among(kind, "lp dp Dp ds ls");
    auto size = static_cast<algebra::Variable>(is_named ? (numbers.empty() ? left : numbers[0])
                                                        : numbers.size());
    size = kind == "M" ? static_cast<algebra::Variable>(std::lround(std::sqrt(size))) : size;
    if (size == 0 || size > left || (kind == "M" && size * size != numbers.size()) ||
        (kind == "Wp" && size > 1000)) {
      source_.fail(text, "this order does not fit the variables");
    }
    std::vector<std::vector<algebra::Weight>> rows;
    for (auto first = numbers.begin(); !is_named && first != numbers.end(); first += size) {
      rows.emplace_back(first, first + size);
    }
    for (algebra::Variable variable = 0; kind == "Wp" && variable + 1 < size; ++variable) {
      rows.emplace_back(size)[variable] = 1;
    }
    return source_.at(text, [&] {
      return is_named ? read_order(kind, size)
                      : NamedOrder::make(kind == "wp" ? "weighted" : "matrix", size, rows);
    });
  }

  NamedOrder read_blocks(std::string_view text, algebra::Variable variables) {
    std::vector<NamedOrder> blocks;
    algebra::Variable left = variables;
    for (const std::string_view part : split_outside(enclosed(text, "(").value_or(text), ",")) {
      if (part != "C" && part != "c") {
        left -= blocks.emplace_back(read_block(part, left)).order.variables();
      } else {
        has_first_largest_ = part == "c";
        has_position_first_ = blocks.empty();
      }
    }
    if (left > 0 || blocks.empty()) {
      source_.fail(text, "this order does not fit the variables");
    }
    return blocks.size() == 1
               ? blocks[0]
               : source_.at(text, [&] { return NamedOrder::make("block", variables, {}, blocks); });
  }

  Ring read_ring(std::string_view value) {
    Ring ring;
    declarations_ = {};
    has_first_largest_ = has_position_first_ = false;
    Pieces parts = split_outside(value, ",");
    if (const std::size_t bracket = value.find('[');
        parts.size() == 1 && bracket != std::string_view::npos && value.ends_with(']')) {
      parts = {trim(value.substr(0, bracket)), value.substr(bracket)};
    } else if (parts.size() != 3 && !value.empty()) {
      source_.fail(value, "expected the coefficients, the variables and the order");
    }
    if (value.empty()) {
      ring = {{"x", "y", "z"}, {}, algebra::CoefficientRing::prime_field(32003)};
    } else {
      read_coefficients(parts[0], ring);
      for (const std::string_view item :
           split_outside(enclosed(parts[1], "([").value_or(parts[1]), ",")) {
        declare(item, ring.variables);
      }
    }
    if (parts.size() == 3) {
      ring.order = read_blocks(parts[2], ring.size());
    }
    return ring;
  }

  Ring with_minimal_polynomial(std::string_view value) {
    Ring ring = *scope_.ring(value);
    if (ring.parameters.size() != 1 || scope_.is_in_use()) {
      source_.fail(value, "a minpoly is read straight after a ring with one parameter");
    }
    ring.coefficients = ring.coefficients.with_parameters(0);
    source_.at(value, [&] {
      adjoin_root(ring, std::exchange(ring.parameters, {})[0], value, singular.dialect);
    });
    return ring;
  }

  Source& source_;
  Script script_;
  Scope& scope_ = script_.scope();
  std::map<std::string_view, std::string_view> types_;  ///< By name.
  Declarations declarations_;
  std::string_view ring_name_;
  // What the last ring's order says of components.
  bool has_first_largest_ = false;
  bool has_position_first_ = false;
};

}  // namespace

Problem read_singular(Source& source) { return SingularReader(source).read(); }

}  // namespace escalier::io
