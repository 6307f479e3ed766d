#include "kernels/reference/self_test.hpp"

#include "kernels/reference/reference_backend.hpp"

namespace escalier::kernels {

bool passes_self_test(MatrixBackend& backend) {
  constexpr Column columns = 45;
  constexpr Column reducers = 22;
  constexpr Column sources = 18;
  MatrixStep step;
  Matrix& matrix = step.matrix;
  Plan plan;
  for (Column column = 0; column < columns; ++column) {
    matrix.patterns.push_back(column);
    matrix.reducer_of.push_back(column < reducers ? column : none);
  }
  for (RowIndex row = 0; row < reducers + sources; ++row) {
    const Column lead = row % reducers;
    matrix.rows.push_back({plan.input_size, lead + 1, lead, columns - lead - 1});
    plan.input_size += matrix.rows.back().length;
    if (row >= reducers) {
      matrix.sources.push_back(row);
    }
  }
  matrix.number_free_columns();
  step.outputs.patterns = matrix.patterns;
  step.outputs.rows.push_back({plan.input_size, 0, 0, matrix.result_columns});
  plan.results.push_back({plan.input_size, matrix.result_columns});
  plan.store_size = plan.input_size + matrix.result_columns;
  plan.steps.emplace_back(step);

  std::vector<Instance> batch{{2147483647, {}}, {536870909, {}}};
  for (Instance& instance : batch) {
    while (instance.input.size() < plan.input_size) {
      instance.input.push_back(random_below(instance.prime, 0, instance.input.size()));
    }
  }
  Store store;
  store.append(batch[0].input);
  const auto answers = [&](MatrixBackend& tested) {
    const std::unique_ptr<Replayer> replayer = tested.load(plan, Workers());
    replayer->start(batch);
    std::vector<Image> images = replayer->finish();
    return std::pair(std::move(images),
                     tested.reduce(matrix, store, Modulus(batch[0].prime), 0, Workers()).rows);
  };
  return answers(backend) == answers(*make_reference_backend());
}

}  // namespace escalier::kernels
