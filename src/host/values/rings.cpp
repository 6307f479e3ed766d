#include "escalier/errors.hpp"
#include "io/reading/ring_reader.hpp"
#include "io/text/text.hpp"
#include "values/access.hpp"

namespace escalier {

using api::Access;

Ring::Ring(const std::vector<std::string>& variables, std::string_view field,
           std::string_view order, const std::vector<std::string>& parameters) {
  io::Ring ring;
  io::Declarations declarations;
  const auto declare = [&](const std::string& name) { return declarations.add(io::decode(name)); };
  std::ranges::transform(variables, std::back_inserter(ring.variables), declare);
  std::ranges::transform(parameters, std::back_inserter(ring.parameters), declare);
  io::read_field_into(ring, io::decode(std::string(field)));
  if (variables.empty()) {
    throw InputError("at least one variable is needed");
  }
  ring.coefficients = ring.coefficients.with_parameters(parameters.size());
  ring.order = io::read_order(io::decode(std::string(order)), ring.size());
  io::place_coefficient_variable(ring);
  data_ = std::make_shared<const io::Ring>(std::move(ring));
}

Ring Ring::with_root_of(const std::string& name, std::string_view polynomial) const {
  io::Ring ring = *data_;
  io::Declarations declarations;
  for (const std::string& known : ring.generators.empty() ? ring.names() : ring.variables) {
    declarations.add(known);
  }
  io::adjoin_root(ring, declarations.add(io::decode(name)), io::decode(std::string(polynomial)));
  return Access::outer(std::move(ring));
}

Ring Ring::with_square_roots(const std::vector<std::string>& numbers) const {
  const Ring constants = Access::outer(io::Ring{{}, {}, {}, io::NamedOrder::make("lex", 0)});
  std::vector<algebra::Rational> radicands;
  for (const std::string& number : numbers) {
    const algebra::Polynomial value = Access::inner(Polynomial(constants, number)).numerator;
    radicands.push_back(value.empty() ? 0 : value[0].coefficient);
  }
  io::Ring ring = *data_;
  ring.adjoin_square_roots(radicands);
  return Access::outer(std::move(ring));
}

Ring Ring::with_variables(const std::vector<std::string>& variables, std::string_view order) const {
  const Ring bare(variables, "Q", order, parameters());
  for (const std::string& name : generators()) {
    if (std::ranges::count(bare.variables(), name) > 0) {
      throw InputError(io::in_quotes(name) + " is declared twice");
    }
  }
  return Access::outer(data_->with_variables(bare.variables(), bare.data_->order));
}

const std::vector<std::string>& Ring::variables() const { return data_->variables; }
const std::vector<std::string>& Ring::parameters() const { return data_->parameters; }
const std::vector<std::string>& Ring::generators() const { return data_->generators; }
std::string Ring::field() const { return data_->coefficients.without_symbols().name(); }

std::string Ring::order() const {
  const std::string json = data_->order.json();
  return json.starts_with('{') ? json : data_->order.name;
}

bool Ring::operator==(const Ring& other) const {
  return data_ == other.data_ ||
         (variables() == other.variables() && parameters() == other.parameters() &&
          generators() == other.generators() && data_->coefficients == other.data_->coefficients &&
          data_->order.order == other.data_->order.order);
}

}  // namespace escalier
