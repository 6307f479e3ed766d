#include "kernels/cuda/plan_replay.hpp"

#include "kernels/cuda/echelon.hpp"
#include "kernels/cuda/product.hpp"

namespace escalier::kernels::cuda {

PlanLayout::PlanLayout(const Plan& planned, const Workers& workers)
    : plan(planned), layouts(planned.steps.size()), imaging{planned.store_size} {
  workers.for_each(layouts.size(), [&](std::size_t index, unsigned) {
    if (const auto* step = std::get_if<MatrixStep>(&plan.steps[index])) {
      layouts[index].emplace(step->matrix, workers.with_threads(1));
    }
  });
  for (const Extent& extent : plan.results) {
    for (Position position = extent.begin; position < extent.begin + extent.length; ++position) {
      imaging.origins.push_back(position);
    }
  }
  imaging.divide_by(DeviceTransfer::undivided);
}

PlanReplay::PlanReplay(const Device& device, const PlanLayout& layout)
    : device_(device), layout_(layout), image_size_(layout.imaging.origins.size()) {
  const Device::Scope scope(device);
  std::size_t bytes = 0;
  for (const std::optional<Layout>& matrix : layout.layouts) {
    bytes += matrix ? matrix->bytes() : 0;
  }
  Array<uint4>* staging = bytes <= device.usable_bytes() / 2 ? nullptr : &staging_;
  for (std::size_t index = 0; index < layout.layouts.size(); ++index) {
    const PlanStep& step = layout.plan.steps[index];
    if (const auto* reduction = std::get_if<MatrixStep>(&step)) {
      steps_.emplace_back(ResidentMatrix{reduction->matrix,
                                         {device, layout.layouts[index].value(), staging},
                                         {device, reduction->outputs}});
    } else if (const auto* product = std::get_if<ProductStep>(&step)) {
      steps_.emplace_back(*product);
    } else {
      steps_.emplace_back(DeviceTransfer(device, std::get<TransferStep>(step)));
    }
  }
  steps_.emplace_back(DeviceTransfer(device, layout.imaging));
  share_out_memory();
}

/// Takes as many packs as give each multiprocessor four blocks, if they fit. What is left then
/// holds the panels; with less of it, a matrix takes more passes.
void PlanReplay::share_out_memory() {
  // Primes beyond those that the answer needs are wasted, so a batch stays moderate.
  constexpr std::size_t most_packs = 16;
  std::size_t rows = 1;
  std::size_t results = 0;
  std::size_t one_panel = 0;
  std::size_t all_panels = 0;
  for (std::size_t index = 0; index < layout_.layouts.size(); ++index) {
    if (const std::optional<Layout>& layout = layout_.layouts[index]) {
      const std::size_t sources = layout->sources.size();
      const std::size_t panel = DeviceMatrix::panel_size(*layout);
      rows = std::max(rows, sources);
      results = std::max(
          results, sources * std::get<MatrixStep>(layout_.plan.steps[index]).matrix.result_columns);
      one_panel = std::max(one_panel, panel);
      all_panels = std::max(all_panels, panel * blocks_for(sources * replay_width, warp_lanes));
    }
  }
  const std::size_t store = layout_.plan.store_size + image_size_;
  const std::size_t pack_size = (store + results + rows * band_rows + 5) * replay_width + one_panel;
  const std::size_t filling = blocks_for(4 * std::size_t{device_.multiprocessors()},
                                         blocks_for(rows * replay_width, warp_lanes));
  packs_at_once_ = static_cast<unsigned>(std::clamp<std::size_t>(
      device_.usable_bytes() / sizeof(Residue) / pack_size, 1, std::min(most_packs, filling)));
  moduli_.reserve(batch_size());
  vanished_.reserve(batch_size());
  store_.reserve(batch_size() * store);
  results_.reserve(batch_size() * results);
  factors_.reserve(batch_size() * rows * band_rows);
  scratch_.reserve(std::clamp(device_.usable_bytes() / sizeof(Residue), packs_at_once_ * one_panel,
                              packs_at_once_ * all_panels));
}

/// Interleaves the instances in packs. A pack that is not full repeats the last instance.
void PlanReplay::stage(std::span<const Instance> batch) {
  const std::size_t lanes = std::size_t{blocks_for(batch.size(), replay_width)} * replay_width;
  const std::size_t input_size = layout_.plan.input_size;
  host_moduli_.reserve(lanes);
  host_input_.reserve(lanes * input_size);
  host_vanished_.reserve(lanes);
  host_images_.reserve(lanes * image_size_);
  budget_ = none;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const Instance& instance = batch[std::min(lane, batch.size() - 1)];
    const Modulus modulus(instance.prime);
    budget_ = std::min(budget_, modulus.budget);
    host_moduli_.data()[lane] = Packs::encode(modulus);
    for (std::size_t i = 0; i < input_size; ++i) {
      host_input_
          .data()[(lane / replay_width * input_size + i) * replay_width + lane % replay_width] =
          instance.input[i];
    }
  }
}

void PlanReplay::start(std::span<const Instance> batch) {
  const Device::Scope scope(device_);

  stage(batch);
  const Plan& plan = layout_.plan;
  const std::size_t sector = replay_width * sizeof(Residue);
  const auto store_of = [&](std::size_t pack) {
    return store_.data() + pack * (plan.store_size + image_size_) * replay_width;
  };
  for (std::size_t first = 0; first < batch.size(); first += batch_size()) {
    const unsigned packs = std::min(packs_at_once_, blocks_for(batch.size() - first, replay_width));
    moduli_.upload(device_, {host_moduli_.data() + first, std::size_t{packs} * replay_width});
    check(cudaMemsetAsync(vanished_.data(), 0, packs * sector, device_.stream()),
          "cudaMemsetAsync");
    for (std::size_t pack = 0; pack < packs; ++pack) {
      device_.copy(store_of(pack),
                   host_input_.data() + (first + pack * replay_width) * plan.input_size,
                   plan.input_size * sector, cudaMemcpyHostToDevice);
    }
    queue_steps({moduli_.data(), vanished_.data(), packs, replay_width, budget_});
    for (std::size_t pack = 0; pack < packs; ++pack) {
      device_.copy(host_images_.data() + (first + pack * replay_width) * image_size_,
                   store_of(pack) + plan.store_size * replay_width, image_size_ * sector,
                   cudaMemcpyDeviceToHost);
    }
    device_.copy(host_vanished_.data() + first, vanished_.data(), packs * sector,
                 cudaMemcpyDeviceToHost);
  }
}

void PlanReplay::queue_steps(const Packs& packs) {
  const Values store{store_.data(), (layout_.plan.store_size + image_size_) * replay_width};
  for (auto& step : steps_) {
    if (const auto* product = std::get_if<ProductStep>(&step)) {
      multiply(device_, packs, store, *product);
      continue;
    }
    auto* resident = std::get_if<ResidentMatrix>(&step);
    if (resident == nullptr) {
      std::get<DeviceTransfer>(step).apply(device_, packs, store);
      continue;
    }
    const Matrix& matrix = resident->matrix;
    const auto rows = static_cast<std::uint32_t>(matrix.sources.size());
    const std::size_t row_stride = std::size_t{matrix.result_columns} * replay_width;
    const Values results{results_.data(), rows * row_stride, row_stride};
    resident->solver.solve(packs, store, {0, rows}, results, scratch_);
    if (matrix.goal == Goal::echelon) {
      DenseRows{packs, results, matrix.result_columns, nullptr, factors_.data()}.eliminate(device_,
                                                                                           0, rows);
    }
    resident->outputs.apply(device_, packs, results, store);
  }
}

void PlanReplay::finish(std::span<Image> images, const Workers& workers) const {
  const Device::Scope scope(device_);
  device_.wait();
  workers.only_if(image_size_ > 10'000).for_each(images.size(), [&](std::size_t lane, unsigned) {
    if (host_vanished_.data()[lane] == 0) {
      const std::size_t start =
          lane / replay_width * replay_width * image_size_ + lane % replay_width;
      Buffer<Residue>& image = images[lane].emplace(image_size_);
      for (std::size_t i = 0; i < image_size_; ++i) {
        image[i] = host_images_.data()[start + i * replay_width];
      }
    }
  });
}

}  // namespace escalier::kernels::cuda
