package io.quorate.bench.systems;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.result.SystemUnderTest;
import java.util.Optional;

/** How to run one system. */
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

  /** The choices that a reader of the figures should know. */
  String methodology();

  /** Returns once all nodes serve. */
  Deployment start(NodeProcesses nodes);
}
