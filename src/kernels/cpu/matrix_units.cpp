// The tile products on AMX and VNNI, and the questions to the processor and the system about them.

#include "kernels/cpu/lane_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/matrix_units.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

#if HWY_TARGET == HWY_AVX3
#include "kernels/cpu/next_target-inl.hpp"
// That must come first.
#include "kernels/cpu/byte_product-inl.hpp"
#include "kernels/cpu/x86_instructions-inl.hpp"
#endif

#if HWY_ONCE
#if HWY_TARGETS & HWY_AVX3
#include <cpuid.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace escalier::kernels::cpu {
namespace {

// The answers are facts about the process, so they are kept once they are known.

bool vnni_works(const SimdTarget& target) {
  static const bool works = agrees_with_lanes(target);
  return works;
}

/// Linux grants the tile registers to the whole process, and only on request.
bool amx_works(const SimdTarget& target) {
  constexpr long request_permission = 0x1023;
  constexpr long tile_data = 18;
  static const bool works =
      syscall(SYS_arch_prctl, request_permission, tile_data) == 0 && agrees_with_lanes(target);
  return works;
}

}  // namespace

std::vector<SimdTarget> with_matrix_units(const SimdTarget& avx512) {
  unsigned eax = 0;
  unsigned ebx = 0;
  unsigned ecx = 0;
  unsigned edx = 0;
  __cpuid_count(7, 0, eax, ebx, ecx, edx);
  std::vector<SimdTarget> targets;
  if ((ecx >> 11 & 1) == 0) {
    return targets;
  }
  SimdTarget vnni = avx512;
  vnni.name = "avx512-vnni";
  vnni.unit = N_AVX3::dot_unit<N_AVX3::VnniInstructions>;
  vnni.unit.works = vnni_works;
  if ((edx >> 24 & 3) == 3) {  // AMX-TILE and AMX-INT8.
    SimdTarget& amx = targets.emplace_back(avx512);
    amx.name = "amx";
    amx.unit = N_AVX3::tile_unit<N_AVX3::AmxInstructions>;
    amx.unit.works = amx_works;
  }
  targets.push_back(vnni);
  return targets;
}

}  // namespace escalier::kernels::cpu
#else
std::vector<escalier::kernels::cpu::SimdTarget> escalier::kernels::cpu::with_matrix_units(
    const SimdTarget& /*avx512*/) {
  return {};
}
#endif
#endif
