package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Quorate;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.admin.AdminClient;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The holds and snapshots on which a backup rests, and what other clients notice of them. */
class SnapshotTest extends Scenario {
  private final SimClient operator = world.newClient();
  private final AdminClient admin = operator.client().admin();
  private final Quorate user = client().quorate();

  @Test
  void holdOfAClientThatFreezesDelaysWritesBrieflyAndReadsNotAtAll() {
    user.keyValue().put("read", bytes("v"));
    world.settle();
    var unused = operator.spawn(admin::snapshot);
    world.timeline().runUntil(() -> snapshots() > 0, Duration.ofSeconds(1));
    operator.process().pause();
    runMillis(5);
    assertThat(snapshots()).isGreaterThan(1);

    CompletableFuture<Long> write = user.keyValue().putAsync("written", bytes("v"));
    assertThat(text(user.keyValue().get("read"))).isEqualTo("v");
    runMillis(50);
    assertThat(write).isNotDone();
    runMillis(100);
    assertThat(write).isCompleted();
    assertThat(snapshots()).isZero();
  }

  @Test
  void distantClientGetsASnapshot() {
    user.keyValue().put("k", bytes("v"));
    world.network().setDistance(operator, Duration.ofMillis(150));
    assertThat(admin.snapshotAndCount()).isPositive();
  }

  @Test
  void snapshotsAreBoundedInNumber() {
    c.crash();
    IntStream.range(0, 4).forEach(i -> admin.snapshot());
    assertThatThrownBy(admin::snapshot).hasMessageContaining("busy with other backups");
    assertThat(snapshots()).isEqualTo(2 * 4);
  }

  @Test
  void memberOfTheFirstReleaseIsNotAskedToHold() {
    List<ReplicaProto.Question> questions = new ArrayList<>();
    intercept(
        new MessageInterceptor() {
          @Override
          public List<ReplicaRequest> request(String from, String to, ReplicaRequest request) {
            questions.addAll(request.getQuestionsList());
            return List.of(request);
          }

          @Override
          public ReplicaProto.NodeInfo description(ReplicaProto.NodeInfo node) {
            return node.toBuilder().clearHelper().build();
          }
        });
    assertThatThrownBy(world.newClient().client().admin()::snapshot)
        .isInstanceOf(UnavailableException.class)
        .hasMessageContainingAll("that release's own", "finish the upgrade");
    assertThat(questions).isNotEmpty().noneMatch(q -> q.hasHold() || q.hasReleaseSnapshot());
  }

  private int snapshots() {
    return world.nodes().stream().mapToInt(node -> node.disk().snapshots()).sum();
  }
}
