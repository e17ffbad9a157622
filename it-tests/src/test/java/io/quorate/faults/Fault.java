package io.quorate.faults;

import io.quorate.faults.Links.Side;
import io.quorate.server.internal.process.LinkProxy;
import java.time.Duration;
import java.util.List;

/**
 * What can go wrong. Each fault strikes, waits for the effect that it should have on the clients,
 * and repairs what it broke. A new constant joins every run.
 */
enum Fault {
  KILL_ONE {
    @Override
    void strike(Stage stage, int a, int b, int c) {
      stage.rig.nodes.kill(a);
      stage.expectProgress(stage.everyoneBut(stage.gateways.get(a)));
      stage.rig.nodes.startAll();
    }
  },

  FREEZE_ONE {
    @Override
    void strike(Stage stage, int a, int b, int c) {
      stage.rig.nodes.child(a).freeze();
      stage.expectErrors(List.of(stage.gateways.get(a)));
      stage.expectProgress(stage.everyoneBut(stage.gateways.get(a)));
      stage.rig.nodes.child(a).thaw();
    }
  },

  ROLLING_RESTART {
    @Override
    void strike(Stage stage, int a, int b, int c) {
      for (int node : List.of(a, b, c)) {
        stage.rig.terminate(node);
        stage.expectProgress(List.of(stage.left, stage.right));
        stage.rig.nodes.startAll();
      }
    }
  },

  /** The last node comes back late, so two have to do with what they had stored. */
  KILL_ALL {
    @Override
    void strike(Stage stage, int a, int b, int c) {
      stage.rig.killAll();
      stage.expectErrors(stage.everyone());
      stage.rig.nodes.start(a);
      stage.rig.nodes.start(b);
      stage.expectProgress(List.of(stage.left, stage.right));
      stage.rig.nodes.startAll();
    }
  },

  ISOLATE_ONE {
    @Override
    void strike(Stage stage, int a, int b, int c) {
      stage.links.to(a).forEach(LinkProxy::cut);
      stage.expectProgress(stage.everyone());
      stage.links.to(a).forEach(LinkProxy::heal);
    }
  },

  /** Each side has another majority, and any two of those share just one node. */
  THREE_MAJORITIES {
    @Override
    void strike(Stage stage, int a, int b, int c) {
      stage.links.between(Side.LEFT, a).cut();
      stage.links.between(Side.RIGHT, b).cut();
      stage.links.between(Side.GATEWAYS, c).cut();
      stage.expectProgress(stage.everyone());
      stage.links.all().forEach(LinkProxy::heal);
    }
  },

  /** A client alone with one node. What it sent to the others arrives long after it gave up. */
  MINORITY {
    @Override
    void strike(Stage stage, int a, int b, int c) {
      stage.links.between(Side.LEFT, b).cut();
      stage.links.between(Side.LEFT, c).cut();
      stage.links.between(Side.RIGHT, a).cut();
      stage.links.between(Side.GATEWAYS, a).cut();
      stage.expectErrors(List.of(stage.left));
      stage.expectProgress(stage.everyoneBut(stage.left));
      stage.links.all().forEach(LinkProxy::heal);
    }
  },

  /** Writes take effect, and their clients never hear of it. */
  LOST_REPLIES {
    @Override
    void strike(Stage stage, int a, int b, int c) {
      for (int node : List.of(a, b)) {
        stage.links.between(Side.LEFT, node).cutReplies();
        stage.links.between(Side.GATEWAYS, node).cutReplies();
      }
      stage.expectErrors(stage.everyoneBut(stage.right));
      stage.expectProgress(List.of(stage.right));
      stage.links.all().forEach(LinkProxy::reset);
      stage.links.all().forEach(LinkProxy::heal);
    }
  },

  SLOW_AND_BREAKING_LINKS {
    @Override
    void strike(Stage stage, int a, int b, int c) {
      stage.links.all().forEach(link -> link.delay(Duration.ofMillis(stage.random.nextInt(8))));
      for (int node : List.of(a, b, c)) {
        stage.links.to(node).forEach(LinkProxy::reset);
        stage.expectProgress(List.of(stage.left));
      }
      stage.links.all().forEach(link -> link.delay(Duration.ZERO));
    }
  };

  /** Takes the three nodes in a random order. */
  abstract void strike(Stage stage, int a, int b, int c);
}
