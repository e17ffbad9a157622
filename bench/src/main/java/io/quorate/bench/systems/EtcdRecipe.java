package io.quorate.bench.systems;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Nodes;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** The etcd on the PATH. */
record EtcdRecipe(Site site) implements Recipe {
  @Override
  public Optional<String> obstacle() {
    boolean found =
        Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
            .anyMatch(directory -> Files.isExecutable(Path.of(directory, "etcd")));
    return found ? Optional.empty() : Optional.of("no etcd on the PATH (Debian: etcd-server)");
  }

  @Override
  public String method() {
    return ("Unary gRPC calls to the leader. The counter is a blind put. The CAS loop is a"
            + " transaction that returns the value when it fails. The lock is its Lock service,"
            + " with one lease for each contender. Elections after %d ms, with"
            + " pre-vote, and no compaction. Under faults the client begins at the victim, and moves"
            + " on after an error or %d ms.")
        .formatted(site.electionTimeout().toMillis(), site.attemptTimeout().toMillis());
  }

  @Override
  public Deployment start(Nodes nodes) {
    EtcdCluster cluster = new EtcdCluster(site, nodes, nodes.ports(), nodes.ports());
    nodes.run(cluster);
    return cluster;
  }
}
