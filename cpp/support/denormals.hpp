#pragma once

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace topevent {

// Products of many small probabilities fall below 1e-308, where x86 arithmetic is a hundred times
// slower. Taking them as 0 changes no result above 1e-290.
class FlushDenormals {
#ifdef __SSE2__
 public:
  FlushDenormals() { _mm_setcsr(saved_ | 0x8040); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace topevent
