// Finds a cheap order in which to multiply a circuit's factors.
#pragma once

#include <optional>

#include "network/factors.hpp"
#include "support/job.hpp"

namespace topevent {

// None if the best one found takes more than about 2^most_bits operations.
std::optional<Joins> plan_joins(const Factors& factors, double most_bits, Job& job);

}  // namespace topevent
