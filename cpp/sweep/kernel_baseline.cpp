// Two lanes: SSE2 on x86-64, NEON on ARM.
#include "sweep/block.hpp"

topevent::Kernel topevent::baseline_kernel() { return make_kernel<2>("baseline"); }
