// Compiles the quick way once for each instruction set.

#include <cmath>
#include <cstring>

#include "kernels/families/batches.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/families/vector_lanes.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_NEON

HWY_BEFORE_NAMESPACE();
namespace escalier::kernels::families::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::ScalableTag<double>;

/// Two vectors, since most steps wait for the one before.
struct Lanes {
  Lanes() = default;
  HWY_INLINE explicit Lanes(double value) : low(hn::Set(Doubles(), value)), high(low) {}
  HWY_INLINE Lanes(hn::Vec<Doubles> first, hn::Vec<Doubles> second) : low(first), high(second) {}

  hn::Vec<Doubles> low;
  hn::Vec<Doubles> high;
};
struct Mask {
  hn::Mask<Doubles> low;
  hn::Mask<Doubles> high;
};

HWY_INLINE Lanes operator+(const Lanes& a, const Lanes& b) {
  return {hn::Add(a.low, b.low), hn::Add(a.high, b.high)};
}
HWY_INLINE Lanes operator-(const Lanes& a, const Lanes& b) {
  return {hn::Sub(a.low, b.low), hn::Sub(a.high, b.high)};
}
HWY_INLINE Lanes operator*(const Lanes& a, const Lanes& b) {
  return {hn::Mul(a.low, b.low), hn::Mul(a.high, b.high)};
}
HWY_INLINE Lanes operator/(const Lanes& a, const Lanes& b) {
  return {hn::Div(a.low, b.low), hn::Div(a.high, b.high)};
}
HWY_INLINE Mask operator<(const Lanes& a, const Lanes& b) {
  return {hn::Lt(a.low, b.low), hn::Lt(a.high, b.high)};
}
HWY_INLINE Lanes pick(const Mask& mask, const Lanes& yes, const Lanes& no) {
  return {hn::IfThenElse(mask.low, yes.low, no.low), hn::IfThenElse(mask.high, yes.high, no.high)};
}
HWY_INLINE bool any(const Mask& mask) {
  return !hn::AllFalse(Doubles(), hn::Or(mask.low, mask.high));
}
HWY_INLINE Mask both(const Mask& a, const Mask& b) {
  return {hn::And(a.low, b.low), hn::And(a.high, b.high)};
}
HWY_INLINE Lanes root(const Lanes& a) { return {hn::Sqrt(a.low), hn::Sqrt(a.high)}; }
HWY_INLINE Lanes magnitude(const Lanes& a) { return {hn::Abs(a.low), hn::Abs(a.high)}; }
HWY_INLINE double& lane(Lanes& a, int index) { return reinterpret_cast<double*>(&a)[index]; }

// clang-format off
#include "kernels/families/numbers.inc"
#include "kernels/families/elimination.inc"
#include "kernels/families/eigenvalues.inc"
#include "kernels/families/polishing.inc"
#include "kernels/families/solving.inc"
#include "kernels/families/transposing.inc"
// clang-format on

QuickKernel kernel() { return {lane_count<Lanes>, solve_group<Lanes>}; }

}  // namespace escalier::kernels::families::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

#if HWY_ONCE
namespace escalier::kernels::families {

QuickKernel vector_kernel([[maybe_unused]] std::string_view simd) {
#if HWY_TARGETS & HWY_AVX3
  if (simd.starts_with("avx512") || simd == "amx") {
    return N_AVX3::kernel();
  }
#endif
#if HWY_TARGETS & HWY_AVX2
  if (simd == "avx2") {
    return N_AVX2::kernel();
  }
#endif
#if HWY_TARGETS & HWY_NEON
  if (simd == "neon") {
    return N_NEON::kernel();
  }
#endif
  return {1, nullptr};
}

}  // namespace escalier::kernels::families
#endif
