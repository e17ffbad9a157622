package io.quorate.faults;

import io.quorate.bench.process.FaultProxy;
import io.quorate.faults.ProxyNetwork.Side;
import java.time.Duration;
import java.util.List;

/**
 * The faults of {@link ChaosTest}. Each one breaks something, waits for the effect that this should
 * have on the clients, and repairs it. A new constant takes part in every run.
 */
enum ProcessFault {
  KILL_ONE {
    @Override
    void inject(ClusterUnderLoad cluster, int a, int b, int c) {
      cluster.processes.nodes.kill(a);
      cluster.expectProgress(cluster.allClientsBut(cluster.gateways.get(a)));
      cluster.processes.nodes.startAll();
    }
  },

  FREEZE_ONE {
    @Override
    void inject(ClusterUnderLoad cluster, int a, int b, int c) {
      cluster.processes.nodes.child(a).freeze();
      cluster.expectErrors(List.of(cluster.gateways.get(a)));
      cluster.expectProgress(cluster.allClientsBut(cluster.gateways.get(a)));
      cluster.processes.nodes.child(a).thaw();
    }
  },

  ROLLING_RESTART {
    @Override
    void inject(ClusterUnderLoad cluster, int a, int b, int c) {
      for (int node : List.of(a, b, c)) {
        cluster.processes.terminate(node);
        cluster.expectProgress(List.of(cluster.left, cluster.right));
        cluster.processes.nodes.startAll();
      }
    }
  },

  /** The last node comes back late, so the other two must serve from what they had stored. */
  KILL_ALL {
    @Override
    void inject(ClusterUnderLoad cluster, int a, int b, int c) {
      cluster.processes.killAll();
      cluster.expectErrors(cluster.allClients());
      cluster.processes.nodes.start(a);
      cluster.processes.nodes.start(b);
      cluster.expectProgress(List.of(cluster.left, cluster.right));
      cluster.processes.nodes.startAll();
    }
  },

  ISOLATE_ONE {
    @Override
    void inject(ClusterUnderLoad cluster, int a, int b, int c) {
      cluster.proxies.to(a).forEach(FaultProxy::cut);
      cluster.expectProgress(cluster.allClients());
      cluster.proxies.to(a).forEach(FaultProxy::heal);
    }
  },

  /** Each side reaches a different majority, and any two of those share just one node. */
  THREE_MAJORITIES {
    @Override
    void inject(ClusterUnderLoad cluster, int a, int b, int c) {
      cluster.proxies.between(Side.LEFT, a).cut();
      cluster.proxies.between(Side.RIGHT, b).cut();
      cluster.proxies.between(Side.GATEWAYS, c).cut();
      cluster.expectProgress(cluster.allClients());
      cluster.proxies.all().forEach(FaultProxy::heal);
    }
  },

  /** One client reaches a single node. What it sent to the others arrives long after it gave up. */
  MINORITY {
    @Override
    void inject(ClusterUnderLoad cluster, int a, int b, int c) {
      cluster.proxies.between(Side.LEFT, b).cut();
      cluster.proxies.between(Side.LEFT, c).cut();
      cluster.proxies.between(Side.RIGHT, a).cut();
      cluster.proxies.between(Side.GATEWAYS, a).cut();
      cluster.expectErrors(List.of(cluster.left));
      cluster.expectProgress(cluster.allClientsBut(cluster.left));
      cluster.proxies.all().forEach(FaultProxy::heal);
    }
  },

  /** Writes take effect, and their clients never hear of it. */
  LOST_REPLIES {
    @Override
    void inject(ClusterUnderLoad cluster, int a, int b, int c) {
      for (int node : List.of(a, b)) {
        cluster.proxies.between(Side.LEFT, node).cutReplies();
      }
      // A gateway needs no link to its own node, so it has to lose the replies of both others.
      List.of(a, b, c).forEach(node -> cluster.proxies.between(Side.GATEWAYS, node).cutReplies());
      cluster.expectErrors(cluster.allClientsBut(cluster.right));
      cluster.expectProgress(List.of(cluster.right));
      cluster.proxies.all().forEach(FaultProxy::reset);
      cluster.proxies.all().forEach(FaultProxy::heal);
    }
  },

  SLOW_AND_BREAKING_LINKS {
    @Override
    void inject(ClusterUnderLoad cluster, int a, int b, int c) {
      cluster
          .proxies
          .all()
          .forEach(link -> link.delay(Duration.ofMillis(cluster.random.nextInt(8))));
      for (int node : List.of(a, b, c)) {
        cluster.proxies.to(node).forEach(FaultProxy::reset);
        cluster.expectProgress(List.of(cluster.left));
      }
      cluster.proxies.all().forEach(link -> link.delay(Duration.ZERO));
    }
  };

  /** Injects the fault and repairs it. The arguments are the three nodes, in a random order. */
  abstract void inject(ClusterUnderLoad cluster, int a, int b, int c);
}
