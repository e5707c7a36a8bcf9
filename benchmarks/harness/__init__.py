"""What the sections and the pytest benchmarks share: workloads, peers and measurement."""
