// The exact probability of every gate of a tree as it was written.
//
// The compiler merges and drops gates, so its diagram knows only the top. Here nothing is
// simplified: all gates are built in one table, where they share their nodes. A module enters the
// gates above it as one variable, so a tree that shares little takes linear time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "support/job.hpp"
#include "tree/graph.hpp"

namespace topevent {

// `p` and `q` are the events' probabilities and their complements, sample after sample, and so is
// the result for the gates. The cheap gates are built first, and no dear ones once `max_steps` are
// spent. A gate that was not built has NaN.
std::vector<double> every_gate(const Graph& graph, const Order& order, std::size_t samples,
                               std::span<const double> p, std::span<const double> q,
                               std::uint64_t max_steps, Job& job);

}  // namespace topevent
