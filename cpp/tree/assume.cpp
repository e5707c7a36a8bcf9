// If every path from the top to a gate passes through an AND that has x as an argument, the gate
// may take x as true: where x is false, all those ANDs are false whatever the gate says.
//
// All such edges can be replaced at once. The argument for x treats it as a free variable and
// rests only on edges to x, and the highest of those on each path is never replaced.
#include <algorithm>

#include "tree/simplify.hpp"

namespace topevent {
namespace {

using Mask = std::uint64_t;
constexpr std::size_t kWiresPerWalk = 32;  // two literals each
constexpr std::size_t kMostWalks = 64;     // Keeps the time linear on huge trees.

// `bit` gives each literal of this walk its own bit, and every other literal none.
void walk(Circuit& circuit, const std::vector<Mask>& bit, Wire lowest) {
  std::vector<Mask> known(circuit.size(), ~Mask{0});
  known[wire_of(circuit.top)] = 0;
  for (Wire wire = circuit.size(); wire-- > std::max(lowest, circuit.first_gate());) {
    Gate& gate = circuit.gate(wire);
    Mask below = known[wire];
    for (Literal& argument : gate.arguments) {
      if ((known[wire] & bit[argument]) != 0) {
        argument = kTrueLiteral;
      } else if ((known[wire] & bit[argument ^ 1]) != 0) {
        argument = kFalseLiteral;
      } else if (gate.op == Op::kAnd) {
        below |= bit[argument];
      }
    }
    for (const Literal argument : gate.arguments) known[wire_of(argument)] &= below;
  }
}

}  // namespace

Circuit assume_siblings(Circuit circuit) {
  const std::vector<std::uint32_t> uses = count_uses(circuit);
  std::vector<Wire> shared;
  for (Wire wire = 1; wire < circuit.size(); ++wire) {
    if (uses[wire] > 1) shared.push_back(wire);
  }
  if (shared.size() > kWiresPerWalk * kMostWalks) {
    std::stable_sort(shared.begin(), shared.end(),
                     [&](Wire a, Wire b) { return uses[a] > uses[b]; });
    shared.resize(kWiresPerWalk * kMostWalks);
    std::sort(shared.begin(), shared.end());
  }

  std::vector<Mask> bit(literal_of(circuit.size()));
  for (std::size_t first = 0; first < shared.size(); first += kWiresPerWalk) {
    const std::size_t count = std::min(kWiresPerWalk, shared.size() - first);
    const auto literal = [&](std::size_t i) { return literal_of(shared[first + i / 2]) + i % 2; };
    for (std::size_t i = 0; i < 2 * count; ++i) bit[literal(i)] = Mask{1} << i;
    walk(circuit, bit, shared[first]);
    for (std::size_t i = 0; i < 2 * count; ++i) bit[literal(i)] = 0;
  }
  return circuit;
}

}  // namespace topevent
