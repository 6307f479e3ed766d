// Newton's method on the original equations, by least squares where there are more than variables.

/// What a coordinate is measured against: its own size, but no less than a millionth of the
/// point's.
template <class T, class K>
ESCALIER_FAMILY void measure(const K* x, int variables, T* sizes) {
  T largest(0.0);
  for (int v = 0; v < variables; ++v) {
    largest = larger(largest, sizes[v] = magnitude(x[v]));
  }
  for (int v = 0; v < variables; ++v) {
    sizes[v] = sizes[v] + (largest + T(1.0)) * T(1e-6);
  }
}

/// The square of the largest relative difference between two points.
template <class T, class K>
ESCALIER_FAMILY T square_distance(const K* a, const K* b, const T* sizes, int variables) {
  T most(0.0);
  for (int v = 0; v < variables; ++v) {
    most = larger(most, square_size(a[v] - b[v]) / square_size(sizes[v]));
  }
  return most;
}

template <class T, class K>
class Polisher {
 public:
  ESCALIER_FAMILY Polisher(const Tables& t, const T* coefficients, Memory<T> memory)
      : t_(t),
        coefficients_(coefficients),
        powers_(memory.template take<K>(t.monomials)),
        slopes_(memory.template take<K>(t.monomials * t.variables)),
        power_sizes_(memory.take(t.monomials)),
        sizes_(memory.take(t.variables)),
        gradient_(memory.template take<K>(t.variables)),
        step_(memory.template take<K>(t.variables)),
        normal_(memory.template take<K>(t.variables * t.variables)) {}

  /// Returns the largest ratio of an equation's value to the sum of its terms' sizes. That is made
  /// infinite if the steps have not settled, or if the solution is not simple. Lanes in which
  /// `open` is zero stay as they are.
  ESCALIER_FAMILY T polish(K* x, T open, int most_steps) {
    T last_step(0.0);
    for (int count = 0; count < most_steps && any(T(0.0) < open); ++count) {
      evaluate<true>(x);
      const auto is_open = T(0.0) < open;
      const auto is_simple = solve_normal_equations();
      T length(0.0);
      for (int v = 0; v < t_.variables; ++v) {
        x[v] = pick(is_open, x[v] - step_[v], x[v]);
        length = length + square_size(step_[v]) / square_size(sizes_[v]);
      }
      last_step = pick(is_open, pick(is_simple, length, T(1.0)), last_step);
      open = pick(both(is_open, T(1e-16) < length), T(1.0), T(0.0));
    }
    return pick(last_step < T(1e-12), evaluate<false>(x), T(1e300));
  }

 private:
  template <bool with_derivatives>
  ESCALIER_FAMILY T evaluate(const K* x) {
    const int n = t_.variables;
    measure(x, n, sizes_);
    powers_[0] = K(power_sizes_[0] = T(1.0));
    for (int monomial = 1; monomial < t_.monomials; ++monomial) {
      int v = 0;
      while (t_.quotients[monomial * n + v] < 0) {
        ++v;
      }
      powers_[monomial] = powers_[t_.quotients[monomial * n + v]] * x[v];
      power_sizes_[monomial] = power_sizes_[t_.quotients[monomial * n + v]] * sizes_[v];
    }
    if constexpr (with_derivatives) {
      for (int at = 0; at < t_.monomials * n; ++at) {
        slopes_[at] =
            t_.exponents[at] > 0 ? powers_[t_.quotients[at]] * T(t_.exponents[at]) : K(T(0.0));
      }
      fill(normal_, n * n, K(T(0.0)));
      fill(step_, n, K(T(0.0)));
    }
    T worst(0.0);
    for (int equation = 0; equation < t_.equations; ++equation) {
      K value(T(0.0));
      T size(1e-150);
      for (int term = t_.first_terms[equation]; term < t_.first_terms[equation + 1]; ++term) {
        value = value + powers_[t_.terms[2 * term + 1]] * coefficients_[term];
        size = size + power_sizes_[t_.terms[2 * term + 1]] * magnitude(coefficients_[term]);
      }
      const T weight = inverse(size);
      worst = larger(worst, square_size(value * weight));
      if constexpr (with_derivatives) {
        add_row(equation, value * weight, weight);
      }
    }
    return root(worst);
  }

  ESCALIER_FAMILY void add_row(int equation, const K& value, const T& weight) {
    const int n = t_.variables;
    // Three variables at a time keep the sums in registers.
    for (int v = 0; v < n; v += 3) {
      const int second = v + 1 < n ? v + 1 : v;
      const int third = v + 2 < n ? v + 2 : v;
      K a(T(0.0));
      K b(T(0.0));
      K c(T(0.0));
      for (int term = t_.first_terms[equation]; term < t_.first_terms[equation + 1]; ++term) {
        const K* const slopes = slopes_ + t_.terms[2 * term + 1] * n;
        a = a + slopes[v] * coefficients_[term];
        b = b + slopes[second] * coefficients_[term];
        c = c + slopes[third] * coefficients_[term];
      }
      gradient_[v] = a * weight;
      gradient_[second] = b * weight;
      gradient_[third] = c * weight;
    }
    for (int v = 0; v < n; ++v) {
      const K own = conjugate(gradient_[v]);
      step_[v] = step_[v] + own * value;
      for (int w = 0; w <= v; ++w) {
        normal_[v * n + w] = normal_[v * n + w] + own * gradient_[w];
      }
    }
  }

  /// By Cholesky's method. Returns whether every pivot stands clear of rounding.
  ESCALIER_FAMILY auto solve_normal_equations() {
    const int n = t_.variables;
    T least(1.0);
    for (int v = 0; v < n; ++v) {
      const T whole = real_part(normal_[v * n + v]);
      for (int w = 0; w <= v; ++w) {
        K sum = normal_[v * n + w];
        for (int k = 0; k < w; ++k) {
          sum = sum - normal_[v * n + k] * conjugate(normal_[w * n + k]);
        }
        if (w < v) {
          normal_[v * n + w] = sum * real_part(normal_[w * n + w]);
          step_[v] = step_[v] - normal_[v * n + w] * step_[w];
        } else {
          least = smaller(least, real_part(sum) / whole);
          normal_[v * n + v] = K(inverse(root(larger(real_part(sum), whole * T(1e-15)))));
          step_[v] = step_[v] * real_part(normal_[v * n + v]);
        }
      }
    }
    for (int v = n; v-- > 0;) {
      for (int w = v + 1; w < n; ++w) {
        step_[v] = step_[v] - conjugate(normal_[w * n + v]) * step_[w];
      }
      step_[v] = step_[v] * real_part(normal_[v * n + v]);
    }
    return T(1e-14) < least;
  }

  const Tables& t_;
  const T* coefficients_;
  K* powers_;
  K* slopes_;  ///< [monomial][variable]
  T* power_sizes_;
  T* sizes_;
  K* gradient_;
  K* step_;
  K* normal_;  ///< Its lower half. Once it is factored, the diagonal holds reciprocals.
};
