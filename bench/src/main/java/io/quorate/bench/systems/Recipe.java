package io.quorate.bench.systems;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Nodes;
import io.quorate.bench.result.Contender;
import java.util.Optional;

/** How to run one system. */
public interface Recipe {
  static Recipe of(Contender system, Site site) {
    return switch (system) {
      case CLASSIC, QUORATE, GATEWAY -> new QuorateRecipe(system, site);
      case PAXOS -> new PaxosRecipe(site);
      case ZOOKEEPER -> new ZooKeeperRecipe(site);
      case ETCD -> new EtcdRecipe(site);
    };
  }

  /** Why it cannot run on this machine, if so. */
  default Optional<String> obstacle() {
    return Optional.empty();
  }

  /** The choices that a reader of the figures should know. */
  String method();

  /** Returns once all nodes serve. */
  Deployment start(Nodes nodes);
}
