#include "f4/trace/replayed_source.hpp"

#include <set>

namespace escalier::f4 {

using kernels::Background;
using kernels::Residue;

// Checkpoints are named by these hashes, so they must never change.
std::uint64_t fingerprint(algebra::PolynomialView polynomial, std::uint64_t seed) {
  const auto mix = [&](std::uint64_t value) { seed = kernels::random_word(seed, value); };
  mix(polynomial.size());
  polynomial.for_each([&](const algebra::Term& term) {
    for (const algebra::Power& power : term.monomial) {
      mix(std::uint64_t{power.variable} << 32 | power.exponent);
    }
    for (const mpz_srcptr part :
         {term.coefficient.get_num_mpz_t(), term.coefficient.get_den_mpz_t()}) {
      mix(mpz_sgn(part));
      std::for_each_n(mpz_limbs_read(part), mpz_size(part), mix);
    }
  });
  return seed;
}

std::uint64_t fingerprint(const algebra::PolynomialViews& polynomials, std::uint64_t seed) {
  for (const algebra::PolynomialView polynomial : polynomials) {
    seed = fingerprint(polynomial, seed);
  }
  return seed;
}

std::uint64_t question_about(std::string_view kind, const algebra::MonomialOrder& order) {
  kernels::ByteWriter writer;
  writer.put(kind);
  for (const algebra::OrderStage& stage : order.stages()) {
    writer.put(stage.kind);
    writer.put(stage.begin);
    writer.put(stage.end);
    writer.put(stage.weights);
  }
  writer.put(order.components());
  if (order.cutoff() != 0) {
    writer.put(order.cutoff());
  }
  return modular::checksum(writer.take());
}

std::vector<modular::FractionVector> lift_metered(
    modular::ImageSource& source, modular::LiftingOptions options, const Context& context,
    const std::function<std::uint64_t()>& prime_work) {
  if (context.meter == nullptr || context.meter->left() == unlimited) {
    return modular::lift(source, options, *context.evidence);
  }
  // Batches depend on the threads, so the charge is for the primes that the answer's size needs.
  // On the way, the loop stops only once that is sure to be too much.
  options.report = [&](const modular::LiftingReport& report) {
    if (const std::uint64_t work = report.primes / 4 * prime_work();
        report.share_lifted < 1 && report.primes > 64 && work > context.meter->left()) {
      context.spend(work);
    }
  };
  std::vector<modular::FractionVector> vectors = modular::lift(source, options, *context.evidence);
  std::uint64_t primes = 2;
  for (const modular::FractionVector& vector : vectors) {
    primes = std::max<std::uint64_t>(primes, 5 * vector.limbs() / (vector.size() + 1));
  }
  context.spend(primes * prime_work());
  return vectors;
}

ReplayedSource::ReplayedSource(algebra::PolynomialViews input, const Context& context)
    : input_(std::move(input)), context_(context) {
  std::set<mpz_class> divisors;
  for (const algebra::PolynomialView polynomial : input_) {
    bool is_lead = true;
    polynomial.for_each([&](const algebra::Term& term) {
      if (std::exchange(is_lead, false)) {
        divisors.insert(term.coefficient.get_num());
      }
      if (term.coefficient.get_den() != 1) {
        divisors.insert(term.coefficient.get_den());
      }
      input_limbs_ += mpz_size(term.coefficient.get_num_mpz_t());
    });
  }
  divisors_.assign(divisors.begin(), divisors.end());
}

bool ReplayedSource::admits(Residue prime) {
  return std::ranges::none_of(divisors_, [&](const mpz_class& divisor) {
    return mpz_divisible_ui_p(divisor.get_mpz_t(), prime) != 0;
  });
}

bool ReplayedSource::invites_overlap() const {
  return !context_.backend->has_device() && replay_work_ > 10'000;
}

std::vector<modular::FractionVector> ReplayedSource::lift(std::uint64_t question,
                                                          bool lowest_terms) try {
  return lift_metered(
      *this,
      {fingerprint(input_, context_.seed), context_.first_primes, context_.workers, context_.times,
       context_.on_lifting, context_.team, context_.checkpoint, question, context_.faults,
       context_.backend, context_.simd.multiply_digits, lowest_terms},
      context_, [&] { return planned_.replay_work(); });
} catch (...) {
  checking_.reset();  // It works on the subclass, which goes first.
  throw;
}

void ReplayedSource::save(kernels::ByteWriter& writer) const {
  writer.put(planned_.plan());
  save_shape(writer);
}

void ReplayedSource::load(kernels::ByteReader& reader, const std::vector<std::size_t>& lengths) {
  replayer_.reset();
  reader.get(planned_.plan());
  kernels::require_saved(planned_.plan().input_size == input_size_of(input_) &&
                         planned_.plan().image_size() == load_shape(reader, lengths));
}

void ReplayedSource::compute_alone(Residue prime, bool learning, const kernels::Workers& workers,
                                   bool is_caller) {
  kernels::PhaseTimes unrecorded;
  Context context = context_;
  context.workers = workers;
  context.times = is_caller ? context.times : &unrecorded;
  context.on_matrix = is_caller ? context.on_matrix : nullptr;
  const kernels::Instance instance = instance_of(input_, prime).value();
  const auto own = [&](Run& run) { work(run, prime, learning); };
  learning ? planned_.learn(instance, context, own)
           : PlannedComputation::check(instance, context, own);
}

void ReplayedSource::compute(std::optional<Residue> prime, std::optional<Residue> fresh) {
  checking_.reset();
  replayer_.reset();
  paired_results_.reset();
  if (prime && fresh && may_pair() && !context_.backend->has_device()) {
    paired_results_ = planned_.learn_and_check(instance_of(input_, *prime).value(),
                                               instance_of(input_, *fresh).value(), context_,
                                               [&](Run& run) { work(run, *prime, true); });
    if (paired_results_) {
      return;
    }
  }
  if (prime && fresh && context_.backend->has_device()) {
    Background& background = background_.emplace();
    // The device leaves the learning run only its pairs, checks and planning.
    const unsigned learning = std::max(1U, context_.workers.threads() / 4);
    const unsigned checking = context_.workers.threads() - learning;
    checking_ = background.start([this, &background, checking, own = *fresh] {
      const auto poll = [&] {
        background.poll();
        context_.workers.poll();
      };
      compute_alone(own, false, kernels::Workers(checking, poll), false);
    });
    return compute_alone(*prime, true, context_.workers.with_threads(learning), true);
  }
  context_.workers.for_each(
      (prime ? 1 : 0) + (fresh ? 1 : 0), [&](std::size_t run, unsigned worker) {
        const bool learning = run == 0 && prime;
        compute_alone((learning ? prime : fresh).value(), learning, context_.workers, worker == 0);
      });
}

kernels::Image ReplayedSource::independent() {
  if (checking_) {
    std::exchange(checking_, nullptr)->finish(context_.workers);
  }
  return paired_results_ ? std::exchange(paired_results_, std::nullopt) : fit_independent();
}

void ReplayedSource::start(std::span<const Residue> primes) {
  std::vector<kernels::Instance> batch(primes.size());
  context_.workers.at_most(static_cast<double>(input_limbs_ * primes.size()) / 1000)
      .for_each(primes.size(), [&](std::size_t i, unsigned) {
        batch[i] = instance_of(input_, primes[i]).value();
      });
  replayer().start(std::move(batch));
}

void ReplayedSource::digest(std::span<const Residue> primes, std::span<kernels::Image> images) {
  context_.workers.only_if(planned_.plan().image_size() > 1000)
      .for_each(images.size(), [&](std::size_t i, unsigned) {
        if (images[i]) {
          images[i] = image_from(primes[i], std::move(*images[i]));
        }
      });
}

kernels::Replayer& ReplayedSource::replayer() {
  if (!replayer_) {
    replayer_ = planned_.replayer(context_);
    replay_work_ = planned_.replay_work();
  }
  return *replayer_;
}

}  // namespace escalier::f4
