#include "solve/univariate/euclid.hpp"

#include "solve/univariate/ntl_scope.hpp"

namespace escalier::solving {
namespace {

using kernels::Residue;

/// A polynomial with room to be shifted by one power, and zeros up to a whole vector past any
/// length.
struct Padded {
  Padded(const NTL::zz_pX& polynomial, long room) : length(NTL::deg(polynomial) + 1), memory{0} {
    memory.append(residues_of(polynomial, room + 2 * long{kernels::cpu::lane_unit}));
  }

  Residue* data() { return memory.data() + 1; }
  Residue at(long power) { return data()[power]; }
  void trim() {
    while (length > 0 && at(length - 1) == 0) {
      --length;
    }
  }
  NTL::zz_pX polynomial() { return polynomial_of({data(), data() + length}); }

  long length;
  kernels::Buffer<Residue> memory;
};

}  // namespace

Euclid::Euclid(const kernels::cpu::SimdTarget& target)
    : modulus_(static_cast<Residue>(NTL::zz_p::modulus())), kernels_(target.one_prime) {}

std::array<Euclid::Step, 2> Euclid::run(const NTL::zz_pX& a, const NTL::zz_pX& b, long degree,
                                        bool with_cofactors) const {
  const long room = NTL::deg(a) + 1;
  std::array remainders{Padded(a, room), Padded(b, room)};
  std::array cofactors{Padded({}, room),
                       Padded(NTL::zz_pX(NTL::INIT_MONO, 0, with_cofactors ? 1 : 0), room)};
  while (remainders[1].length > degree) {
    Padded& divisor = remainders[1];
    const Residue scale = modulus_.negate(modulus_.inverse(divisor.at(divisor.length - 1)));
    // Most quotients have two terms, so each pass takes two.
    for (Padded& rest = remainders[0]; rest.length >= divisor.length;) {
      const long shift = rest.length - divisor.length;
      std::array<Residue, 3> quotient{modulus_.multiply(scale, rest.at(rest.length - 1))};
      if (shift > 0) {
        quotient[1] = modulus_.multiply(
            scale, modulus_.add(rest.at(rest.length - 2),
                                modulus_.multiply(quotient[0], divisor.at(divisor.length - 2))));
      }
      for (std::array<Padded, 2>* pair : {&remainders, &cofactors}) {
        auto& [target, source] = *pair;
        const long lowered = shift > 0 ? 1 : 0;
        Residue* const place = target.data() + shift - lowered;
        const std::array<const Residue*, 2> rows{source.data() - lowered, source.data()};
        const std::array<const Residue*, 2> factors{quotient.data(), quotient.data() + 1};
        if (source.length > 0) {
          kernels_.update({{&modulus_, 1},
                           {&place, 1},
                           rows,
                           factors.data(),
                           0,
                           kernels::cpu::round_up_to_lanes(source.length + 1)});
          target.length = std::max(target.length, source.length + shift);
          target.trim();
        }
      }
    }
    std::swap(remainders[0], remainders[1]);
    std::swap(cofactors[0], cofactors[1]);
  }
  return {Step{remainders[0].polynomial(), cofactors[0].polynomial()},
          Step{remainders[1].polynomial(), cofactors[1].polynomial()}};
}

NTL::zz_pX Euclid::gcd(const NTL::zz_pX& a, const NTL::zz_pX& b) const {
  NTL::zz_pX common = run(a, b, 0, false)[0].remainder;
  NTL::MakeMonic(common);
  return common;
}

std::optional<NTL::zz_pX> Euclid::inverse(const NTL::zz_pX& value,
                                          const NTL::zz_pX& modulus) const {
  const Step last = run(modulus, value, 0, true)[0];
  return NTL::deg(last.remainder) == 0
             ? std::optional(last.cofactor / NTL::ConstTerm(last.remainder))
             : std::nullopt;
}

NTL::zz_pX Euclid::recurrence(std::span<const Residue> terms) const {
  const auto count = static_cast<long>(terms.size());
  NTL::zz_pX minimal = run(NTL::zz_pX(NTL::INIT_MONO, count),
                           NTL::reverse(polynomial_of(terms), count - 1), count / 2, true)[1]
                           .cofactor;
  NTL::MakeMonic(minimal);
  return minimal;
}

}  // namespace escalier::solving
