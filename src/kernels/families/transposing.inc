// Between the caller's arrays, which are by instance, and lanes.

template <class T, class K>
void solve_in_lanes(const Tables& t, const double* parameters, std::size_t instances,
                    const Results& results, Memory<T> memory) {
  constexpr int parts = lane_count<K> / lane_count<T>;
  T* const values = memory.take(t.parameters);
  for (int l = 0; l < lane_count<T>; ++l) {
    const double* own = parameters + std::min<std::size_t>(l, instances - 1) * t.parameters;
    for (int i = 0; i < t.parameters; ++i) {
      lane(values[i], l) = own[i];
    }
  }
  const int width = t.variables * parts;
  T* const points = memory.take(t.degree * width);
  T* const residuals = memory.take(t.degree);
  T count;
  T doubts = solve_quickly(t, values, reinterpret_cast<K*>(points), residuals, count, memory);
  for (int l = 0; l < static_cast<int>(instances); ++l) {
    const bool is_sure = lane(doubts, l) == 0;
    results.outcomes[l] = is_sure ? Outcome::solved : Outcome::incomplete;
    const int found = is_sure ? static_cast<int>(lane(count, l)) : 0;
    for (int i = 0; i < t.degree * width; ++i) {
      results.points[l * t.degree * width + i] = i < found * width ? lane(points[i], l) : NAN;
    }
    for (int k = 0; k < t.degree; ++k) {
      results.residuals[l * t.degree + k] = k < found ? lane(residuals[k], l) : NAN;
    }
  }
}

template <class T>
void solve_group(const Tables& t, const double* parameters, std::size_t instances,
                 const Results& results, double* numbers, int* integers) {
  const Memory<T> memory{reinterpret_cast<T*>(numbers), integers};
  results.is_real ? solve_in_lanes<T, T>(t, parameters, instances, results, memory)
                  : solve_in_lanes<T, Complex<T>>(t, parameters, instances, results, memory);
}
