// Many samples through a network, one after another.
#pragma once

#include "network/network.hpp"
#include "sweep/sweep.hpp"

namespace topevent {

// `tape` is that of any forest with the same events; it serves to evaluate their laws.
void sweep_network(const Network& network, const Forest& forest, const Tape& tape,
                   const Kernel& kernel, const Samples& samples, const Results& results, Job& job);

}  // namespace topevent
