// The operations that build a circuit's diagram under one order.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "order/orderings.hpp"
#include "support/memory.hpp"
#include "tree/circuit.hpp"

namespace topevent {

// Operands are literals whose wires are the constant, the inputs, and then one for each step.
struct Plan {
  // IF operands[0] THEN operands[1] ELSE operands[2]; an AND has a false third operand.
  using Step = std::array<Literal, 3>;

  Plan(const Circuit& circuit, const Order& order, MemoryMeter& meter);

  Wire first_step;
  Buffer<Step> steps;
  Literal top = kFalseLiteral;
};

}  // namespace topevent
