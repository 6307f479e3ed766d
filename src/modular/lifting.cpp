#include "modular/lifting.hpp"

#include "modular/primes.hpp"
#include "modular/reconstruction.hpp"

namespace escalier::modular {
namespace {

using kernels::Phase;

class Loop {
 public:
  Loop(ImageSource& source, const LiftingOptions& options)
      : source_(source),
        options_(options),
        times_(*options.times),
        stream_(options.first_primes, options.seed) {}

  Lifted run() {
    constexpr std::size_t most_random_failures = 10;
    for (; rejected_ < options_.first_primes.size() + most_random_failures; ++rejected_) {
      if (std::optional<std::vector<FractionVector>> vectors = attempt()) {
        return {std::move(*vectors), drawn_};
      }
    }
    throw Disagreement();
  }

 private:
  Residue draw(Residue (PrimeStream::*next)()) {
    for (;;) {
      options_.workers.poll();
      if (const Residue prime = (stream_.*next)(); source_.admits(prime)) {
        return prime;
      }
    }
  }

  /// Batches grow with the primes so far, so that attempts to lift stay a bounded share of the
  /// work.
  void start_batch(std::vector<Residue> primes, std::size_t primes_so_far) {
    times_.measure(Phase::replay, [&] {
      const std::size_t unit = source_.batch_size();
      while (primes.size() < unit * std::max<std::size_t>(1, primes_so_far / 24 / unit)) {
        primes.push_back(draw(&PrimeStream::next));
      }
      source_.start(primes);
    });
    batch_ = std::move(primes);
  }

  std::optional<std::vector<FractionVector>> attempt() {
    const Residue first = draw(&PrimeStream::next);
    // The independent run comes first, so that it can also expose a bad plan before any work is
    // spent on it. Its prime takes no part in the reconstruction.
    const Residue fresh = draw(&PrimeStream::fresh);
    Learned learned = source_.learn(first, fresh);
    const kernels::Image& independent = learned.independent;
    Reconstruction reconstruction(learned.lengths, options_.workers);
    reconstruction.add(first, std::exchange(learned.image, {}));
    ++drawn_;
    if (!independent) {
      ++drawn_;
      return std::nullopt;
    }
    if (independent->empty()) {
      ++drawn_;
      return std::vector<FractionVector>(learned.lengths.size());
    }
    if (options_.report) {
      options_.report({});
    }
    start_batch({fresh}, 0);
    for (bool lifted = false; !lifted;) {
      std::vector<kernels::Image> images =
          times_.measure(Phase::replay, [&] { return source_.finish(); });
      const std::vector<Residue> primes = std::move(batch_);
      drawn_ += primes.size();
      if (primes[0] == fresh && images[0] != independent) {
        return std::nullopt;
      }
      start_batch({}, reconstruction.primes() + primes.size());
      lifted = times_.measure(Phase::lifting, [&] {
        for (std::size_t i = 0; i < primes.size(); ++i) {
          if (const kernels::Image image = std::move(images[i]); image && primes[i] != fresh) {
            reconstruction.add(primes[i], *image);
          }
        }
        return reconstruction.advance();
      });
      if (options_.report) {
        options_.report({reconstruction.primes(), reconstruction.share_lifted(), rejected_});
      }
    }
    if (!times_.measure(Phase::lifting,
                        [&] { return reconstruction.matches(fresh, *independent); })) {
      return std::nullopt;
    }
    return reconstruction.take();
  }

  ImageSource& source_;
  const LiftingOptions& options_;
  kernels::PhaseTimes& times_;
  PrimeStream stream_;
  std::vector<Residue> batch_;
  std::size_t drawn_ = 0;
  std::size_t rejected_ = 0;
};

}  // namespace

Lifted lift(ImageSource& source, const LiftingOptions& options) {
  return Loop(source, options).run();
}

}  // namespace escalier::modular
