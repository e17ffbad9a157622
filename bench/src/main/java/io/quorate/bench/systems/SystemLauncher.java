package io.quorate.bench.systems;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.result.SystemUnderTest;
import java.util.Optional;

/** Starts a cluster of one system, and says how that system is measured. */
public interface SystemLauncher {
  static SystemLauncher of(SystemUnderTest system, RunEnvironment environment) {
    return switch (system) {
      case CLASSIC, QUORATE, GATEWAY -> new QuorateLauncher(system, environment);
      case PAXOS -> new PaxosLauncher(environment);
      case ZOOKEEPER -> new ZooKeeperLauncher(environment);
      case ETCD -> new EtcdLauncher(environment);
    };
  }

  /** Why it cannot run on this machine, if so. */
  default Optional<String> skipReason() {
    return Optional.empty();
  }

  /** The choices that a reader of the figures should know, as sentences for the report. */
  String methodology();

  /** Starts the nodes, and returns once all of them serve. */
  Deployment start(NodeProcesses nodes);
}
