// The operations that build a circuit's diagram under one order.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "support/memory.hpp"
#include "tree/circuit.hpp"

namespace topevent {

// Operands are literals whose wires are the constant, the inputs, and then the result of each
// operation.
struct Program {
  // IF operands[0] THEN operands[1] ELSE operands[2]; an AND has a false third operand.
  using Operands = std::array<Literal, 3>;

  // `results`, if given, gets the literal of each of the circuit's wires.
  Program(const Circuit& circuit, const Order& order, MemoryMeter& meter,
          std::vector<Literal>* results = nullptr);

  Wire first_result;
  Buffer<Operands> operations;
  Literal top = kFalseLiteral;
};

}  // namespace topevent
