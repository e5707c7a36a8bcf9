// Writing modules out in the diagram that uses them.
#pragma once

#include "bdd/bdd.hpp"

namespace topevent {

// Merges into the top's module every other or, unless `all`, those that are not monotone and
// those above them. A merged module's variables take its place in the order, and it is left empty.
Forest merge_modules(const Forest& forest, bool all, MemoryMeter& meter, Job& job);

}  // namespace topevent
