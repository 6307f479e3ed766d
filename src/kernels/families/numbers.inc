// The algorithms take a type T, which is double or a vector of doubles with one instance in each
// lane. So they never branch on a value: they `pick`, and go on while `any` lane needs it.

ESCALIER_FAMILY inline double pick(bool mask, double yes, double no) { return mask ? yes : no; }
ESCALIER_FAMILY inline bool any(bool mask) { return mask; }
ESCALIER_FAMILY inline bool both(bool a, bool b) { return a && b; }
ESCALIER_FAMILY inline double root(double a) { return ::sqrt(a); }
ESCALIER_FAMILY inline double magnitude(double a) { return ::fabs(a); }
ESCALIER_FAMILY inline double& lane(double& a, int /*index*/) { return a; }
template <class T>
constexpr int lane_count = sizeof(T) / sizeof(double);

/// If either is not a number, these give the second.
template <class T>
ESCALIER_FAMILY inline T larger(const T& a, const T& b) {
  return pick(b < a, a, b);
}
template <class T>
ESCALIER_FAMILY inline T smaller(const T& a, const T& b) {
  return pick(a < b, a, b);
}

template <class T>
struct Complex {
  T re;
  T im;

  Complex() = default;
  ESCALIER_FAMILY Complex(const T& real) : re(real), im(0.0) {}
  ESCALIER_FAMILY Complex(const T& real, const T& imaginary) : re(real), im(imaginary) {}

  ESCALIER_FAMILY Complex operator+(const Complex& b) const { return {re + b.re, im + b.im}; }
  ESCALIER_FAMILY Complex operator-(const Complex& b) const { return {re - b.re, im - b.im}; }
  ESCALIER_FAMILY Complex operator*(const T& b) const { return {re * b, im * b}; }
  ESCALIER_FAMILY Complex operator*(const Complex& b) const {
    return {re * b.re - im * b.im, re * b.im + im * b.re};
  }
};

template <class T>
ESCALIER_FAMILY inline T square_size(const T& a) {
  return a * a;
}
template <class T>
ESCALIER_FAMILY inline T square_size(const Complex<T>& a) {
  return a.re * a.re + a.im * a.im;
}
template <class T>
ESCALIER_FAMILY inline T magnitude(const Complex<T>& a) {
  return root(square_size(a));
}
template <class T>
ESCALIER_FAMILY inline T conjugate(const T& a) {
  return a;
}
template <class T>
ESCALIER_FAMILY inline Complex<T> conjugate(const Complex<T>& a) {
  return {a.re, T(0.0) - a.im};
}
template <class T>
ESCALIER_FAMILY inline T real_part(const T& a) {
  return a;
}
template <class T>
ESCALIER_FAMILY inline T real_part(const Complex<T>& a) {
  return a.re;
}
template <class T>
ESCALIER_FAMILY inline T inverse(const T& a) {
  return T(1.0) / a;
}
template <class T>
ESCALIER_FAMILY inline Complex<T> inverse(const Complex<T>& a) {
  return conjugate(a) * inverse(square_size(a));
}
template <class Mask, class T>
ESCALIER_FAMILY inline Complex<T> pick(const Mask& mask, const Complex<T>& yes,
                                       const Complex<T>& no) {
  return {pick(mask, yes.re, no.re), pick(mask, yes.im, no.im)};
}

/// What is left of a workspace. A function takes it by value, and so gives back what it took.
template <class T>
struct Memory {
  T* numbers;
  int* integers;

  /// K is T or Complex<T>.
  template <class K = T>
  ESCALIER_FAMILY K* take(long count) {
    K* taken = reinterpret_cast<K*>(numbers);
    numbers += count * lane_count<K> / lane_count<T>;
    return taken;
  }
  ESCALIER_FAMILY int* take_integers(long count) { return (integers += count) - count; }
};

template <class K>
ESCALIER_FAMILY inline void fill(K* values, long count, const K& value) {
  for (long i = 0; i < count; ++i) {
    values[i] = value;
  }
}
