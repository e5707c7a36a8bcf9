// Independent subtrees, by the linear-time method of Dutuit and Rauzy.
#pragma once

#include <cstdint>
#include <vector>

#include "tree/circuit.hpp"

namespace topevent {

// The dates of a depth-first walk that enters each gate once.
struct Visits {
  struct Span {
    std::uint32_t first = UINT32_MAX;
    std::uint32_t last = 0;
  };

  std::vector<Span> inside;  // from entering a wire to leaving it
  std::vector<Span> whole;   // every visit to a wire or to anything under it
  // Nothing under the wire is reached but through it. True of every input.
  std::vector<bool> is_module;

  explicit Visits(const Circuit& circuit);
};

// An event, or for values from the event count on, a module.
using Variable = std::uint32_t;

struct Module {
  Circuit circuit;
  std::vector<Variable> inputs;
};

// A module comes after those that it uses, and the last is the top's.
std::vector<Module> split_modules(const Circuit& circuit);

}  // namespace topevent
