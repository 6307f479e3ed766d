// The careful way through one instance: with the variables scaled, the basis chosen by pivoting on
// columns, and every complex solution polished, so that their number shows whether one is missing.

/// Logarithms of sizes for the variables that make the terms of each equation most alike.
ESCALIER_FAMILY inline void find_scales(const Tables& t, const double* coefficients, double* scales,
                                        Memory<double> memory) {
  const int terms = t.first_terms[t.equations];
  double* const logs = memory.take(terms);
  for (int term = 0; term < terms; ++term) {
    logs[term] = rough_log(coefficients[term]);
  }
  for (int step = 0; step < 12 * t.variables; ++step) {
    const int v = step % t.variables;
    const auto exponent = [&](int term) {
      return t.exponents[t.terms[2 * term + 1] * t.variables + v];
    };
    double covariance = 0;
    double variance = 1e-3;
    for (int equation = 0; equation < t.equations; ++equation) {
      double count = 1e-9;
      double exponents = 0;
      double sum = 0;
      for (int term = t.first_terms[equation]; term < t.first_terms[equation + 1]; ++term) {
        if (coefficients[term] != 0) {
          count += 1;
          exponents += exponent(term);
          sum += logs[term];
          covariance += exponent(term) * logs[term];
          variance += exponent(term) * exponent(term);
        }
      }
      covariance -= exponents * sum / count;
      variance -= exponents * exponents / count;
    }
    scales[v] -= covariance / variance;
    for (int term = 0; term < terms; ++term) {
      logs[term] -= exponent(term) * covariance / variance;
    }
  }
}

class CarefulSolver {
 public:
  using Number = Complex<double>;

  /// `points` is [degree][variables].
  ESCALIER_FAMILY CarefulSolver(const Tables& t, const double* parameters, Number* points,
                                double* residuals, Memory<double> memory)
      : t_(t),
        points_(points),
        residuals_(residuals),
        coefficients_(memory.take(t.first_terms[t.equations])),
        scales_(memory.take(t.variables)),
        sizes_(memory.take(t.variables)),
        memory_(memory) {
    evaluate(t, parameters, coefficients_, memory);
    normalize(t, coefficients_, 0, t.equations);
  }

  /// The first `count` points are then set. A real one has no imaginary parts.
  ESCALIER_FAMILY Outcome solve(int& count) {
    for (int term = 0; term < t_.first_terms[t_.equations]; ++term) {
      if (!(magnitude(coefficients_[term]) <= 1.5)) {
        count = 0;
        return Outcome::degenerate;
      }
    }
    // Other scales lead to other bases, which lose other solutions.
    bool is_regular = false;
    for (int attempt = 0; attempt < 4 && found_ < t_.degree; ++attempt) {
      fill(scales_, t_.variables, 0.0);
      if (attempt != 1) {
        find_scales(t_, coefficients_, scales_, memory_);
      }
      for (int v = 0; v < t_.variables; ++v) {
        scales_[v] =
            rough_power(scales_[v] + (attempt < 2 ? 0 : 5 - 2 * attempt) * (1.5 + 0.5 * (v % 3)));
      }
      is_regular = try_scales(memory_) || is_regular;
    }
    count = found_ == t_.degree || is_regular ? found_ : 0;
    return count == t_.degree ? Outcome::solved
           : count > 0        ? Outcome::incomplete
                              : Outcome::degenerate;
  }

 private:
  /// Returns whether the template's pivots stand clear of rounding.
  ESCALIER_FAMILY bool try_scales(Memory<double> memory) {
    const int n = t_.degree;
    const int rows = n + t_.variables + 1;
    double* const action = memory.take(rows * n);
    Number* const z = memory.take<Number>(n);
    double* const scaled = memory.take(all_terms(t_));
    for (int term = 0; term < t_.first_terms[t_.equations]; ++term) {
      scaled[term] = coefficients_[term];
      for (int v = 0; v < t_.variables; ++v) {
        for (int left = t_.exponents[t_.terms[2 * term + 1] * t_.variables + v]; left > 0; --left) {
          scaled[term] *= scales_[v];
        }
      }
    }
    const double least = find_action(t_, t_.careful, scaled, action, memory);
    balance(action, n, rows, 4);
    make_hessenberg(action, n, rows, memory);
    if (!(least > 0) || !eigenvalues_by_qr(action, n, 0, z, memory)) {
      return false;
    }
    for (int k = 0; k < n && found_ < n; ++k) {
      Number* const point = points_ + found_ * t_.variables;
      point_of(action, n, t_.variables, z[k], point, memory);
      for (int v = 0; v < t_.variables; ++v) {
        point[v] = point[v] * scales_[v];
      }
      residuals_[found_] =
          Polisher<double, Number>(t_, coefficients_, memory).polish(point, 1.0, 20);
      if (accept(point) && found_ < n) {
        for (int v = 0; v < t_.variables; ++v) {
          point[t_.variables + v] = conjugate(point[v]);
        }
        residuals_[found_] = residuals_[found_ - 1];
        accept(point + t_.variables);
      }
    }
    return least > 1e-26;
  }

  /// Counts the next point if it is a new solution.
  ESCALIER_FAMILY bool accept(Number* point) {
    measure(point, t_.variables, sizes_);
    drop_rounded_imaginary_parts(point, sizes_, t_.variables);
    bool is_new = residuals_[found_] < most_residual;
    for (const Number* other = points_; other < point; other += t_.variables) {
      is_new =
          is_new && square_distance(point, other, sizes_, t_.variables) > least_square_distance;
    }
    found_ += is_new ? 1 : 0;
    return is_new;
  }

  const Tables& t_;
  Number* points_;
  double* residuals_;
  double* coefficients_;
  double* scales_;
  double* sizes_;
  Memory<double> memory_;
  int found_ = 0;
};

/// Moves the real points to the front. Returns how many they are.
ESCALIER_FAMILY inline int keep_real_points(Complex<double>* points, double* residuals, int count,
                                            int variables) {
  int kept = 0;
  for (int k = 0; k < count; ++k) {
    bool is_real = true;
    for (int v = 0; v < variables; ++v) {
      is_real = is_real && points[k * variables + v].im == 0;
      points[kept * variables + v] = points[k * variables + v];
    }
    residuals[kept] = residuals[k];
    kept += is_real ? 1 : 0;
  }
  return kept;
}

/// The quick way, and then if need be the careful one. `points` is [degree][variables].
[[maybe_unused]] ESCALIER_FAMILY inline Outcome solve_one(const Tables& t, const double* parameters,
                                                          bool real_only, Complex<double>* points,
                                                          double* residuals, int& count,
                                                          Memory<double> memory) {
  count = 0;
  for (int i = 0; i < t.parameters; ++i) {
    if (!(magnitude(parameters[i]) <= 1.7976931348623157e308)) {
      return Outcome::degenerate;
    }
  }
  double found = 0;
  double* const reals = memory.take(t.degree * t.variables);
  if (0 == (real_only ? solve_quickly(t, parameters, reals, residuals, found, memory)
                      : solve_quickly(t, parameters, points, residuals, found, memory))) {
    count = static_cast<int>(found);
    for (int i = 0; real_only && i < count * t.variables; ++i) {
      points[i] = reals[i];
    }
    return Outcome::solved;
  }
  const Outcome outcome = CarefulSolver(t, parameters, points, residuals, memory).solve(count);
  count = real_only ? keep_real_points(points, residuals, count, t.variables) : count;
  return outcome;
}
