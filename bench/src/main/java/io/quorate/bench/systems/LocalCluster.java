package io.quorate.bench.systems;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.NodeProcesses;
import java.util.Optional;

/** A cluster whose nodes the benchmark runs itself, as child processes. */
interface LocalCluster extends Deployment, NodeProcesses.Program {
  NodeProcesses processes();

  /** Starts the nodes, and returns this cluster once all of them serve. */
  default Deployment start() {
    processes().startAll(this);
    return this;
  }

  @Override
  default Optional<NodeProcesses> nodes() {
    return Optional.of(processes());
  }
}
