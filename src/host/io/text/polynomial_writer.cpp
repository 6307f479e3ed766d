#include "io/text/polynomial_writer.hpp"

#include <charconv>
#include <cstring>

namespace escalier::io {
namespace {

using algebra::MonomialIndex;
using algebra::PolynomialTable;

constexpr std::size_t word_digits = 20;

char* put(char* out, std::string_view text) { return std::copy(text.begin(), text.end(), out); }

char* put_magnitude(char* out, mpz_srcptr value) {
  if (mpz_size(value) <= 1) {
    return std::to_chars(out, out + word_digits, mpz_getlimbn(value, 0)).ptr;
  }
  mpz_t magnitude;
  mpz_get_str(
      out, 10,
      mpz_roinit_n(magnitude, mpz_limbs_read(value), static_cast<mp_size_t>(mpz_size(value))));
  return out + std::strlen(out);
}

std::string over(const mpz_class& denominator) {
  return denominator == 1 ? "" : "/" + denominator.get_str();
}

/// About how many bytes a polynomial's text takes.
std::size_t weight_of(const PolynomialTable::Entry& entry) {
  const auto* fractions = std::get_if<modular::FractionVector>(&entry.tail);
  return 32 * (entry.length + 1) +
         (fractions != nullptr ? 2 * word_digits * fractions->limbs() : 0);
}

}  // namespace

/// Appends the terms of one polynomial.
class PolynomialWriter::Speller {
 public:
  Speller(const PolynomialWriter& writer, Text& out, const PolynomialTable::Entry& entry)
      : writer_(writer),
        out_(out),
        plus_(writer.notation_ == Notation::plain ? " + " : "+"),
        minus_(writer.notation_ == Notation::plain ? " - " : "-"),
        omits_one_(!writer.writes_ones_),
        scale_(writer.notation_ == Notation::msolve_integers ? entry.common_denominator() : 1) {}

  void add(MonomialIndex monomial, mpz_srcptr numerator, std::string_view denominator) {
    if (mpz_sgn(numerator) == 0) {
      return;
    }
    char* next = room(word_digits * mpz_size(numerator) + denominator.size());
    const bool negative = mpz_sgn(numerator) < 0;
    next = put(next, first_ ? (negative ? "-" : "") : (negative ? minus_ : plus_));
    first_ = false;
    if (omits_one_ && denominator.empty() && mpz_cmpabs_ui(numerator, 1) == 0 &&
        !spelling(monomial).empty()) {
      next = put(next, spelling(monomial).substr(1));
    } else {
      next = put(put(put_magnitude(next, numerator), denominator), spelling(monomial));
    }
    out_.resize(next - out_.data());
  }

  void add(MonomialIndex monomial, const algebra::Rational& value) {
    const algebra::Rational scaled = value * scale_;
    add(monomial, scaled.get_num_mpz_t(), over(scaled.get_den()));
  }

  void add(std::span<const MonomialIndex> support, const std::vector<algebra::Rational>& values) {
    for (std::size_t i = 0; i < support.size(); ++i) {
      add(support[i], values[i]);
    }
  }

  void add(std::span<const MonomialIndex> support, const modular::FractionVector& values) {
    if (scale_ != 1) {
      const std::vector<mpz_class> integers = values.times(scale_);
      for (std::size_t i = 0; i < support.size(); ++i) {
        add(support[i], integers[i].get_mpz_t(), "");
      }
      return;
    }
    std::vector<std::string> denominators;
    std::ranges::transform(values.denominators(), std::back_inserter(denominators), over);
    mpz_t view;
    for (std::size_t i = 0; i < support.size(); ++i) {
      add(support[i], values.numerator(i, view), denominators[values.denominator_index(i)]);
    }
  }

  void add(std::span<const MonomialIndex> support, const PolynomialTable::Residues& values) {
    // Copying a fixed size is faster than an exact one, and buffers have room to spare for it.
    constexpr std::size_t block = 32;
    for (std::size_t i = 0; i < support.size(); ++i) {
      if (values[i] == 0) {
        continue;
      }
      std::string_view monomial = spelling(support[i]);
      char* next = put(room(word_digits + block), plus_);
      if (values[i] == 1 && omits_one_ && !monomial.empty()) {
        monomial.remove_prefix(1);
      } else {
        next = std::to_chars(next, next + word_digits, values[i]).ptr;
      }
      for (std::size_t done = 0; done < monomial.size(); done += block) {
        std::memcpy(next + done, kernels::read_ahead<block>(monomial.data() + done).data(), block);
      }
      out_.resize(next + monomial.size() - out_.data());
    }
  }

 private:
  [[nodiscard]] std::string_view spelling(MonomialIndex monomial) const {
    return {writer_.monomials_.data() + writer_.bounds_[monomial],
            writer_.bounds_[monomial + 1] - writer_.bounds_[monomial]};
  }

  /// Extends the text by enough for a term. The caller cuts off what it did not use.
  char* room(std::size_t coefficient_bytes) {
    return out_.extend(coefficient_bytes + writer_.longest_ + 8);
  }

  const PolynomialWriter& writer_;
  Text& out_;
  std::string_view plus_;
  std::string_view minus_;
  bool omits_one_;
  mpz_class scale_;
  bool first_ = true;
};

PolynomialWriter::PolynomialWriter(const PolynomialTable& table, const Ring& ring,
                                   Notation notation)
    : table_(table),
      notation_(notation),
      writes_ones_(notation != Notation::plain && ring.coefficients.characteristic() != 0) {
  const std::vector<std::string> symbols = ring.symbols();
  for (std::size_t index = 0; index < table.monomials.size();
       ++index) {  // Symbols are coefficients, so they are spelt first.
    const algebra::MonomialView monomial = table.monomials[index];
    const std::size_t first = algebra::before(monomial, ring.size()).size();
    for (std::size_t i = 0; i < monomial.size(); ++i) {
      const algebra::Power& power = monomial[(first + i) % monomial.size()];
      const std::string& name = power.variable < ring.size()
                                    ? ring.variables[power.variable]
                                    : symbols[power.variable - ring.size()];
      char* next = put(put(monomials_.extend(name.size() + 2 + word_digits), "*"), name);
      if (power.exponent > 1 || writes_ones_) {
        next = std::to_chars(put(next, "^"), monomials_.end(), power.exponent).ptr;
      }
      monomials_.resize(next - monomials_.data());
    }
    longest_ = std::max(longest_, monomials_.size() - bounds_.back());
    bounds_.push_back(monomials_.size());
  }
}

void PolynomialWriter::append(std::size_t index, Text& out) const {
  const PolynomialTable::Entry& entry = table_.entries[index];
  if (sgn(entry.leading_coefficient) == 0) {
    out.push_back('0');
    return;
  }
  Speller speller(*this, out, entry);
  speller.add(entry.lead, entry.leading_coefficient);
  std::visit([&](const auto& tail) { speller.add(table_.support(entry), tail); }, entry.tail);
}

std::string PolynomialWriter::text(std::size_t index) const {
  Text out;
  append(index, out);
  return {out.begin(), out.end()};
}

void PolynomialWriter::write(const ListStyle& style, const Sink& sink,
                             const kernels::Workers& workers) const {
  constexpr std::size_t piece_bytes = 1 << 18;
  std::vector<std::size_t> bounds;
  for (std::size_t index = 0, bytes = piece_bytes; index < table_.size(); ++index) {
    if (bytes >= piece_bytes) {
      bounds.push_back(index);
      bytes = 0;
    }
    bytes += weight_of(table_.entries[index]);
  }
  const std::size_t pieces = bounds.size();
  bounds.push_back(table_.size());
  workers.for_each_in_order<Text>(
      pieces,
      [&](std::size_t piece, Text& out) {
        out.clear();
        for (std::size_t index = bounds[piece]; index < bounds[piece + 1]; ++index) {
          out.append(index > 0 ? style.between : "");
          out.append(style.before);
          append(index, out);
          out.append(style.after);
        }
      },
      [&](const Text& out) {
        sink({out.data(), out.size()});
      });
}

}  // namespace escalier::io
