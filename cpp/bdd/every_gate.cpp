#include "bdd/every_gate.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "bdd/apply.hpp"
#include "bdd/bdd.hpp"
#include "bdd/program.hpp"
#include "tree/modules.hpp"

namespace topevent {
namespace {

constexpr Edge kUnbuilt = ~Edge{0};
// The steps that one operation gets in the first round, and their growth from round to round.
// More of either reach the dear gates sooner, and may leave nothing for the cheap ones.
constexpr std::uint64_t kFirstSteps = 2048;
constexpr std::uint64_t kGrowth = 16;

// A circuit whose gates see each module below them as one more input.
struct Parted {
  Circuit circuit;
  Order order;
  std::vector<Wire> modules;  // their wires before the inputs were added
};

Parted parted(Circuit circuit, const Order& order) {
  const Visits visits(circuit);
  const Wire first_gate = circuit.first_gate();
  std::vector<Level> highest(circuit.size(), kTerminalLevel);  // of the events under each wire
  for (Level level = 0; level < order.size(); ++level) highest[order[level] + 1] = level;
  Parted out;
  for (Wire wire = first_gate; wire < circuit.size(); ++wire) {
    for (const Literal argument : circuit.gate(wire).arguments) {
      highest[wire] = std::min(highest[wire], highest[wire_of(argument)]);
    }
    if (visits.is_module[wire]) out.modules.push_back(wire);
  }

  const auto added = static_cast<Wire>(out.modules.size());
  std::vector<Wire> image(circuit.size());
  for (Wire wire = 0; wire < circuit.size(); ++wire) {
    image[wire] = wire < first_gate ? wire : wire + added;
  }
  for (Wire m = 0; m < added; ++m) image[out.modules[m]] = first_gate + m;
  for (Gate& gate : circuit.gates) {
    for (Literal& each : gate.arguments) each = literal_of(image[wire_of(each)]) | (each & 1);
  }
  if (wire_of(circuit.top) >= first_gate) circuit.top += literal_of(added);
  circuit.input_count += added;

  // A module lies above all that is in it, so a pass from the bottom up meets it after its diagram.
  const auto place = [&](Vertex input) {
    const Wire wire = input + 1 < first_gate ? input + 1 : out.modules[input + 1 - first_gate];
    return std::pair(highest[wire], ~wire);
  };
  out.order.resize(circuit.input_count);
  std::iota(out.order.begin(), out.order.end(), 0);
  std::ranges::sort(out.order, {}, place);
  out.circuit = std::move(circuit);
  return out;
}

// Runs a program, and passes over the operations that cost too much, with all that needs them.
class Runner {
 public:
  Runner(const Program& program, const Order& order, NodeTable& table, Job& job)
      : program_(program),
        table_(table),
        job_(job),
        values_(table.meter(), program.first_result + program.operations.size(), kUnbuilt) {
    values_[0] = kFalse;
    for (Level level = 0; level < order.size(); ++level) {
      values_[order[level] + 1] = table.variable(level);
    }
  }

  void run(std::uint64_t max_steps) {
    bool is_done = round(kFirstSteps, UINT64_MAX);
    for (std::uint64_t each = kFirstSteps; !is_done && steps_ < max_steps;) {
      each = std::min(each * kGrowth, max_steps);
      is_done = round(each, max_steps);
    }
  }

  [[nodiscard]] Edge value(Literal literal) const {
    const Edge edge = values_[wire_of(literal)];
    return edge == kUnbuilt ? edge : edge ^ (literal & 1);
  }

 private:
  bool round(std::uint64_t each, std::uint64_t total) {
    bool is_done = true;
    for (std::size_t i = 0; i < program_.operations.size(); ++i) {
      Edge& result = values_[program_.first_result + i];
      if (result != kUnbuilt) continue;
      const auto [condition, then, otherwise] = program_.operations[i];
      const Edge f = value(condition);
      const Edge g = value(then);
      const Edge h = value(otherwise);
      if (std::max({f, g, h}) != kUnbuilt && steps_ < total) {
        result =
            h == kFalse ? attempt(conjunction_, {f, g}, each) : attempt(choice_, {f, g, h}, each);
      }
      is_done = is_done && result != kUnbuilt;
    }
    return is_done;
  }

  template <class Operation>
  Edge attempt(std::optional<Apply<Operation>>& apply, typename Operation::Operands operands,
               std::uint64_t steps) {
    if (!apply) apply.emplace(table_);
    apply->start(operands);
    const std::optional<Edge> result = apply->resume(steps_, steps_ + steps, job_);
    if (!result) apply.reset();  // with the requests that still wait
    return result.value_or(kUnbuilt);
  }

  const Program& program_;
  NodeTable& table_;
  Job& job_;
  Buffer<Edge> values_;  // by wire of the program
  std::optional<Apply<Conjunction>> conjunction_;
  std::optional<Apply<IfThenElse>> choice_;
  std::uint64_t steps_ = 0;
};

// The chances of every node of a table, at one sample.
class Evaluator {
 public:
  explicit Evaluator(const NodeTable& table)
      : table_(table), start_(table.levels() + 1), values_(table.meter()) {
    for (Level level = 0; level < table.levels(); ++level) {
      start_[level + 1] = start_[level] + table.layer(level).nodes.size();
    }
    values_.assign(start_.back() + 1, {1, 0});  // The last is the terminal.
  }

  // variable(level) may ask for the chances of an edge to a lower level.
  template <class Variable>
  void run(Variable variable) {
    for (Level level = table_.levels(); level-- > 0;) {
      const auto [q, p] = variable(level);
      Chances* out = &values_[start_[level]];
      for (const Children& node : table_.layer(level).nodes) {
        const Chances low = of(node.low);
        const Chances high = of(node.high);
        *out++ = {q * low[0] + p * high[0], q * low[1] + p * high[1]};
      }
    }
  }

  [[nodiscard]] Chances of(Edge edge) const {
    constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();
    if (edge == kUnbuilt) return {kUnknown, kUnknown};
    const Chances& own =
        values_[start_[std::min(level_of(edge), table_.levels())] + index_of(edge)];
    return {own[edge & 1], own[~edge & 1]};
  }

 private:
  const NodeTable& table_;
  std::vector<std::size_t> start_;  // of each level in `values_`
  Buffer<Chances> values_;
};

// The edge of each of `wanted`, which are literals from before the circuit was parted. The table
// keeps only what those need.
std::vector<Edge> build(const Parted& parts, const std::vector<Literal>& wanted, NodeTable& table,
                        std::uint64_t max_steps, Job& job) {
  const auto added = static_cast<Wire>(parts.modules.size());
  std::vector<Edge> edges;
  {
    std::vector<Literal> results;
    const Program program(parts.circuit, parts.order, table.meter(), &results);
    Runner runner(program, parts.order, table, job);
    runner.run(max_steps);
    for (const Literal literal : wanted) {
      const Wire wire = wire_of(literal);
      const bool is_gate = parts.circuit.is_gate(wire + added);
      edges.push_back(runner.value(results[is_gate ? wire + added : wire] ^ (literal & 1)));
    }
  }
  std::vector<Edge> roots = edges;
  std::ranges::replace(roots, kUnbuilt, kFalse);
  table.collect(roots, job);
  for (std::size_t i = 0; i < edges.size(); ++i) {
    if (edges[i] != kUnbuilt) edges[i] = roots[i];
  }
  return edges;
}

}  // namespace

std::vector<double> every_gate(const Graph& graph, const Order& order, std::size_t samples,
                               std::span<const double> p, std::span<const double> q,
                               std::uint64_t max_steps, Job& job) {
  const std::size_t events = graph.event_count;
  const std::size_t gates = graph.gates.size();
  MemoryMeter meter{job.memory_limit()};
  meter.take(samples * gates * sizeof(double));

  std::vector<Literal> wanted;  // the events, the gates, and then the modules
  const Parted parts = parted(to_circuit(graph, wanted), order);
  for (const Wire module : parts.modules) wanted.push_back(literal_of(module));
  NodeTable table(parts.circuit.input_count, meter);
  const std::vector<Edge> edges = build(parts, wanted, table, max_steps, job);

  Evaluator evaluator(table);
  std::vector<double> found;
  found.reserve(samples * gates);
  for (std::size_t sample = 0; sample < samples; ++sample) {
    job.checkpoint();
    evaluator.run([&](Level level) -> Chances {
      const Vertex input = parts.order[level];
      if (input >= events) return evaluator.of(edges[gates + input]);
      return {q[sample * events + input], p[sample * events + input]};
    });
    for (std::size_t gate = 0; gate < gates; ++gate) {
      found.push_back(std::min(evaluator.of(edges[events + gate])[1], 1.0));  // NaN stays.
    }
  }
  return found;
}

}  // namespace topevent
