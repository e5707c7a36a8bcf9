// A circuit of ANDs as a product of tiny tables over binary indices.
//
// Each wire is an index. A gate has one more, its link, which ties its arguments to its output.
// So a wide gate is not one wide table, and its arguments can be joined in any order.
#pragma once

#include <cstdint>
#include <vector>

#include "tree/circuit.hpp"

namespace topevent {

using Index = std::uint32_t;

struct Factor {
  Wire wire;
  Wire gate;     // whose link it holds, or 0 in the table of an input's two probabilities
  bool negated;  // Else the link equals the wire.

  [[nodiscard]] bool is_output() const { return wire == gate; }
};

struct Factors {
  explicit Factors(const Circuit& circuit);

  [[nodiscard]] Index link(Wire gate) const { return wire_count + gate; }
  [[nodiscard]] bool is_link(Index index) const { return index >= wire_count; }

  Wire wire_count;
  std::vector<Factor> list;
  // By index: the factors that hold it. The top counts one more, so it is never summed out.
  std::vector<std::uint32_t> holders;
};

// An order in which to multiply the factors: join i makes table number `factor count + i` from
// two earlier ones.
struct Join {
  std::uint32_t left;
  std::uint32_t right;
};
using Joins = std::vector<Join>;

// The indices that a table shares with the rest, sorted, and how many of its factors hold each.
struct Held {
  Index index;
  std::uint32_t count;
};
using Border = std::vector<Held>;

Border border_of(const Factor& factor, const Factors& factors);

// Sets the border of two tables' product, and returns the logarithm of the work of making it.
int join_borders(const Border& a, const Border& b, const Factors& factors, Border& out);

}  // namespace topevent
