// Diagrams for the exact Fussell-Vesely importance.
#pragma once

#include "bdd/bdd.hpp"

namespace topevent {

// The last `event_count` modules of the result say, for each event in turn, that the top occurs
// and that a minimal cut set holding the event has failed. Its modules share variables, so it can
// be evaluated but not differentiated. Throws OutOfMemory once it is plain that it will not fit.
Forest cut_set_unions(const Forest& forest, Job& job);

}  // namespace topevent
