// The quick way through an instance, in all lanes at once.

/// A point is accepted up to this residual.
constexpr double most_residual = 1e-6;
/// Two points are the same up to this square of a relative distance.
constexpr double least_square_distance = 1e-12;

/// A point that is the same as its conjugate is real.
template <class T>
ESCALIER_FAMILY void drop_rounded_imaginary_parts(Complex<T>* point, const T* sizes,
                                                  int variables) {
  T most(0.0);
  for (int v = 0; v < variables; ++v) {
    most = larger(most, square_size(point[v].im / sizes[v]));
  }
  for (int v = 0; v < variables; ++v) {
    point[v].im = pick(most < T(least_square_distance / 4), T(0.0), point[v].im);
  }
}

/// Puts the real eigenvalues first in each lane. Returns how many they are.
template <class T>
ESCALIER_FAMILY T keep_real(Complex<T>* z, int n, T& doubts) {
  T count(0.0);
  for (int k = 0; k < n; ++k) {
    const T square = square_size(z[k]) + T(1e-40);
    const auto is_real = square_size(z[k].im) < square * T(1e-14);
    // Rounding may have moved two close real ones off the axis.
    doubts = doubts +
             pick(is_real, T(0.0), pick(square_size(z[k].im) < square * T(1e-8), T(1.0), T(0.0)));
    T place = pick(is_real, count, T(k));
    for (int l = 0; l < lane_count<T>; ++l) {
      lane(z[static_cast<int>(lane(place, l))].re, l) = lane(z[k].re, l);
    }
    count = count + pick(is_real, T(1.0), T(0.0));
  }
  return count;
}

/// K is T for the real solutions, and Complex<T> for all. `points` is [degree][variables], and the
/// first `count` are set. Returns 0 in each lane in which they can be trusted.
template <class T, class K>
ESCALIER_FAMILY T solve_quickly(const Tables& t, const T* parameters, K* points, T* residuals,
                                T& count, Memory<T> memory) {
  constexpr bool is_real = sizeof(K) == sizeof(T);
  const int n = t.degree;
  const int rows = n + t.variables + 1;
  T* const coefficients = memory.take(all_terms(t));
  T* const action = memory.take(rows * n);
  Complex<T>* const z = memory.template take<Complex<T>>(n);
  evaluate(t, parameters, coefficients, memory);
  T doubts = pick(T(1e-22) < find_action(t, t.quick, coefficients, action, memory), T(0.0), T(1.0));
  balance(action, n, rows, 2);
  make_hessenberg(action, n, rows, memory);
  if (n <= 20) {
    doubts = doubts + eigenvalues_as_roots(action, n, z, memory);
  } else {
    for (int l = 0; l < lane_count<T>; ++l) {
      lane(doubts, l) += eigenvalues_by_qr(action, n, l, z, memory) ? 0 : 1;
    }
  }
  for (int k = 0; k < n; ++k) {
    doubts = doubts + pick(square_size(z[k]) < T(1e300), T(0.0), T(1.0));
  }
  count = is_real ? keep_real(z, n, doubts) : T(n);
  K* const start = memory.template take<K>(t.variables);
  T* const sizes = memory.take(t.variables);
  for (int k = 0; k < n; ++k) {
    const auto is_wanted = both(T(k) < count, doubts < T(1.0));
    if (!any(is_wanted)) {
      break;
    }
    K* const point = points + k * t.variables;
    if constexpr (is_real) {
      point_of(action, n, t.variables, z[k].re, point, memory);
    } else {
      point_of(action, n, t.variables, z[k], point, memory);
    }
    for (int v = 0; v < t.variables; ++v) {
      start[v] = point[v];
    }
    residuals[k] =
        Polisher<T, K>(t, coefficients, memory).polish(point, pick(is_wanted, T(1.0), T(0.0)), 4);
    measure(point, t.variables, sizes);
    T faults = pick(residuals[k] < T(most_residual), T(0.0), T(1.0));
    // Among the real ones alone, a poor start is the only sign that another may be missing.
    if constexpr (is_real) {
      faults = faults +
               pick(square_distance(point, start, sizes, t.variables) < T(1e-4), T(0.0), T(1.0));
    } else {
      drop_rounded_imaginary_parts(point, sizes, t.variables);
    }
    for (const K* other = points; other < point; other += t.variables) {
      faults = faults +
               pick(T(least_square_distance) < square_distance(point, other, sizes, t.variables),
                    T(0.0), T(1.0));
    }
    doubts = doubts + pick(is_wanted, faults, T(0.0));
  }
  return doubts;
}
