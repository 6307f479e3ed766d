#pragma once

#include <vector>

#include "kernels/cpu/fourier.hpp"
#include "solve/newton/circuit.hpp"

namespace escalier::solving {

/// The sums of a circuit's gates, one p-adic digit at a time, as spectra modulo some primes: the
/// *channels*, of which the first is p.
///
/// Digit k of a product is the sum of a[i] b[j] over i + j = k. Spectra of all the digits would
/// take six times the memory of the digits, so they are kept only for the first *block* of digits
/// and for the present one. When a block opens, the earlier digits are transformed once more, and
/// all their products that land in it are summed ahead.
class DigitProducts {
 public:
  using Wire = Circuit::Wire;
  using Residue = kernels::Residue;

  static constexpr std::size_t block = 8;

  /// The circuit must outlive this. A wire has up to `length` coefficients.
  DigitProducts(const Circuit& circuit, std::vector<kernels::cpu::Fourier> channels,
                std::size_t length, kernels::Workers workers);

  [[nodiscard]] const std::vector<kernels::cpu::Fourier>& channels() const { return channels_; }

  /// Of the present digit.
  Residue* spectrum(std::size_t channel, Wire wire) { return window(channel).row(wire, digit_); }
  Residue* sum(std::size_t channel, std::size_t gate) {
    return sums(channel, digit_) + gate * gate_stride();
  }
  /// Of the next digit, for a carry.
  Residue* next_sum(std::size_t channel, std::size_t gate) {
    return sums(channel, digit_ + 1) + gate * gate_stride();
  }

  /// Sets the wire's present digit from its residues modulo p, and its spectra in the other
  /// channels. Threads may set different wires at once.
  void set(Wire wire, const Residue* coefficients);

  /// Adds to the sums the products that are missing: in channel 0, it leaves out the products with
  /// the present digit, since that digit is found from these sums.
  void complete(std::size_t channel);
  /// Adds the products with the present digit, for one stage, to other sums, which lie
  /// `gate_stride` apart.
  void add_present(std::size_t stage, Residue* totals);
  [[nodiscard]] std::size_t gate_stride() const { return stride_; }

  /// Moves on to the next digit.
  void advance();

 private:
  /// The spectra of each wire for some consecutive digits.
  struct Window {
    Residue* rows;
    std::size_t first;
    std::size_t digits;
    std::size_t stride;

    [[nodiscard]] Residue* row(Wire wire, std::size_t digit) const {
      return rows + (wire * digits + digit - first) * stride;
    }
  };
  /// The products a[i] b[j] and a[j] b[i] with i + j = digit, i <= j, and i in [begin, end).
  struct Pairs {
    Window low;
    Window high;
    std::size_t digit;
    std::size_t begin;
    std::size_t end;
  };
  struct Term {
    const Circuit::Product* product;
    std::vector<std::vector<kernels::cpu::Convolution::Target>> targets;  ///< By channel.
  };

  Window window(std::size_t channel) {
    return digit_ < block ? opening(channel) : window_in(present_, channel, digit_ / block * block);
  }
  Window opening(std::size_t channel) { return window_in(opening_, channel, 0); }
  Window window_in(kernels::Buffer<Residue>& memory, std::size_t channel, std::size_t first);
  Residue* sums(std::size_t channel, std::size_t digit);

  void transform(std::size_t channel, const Residue* coefficients, Residue* row) const;
  void add(std::size_t channel, const Term& term, const Pairs& pairs, Residue* totals,
           std::size_t begin, std::size_t end) const;
  /// Calls task(term, begin, end) for each term on slices of the lanes.
  template <class Task>
  void for_each_slice(const Task& task) const;
  void sum_ahead(std::size_t channel);

  const Circuit& circuit_;
  std::vector<kernels::cpu::Fourier> channels_;
  std::size_t length_;
  std::size_t stride_;
  kernels::Workers workers_;
  std::vector<std::vector<Term>> terms_;  ///< By stage.
  std::size_t digit_ = 0;
  std::vector<Wire> long_wires_;  ///< The factors of the long products.
  /// Of the long wires: [wire][digit].
  std::vector<std::vector<kernels::Buffer<Residue>>> history_;
  kernels::Buffer<Residue> opening_;
  kernels::Buffer<Residue> present_;
  kernels::Buffer<Residue> sums_;
};

}  // namespace escalier::solving
