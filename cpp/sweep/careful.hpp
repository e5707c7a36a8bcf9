// Birnbaum importance in wide fixed-point arithmetic, for the rare sample in which every event's
// effect nearly cancels, as under a long XOR. Tens to hundreds of times slower than the kernels.
#pragma once

#include <span>
#include <vector>

#include "bdd/bdd.hpp"

namespace topevent {

// Of each event's p and q, the smaller is taken as exact.
std::vector<double> careful_birnbaum(const Forest& forest, std::span<const double> p,
                                     std::span<const double> q, Job& job);

}  // namespace topevent
