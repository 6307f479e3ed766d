#include "solve/newton/digit_lifter.hpp"

#include "modular/digit_reconstruction.hpp"
#include "modular/ntl_integers.hpp"

namespace escalier::solving {
namespace {

using kernels::cpu::Fourier;

std::vector<Fourier> channels_for(const Circuit& circuit, std::size_t points,
                                  const f4::Context& context) {
  std::vector<Fourier> channels{
      Fourier(static_cast<Residue>(NTL::zz_p::modulus()), 2 * points, context.simd)};
  for (Residue prime = Fourier::prime_bound; channels.size() < channel_count(circuit, points);) {
    prime = SpectralRing::prime_below(prime, points);
    if (prime != channels[0].modulus().prime) {
      channels.emplace_back(prime, 2 * points, context.simd);
    }
  }
  return channels;
}

/// The product of the channels' primes from the second on, but for one, modulo a prime.
Residue cofactor(const std::vector<Fourier>& channels, std::size_t left_out,
                 const kernels::Modulus& modulus) {
  Residue product = 1;
  for (std::size_t i = 1; i < channels.size(); ++i) {
    product = i == left_out ? product : modulus.multiply(product, channels[i].modulus().prime);
  }
  return product;
}

}  // namespace

// A carry is a sum of weight * points * digits products of two digits, over p. Their signs vary, so
// the digits are given only 6 bits. A carry that passes this is noticed.
std::size_t channel_count(const Circuit& circuit, std::size_t points) {
  constexpr std::size_t prime_bits = 28;
  const std::size_t bits = modular::bit_length(circuit.weight() * points) + 27 + 6;
  return 1 + (bits + prime_bits - 1) / prime_bits;
}

DigitLifter::DigitLifter(const Circuit& circuit, SimplePoints start, const f4::Context& context)
    : circuit_(circuit),
      context_(context),
      start_(std::move(start)),
      degree_(NTL::deg(start_.eliminant)),
      size_(Fourier::size_for(2 * degree_)),
      products_(circuit, channels_for(circuit, degree_, context), degree_ + 1, context.workers),
      ring_(start_.eliminant, context.simd),
      coefficients_(circuit.wires * size_, 0),
      remainders_(circuit.gates.size() * products_.gate_stride()),
      derivative_carries_(degree_) {}

void DigitLifter::set_spectrum(Wire wire, const Spectrum& value) {
  std::ranges::copy(value, products_.spectrum(0, wire));
}

std::vector<Spectrum> DigitLifter::propagate(const std::vector<Spectrum>& unknowns,
                                             std::size_t stages, bool with_sums) {
  const auto remainder = [&](std::size_t gate) {
    return &remainders_[gate * products_.gate_stride()];
  };
  for (Wire i = 0; i < unknowns.size(); ++i) {
    set_spectrum(Circuit::eliminant + i, unknowns[i]);
  }
  for (Wire wire = Circuit::eliminant + unknowns.size(); wire < circuit_.wires; ++wire) {
    std::fill_n(products_.spectrum(0, wire), size_, 0);
  }
  const Spectrum zero = ring_.zero();
  for (std::size_t stage = 0; stage < stages; ++stage) {
    const std::vector<std::size_t>& gates = circuit_.stages[stage].gates;
    for (const std::size_t gate : gates) {
      std::copy_n(with_sums ? products_.sum(0, gate) : zero.data(), size_, remainder(gate));
    }
    products_.add_present(stage, remainders_.data());
    context_.workers.for_each(gates.size(), [&](std::size_t i, unsigned) {
      const Circuit::Gate& gate = circuit_.gates[gates[i]];
      ring_.divide(remainder(gates[i]), products_.spectrum(0, gate.quotient),
                   coefficients(gate.quotient));
      if (gate.result) {
        std::copy_n(remainder(gates[i]), size_, products_.spectrum(0, *gate.result));
      }
    });
  }
  std::vector<Spectrum> left;
  for (const std::size_t gate : circuit_.equations().gates) {
    left.emplace_back().append({remainder(gate), size_});
  }
  return left;
}

void DigitLifter::set_derivative() {
  const kernels::Modulus& base = ring_.fourier().modulus();
  const std::int64_t prime = base.prime;
  Spectrum row = ring_.zero();
  for (std::int64_t power = 1; std::int64_t & carried : derivative_carries_) {
    carried += power * modular::balanced(coefficients(Circuit::eliminant)[power], base.prime);
    row[power - 1] = static_cast<Residue>((carried % prime + prime) % prime);
    carried = (carried - modular::balanced(row[power - 1], base.prime)) / prime;
    ++power;
  }
  std::ranges::copy(row, coefficients(Circuit::derivative));
  ring_.fourier().forward(row.data());
  set_spectrum(Circuit::derivative, row);
}

// A step is the right side's solution, so the matrix is the negated Jacobian.
bool DigitLifter::factor_jacobian() {
  std::vector<std::vector<Spectrum>> columns;
  for (std::size_t j = 0; j < circuit_.unknowns; ++j) {
    std::vector<Spectrum> step(circuit_.unknowns, ring_.zero());
    step[j].assign(size_, ring_.fourier().modulus().negate(1));
    columns.push_back(propagate(step, circuit_.stages.size() - 1, false));
  }
  jacobian_ = LinearSystem::factored(ring_, columns, context_.seed, context_.workers);
  return jacobian_.has_value();
}

// The other channels divide by p. The carry modulo p then follows by Chinese remaindering: with M
// their product, it is the sum of y M / r over their primes r, less M times the sum of y / r,
// rounded.
bool DigitLifter::carry(std::size_t gate) {
  const std::vector<Fourier>& channels = products_.channels();
  const kernels::Modulus& base = channels[0].modulus();
  Spectrum carried = ring_.zero();
  Spectrum part(size_);
  std::vector<float> turns(size_, 0.25F);
  for (std::size_t i = 1; i < channels.size(); ++i) {
    const kernels::Modulus& modulus = channels[i].modulus();
    const Residue over_base = modulus.inverse(modulus.reduce(base.prime));
    channels[i].add(products_.next_sum(i, gate), products_.sum(i, gate), over_base);
    channels[i].backward(
        products_.sum(i, gate), part.data(),
        modulus.multiply(over_base, modulus.inverse(cofactor(channels, i, modulus))));
    channels[0].add(carried.data(), part.data(), cofactor(channels, i, base));
    const float scale = 1.0F / static_cast<float>(modulus.prime);
    std::ranges::transform(turns, part, turns.begin(), [=](float sum, Residue y) {
      return sum + static_cast<float>(static_cast<std::int32_t>(y)) * scale;
    });
  }
  Residue doubts = 0;
  for (std::size_t j = 0; j < turns.size(); ++j) {
    const auto halves = static_cast<Residue>(static_cast<std::int32_t>(2 * turns[j]));
    part[j] = halves / 2;
    doubts |= halves % 2;
  }
  channels[0].add(carried.data(), part.data(), base.negate(cofactor(channels, 0, base)));
  channels[0].forward(carried.data());
  channels[0].add(products_.next_sum(0, gate), carried.data());
  return doubts == 0;
}

std::optional<kernels::Buffer<Residue>> DigitLifter::next() {
  const Fourier& fourier = ring_.fourier();
  const kernels::Workers& workers = context_.workers;
  if (digit_ > 0) {
    products_.advance();
  }
  for (const Wire wire : {Circuit::one, Circuit::last_variable}) {
    set_spectrum(wire,
                 digit_ == 0 ? ring_.spectrum_of(NTL::zz_pX(NTL::INIT_MONO, wire)) : ring_.zero());
    coefficients(wire)[wire] = digit_ == 0 ? 1 : 0;
  }
  std::vector<Spectrum> unknowns;
  if (digit_ == 0) {
    unknowns.push_back(ring_.spectrum_of(start_.eliminant));
    for (const NTL::zz_pX& variable : start_.variables) {
      unknowns.push_back(ring_.spectrum_of(variable));
    }
  } else if (jacobian_ || factor_jacobian()) {
    products_.complete(0);
    unknowns = jacobian_->solve(propagate({}, circuit_.stages.size() - 1, true));
  } else {
    return std::nullopt;
  }
  workers.for_each(unknowns.size(), [&](std::size_t i, unsigned) {
    fourier.backward(unknowns[i].data(), coefficients(static_cast<Wire>(Circuit::eliminant + i)));
  });
  set_derivative();
  if (propagate(unknowns, circuit_.stages.size(), true) !=
      std::vector(circuit_.equations().gates.size(), ring_.zero())) {
    return std::nullopt;
  }
  workers.for_each(circuit_.gates.size(), [&](std::size_t gate, unsigned) {
    if (const std::optional<Wire> result = circuit_.gates[gate].result) {
      fourier.backward(products_.spectrum(0, *result), coefficients(*result));
    }
  });
  workers.for_each(circuit_.wires, [&](std::size_t wire, unsigned) {
    products_.set(static_cast<Wire>(wire), coefficients(static_cast<Wire>(wire)));
  });
  for (std::size_t channel = 1; channel < products_.channels().size(); ++channel) {
    products_.complete(channel);
  }
  std::atomic<bool> fits = true;
  workers.for_each(circuit_.gates.size(), [&](std::size_t gate, unsigned) {
    if (!carry(gate)) {
      fits = false;
    }
  });
  ++digit_;
  kernels::Buffer<Residue> digits;
  digits.reserve(circuit_.unknowns * degree_);
  digits.append({coefficients(Circuit::eliminant), degree_});
  for (const std::size_t gate : circuit_.numerators().gates) {
    digits.append({coefficients(circuit_.gates[gate].result.value()), degree_});
  }
  return fits ? std::optional(std::move(digits)) : std::nullopt;
}

}  // namespace escalier::solving
