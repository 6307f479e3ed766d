#pragma once

#include <NTL/ZZ_pX.h>
#include <NTL/lzz_pX.h>

#include "f4/trace/run.hpp"
#include "f4/wide/prime_field.hpp"
#include "modular/ntl_integers.hpp"
#include "solve/univariate/euclid.hpp"

// The two sizes of prime, as the code that reads points off sequences takes them. Each has NTL's
// types for scalars and polynomials, and keeps long vectors as plain words. NTL's modulus of that
// type must be the prime.

namespace escalier::solving {

class WordPrime {
 public:
  using Scalar = NTL::zz_p;
  using Poly = NTL::zz_pX;
  using Word = kernels::Residue;

  explicit WordPrime(const f4::Context& context)
      : modulus_(static_cast<Word>(Scalar::modulus())),
        kernels_(context.simd.one_prime),
        euclid_(context.simd) {}

  static constexpr std::size_t words() { return 1; }
  static Scalar get(const Word* element) { return Scalar(*element, NTL::INIT_LOOP_HOLE); }
  static void set(Word* element, const Scalar& value) {
    *element = static_cast<Word>(NTL::rep(value));
  }
  static algebra::Integer integer(const Scalar& value) { return NTL::rep(value); }
  /// The prime must not divide the denominator.
  [[nodiscard]] Scalar from_rational(const algebra::Rational& value) const {
    return Scalar(modulus_.from_rational(value));
  }

  /// Null if the prime divides a denominator or a leading coefficient.
  [[nodiscard]] std::unique_ptr<f4::CoefficientStore> store(const algebra::Polynomials& input,
                                                            const f4::Context& context) const {
    const std::optional<kernels::Instance> instance = f4::instance_of(input, modulus_.prime);
    return instance ? f4::make_word_store(*instance, context) : nullptr;
  }
  static kernels::Buffer<Word> results_of(const f4::Run& run) { return run.image(); }

  /// targets[i] += the sum over j of factors[j][i] * rows[j]. All have room up to a whole vector.
  void update(std::span<Word* const> targets, std::span<const Word* const> rows,
              const Word* const* factors, std::size_t length) const {
    const kernels::cpu::Pack pack(static_cast<const kernels::Modulus*>(&modulus_), 1);
    kernels_.update({pack, targets, rows, factors, 0, kernels::cpu::round_up_to_lanes(length)});
  }

  /// As in `Euclid`.
  [[nodiscard]] Poly gcd(const Poly& a, const Poly& b) const { return euclid_.gcd(a, b); }
  [[nodiscard]] std::optional<Poly> inverse(const Poly& value, const Poly& modulus) const {
    return euclid_.inverse(value, modulus);
  }

  static void transform(NTL::fftRep& out, const Poly& polynomial, long size, long length) {
    NTL::TofftRep_trunc(out, polynomial, size, length);
  }
  static void transform_back(Poly& out, NTL::fftRep& values, long degree) {
    NTL::FromfftRep(out, values, 0, degree);
  }

 private:
  algebra::PrimeField modulus_;
  const kernels::cpu::LaneKernels& kernels_;
  Euclid euclid_;
};

class WidePrime {
 public:
  using Scalar = NTL::ZZ_p;
  using Poly = NTL::ZZ_pX;
  using Word = f4::wide::Limb;

  explicit WidePrime(const f4::Context& context)
      : field_(modular::from_ntl(Scalar::modulus())), workers_(context.workers) {}

  [[nodiscard]] std::size_t words() const { return field_.limbs(); }
  [[nodiscard]] Scalar get(const Word* element) const;
  void set(Word* element, const Scalar& value) const;
  static algebra::Integer integer(const Scalar& value) {
    return modular::from_ntl(NTL::rep(value));
  }
  [[nodiscard]] Scalar from_rational(const algebra::Rational& value) const;

  [[nodiscard]] std::unique_ptr<f4::CoefficientStore> store(const algebra::Polynomials& input,
                                                            const f4::Context& context) const {
    return f4::make_store(input, field_.prime(), context);
  }
  [[nodiscard]] kernels::Buffer<Word> results_of(const f4::Run& run) const;

  void update(std::span<Word* const> targets, std::span<const Word* const> rows,
              const Word* const* factors, std::size_t length) const;

  static Poly gcd(const Poly& a, const Poly& b) { return NTL::GCD(a, b); }
  static std::optional<Poly> inverse(const Poly& value, const Poly& modulus) {
    Poly result;
    return NTL::InvModStatus(result, value, modulus) == 0 ? std::optional(result) : std::nullopt;
  }

  static void transform(NTL::FFTRep& out, const Poly& polynomial, long size, long length) {
    NTL::ToFFTRep_trunc(out, polynomial, size, length);
  }
  static void transform_back(Poly& out, NTL::FFTRep& values, long degree) {
    NTL::FromFFTRep(out, values, 0, degree);
  }

 private:
  f4::wide::PrimeField field_;
  kernels::Workers workers_;
};

}  // namespace escalier::solving
