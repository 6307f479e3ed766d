#include "algebra/coefficient_ring.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "algebra/factoring.hpp"
#include "algebra/multivariate.hpp"
#include "escalier/errors.hpp"

namespace escalier::algebra {
namespace {

MonomialOrder followed_by(const MonomialOrder& order, Variable more) {
  return more == 0 ? order : MonomialOrder::blocks({order, MonomialOrder::grevlex(more)});
}

}  // namespace

CoefficientRing CoefficientRing::integers_modulo(Integer n) {
  CoefficientRing ring;
  ring.is_integral_ = true;
  ring.modulus_ = std::move(n);
  return ring;
}

CoefficientRing CoefficientRing::prime_field(Integer p) {
  CoefficientRing ring;
  ring.characteristic_ = std::move(p);
  return ring;
}

CoefficientRing CoefficientRing::with_parameters(std::size_t count) const {
  if (count > 0 && is_integral_) {
    throw InputError(R"(parameters need a field, "Q" or a prime; or make them variables)");
  }
  CoefficientRing ring = *this;
  ring.parameters_ = static_cast<Variable>(count);
  return ring;
}

CoefficientRing CoefficientRing::with_root_of(const Polynomial& minimal) const {
  constexpr std::uint64_t most_degree = 1024;
  if (is_integral_) {
    throw InputError(
        R"(an extension needs a field, "Q" or a prime; or make its generator a variable)");
  }
  if (generators() > 0) {
    throw InputError("a field takes one extension; write the other numbers in terms of it");
  }
  if (total_degree(minimal) > most_degree) {
    throw LimitError("the extension passed the limit of degree 1,024");
  }
  const Polynomials factors = irreducible_factors({minimal}, characteristic_, kernels::Workers());
  if (factors.size() != 1 || total_degree(factors[0]) != total_degree(minimal)) {
    throw InputError(fmt::format("the polynomial of an extension must be irreducible over {}",
                                 without_symbols().name()));
  }
  CoefficientRing ring = *this;
  ring.relations_ = {Arithmetic(numbers(), MonomialOrder::lex(1)).monic(minimal)};
  return ring;
}

CoefficientRing CoefficientRing::with_square_roots(const std::vector<Integer>& radicands) const {
  if (radicands.empty()) {
    return *this;
  }
  if (is_integral_ || characteristic_ != 0 || generators() > 0) {
    throw InputError(
        R"(square roots and I are adjoined to Q alone; elsewhere, write the number in terms of )"
        R"(an "extension")");
  }
  CoefficientRing ring = *this;
  ring.radicands_ = radicands;
  for (const Integer& radicand : radicands) {
    ring.relations_.push_back({{{{ring.generators(), 2}}, 1}, {{}, -radicand}});
  }
  return ring;
}

CoefficientRing CoefficientRing::without_generators() const {
  CoefficientRing ring = *this;
  ring.relations_.clear();
  ring.radicands_.clear();
  return ring;
}

CoefficientRing::Kind CoefficientRing::kind() const {
  if (is_integral_ || parameters_ > 0) {
    return is_integral_ ? Kind::integers : Kind::rational_functions;
  }
  if (characteristic_ == 0) {
    return relations_.empty() ? Kind::rationals : Kind::number_field;
  }
  return relations_.empty() ? Kind::prime_field : Kind::extension_field;
}

Polynomials CoefficientRing::relations_in(const MonomialOrder& order) const {
  Polynomials all;
  for (const Polynomial& relation : relations_) {
    const Polynomial placed = shifted(relation, order.variables());
    for (Variable component = 0; component < order.components(); ++component) {
      append_multiple(all.emplace_back(), placed, component);
    }
    all.insert(all.end(), order.components() == 0 ? 1 : 0, placed);
  }
  return all;
}

std::size_t CoefficientRing::degree() const {
  std::size_t product = 1;
  for (const Polynomial& relation : relations_) {
    product *= total_degree(relation);
  }
  return product;
}

std::string CoefficientRing::name(std::vector<std::string> symbols) const {
  if (is_integral_) {
    return modulus_ == 0 ? "Z" : "Z/" + modulus_.get_str();
  }
  std::string base = "Q";
  if (characteristic_ != 0) {
    base = fmt::format("GF({}{})", characteristic_.get_str(),
                       relations_.empty() ? "" : fmt::format("^{}", degree()));
    symbols.erase(symbols.begin(), symbols.begin() + std::min(symbols.size(), relations_.size()));
  }
  return symbols.empty() ? base : fmt::format("{}({})", base, fmt::join(symbols, ", "));
}

MonomialOrder CoefficientRing::descended(const MonomialOrder& order) const {
  return followed_by(order, generators());
}

MonomialOrder CoefficientRing::flat(const MonomialOrder& order) const {
  return followed_by(descended(order), parameters_);
}

std::vector<Monomial> CoefficientRing::monomial_basis() const {
  std::vector<Monomial> basis{{}};
  for (Variable generator = 0; generator < generators(); ++generator) {
    const std::size_t earlier = basis.size();
    for (Exponent exponent = 1; exponent < total_degree(relations()[generator]); ++exponent) {
      for (std::size_t i = 0; i < earlier; ++i) {
        basis.push_back(product(basis[i], Monomial{{generator, exponent}}));
      }
    }
  }
  const auto order = MonomialOrder::grevlex(generators());
  std::ranges::sort(basis, [&](const Monomial& a, const Monomial& b) { return order.less(b, a); });
  return basis;
}

}  // namespace escalier::algebra
