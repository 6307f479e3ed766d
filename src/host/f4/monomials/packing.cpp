#include "f4/monomials/packing.hpp"

#include <algorithm>

namespace escalier::f4 {

Packing::Packing(Variable variables, Exponent largest) : variables_(variables) {
  const std::size_t count = std::max<Variable>(1, variables);
  const unsigned most_fields = 64 / (std::bit_width(std::max<Exponent>(1, largest)) + 1);
  words_ = (count + most_fields - 1) / most_fields;
  fields_ = static_cast<unsigned>((count + words_ - 1) / words_);
  bits_ = std::min(32U, 64 / fields_);
  for (unsigned field = 1; field <= fields_; ++field) {
    guards_ |= Word{1} << (field * bits_ - 1);
  }
}

Packing Packing::widened() const {
  return {variables_, algebra::checked_exponent(std::uint64_t{largest()} + 1)};
}

void Packing::pack(algebra::MonomialView monomial, Word* out) const {
  std::fill_n(out, words_, 0);
  for (const algebra::Power& power : monomial) {
    if (power.exponent > largest()) {
      throw PackingOverflow();
    }
    out[power.variable / fields_] |= Word{power.exponent} << (power.variable % fields_ * bits_);
  }
}

void Packing::unpack(const Word* packed, algebra::Monomial& out) const {
  out.clear();
  for_each(packed, [&](Variable variable, Exponent exponent) {
    if (exponent != 0) {
      out.push_back({variable, exponent});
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
  if (order.is_graded() &&
      std::ranges::any_of(order.stages()[0].weights, [](algebra::Weight w) { return w != 1; })) {
    weights_ = order.stages()[0].weights;
  }
}

Degree Grading::degree(const Packing& packing, const Word* packed) const {
  if (weights_.empty()) {
    return packing.degree(packed);
  }
  Degree total = 0;
  packing.for_each(packed, [&](Variable variable, Exponent exponent) {
    total = std::min(most, total + Degree{exponent} * static_cast<Degree>(weights_[variable]));
  });
  return total;
}

}  // namespace escalier::f4
