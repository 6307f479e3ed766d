#include "f4/trace/replayed_source.hpp"

#include <thread>

#include "f4/stores/paired_store.hpp"
#include "kernels/cpu/cpu_backend.hpp"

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

std::uint64_t replay_work(const kernels::Plan& plan) {
  return 100 + plan.store_size / 4 + 4 * plan.image_size() +
         static_cast<std::uint64_t>(plan.work(false) + plan.work(true)) / 64;
}

std::vector<modular::FractionVector> ReplayedSource::lift(std::uint64_t question) try {
  return lift_metered(*this,
                      {fingerprint(input_, context_.seed), context_.first_primes, context_.workers,
                       context_.times, context_.on_lifting, context_.team, context_.checkpoint,
                       question, context_.faults, context_.backend},
                      context_, [&] { return replay_work(plan_); });
} catch (...) {
  checking_.reset();  // It works on the subclass, which goes first.
  throw;
}

void ReplayedSource::save(kernels::ByteWriter& writer) const {
  writer.put(plan_);
  save_shape(writer);
}

void ReplayedSource::load(kernels::ByteReader& reader, const std::vector<std::size_t>& lengths) {
  replayer_.reset();
  reader.get(plan_);
  kernels::require_saved(plan_.input_size == input_size_of(input_) &&
                         plan_.image_size() == load_shape(reader, lengths));
}

bool ReplayedSource::compute_paired(Residue prime, Residue fresh) {
  const std::unique_ptr<kernels::MatrixBackend> processor = make_cpu_backend(context_.simd);
  auto store = std::make_unique<PairedStore>(
      instance_of(input_, prime).value(), instance_of(input_, fresh).value(), context_, *processor);
  const CoefficientStore& second = store->second();
  Run run(std::move(store), context_, &plan_);
  try {
    work(run, prime, true);
  } catch (const Diverged&) {
    return false;
  }
  paired_results_ = run.image_in(second);
  return true;
}

void ReplayedSource::compute_alone(Residue prime, bool learning, const kernels::Workers& workers,
                                   bool is_caller) {
  // The independent run stays off any device, so that a faulty one cannot agree with itself.
  const std::unique_ptr<kernels::MatrixBackend> processor =
      learning ? nullptr : make_cpu_backend(context_.simd);
  kernels::PhaseTimes unrecorded;
  Context context = context_;
  context.workers = workers;
  context.backend = learning ? context.backend : processor.get();
  context.wants_origins = learning;
  context.meter = learning ? context.meter : nullptr;
  context.times = is_caller ? context.times : &unrecorded;
  context.on_matrix = is_caller ? context.on_matrix : nullptr;
  Run run(instance_of(input_, prime).value(), context, learning ? &plan_ : nullptr);
  work(run, prime, learning);
}

void ReplayedSource::compute(std::optional<Residue> prime, std::optional<Residue> fresh) {
  checking_.reset();
  replayer_.reset();
  paired_results_.reset();
  if (prime && fresh && may_pair() && !context_.backend->has_device() &&
      compute_paired(*prime, *fresh)) {
    return;
  }
  if (prime && fresh && context_.backend->has_device()) {
    Background& background = background_.emplace();
    checking_ = background.start([this, &background, own = *fresh] {
      const auto poll = [&] {
        background.poll();
        context_.workers.poll();
      };
      compute_alone(own, false, kernels::Workers(context_.workers.threads(), poll), false);
    });
    return compute_alone(*prime, true, context_.workers, true);
  }
  const std::thread::id caller = std::this_thread::get_id();
  context_.workers.in_teams((prime ? 1 : 0) + (fresh ? 1 : 0),
                            [&](unsigned team, const kernels::Workers& workers) {
                              const bool learning = team == 0 && prime;
                              compute_alone((learning ? prime : fresh).value(), learning, workers,
                                            std::this_thread::get_id() == caller);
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
  context_.workers.only_if(plan_.input_size > 1000)
      .for_each(primes.size(), [&](std::size_t i, unsigned) {
        batch[i] = instance_of(input_, primes[i]).value();
      });
  replayer().start(std::move(batch));
}

void ReplayedSource::digest(std::span<const Residue> primes, std::span<kernels::Image> images) {
  context_.workers.only_if(plan_.image_size() > 1000)
      .for_each(images.size(), [&](std::size_t i, unsigned) {
        if (images[i]) {
          images[i] = image_from(primes[i], std::move(*images[i]));
        }
      });
}

kernels::Replayer& ReplayedSource::replayer() {
  if (!replayer_) {
    replayer_ = context_.backend->load(plan_, context_.workers);
  }
  return *replayer_;
}

}  // namespace escalier::f4
