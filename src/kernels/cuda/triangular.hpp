#pragma once

#include "kernels/cuda/device.hpp"
#include "kernels/cuda/layout.hpp"
#include "kernels/cuda/packs.hpp"
#include "kernels/matrices/combinations.hpp"

namespace escalier::kernels::cuda {

/// A matrix on a device, through whose reducers combinations of its sources can be pushed.
///
/// Lanes come in *panels* of one warp's width: 32 combinations at one prime, or 4 at a pack of 8.
class DeviceMatrix {
 public:
  /// Given `staging`, which it enlarges as it needs and matrices may share, it uploads its strips
  /// there a span at a time. The layout must outlive it.
  DeviceMatrix(const Device& device, const Layout& layout, Array<uint4>* staging);

  /// The residues of scratch memory that one panel takes.
  static std::size_t panel_size(const Layout& layout);

  /// Queues the rows of D - C A^-1 B for the combinations, in as many passes as the scratch memory
  /// demands. It must hold a panel for each pack.
  void solve(const Packs& packs, const Values& store, const Combinations& combinations,
             const Values& results, const Array<Residue>& scratch);

 private:
  const Device& device_;
  const Layout& layout_;
  Array<uint4>* staging_;
  Array<uint4> strips_;
  Array<std::uint64_t> bounds_;
  Array<uint4> heads_;
  Array<std::uint64_t> row_ends_;
  Array<RowIndex> sources_;
};

}  // namespace escalier::kernels::cuda
