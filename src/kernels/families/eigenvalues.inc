// Eigenvalues and eigenvectors of an action matrix, which is n by n and has further rows below.

/// Osborne's scaling: makes each row about as long as its column.
template <class T>
ESCALIER_FAMILY void balance(T* a, int n, int rows, int sweeps) {
  for (int step = 0; step < sweeps * n; ++step) {
    const int i = step % n;
    T across(0.0);
    T down(0.0);
    for (int j = 0; j < n; ++j) {
      if (j != i) {
        across = across + magnitude(a[i * n + j]);
        down = down + magnitude(a[j * n + i]);
      }
    }
    const T scale =
        pick(T(0.0) < across * down, smaller(larger(root(across / down), T(1e-3)), T(1e3)), T(1.0));
    const T back = inverse(scale);
    for (int j = 0; j < rows; ++j) {
      a[j * n + i] = a[j * n + i] * scale;
    }
    for (int j = 0; j < n; ++j) {
      a[i * n + j] = a[i * n + j] * back;
    }
  }
}

/// Clears all below the subdiagonal, by reflections on both sides.
template <class T>
ESCALIER_FAMILY void make_hessenberg(T* a, int n, int rows, Memory<T> memory) {
  T* const v = memory.take(n);
  for (int k = 0; k + 2 < n; ++k) {
    T square(0.0);
    for (int i = k + 1; i < n; ++i) {
      square = square + square_size(v[i] = a[i * n + k]);
    }
    const T pivot = root(square) * pick(v[k + 1] < T(0.0), T(1.0), T(-1.0));
    const T scale = pick(T(0.0) < square, inverse(square - v[k + 1] * pivot), T(0.0));
    v[k + 1] = v[k + 1] - pivot;
    a[(k + 1) * n + k] = pivot;
    const auto reflect = [&](T* line, int stride) {
      T sum(0.0);
      for (int i = k + 1; i < n; ++i) {
        sum = sum + v[i] * line[i * stride];
      }
      sum = sum * scale;
      for (int i = k + 1; i < n; ++i) {
        line[i * stride] = line[i * stride] - v[i] * sum;
      }
    };
    for (int column = k + 1; column < n; ++column) {
      reflect(a + column, n);
    }
    for (int row = 0; row < rows; ++row) {
      reflect(a + row * n, 1);
    }
  }
}

/// La Budde's recurrence. The coefficients come from the constant term on.
template <class T>
ESCALIER_FAMILY T* characteristic_polynomial(const T* h, int n, Memory<T>& memory) {
  T* const all = memory.take((n + 1) * (n + 1));
  all[0] = T(1.0);
  for (int k = 0; k < n; ++k) {
    T* const next = all + (k + 1) * (n + 1);
    next[0] = T(0.0);
    for (int power = 0; power <= k; ++power) {
      next[power + 1] = all[k * (n + 1) + power];
    }
    T chain(1.0);
    for (int i = k; i >= 0; --i) {
      const T factor = chain * h[i * n + k];
      for (int power = 0; power <= i; ++power) {
        next[power] = next[power] - factor * all[i * (n + 1) + power];
      }
      chain = i > 0 ? chain * h[i * n + i - 1] : chain;
    }
  }
  return all + n * (n + 1);
}

/// Within 0.09 of the logarithm to base 2, and its inverse. They only place starting values.
ESCALIER_FAMILY inline double rough_log(double a) {
  long long bits = 0;
  ::memcpy(&bits, &a, sizeof bits);
  return static_cast<double>(bits & 0x7fffffffffffffff) * 0x1p-52 - 1023;
}
ESCALIER_FAMILY inline double rough_power(double exponent) {
  const auto bits =
      static_cast<long long>((smaller(larger(exponent, -300.0), 300.0) + 1023) * 0x1p52);
  double power = 0;
  ::memcpy(&power, &bits, sizeof power);
  return power;
}

/// Points whose sizes are the slopes of the Newton polygon, each turned by the golden angle.
template <class T>
ESCALIER_FAMILY void place_starts(T* c, int n, Complex<T>* z, Memory<T> memory) {
  T* const logs = memory.take(n + 1);
  for (int k = 0; k <= n; ++k) {
    for (int l = 0; l < lane_count<T>; ++l) {
      lane(logs[k], l) = rough_log(lane(c[k], l));
    }
  }
  T* const hull = memory.take(n + 1);
  hull[0] = logs[0];
  Complex<double> turn(0.8, 0.6);
  for (int k = 0; k < n; ++k) {
    T slope = logs[k + 1] - hull[k];
    for (int j = k + 2; j <= n; ++j) {
      slope = larger(slope, (logs[j] - hull[k]) * T(1.0 / (j - k)));
    }
    hull[k + 1] = hull[k] + slope;
    T size;
    for (int l = 0; l < lane_count<T>; ++l) {
      lane(size, l) = rough_power(-lane(slope, l));
    }
    z[k] = {size * T(turn.re), size * T(turn.im)};
    turn = turn * Complex<double>(-0.7373688780783197, 0.6754902942615238);
  }
}

/// Aberth's iteration on the characteristic polynomial. Returns 0 in a lane if all roots have
/// settled. One that has settled stays, so no lane depends on the others.
template <class T>
ESCALIER_FAMILY T eigenvalues_as_roots(const T* h, int n, Complex<T>* z, Memory<T> memory) {
  T* const c = characteristic_polynomial(h, n, memory);
  place_starts(c, n, z, memory);
  T* const moves = memory.take(n);
  fill(moves, n, T(1.0));
  T moving(1.0);
  for (int sweep = 0; sweep < 40 && any(T(0.0) < moving); ++sweep) {
    moving = T(0.0);
    for (int k = 0; k < n; ++k) {
      const auto is_open = T(0.0) < moves[k];
      if (!any(is_open)) {
        continue;
      }
      Complex<T> value = z[k] + Complex<T>(c[n - 1]);
      Complex<T> slope(T(1.0));
      for (int power = n - 2; power >= 0; --power) {
        slope = slope * z[k] + value;
        value = value * z[k];
        value.re = value.re + c[power];
      }
      Complex<T> repulsion(T(0.0));
      for (int j = 0; j < n; ++j) {
        if (j != k) {
          repulsion = repulsion + inverse(z[k] - z[j]);
        }
      }
      const Complex<T> step = value * inverse(slope - value * repulsion);
      z[k] = pick(is_open, z[k] - step, z[k]);
      moves[k] = pick(both(is_open, square_size(z[k]) * T(1e-11) + T(1e-60) < square_size(step)),
                      T(1.0), T(0.0));
      moving = moving + moves[k];
    }
  }
  return moving;
}

/// Wilkinson's shift: the eigenvalue of [a b; c d] that is nearer to d.
ESCALIER_FAMILY inline Complex<double> nearer_eigenvalue(Complex<double> a, Complex<double> b,
                                                         Complex<double> c, Complex<double> d) {
  const Complex<double> half = (a - d) * 0.5;
  const Complex<double> square = half * half + b * c;
  const double big = root((magnitude(square) + magnitude(square.re)) / 2);
  if (big == 0) {
    return d + half;
  }
  const double small = square.im / (2 * big);
  const Complex<double> width =
      square.re >= 0 ? Complex<double>(big, small) : Complex<double>(small, big);
  return d - b * c * inverse((half * conjugate(width)).re >= 0 ? half + width : half - width);
}

/// The QR iteration on a copy of one lane. It is slower than finding roots, but loses no accuracy
/// with the degree. Returns whether it has converged.
template <class T>
ESCALIER_FAMILY bool eigenvalues_by_qr(T* h, int n, int index, Complex<T>* z, Memory<T> memory) {
  using C = Complex<double>;
  C* const a = reinterpret_cast<C*>(memory.numbers);
  C* const turns = a + n * n;
  for (int i = 0; i < n * n; ++i) {
    a[i] = i / n <= i % n + 1 ? lane(h[i], index) : 0.0;
  }
  const auto rough = [&](int i, int j) {
    return magnitude(a[i * n + j].re) + magnitude(a[i * n + j].im);
  };
  for (int last = n - 1, tries = 0; last >= 0;) {
    int first = last;
    while (first > 0 &&
           rough(first, first - 1) > 2e-16 * (rough(first, first) + rough(first - 1, first - 1))) {
      --first;
    }
    if (first == last) {
      lane(z[last].re, index) = a[last * n + last].re;
      lane(z[last].im, index) = a[last * n + last].im;
      --last;
      tries = 0;
      continue;
    }
    if (++tries > 60) {
      return false;
    }
    C* const corner = a + last * n + last;
    const C shift = tries % 10 == 0
                        ? *corner + C(0.6, 0.8) * rough(last, last - 1)
                        : nearer_eigenvalue(corner[-n - 1], corner[-n], corner[-1], *corner);
    for (int i = first; i <= last; ++i) {
      a[i * n + i] = a[i * n + i] - shift;
    }
    for (int k = first; k < last; ++k) {
      const double scale =
          inverse(root(square_size(a[k * n + k]) + square_size(a[(k + 1) * n + k])));
      const C c = turns[2 * k] = a[k * n + k] * scale;
      const C s = turns[2 * k + 1] = a[(k + 1) * n + k] * scale;
      for (C* upper = a + k * n + k; upper <= a + k * n + last; ++upper) {
        const C was = *upper;
        *upper = conjugate(c) * was + conjugate(s) * upper[n];
        upper[n] = c * upper[n] - s * was;
      }
    }
    for (int k = first; k < last; ++k) {
      const C c = turns[2 * k];
      const C s = turns[2 * k + 1];
      for (C* left = a + first * n + k; left <= a + (k + 1) * n + k; left += n) {
        const C was = *left;
        *left = was * c + left[1] * s;
        left[1] = left[1] * conjugate(c) - was * conjugate(s);
      }
    }
    for (int i = first; i <= last; ++i) {
      a[i * n + i] = a[i * n + i] + shift;
    }
  }
  return true;
}

/// The solution that belongs to an eigenvalue, from one step of inverse iteration. Columns are
/// eliminated from the last on, with pivoting, so only one of them is held at a time.
template <class T, class K>
ESCALIER_FAMILY void point_of(const T* h, int n, int variables, const K& eigenvalue, K* point,
                              Memory<T> memory) {
  K* const column = memory.template take<K>(n);
  K* const y = memory.template take<K>(n);
  K* const factors = memory.template take<K>(n);
  T* const swaps = memory.take(n);
  for (int i = 0; i < n; ++i) {
    column[i] = K(h[i * n + n - 1]);
    y[i] = K(T(1.0 + 0.618 * (i * i % 7)));
  }
  column[n - 1] = column[n - 1] - eigenvalue;
  for (int k = n - 1; k > 0; --k) {
    const K below(h[k * n + k - 1]);
    const auto is_swapped = square_size(column[k]) < square_size(below);
    swaps[k] = pick(is_swapped, T(1.0), T(0.0));
    const K reciprocal = inverse(pick(is_swapped, below, column[k]));
    const K factor = factors[k] = pick(is_swapped, column[k], below) * reciprocal;
    const K share = y[k] = y[k] * reciprocal;
    for (int i = 0; i < k; ++i) {
      const K fresh = i == k - 1 ? K(h[i * n + k - 1]) - eigenvalue : K(h[i * n + k - 1]);
      const K pivot = pick(is_swapped, fresh, column[i]);
      column[i] = pick(is_swapped, column[i], fresh) - factor * pivot;
      y[i] = y[i] - share * pivot;
    }
  }
  // The last pivot may be zero, so all is multiplied by it.
  K carried = y[0];
  for (int k = 1; k < n; ++k) {
    const K other = y[k] * column[0] - factors[k] * carried;
    const auto is_swapped = T(0.0) < swaps[k];
    y[k - 1] = pick(is_swapped, other, carried);
    carried = pick(is_swapped, carried, other);
  }
  y[n - 1] = carried;
  K scale(T(1.0));
  for (int output = 0; output <= variables; ++output) {
    K sum(T(0.0));
    for (int j = 0; j < n; ++j) {
      sum = sum + y[j] * h[(n + output) * n + j];
    }
    if (output == 0) {
      scale = inverse(sum);
    } else {
      point[output - 1] = sum * scale;
    }
  }
}
