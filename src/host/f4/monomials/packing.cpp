#include "f4/monomials/packing.hpp"

#include <algorithm>

#include "escalier/errors.hpp"

namespace escalier::f4 {

Packing::Packing(Variable variables, Exponent largest, Variable components)
    : variables_(variables), components_(components), used_fields_(variables - components) {
  if (components > most_components) {
    throw LimitError("a module passed the size limit of 2^20 components");
  }
  const std::size_t count = std::max<Variable>(1, used_fields_);
  // With two bits or more in a field, a word holds any index.
  const unsigned most_fields =
      64 / (std::bit_width(std::max<Exponent>(components > 0 ? 3 : 1, largest)) + 1);
  words_ = exponent_words_ = (count + most_fields - 1) / most_fields;
  fields_ = static_cast<unsigned>((count + words_ - 1) / words_);
  bits_ = std::min(32U, 64 / fields_);
  if (components > 0) {
    const auto index_bits = static_cast<unsigned>(std::bit_width((components - 1) | 1));
    digits_ = (index_bits + bits_ - 2) / (bits_ - 1);
    digit_bits_ = (index_bits + digits_ - 1) / digits_;
    fields_ = 64 / bits_;
    used_fields_ = static_cast<Variable>(words_++) * fields_ + 2 * digits_;
  }
  for (unsigned field = 1; field <= fields_; ++field) {
    guards_ |= Word{1} << (field * bits_ - 1);
  }
}

Packing Packing::widened() const {
  return {variables_, algebra::checked_exponent(std::uint64_t{largest()} + 1), components_};
}

void Packing::pack(algebra::MonomialView monomial, Word* out) const {
  std::fill_n(out, words_, 0);
  if (algebra::has_variable_before(monomial, components_)) {
    const Word mask = (Word{1} << digit_bits_) - 1;
    for (unsigned place = 0; place < digits_; ++place) {
      const Word digit = monomial[0].variable >> (place * digit_bits_) & mask;
      out[exponent_words_] |= (digit | (mask - digit) << bits_) << (2 * place * bits_);
    }
    monomial = monomial.subspan(1);
  }
  for (const algebra::Power& power : monomial) {
    if (power.exponent > largest()) {
      throw PackingOverflow();
    }
    const Variable field = power.variable - components_;
    out[field / fields_] |= Word{power.exponent} << (field % fields_ * bits_);
  }
}

std::optional<Variable> Packing::component(const Word* packed) const {
  if (components_ == 0 || packed[exponent_words_] == 0) {
    return std::nullopt;
  }
  Variable index = 0;
  for (unsigned place = 0; place < digits_; ++place) {
    index |= static_cast<Variable>(packed[exponent_words_] >> (2 * place * bits_) & largest())
             << (place * digit_bits_);
  }
  return index;
}

void Packing::unpack(const Word* packed, algebra::Monomial& out) const {
  out.clear();
  if (const std::optional<Variable> index = component(packed)) {
    out.push_back({*index, 1});
  }
  for_each_exponent(packed, [&](Variable field, Exponent exponent) {
    if (exponent != 0) {
      out.push_back({components_ + field, exponent});
    }
  });
}

void PackedMonomials::repack(const Packing& from, const Packing& to) {
  PackedMonomials wider(to.words());
  wider.resize(size());
  algebra::Monomial monomial;
  for (std::size_t index = 0; index < size(); ++index) {
    from.unpack((*this)[index], monomial);
    to.pack(monomial, wider[index]);
  }
  *this = std::move(wider);
}

Grading::Grading(const algebra::MonomialOrder& order) {
  const Variable components = order.components();
  if (order.is_graded()) {
    weights_.assign(order.stages()[0].weights.begin() + components,
                    order.stages()[0].weights.end());
  }
  if (std::ranges::all_of(weights_, [](algebra::Weight weight) { return weight == 1; })) {
    weights_.clear();
  }
  for (const algebra::OrderStage& stage : order.stages()) {
    if (stage.begin == 0 && stage.weights.size() > components) {
      shifts_.assign(stage.weights.begin(), stage.weights.begin() + components);
      break;
    }
  }
}

Degree Grading::degree(const Packing& packing, const Word* packed) const {
  const std::optional<Variable> component =
      shifts_.empty() ? std::nullopt : packing.component(packed);
  Degree total = component ? shifts_[*component] : 0;
  if (weights_.empty()) {
    return total + packing.degree(packed);
  }
  packing.for_each_exponent(packed, [&](Variable field, Exponent exponent) {
    total = std::min(most, total + Degree{exponent} * static_cast<Degree>(weights_[field]));
  });
  return total;
}

}  // namespace escalier::f4
