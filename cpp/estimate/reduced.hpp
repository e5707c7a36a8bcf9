// A tree with the modules that fit solved exactly, and a circuit for the rest.
#pragma once

#include <span>

#include "bdd/bdd.hpp"

namespace topevent {

class Reduced {
 public:
  // A module of several gates fits if it is built in `max_steps`, and all below it fit.
  Reduced(const Graph& graph, std::uint64_t max_steps, Job& job);

  // Only ANDs. Each input is false while no event has failed.
  [[nodiscard]] const Circuit& circuit() const { return circuit_; }
  [[nodiscard]] std::size_t event_count() const { return event_count_; }

  struct Chances {
    std::vector<double> p;  // by input
    std::vector<double> q;
    std::vector<std::uint32_t> input;  // by event: the one that it is part of, or kNoInput
    std::vector<double> effect;        // by event: its Birnbaum importance for that input
  };
  static constexpr std::uint32_t kNoInput = UINT32_MAX;
  [[nodiscard]] Chances chances(std::span<const double> p, std::span<const double> q) const;

 private:
  void join_the_rest(const std::vector<Module>& modules);

  std::uint32_t event_count_;
  std::vector<Bdd> solved_;    // by module
  std::vector<bool> fits_;     // by variable
  std::vector<bool> at_rest_;  // by variable: its value while no event has failed
  std::vector<Variable> inputs_;
  Circuit circuit_;
};

}  // namespace topevent
