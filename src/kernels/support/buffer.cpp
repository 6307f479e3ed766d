#include "kernels/support/buffer.hpp"

#include <sys/mman.h>

#include <cstring>
#include <new>

namespace escalier::kernels {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20;

/// From half a huge page on, one fault of 2 MB is cheaper than the small faults that it replaces.
bool is_mapped(std::size_t bytes) { return bytes >= huge_page / 2; }

}  // namespace

Allocation::~Allocation() {
  mark_used(0, bytes_ == 0 ? 0 : bytes_ + cache_line);  // A later mapping may get these addresses.
  if (is_mapped(bytes_)) {
    munmap(data_, bytes_ + cache_line);
  } else {
    ::operator delete (data_, std::align_val_t{cache_line});
  }
}

void Allocation::grow(std::size_t bytes, std::size_t kept) {
  Allocation larger;
  if (is_mapped(bytes)) {
    const std::size_t length = (bytes + cache_line + huge_page - 1) / huge_page * huge_page;
    void* mapping = is_mapped(bytes_) ? mremap(data_, bytes_ + cache_line, length, MREMAP_MAYMOVE)
                                      : mmap(nullptr, length, PROT_READ | PROT_WRITE,
                                             MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) {  // NOLINT(performance-no-int-to-ptr): the system's macro
      throw std::bad_alloc();
    }
    madvise(mapping, length, MADV_HUGEPAGE);
    if (is_mapped(bytes_)) {
      mark_used(0, bytes_ + cache_line);
      data_ = mapping;
      bytes_ = length - cache_line;
      mark_used(length, kept);
      return;
    }
    larger.data_ = mapping;
    larger.bytes_ = length - cache_line;
  } else {
    larger.data_ = ::operator new (bytes + cache_line, std::align_val_t{cache_line});
    larger.bytes_ = bytes;
  }
  if (kept > 0) {
    std::memcpy(larger.data_, data_, kept);
  }
  larger.mark_used(larger.bytes_ + cache_line, kept);
  *this = std::move(larger);
}

}  // namespace escalier::kernels
