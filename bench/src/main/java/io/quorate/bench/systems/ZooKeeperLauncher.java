package io.quorate.bench.systems;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.NodeProcesses;
import java.util.Optional;

/**
 * Starts a cluster of the ZooKeeper that is on the class path. This class must load even if
 * ZooKeeper is not there, in order to say so.
 */
record ZooKeeperLauncher(RunEnvironment environment) implements SystemLauncher {
  @Override
  public Optional<String> skipReason() {
    return getClass().getResource("/org/apache/zookeeper/ZooKeeper.class") != null
        ? Optional.empty()
        : Optional.of("ZooKeeper is not on the class path; run the benchmark through bin/quorate");
  }

  @Override
  public String methodology() {
    return ("Its own asynchronous client, connected to the leader. A read is a sync and a get, sent"
            + " together. The counter is a blind setData. The CAS loop reads without a sync. The lock"
            + " is Curator's InterProcessMutex. A silent"
            + " leader is given up after %d ms instead of the usual 10 s. Under faults each client"
            + " knows all servers, and leaves a silent one after as long.")
        .formatted(environment.electionTimeout().toMillis());
  }

  @Override
  public Deployment start(NodeProcesses nodes) {
    return new ZooKeeperCluster(
            environment, nodes, nodes.allocatePorts(), nodes.allocatePorts(), nodes.allocatePorts())
        .start();
  }
}
