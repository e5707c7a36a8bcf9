// The states in which a circuit of ANDs is true: drawn at random, or the likeliest.
#pragma once

#include "estimate/mixture.hpp"
#include "support/job.hpp"
#include "tree/circuit.hpp"

namespace topevent {

// Draws one batch, 64 samples to a word, and returns those in which the top occurs.
States simulate(const Circuit& circuit, const Mixture& mixture, const Target& target,
                Random& random);

// Some likely cut sets, by keeping only the best few at each gate. Sampling alone can overlook a
// short one among very many long ones.
States likely_cut_sets(const Circuit& circuit, const Target& target, Job& job);

}  // namespace topevent
