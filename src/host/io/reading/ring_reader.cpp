#include "io/reading/ring_reader.hpp"

#include <fmt/format.h>

#include <array>
#include <limits>

#include "io/text/keyed_object.hpp"
#include "io/text/polynomial_parser.hpp"
#include "io/text/text.hpp"

namespace escalier::io {
namespace {

using algebra::Variable;
using algebra::Weight;

constexpr std::size_t most_variables = 1'000'000;

std::vector<Weight> read_weights(const JsonValue& list, Variable variables) {
  constexpr Weight most = std::numeric_limits<Weight>::max();
  std::vector<Weight> weights;
  for (const JsonValue& item : list.items("a list of whole numbers")) {
    weights.push_back(static_cast<Weight>(item.integer(-most, most)));
  }
  if (weights.size() != variables) {
    list.fail(fmt::format("expected {} numbers, one for each variable, but there are {}", variables,
                          weights.size()));
  }
  return weights;
}

NamedOrder read_matrix(const JsonValue& list, Variable variables) {
  std::vector<std::vector<Weight>> rows;
  for (const JsonValue& row : list.items("a list of rows")) {
    rows.push_back(read_weights(row, variables));
  }
  return at_place(list, [&] { return NamedOrder::make("matrix", variables, rows); });
}

NamedOrder read_blocks(const JsonValue& list, Variable variables) {
  constexpr std::array<Spellings, 2> keys = {"size", "order ordering"};
  std::vector<NamedOrder> parts;
  std::uint64_t total = 0;
  for (const JsonValue& item : list.items("a list of blocks")) {
    const KeyedObject block(item, keys, R"(a block such as {"size": 2, "order": "grevlex"})");
    const auto size = static_cast<Variable>(block.at("size").integer(1, variables));
    if ((total += size) > variables) {
      break;
    }
    const std::optional<JsonValue> order = block.find("order");
    parts.push_back(order ? read_order(*order, size) : read_order("grevlex", size));
  }
  if (total != variables) {
    list.fail(fmt::format("the blocks' sizes must add up to the {} variables", variables));
  }
  return NamedOrder::make("block", variables, {}, std::move(parts));
}

NamedOrder named_order(std::string_view word, Variable variables) {
  constexpr std::array<Spellings, 5> names = {"grevlex degrevlex dp drl tdeg",
                                              "lex plex lp lexicographic", "grlex deglex glex",
                                              "negdegrevlex ds", "neglex ls"};
  if (trim(word) == "Ds") {
    throw InputError("of the local orders, only ds (negdegrevlex) and ls (neglex) are computed");
  }
  // In Singular's spelling, the case of one letter tells the two graded orders apart.
  const std::string_view name = trim(word) == "Dp" ? "grlex" : known_word(word, names, "order");
  return NamedOrder::make(std::string(name), variables);
}

template <class Read>
void override_with(const std::optional<std::string>& text, std::string_view what,
                   const Read& read) {
  try {
    if (text) {
      read(*text);
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("the {} option: {}", what, error.what()));
  }
}

}  // namespace

std::string Declarations::add(std::string_view name) {
  name = trim(name);
  if (!is_name(name)) {
    throw InputError(in_quotes(name) +
                     " is not a name: a letter or _, then letters, digits or _, then any indices");
  }
  if (seen_.size() == most_variables) {
    throw LimitError("the ring passed the limit of 1,000,000 variables");
  }
  if (!seen_.insert(without_spaces(name)).second) {
    throw InputError(in_quotes(name) + " is declared twice");
  }
  return without_spaces(name);
}

NamedOrder read_order(const JsonValue& value, Variable variables) {
  if (value.kind() == JsonKind::string) {
    return at_place(value, [&] { return named_order(value.text(), variables); });
  }
  constexpr std::array<Spellings, 3> keys = {"weights", "blocks", "matrix"};
  const KeyedObject object(value, keys, "the name of an order, or weights, blocks or a matrix");
  if (object.values().size() != 1) {
    value.fail(R"(expected exactly one of "weights", "blocks" and "matrix")");
  }
  if (const std::optional<JsonValue> list = object.find("weights")) {
    const std::vector<Weight> weights = read_weights(*list, variables);
    return at_place(*list, [&] { return NamedOrder::make("weighted", variables, {weights}); });
  }
  return object.find("matrix") ? read_matrix(object.at("matrix"), variables)
                               : read_blocks(object.at("blocks"), variables);
}

NamedOrder read_order(std::string_view text, Variable variables) {
  if (!trim(text).starts_with('{') && !trim(text).starts_with('"')) {
    return named_order(text, variables);
  }
  return read_order(JsonDocument(text, kernels::Workers()).root(), variables);
}

void read_field_into(Ring& ring, std::string_view text, std::size_t* degree) {
  text = trim(text);
  const std::size_t bracket = text.ends_with(']') ? text.find('[') : std::string_view::npos;
  ring.coefficients = read_field(trim(text.substr(0, bracket)), degree);
  ring.coefficient_variable.clear();
  if (bracket == std::string_view::npos) {
    return;
  }
  const std::string_view name = text.substr(bracket + 1, text.size() - bracket - 2);
  if (ring.coefficients.is(algebra::CoefficientRing::Kind::integers) ||
      name.find(',') != std::string_view::npos) {
    throw InputError(fmt::format(
        "{} is not a ring of polynomials in one variable over a field, so it has no strong bases; "
        "list those names last among the variables, in a block of their own",
        in_quotes(text)));
  }
  if (trim(name) == "i" || trim(name) == "I") {
    throw InputError(fmt::format(
        "{} could mean the Gaussian numbers; for those, write I in the polynomials, and otherwise "
        "choose another name",
        in_quotes(text)));
  }
  ring.coefficient_variable = Declarations().add(name);
}

void place_coefficient_variable(Ring& ring) {
  const std::string& name = ring.coefficient_variable;
  if (name.empty()) {
    return;
  }
  if (std::ranges::count(ring.names(), name) > 0) {
    throw InputError(in_quotes(name) + " is declared twice: also as the variable of the field");
  }
  ring.order.require_global("a ring of coefficients such as Q[t]");
  ring.variables.push_back(name);
  ring.order =
      NamedOrder::make("block", ring.size(), {}, {ring.order, NamedOrder::make("grevlex", 1)});
}

void override_field(const Overrides& overrides, Ring& ring, std::size_t* degree) {
  override_with(overrides.field, "field",
                [&](std::string_view text) { read_field_into(ring, text, degree); });
}

void override_order(const Overrides& overrides, Ring& ring) {
  override_with(overrides.order, "order",
                [&](std::string_view text) { ring.order = read_order(text, ring.size()); });
}

void adjoin_root(Ring& ring, const std::string& name, std::string_view minimal, Dialect dialect) {
  const Ring line{{name}, {}, ring.coefficients.without_symbols(), NamedOrder::make("lex", 1)};
  dialect.has_roots = false;
  try {
    ring.coefficients = ring.coefficients.with_root_of(
        PolynomialParser(line, kernels::Workers(), minimal.size(), dialect).parse(minimal));
  } catch (const SyntaxError& error) {
    throw InputError(fmt::format("in the polynomial of the extension, {}", error.what()));
  }
  ring.generators = {name};
}

void complete_ring(Ring& ring, const Survey& survey) {
  Declarations declarations;
  for (const std::string& name : survey.variables()) {
    if (name != ring.coefficient_variable) {
      ring.variables.push_back(declarations.add(name));
    }
  }
  if (ring.coefficients.with_parameters(0).is_rationals()) {
    ring.adjoin_square_roots(survey.radicands());
  }
}

}  // namespace escalier::io
