// Rudell's sifting: each variable in turn is moved through the order and left where the diagram
// is smallest.
#pragma once

#include <cstdint>

#include "bdd/bdd.hpp"

namespace topevent {

// Never grows the diagram. Starts no further variable after `budget` node visits, and leaves the
// diagram as it was if `memory` is too little.
void sift(Bdd& bdd, std::uint64_t budget, std::size_t memory, Job& job);

}  // namespace topevent
