#include "support/memory.hpp"

#include <cstdint>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace topevent {

void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kPage = 4096;
  if (bytes < (std::size_t{4} << 20)) return;
  // The advice covers whole pages: a mapping split by it could no longer grow in place.
  const std::size_t lead = reinterpret_cast<std::uintptr_t>(block) % kPage;
  madvise(static_cast<char*>(block) - lead, bytes + lead, MADV_HUGEPAGE);
#endif
}

}  // namespace topevent
