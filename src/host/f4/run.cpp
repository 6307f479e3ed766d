#include "f4/run.hpp"

#include "kernels/cpu/step_compiler.hpp"
#include "kernels/random.hpp"

namespace escalier::f4 {

using kernels::Column;
using kernels::Phase;
using kernels::Position;

std::optional<kernels::Instance> instance_of(const algebra::Polynomials& polynomials,
                                             kernels::Residue prime) {
  const algebra::PrimeField field(prime);
  std::vector<std::vector<kernels::Residue>> residues;
  for (const algebra::Polynomial& polynomial : polynomials) {
    residues.emplace_back();
    for (const algebra::Term& term : polynomial) {
      if (field.from_integer(term.coefficient.get_den()) == 0) {
        return std::nullopt;
      }
      residues.back().push_back(field.from_rational(term.coefficient));
    }
  }
  return instance_of(
      std::vector<std::span<const kernels::Residue>>(residues.begin(), residues.end()), field);
}

std::optional<kernels::Instance> instance_of(
    std::span<const std::span<const kernels::Residue>> polynomials,
    const kernels::Modulus& modulus) {
  kernels::Instance instance{modulus.prime, {}};
  for (const std::span<const kernels::Residue> polynomial : polynomials) {
    const kernels::Residue scale = modulus.inverse(polynomial[0]);
    if (scale == 0) {
      return std::nullopt;
    }
    for (const kernels::Residue coefficient : polynomial.subspan(1)) {
      instance.input.push_back(modulus.multiply(scale, coefficient));
    }
  }
  instance.input.insert(instance.input.end(), {0, 1, modulus.prime - 1});
  return instance;
}

std::size_t input_size_of(const algebra::Polynomials& polynomials) {
  std::size_t size = 3;
  for (const algebra::Polynomial& polynomial : polynomials) {
    size += polynomial.size() - 1;
  }
  return size;
}

Run::Run(const kernels::Instance& instance, const Context& context, kernels::Plan* plan)
    : context_(context), modulus_(instance.prime), input_size_(instance.input.size()), plan_(plan) {
  store_.append(instance.input);
  restart();
}

Run::~Run() {
  if (randomized_) {
    context_.evidence->assume();
  }
}

void Run::set_results(std::vector<kernels::Extent> results) {
  results_ = std::move(results);
  if (plan_ != nullptr) {
    plan_->results = results_;
  }
}

kernels::Buffer<kernels::Residue> Run::image() const {
  kernels::Buffer<kernels::Residue> values;
  for (const kernels::Extent& extent : results_) {
    values.append({store_.data() + extent.begin, extent.length});
  }
  return values;
}

void Run::restart() {
  store_.resize(input_size_);
  randomized_ = false;
  if (plan_ != nullptr) {
    *plan_ = {input_size_, input_size_};
  }
}

kernels::Reduction Run::reduce(const kernels::Matrix& matrix) {
  const std::uint64_t seed = kernels::random_word(context_.seed + modulus_.prime, matrices_++);
  kernels::Reduction reduction = context_.times->measure(Phase::reduction, [&] {
    return context_.reducer->reduce(matrix, store_, modulus_,
                                    context_.exact ? std::nullopt : kernels::Seed(seed),
                                    context_.workers);
  });
  randomized_ = randomized_ || reduction.randomized;
  return reduction;
}

void Run::keep(const kernels::Matrix& matrix, const kernels::Reduction& reduction,
               const kernels::RowSet& outputs) {
  store_.extend(outputs.entries());
  context_.workers.for_ranges(
      outputs.rows.size(), 16, [&](std::size_t begin, std::size_t end, unsigned) {
        for (const kernels::Row& output : std::span(outputs.rows).subspan(begin, end - begin)) {
          const kernels::SparseRow& row = reduction.rows[output.lead];
          kernels::Residue* out = store_.data() + output.coefficients;
          std::size_t next = 0;
          for (const Column column : outputs.columns_of(output)) {
            while (next < row.columns.size() && row.columns[next] < column) {
              ++next;
            }
            *out++ =
                next < row.columns.size() && row.columns[next] == column ? row.values[next++] : 0;
          }
        }
      });
  if (plan_ != nullptr) {
    plan_->store_size = store_.size();
    plan_->steps.emplace_back(context_.times->measure(Phase::planning, [&] {
      return kernels::cpu::compile_step({matrix, store_, modulus_, reduction, outputs},
                                        context_.simd, context_.workers);
    }));
  }
}

Position Run::reduce_and_keep(const kernels::Matrix& matrix, Column first) {
  const kernels::Reduction reduction = reduce(matrix);
  const Position start = store_.size();
  const Column length = matrix.result_columns - first;
  kernels::RowSet outputs;
  for (Column column = first; column < matrix.result_columns; ++column) {
    outputs.patterns.push_back(column);
  }
  for (Column row = 0; row < reduction.rows.size(); ++row) {
    outputs.rows.push_back({start + Position{row} * length, 0, row, length});
  }
  keep(matrix, reduction, outputs);
  return start;
}

Position Run::transfer(kernels::TransferStep step) {
  const Position target = step.target = store_.size();
  store_.extend(step.origins.size());
  step.apply(store_.data(), 1, modulus_);
  if (plan_ != nullptr) {
    plan_->store_size = store_.size();
    plan_->steps.emplace_back(std::move(step));
  }
  return target;
}

}  // namespace escalier::f4
