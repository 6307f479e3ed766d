// A script of Macaulay2's. Its default order is grevlex.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/formats/readers.hpp"
#include "io/formats/script.hpp"

namespace escalier::io {
namespace {

/// The names that `vars` numbers, and that a range such as y..B runs through.
constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// They may be given a ring, but give none. Any other function could, and a ring takes over the
/// names of its variables once it is assigned.
constexpr std::string_view ringless_functions =
    "ideal monomialIdeal matrix genericMatrix genericSymmetricMatrix genericSkewMatrix map vars "
    "gens basis random sub substitute promote lift dim numgens char res resolution coker ker "
    "kernel image module minors monomialCurveIdeal apply toList flatten hilbertSeries "
    "hilbertPolynomial hilbertFunction degree codim betti Hom Ext Tor jacobian";

class Macaulay2Reader {
 public:
  explicit Macaulay2Reader(Source& source)
      : source_(source), script_(source, {.juxtaposes = true}) {}

  Problem read() {
    source_.blank_comments("--", "-*", "*-");
    source_.blank_comments("--", "///", "///");
    return script_.read(statements_by_line(source_.text, "+-*/^=,|>"),
                        [&](std::string_view statement) { read_statement(statement); });
  }

 private:
  void read_statement(std::string_view statement) {
    const auto sides = assignment_in(statement);
    const std::string_view value = sides ? sides->second : statement;
    const std::size_t bracket = value.find('[');
    if (bracket != std::string_view::npos && bracket > 0 &&
        std::ranges::count(value.substr(0, bracket), '"') % 2 == 0) {
      scope_.declare_ring(sides ? sides->first : value.substr(0, 0), [&] {
        return read_ring(trim(value.substr(0, bracket)), value.substr(bracket));
      });
    } else if (const std::optional<Call> call = call_in(value, scope_.language());
               call && call->function == "use" && call->arguments.size() == 1 &&
               scope_.is_ring(call->arguments[0])) {
      scope_.enter_ring(call->arguments[0]);
    } else if (std::ranges::count(code_words(value), "use") > 0) {
      scope_.lose_ring(value, "this ring is computed, and the script is not run");
    } else if (sides && could_be_ring(value)) {
      scope_.declare_ring(sides->first, [&]() -> Ring {
        source_.fail(value, split_outside(value, "/").size() > 1
                                ? "a quotient ring is not read; add its relations to the ideal"
                                : "this ring is computed, and the script is not run");
      });
    } else if (sides) {
      script_.assign(sides->first, value);
    }
  }

  [[nodiscard]] bool could_be_ring(std::string_view value) const {
    const std::string_view head = first_word(value);
    const std::string_view rest = after_first_word(value);
    // R^2 is a module, and R_0 a variable.
    return !is_among(head, ringless_functions) &&
           !(scope_.is_ring(head) && rest.starts_with('^')) &&
           !(is_among(head, "QQ ZZ") && !rest.starts_with('{') && !rest.ends_with('}')) &&
           std::ranges::any_of(code_words(value), [&](std::string_view word) {
             return scope_.is_ring(word) ||
                    (!scope_.is_bound(word) &&
                     is_among(word, "ring source target reesAlgebra specialFiber QQ ZZ"));
           });
  }

  /// Of `x_3` or `x_(1,2)`.
  std::vector<std::size_t> indices_of(std::string_view name) {
    const std::string_view index = name.substr(name.find('_') + 1);
    std::vector<std::size_t> indices;
    for (const std::string_view part : split_outside(enclosed(index, "(").value_or(index), ",")) {
      indices.push_back(scope_.integer(part));
    }
    return indices;
  }

  /// `x`, `a..d`, `vars(0..3)`, `x_1..x_n` or `x_(1,1)..x_(2,3)`.
  void declare(std::string_view item, Ring& ring) {
    const std::optional<std::string_view> numbers = arguments_of(item, "vars");
    item = numbers.value_or(item);
    const std::size_t dots = item.find("..");
    const std::string_view first = trim(item.substr(0, dots));
    const std::string_view last =
        dots == std::string_view::npos ? first : trim(item.substr(dots + 2));
    const std::string_view stem = first.substr(0, first.find('_') + 1);
    std::vector<std::pair<std::size_t, std::size_t>> bounds;
    if (numbers) {
      bounds.emplace_back(scope_.integer(first), scope_.integer(last));
      if (bounds[0].second >= letters.size()) {
        source_.fail(last, "vars is read up to 51, which is Z");
      }
    } else if (!stem.empty() && last.starts_with(stem) &&
               indices_of(first).size() == indices_of(last).size()) {
      std::ranges::transform(indices_of(first), indices_of(last), std::back_inserter(bounds),
                             [](std::size_t from, std::size_t to) { return std::pair(from, to); });
    } else if (first.size() == 1 && last.size() == 1 && letters.find(first) < letters.size() &&
               letters.find(last) < letters.size()) {
      bounds.emplace_back(letters.find(first), letters.find(last));
    } else if (dots != std::string_view::npos) {
      source_.fail(item, "expected a range such as a..d or x_1..x_4");
    }
    const auto name = [&](const std::vector<std::size_t>& indices) {
      return indices.empty() ? std::string(item)
             : stem.empty()  ? std::string(1, letters[indices[0]])
                             : fmt::format(fmt::runtime(indices.size() == 1 ? "{}{}" : "{}({})"),
                                           stem, fmt::join(indices, ","));
    };
    declare_range(source_, item, bounds, name, declarations_, ring.variables);
  }

  /// Of `{1, 2, 3}`, where `2:1` stands for two ones, padded with zeros.
  std::vector<algebra::Weight> read_weights(std::string_view text, algebra::Variable variables) {
    std::vector<algebra::Weight> weights;
    for (const std::string_view item : split_outside(enclosed(text, "{").value_or(text), ",")) {
      const Pieces parts = split_outside(item, ":");
      const std::size_t count = parts.size() == 2 ? scope_.integer(parts[0]) : 1;
      if (weights.size() + count > variables) {
        source_.fail(item, "there are more weights than variables");
      }
      weights.insert(
          weights.end(), count,
          static_cast<algebra::Weight>(scope_.integer(parts.size() == 2 ? parts[1] : item)));
    }
    weights.resize(variables);
    return weights;
  }

  /// By these weights, and then grevlex.
  NamedOrder weights_first(std::string_view text, std::vector<algebra::Weight> weights) const {
    const auto variables = static_cast<algebra::Variable>(weights.size());
    if (variables > 1000) {
      source_.fail(text, "this order is read for at most 1,000 variables");
    }
    std::vector rows{std::move(weights), std::vector<algebra::Weight>(variables, 1)};
    for (algebra::Variable variable = variables; variable-- > 1;) {
      rows.emplace_back(variables)[variable] = -1;
    }
    return NamedOrder::make("matrix", variables, std::move(rows));
  }

  NamedOrder read_monomial_order(std::string_view text, algebra::Variable variables) {
    text = enclosed(text, "{").value_or(text);
    const std::string_view rest = after_first_word(text);
    if (is_among(text, "Lex GLex GRevLex")) {
      return read_order(text, variables);
    }
    if (first_word(text) == "Eliminate") {
      std::vector<algebra::Weight> weights(std::min<std::size_t>(variables, scope_.integer(rest)),
                                           1);
      weights.resize(variables);
      return weights_first(text, std::move(weights));
    }
    if (first_word(text) == "Weights" && rest.starts_with("=>") && enclosed(rest.substr(2), "{")) {
      return weights_first(text, read_weights(trim(rest.substr(2)), variables));
    }
    std::vector<NamedOrder> blocks;
    algebra::Variable left = variables;
    for (const std::string_view part : split_outside(text, ",")) {
      const std::size_t arrow = part.find("=>");
      const std::string_view kind =
          arrow == std::string_view::npos ? "GRevLex" : trim(part.substr(0, arrow));
      const std::optional<std::size_t> size =
          small_number(arrow == std::string_view::npos ? part : part.substr(arrow + 2));
      if (!is_among(kind, "Lex GRevLex") || size.value_or(0) == 0 || size > left) {
        source_.fail(part,
                     "this order is not read; Lex, GLex, GRevLex, Eliminate, Weights, and blocks "
                     "of Lex and GRevLex are");
      }
      left -=
          blocks.emplace_back(read_order(kind, static_cast<algebra::Variable>(size.value_or(0))))
              .order.variables();
    }
    if (left > 0) {
      blocks.push_back(read_order("grevlex", left));
    }
    return blocks.size() == 1 ? blocks[0]
                              : NamedOrder::make("block", variables, {}, std::move(blocks));
  }

  Ring read_ring(std::string_view coefficients, std::string_view brackets) {
    Ring ring{{}, {}, scope_.coefficients(enclosed(coefficients, "(").value_or(coefficients))};
    const std::optional<std::string_view> inside = enclosed(brackets, "[");
    if (!inside) {
      source_.fail(brackets,
                   "expected one list of variables; quotients and towers of rings are not read");
    }
    declarations_ = {};
    std::optional<std::string_view> order;
    std::optional<std::string_view> degrees;
    for (const std::string_view item : split_outside(*inside, ",")) {
      const std::size_t arrow = item.find("=>");
      if (arrow == std::string_view::npos) {
        declare(item, ring);
      } else if (first_word(item) == "MonomialOrder") {
        order = trim(item.substr(arrow + 2));
      } else if (first_word(item) == "Degrees") {
        degrees = trim(item.substr(arrow + 2));
      } else if (first_word(item) != "MonomialSize") {
        source_.fail(item, "this option could change the ring or its order, and is not read");
      }
    }
    if (degrees && order.value_or("GRevLex") != "GRevLex" && order != "Lex") {
      source_.fail(*degrees, "Degrees are read only with the orders GRevLex and Lex");
    }
    if (degrees && order != "Lex" && !ring.variables.empty()) {
      const std::vector<algebra::Weight> weights = read_weights(*degrees, ring.size());
      ring.order = source_.at(*degrees,
                              [&] { return NamedOrder::make("weighted", ring.size(), {weights}); });
    } else if (order && !ring.variables.empty()) {
      ring.order = read_monomial_order(*order, ring.size());
    }
    return ring;
  }

  Source& source_;
  Script script_;
  Scope& scope_ = script_.scope();
  Declarations declarations_;
};

}  // namespace

Problem read_macaulay2(Source& source) { return Macaulay2Reader(source).read(); }

}  // namespace escalier::io
