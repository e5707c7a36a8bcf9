// The passes that make new modules out of the arguments of ANDs.
#include <algorithm>
#include <map>
#include <numeric>

#include "tree/modules.hpp"
#include "tree/simplify.hpp"

namespace topevent {
namespace {

constexpr std::uint32_t kNoGroup = UINT32_MAX;

// Rounding errors add up along a path of a diagram, so a wide gate becomes a tree of narrow ones.
constexpr std::size_t kWidestGate = 256;

Literal add_narrow_and(Circuit& out, std::vector<Literal> arguments) {
  while (arguments.size() > kWidestGate) {
    std::vector<Literal> parts;
    for (std::size_t first = 0; first < arguments.size(); first += kWidestGate) {
      const auto part =
          std::span(arguments).subspan(first, std::min(kWidestGate, arguments.size() - first));
      parts.push_back(part.size() == 1 ? part[0] : out.add_and({part.begin(), part.end()}));
    }
    arguments = std::move(parts);
  }
  return out.add_and(std::move(arguments));
}

// Numbers the sets of a gate's arguments that are tied to each other and to nothing outside the
// gate. The walk dates of two independent sets do not overlap.
std::vector<std::uint32_t> independent_sets(const Circuit& circuit, const Visits& visits,
                                            Wire wire) {
  const std::vector<Literal>& arguments = circuit.gate(wire).arguments;
  const auto span = [&](std::size_t place) { return visits.whole[wire_of(arguments[place])]; };
  std::vector<std::size_t> by_date(arguments.size());
  std::iota(by_date.begin(), by_date.end(), 0);
  std::stable_sort(by_date.begin(), by_date.end(),
                   [&](std::size_t a, std::size_t b) { return span(a).first < span(b).first; });

  std::vector<std::uint32_t> set_of(arguments.size(), kNoGroup);
  std::uint32_t count = 0;
  for (std::size_t begin = 0, end = 0; begin < by_date.size(); begin = end) {
    Visits::Span set = span(by_date[end++]);
    for (; end < by_date.size() && span(by_date[end]).first < set.last; ++end) {
      set.last = std::max(set.last, span(by_date[end]).last);
    }
    if (set.first < visits.inside[wire].first || set.last > visits.inside[wire].last) continue;
    for (std::size_t i = begin; i < end; ++i) set_of[by_date[i]] = count;
    ++count;
  }
  return set_of;
}

}  // namespace

Circuit group_companions(Circuit circuit) {
  const Visits visits(circuit);
  const std::vector<std::uint32_t> uses = count_uses(circuit);

  std::vector<std::vector<Wire>> users(literal_of(circuit.size()));  // the ANDs that hold a literal
  for (Wire wire = circuit.first_gate(); wire < circuit.size(); ++wire) {
    if (uses[wire] == 0 || !circuit.is_and(wire)) continue;
    for (const Literal argument : circuit.gate(wire).arguments) users[argument].push_back(wire);
  }
  std::map<std::vector<Wire>, std::vector<Literal>> companions;
  for (Literal literal = input_literal(0); literal < users.size(); ++literal) {
    const Wire wire = wire_of(literal);
    if (uses[wire] > 1 && users[literal].size() == uses[wire] && visits.is_module[wire]) {
      companions[users[literal]].push_back(literal);
    }
  }
  std::vector<std::uint32_t> group_of(users.size(), kNoGroup);
  std::uint32_t group_count = 0;
  for (const auto& [gates, literals] : companions) {
    if (literals.size() < 2) continue;
    for (const Literal literal : literals) group_of[literal] = group_count;
    ++group_count;
  }
  if (group_count == 0) return circuit;

  std::vector<Literal> group_gate(group_count, kFalseLiteral);
  const Circuit original = circuit;
  return rewrite(std::move(circuit), [&](Wire wire, Gate gate, Circuit& out) {
    const std::vector<Literal>& before = original.gate(wire).arguments;
    std::map<std::uint32_t, std::vector<Literal>> members;
    for (std::size_t i = 0; i < before.size(); ++i) {
      if (group_of[before[i]] != kNoGroup)
        members[group_of[before[i]]].push_back(gate.arguments[i]);
    }
    std::vector<Literal> arguments;
    for (std::size_t i = 0; i < before.size(); ++i) {
      const std::uint32_t group = group_of[before[i]];
      if (group == kNoGroup) {
        arguments.push_back(gate.arguments[i]);
      } else if (auto entry = members.extract(group)) {
        if (group_gate[group] == kFalseLiteral) group_gate[group] = out.add_and(entry.mapped());
        arguments.push_back(group_gate[group]);
      }
    }
    gate.arguments = std::move(arguments);
    return out.add(std::move(gate));
  });
}

Circuit group_independent(Circuit circuit) {
  const Visits visits(circuit);
  std::vector<std::vector<std::uint32_t>> sets(circuit.size());
  for (Wire wire = circuit.first_gate(); wire < circuit.size(); ++wire) {
    if (circuit.is_and(wire)) sets[wire] = independent_sets(circuit, visits, wire);
  }

  return rewrite(std::move(circuit), [&](Wire wire, Gate gate, Circuit& out) {
    if (gate.op != Op::kAnd) return out.add(std::move(gate));
    std::vector<std::vector<Literal>> members;
    std::vector<Literal> tied;
    std::size_t first_free = SIZE_MAX;
    for (std::size_t i = 0; i < gate.arguments.size(); ++i) {
      const std::size_t set = sets[wire][i];
      if (set == kNoGroup) {
        tied.push_back(gate.arguments[i]);
        continue;
      }
      first_free = std::min(first_free, i);
      members.resize(std::max(members.size(), set + 1));
      members[set].push_back(gate.arguments[i]);
    }
    if (members.empty() || (members.size() == 1 && tied.empty())) return out.add(std::move(gate));

    std::vector<Literal> parts;
    parts.reserve(members.size());
    for (std::vector<Literal>& set : members) {
      parts.push_back(set.size() == 1 ? set[0] : out.add_and(std::move(set)));
    }
    const Literal free = parts.size() == 1 ? parts[0] : add_narrow_and(out, std::move(parts));
    if (tied.empty()) return free;
    tied.insert(tied.begin() + static_cast<std::ptrdiff_t>(first_free), free);
    return out.add_and(std::move(tied));
  });
}

}  // namespace topevent
