package io.quorate.bench.systems;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.NodeProcesses;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Starts a cluster of the etcd that is on the PATH. */
record EtcdLauncher(RunEnvironment environment) implements SystemLauncher {
  @Override
  public Optional<String> skipReason() {
    boolean found =
        Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
            .anyMatch(directory -> Files.isExecutable(Path.of(directory, "etcd")));
    return found ? Optional.empty() : Optional.of("no etcd on the PATH (Debian: etcd-server)");
  }

  @Override
  public String methodology() {
    return ("Unary gRPC calls to the leader. The counter is a blind put. The CAS loop is a"
            + " transaction that returns the value when it fails. The lock is its Lock service,"
            + " with one lease for each contender. Elections after %d ms, with"
            + " pre-vote, and no compaction. Under faults each client begins at the victim, and moves"
            + " on after an error or %d ms.")
        .formatted(
            environment.electionTimeout().toMillis(), environment.attemptTimeout().toMillis());
  }

  @Override
  public Deployment start(NodeProcesses nodes) {
    return new EtcdCluster(environment, nodes, nodes.allocatePorts(), nodes.allocatePorts())
        .start();
  }
}
