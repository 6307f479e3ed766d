#include "modular/reconstruction.hpp"

#include <atomic>

#include "kernels/support/random.hpp"
#include "modular/numerators.hpp"

namespace escalier::modular {

Reconstruction::Reconstruction(const std::vector<std::size_t>& lengths, kernels::Workers workers,
                               kernels::MatrixBackend* backend)
    : workers_(std::move(workers)), backend_(backend), vectors_(lengths.size()) {
  std::size_t total = 0;
  for (std::size_t index = 0; index < lengths.size(); ++index) {
    vectors_[index].begin = total;
    vectors_[index].length = lengths[index];
    total += lengths[index];
  }
  workers_ = workers_.only_if(total > 500);
}

void Reconstruction::add(Residue prime, std::span<const Residue> image) {
  moduli_.emplace_back(prime);
  workers_.only_if(image.size() > 50'000)
      .for_ranges(vectors_.size(), 32, [&](std::size_t begin, std::size_t end, unsigned) {
        for (Vector& vector : std::span(vectors_).subspan(begin, end - begin)) {
          if (!vector.lifted) {
            const std::span<const Residue> part = image.subspan(vector.begin, vector.length);
            vector.residues.emplace_back(part.begin(), part.end());
          }
        }
      });
}

/// A combination, with small weights, of entries from all over the vector.
Residue Reconstruction::witness(const Vector& vector, std::size_t prime, std::size_t which) const {
  constexpr std::size_t most_samples = 48;
  const std::size_t samples = std::min(most_samples, vector.length);
  std::uint64_t sum = 0;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const std::uint64_t weight = 1 + kernels::random_below(15, which, sample);
    sum += weight * vector.residues[prime][vector.length - 1 - sample * vector.length / samples];
  }
  return moduli_[prime].reduce(sum);
}

std::optional<mpz_class> Reconstruction::search_denominator(std::size_t index) {
  const Vector& vector = vectors_[index];
  if (!search_ || search_->vector != index) {
    const std::size_t nonzero = vector.length - std::ranges::count(vector.residues.back(), 0U);
    const std::size_t values = std::min(DenominatorLattice::most_values, nonzero / 2);
    search_.emplace(Search{index, values, DenominatorLattice(values)});
  }
  std::vector<Residue> witnesses(search_->values);
  std::size_t& prime = search_->primes_fed;
  for (; witnesses.size() > 1 && prime < primes() && !search_->lattice.settled(); ++prime) {
    for (std::size_t which = 0; which < witnesses.size(); ++which) {
      witnesses[which] = witness(vector, prime, which);
    }
    search_->lattice.feed(witnesses, moduli_[prime], workers_);
  }
  return search_->lattice.denominator();
}

std::optional<mpz_class> Reconstruction::find_denominator(std::size_t index,
                                                          const ChineseRemainders& remainders) {
  std::vector<Residue>& residues = vectors_[index].witnesses;
  while (residues.size() < primes()) {
    residues.push_back(witness(vectors_[index], residues.size(), 0));
  }
  ChineseRemainders::Scratch scratch;
  const auto scaled_witness = [&](const mpz_class& factor) {
    mpz_class value;
    remainders.combine(residues, remainders.weights(factor), value, scratch);
    return value;
  };
  return denominators_.find({remainders.product(), scaled_witness},
                            [&] { return search_denominator(index); });
}

std::optional<FractionVector> Reconstruction::lift(const Vector& vector, std::size_t begin,
                                                   std::size_t end,
                                                   const ChineseRemainders& remainders,
                                                   kernels::Remainderer* device) const {
  const mpz_class& modulus = remainders.product();
  mpz_class denominator = vector.denominator.value();
  FractionVector fractions;
  fractions.reserve(end - begin, (end - begin) * mpz_size(modulus.get_mpz_t()));
  std::uint32_t current = fractions.add_denominator(denominator);
  Numerators numerators(remainders, device, vector.residues, end, workers_);
  numerators.set_denominator(denominator);
  mpz_class numerator;
  // Whether the numerator over this denominator is a fraction that can be believed.
  const auto fits = [&](std::size_t entry, const mpz_class& candidate) {
    const std::optional<mpz_class> factor = missing_factor(numerator, modulus);
    if (factor) {
      denominator = candidate * *factor;
      current = fractions.add_denominator(denominator);
      numerators.set_denominator(denominator);
      numerators.get(entry, numerator);
    }
    return factor.has_value();
  };
  for (std::size_t entry = begin; entry < end; ++entry) {
    numerators.get(entry, numerator);
    if (!is_short(numerator, modulus) && !fits(entry, denominator)) {
      numerators.set_denominator(1);
      numerators.get(entry, numerator);
      if (!fits(entry, 1)) {
        return std::nullopt;
      }
    }
    fractions.push_back(numerator, current);
    if (entry % 256 == 0) {
      workers_.poll();
    }
  }
  return fractions.in_lowest_terms();
}

/// A few long vectors are cut into pieces, so that every thread has some.
void Reconstruction::lift_all(const std::vector<Vector*>& ready,
                              const ChineseRemainders& remainders) const {
  constexpr std::size_t least_piece = 32;
  // The host needs about 50 microseconds for this many residues, the time of a trip to a device.
  constexpr std::size_t least_residues = 1 << 14;
  const auto is_large = [&](const Vector* vector) {
    return vector->length * primes() >= least_residues;
  };
  const std::unique_ptr<kernels::Remainderer> device =
      backend_ != nullptr && backend_->has_device() &&
              primes() <= kernels::RemainderBasis::most_primes &&
              std::ranges::any_of(ready, is_large)
          ? backend_->load_remainders(remainders.basis(), workers_)
          : nullptr;
  const std::size_t most_pieces =
      workers_.threads() == 1 ? 1 : 1 + 4 * workers_.threads() / (ready.size() + 1);
  std::vector<std::optional<FractionVector>> pieces(ready.size() * most_pieces, FractionVector());
  workers_.for_each(pieces.size(), [&](std::size_t index, unsigned) {
    Vector& vector = *ready[index / most_pieces];
    const std::size_t length =
        std::max(least_piece, (vector.length + most_pieces - 1) / most_pieces);
    if (const std::size_t begin = index % most_pieces * length; begin < vector.length) {
      pieces[index] = lift(vector, begin, std::min(vector.length, begin + length), remainders,
                           is_large(&vector) ? device.get() : nullptr);
    }
    if (most_pieces == 1 && pieces[index]) {
      vector.residues = {};
    }
  });
  for (std::size_t index = 0; index < ready.size(); ++index) {
    const auto own = std::span(pieces).subspan(index * most_pieces, most_pieces);
    if (std::ranges::all_of(own, &std::optional<FractionVector>::has_value)) {
      ready[index]->residues = {};
      ready[index]->lifted = std::move(own[0]);
      for (std::optional<FractionVector>& piece : own.subspan(1)) {
        ready[index]->lifted->append(*std::exchange(piece, std::nullopt));
      }
    }
  }
}

bool Reconstruction::advance() {
  const ChineseRemainders remainders(moduli_);
  std::vector<Vector*> ready;
  // The largest vector sets the number of primes, so the search stops at the first that fails.
  for (std::size_t index = 0; index < vectors_.size(); ++index) {
    Vector& vector = vectors_[index];
    if (!vector.denominator) {
      workers_.poll();
      vector.denominator = find_denominator(index, remainders);
      if (!vector.denominator) {
        break;
      }
    }
    if (!vector.lifted) {
      ready.push_back(&vector);
    }
  }
  lift_all(ready, remainders);
  return std::ranges::all_of(vectors_, [](const Vector& v) { return v.lifted.has_value(); });
}

double Reconstruction::share_lifted() const {
  double total = 1;
  double lifted = 1;
  for (const Vector& vector : vectors_) {
    total += static_cast<double>(vector.length);
    lifted += vector.lifted ? static_cast<double>(vector.length) : 0;
  }
  return lifted / total;
}

bool Reconstruction::matches(Residue prime, std::span<const Residue> image) const {
  const kernels::Modulus modulus(prime);
  std::atomic<bool> all = true;
  workers_.for_each(vectors_.size(), [&](std::size_t index, unsigned) {
    const Vector& vector = vectors_[index];
    if (!vector.lifted ||
        !vector.lifted->matches(image.subspan(vector.begin, vector.length), modulus)) {
      all = false;
    }
  });
  return all;
}

std::vector<FractionVector> Reconstruction::take() {
  std::vector<FractionVector> all;
  all.reserve(vectors_.size());
  for (Vector& vector : vectors_) {
    all.push_back(std::move(vector.lifted).value_or(FractionVector()));
  }
  return all;
}

}  // namespace escalier::modular
