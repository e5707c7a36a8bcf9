// The passes that look at one gate at a time.
#include <algorithm>
#include <unordered_map>

#include "support/hash.hpp"
#include "tree/simplify.hpp"

namespace topevent {

Circuit fold_constants(Circuit circuit) {
  return rewrite(std::move(circuit), [](Wire, Gate gate, Circuit& out) -> Literal {
    const auto trues = static_cast<std::uint32_t>(std::erase(gate.arguments, kTrueLiteral));
    const bool any_false = std::erase(gate.arguments, kFalseLiteral) > 0;
    const bool empty = gate.arguments.empty();
    switch (gate.op) {
      case Op::kAnd:
        if (any_false) return kFalseLiteral;
        return empty ? kTrueLiteral : out.add(std::move(gate));
      case Op::kXor:
        return (empty ? kFalseLiteral : out.add(std::move(gate))) ^ (trues & 1);
      case Op::kAtLeast:
        break;
    }
    if (gate.k <= trues) return kTrueLiteral;
    gate.k -= trues;
    return gate.k > gate.arguments.size() ? kFalseLiteral : out.add(std::move(gate));
  });
}

Circuit drop_repeats(Circuit circuit) {
  // Per literal: the last gate that had it, and for an XOR whether it had it an odd number of
  // times.
  std::vector<Wire> seen_in(literal_of(circuit.size()));
  std::vector<bool> odd(seen_in.size());
  return rewrite(std::move(circuit), [&](Wire wire, Gate gate, Circuit& out) -> Literal {
    if (gate.op == Op::kAtLeast) return out.add(std::move(gate));
    std::size_t kept = 0;
    for (const Literal argument : gate.arguments) {
      if (gate.op == Op::kAnd && seen_in[argument ^ 1] == wire) return kFalseLiteral;
      const bool repeated = std::exchange(seen_in[argument], wire) == wire;
      odd[argument] = !repeated || !odd[argument];
      if (!repeated) gate.arguments[kept++] = argument;
    }
    gate.arguments.resize(kept);
    if (gate.op == Op::kXor) {
      std::erase_if(gate.arguments, [&](Literal argument) { return !odd[argument]; });
      if (gate.arguments.empty()) return kFalseLiteral;
    }
    return out.add(std::move(gate));
  });
}

Circuit drop_trivial_gates(Circuit circuit) {
  return rewrite(std::move(circuit), [](Wire, Gate gate, Circuit& out) -> Literal {
    const bool vote = gate.op == Op::kAtLeast;
    if (gate.arguments.size() == 1 && (!vote || gate.k == 1)) return gate.arguments[0];
    if (vote && gate.k == 1) return out.add_or(std::move(gate.arguments));
    if (vote && gate.k == gate.arguments.size()) return out.add_and(std::move(gate.arguments));
    return out.add(std::move(gate));
  });
}

Circuit merge_equal_gates(Circuit circuit) {
  const auto sorted = [](std::vector<Literal> arguments) {
    std::sort(arguments.begin(), arguments.end());
    return arguments;
  };
  std::unordered_map<std::uint64_t, Literal> known(circuit.gates.size());
  return rewrite(std::move(circuit), [&](Wire, Gate gate, Circuit& out) -> Literal {
    std::uint64_t hash = mix(static_cast<std::uint64_t>(gate.op), gate.k);
    for (const Literal argument : gate.arguments) hash += mix(argument, ~std::uint64_t{argument});
    const auto [entry, fresh] = known.try_emplace(hash, literal_of(out.size()));
    if (!fresh) {
      const Gate& twin = out.gate(wire_of(entry->second));
      if (twin.op == gate.op && twin.k == gate.k &&
          sorted(twin.arguments) == sorted(gate.arguments)) {
        return entry->second;
      }
    }
    return out.add(std::move(gate));
  });
}

Circuit merge_nested_gates(Circuit circuit) {
  const std::vector<std::uint32_t> uses = count_uses(circuit);
  std::vector<bool> merged(circuit.size());
  std::vector<Literal> stack;
  // Top down, so that a long chain is copied once.
  for (Wire wire = circuit.size(); wire-- > circuit.first_gate();) {
    if (uses[wire] == 0 || merged[wire] || !circuit.is_and(wire)) continue;
    std::vector<Literal>& arguments = circuit.gate(wire).arguments;
    stack.assign(arguments.rbegin(), arguments.rend());
    arguments.clear();
    while (!stack.empty()) {
      const Literal argument = stack.back();
      const Wire inner = wire_of(argument);
      stack.pop_back();
      if (is_negated(argument) || !circuit.is_and(inner) || uses[inner] > 1) {
        arguments.push_back(argument);
        continue;
      }
      merged[inner] = true;
      const std::vector<Literal>& nested = circuit.gate(inner).arguments;
      stack.insert(stack.end(), nested.rbegin(), nested.rend());
    }
  }
  return prune(std::move(circuit));
}

}  // namespace topevent
