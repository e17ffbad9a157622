package io.quorate.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Descriptors.FieldDescriptor;
import io.quorate.client.Codecs;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.Quorate;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Question;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.Subscription;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Rights on the streams that the SDK and the nodes use. */
class ReplicaRightsTest extends SecuredCluster {
  private static final Cell RACE = Cell.race(new Ticket(1, 1, 1));
  private static final ReplicaProto.CellKind PROPOSAL = ReplicaProto.CellKind.CELL_KIND_PROPOSAL;

  /** Whoever adds a kind of request has to add it below, or to {@link HelperRightsTest}. */
  @Test
  void everyKindOfRequestIsTriedHere() {
    assertThat(ReplicaRequest.getDescriptor().getFields())
        .extracting(FieldDescriptor::getName)
        .containsExactly(
            "cluster", "epoch", "exchanges", "questions", "subscriptions", "configuration", "help");
    assertThat(Question.getDescriptor().getFields())
        .extracting(FieldDescriptor::getName)
        .containsExactly(
            "id",
            "scan",
            "read_through",
            "comparison",
            "forget",
            "floor",
            "hold",
            "end_hold",
            "snapshot_scan",
            "release_snapshot");
  }

  @Test
  void readingNeedsTheReadRightOnTheName() throws Exception {
    for (String name : List.of("mine/read", "mine", "theirs")) {
      var scan = ReplicaProto.Scan.newBuilder().setKind(PROPOSAL).setPrefix(name).setLimit(10);
      var through = ReplicaProto.ReadThrough.newBuilder().setKind(PROPOSAL).setName(name);
      var watch =
          Subscription.newBuilder()
              .setId(1)
              .setAction(Subscription.Action.ACTION_OPEN)
              .setPrefix(name);
      for (var request :
          List.of(
              RawReplica.exchange(name, new Step.Read(CellKind.PROPOSAL)),
              asking(Question.newBuilder().setScan(scan)),
              asking(Question.newBuilder().setReadThrough(through)),
              ReplicaRequest.newBuilder().addSubscriptions(watch))) {
        assertThat(allowed(request, READER, TENANT))
            .as("%s", request)
            .isEqualTo(name.startsWith("mine/") ? List.of(READER, TENANT) : List.of(READER));
      }
    }
  }

  @Test
  void scanStaysWithinItsPrefixWhereverItStarts() throws Exception {
    Stream.of("a", "mine/listed", "z").forEach(key -> admin.keyValue().put(key, new byte[0]));
    try (RawReplica replica = new RawReplica(channels.get(0), TENANT)) {
      for (String after : List.of("", "0", "y")) {
        var scan =
            ReplicaProto.Scan.newBuilder()
                .setKind(PROPOSAL)
                .setPrefix("mine/")
                .setAfter(after)
                .setLimit(100);
        assertThat(
                replica
                    .ask(asking(Question.newBuilder().setScan(scan)))
                    .getAnswers(0)
                    .getListedList())
            .allMatch(listed -> listed.getName().startsWith("mine/"));
      }
    }
  }

  @Test
  void writingAnyCellNeedsTheWriteRightOnTheName() throws Exception {
    for (CellKind kind : CellKind.values()) {
      Step[] steps = {new Step.Read(CellKind.RACE), new Step.Write(kind, RACE)};
      assertThat(allowed(RawReplica.exchange("mine/cell", steps), READER, TENANT))
          .containsExactly(TENANT);
      assertThat(allowed(RawReplica.exchange("unwritten", steps), READER, TENANT)).isEmpty();
      try (RawReplica replica = new RawReplica(channels.get(0), ADMIN)) {
        assertThat(replica.read(kind, "unwritten").stamp()).isNotEqualTo(RACE.stamp());
      }
    }
  }

  /** Changes of members, anti-entropy, backup and restore consist of these requests. */
  @Test
  void maintenanceNeedsTheAdminRightOnEverything() throws Exception {
    var compare =
        ReplicaProto.Comparison.newBuilder()
            .setKind(PROPOSAL)
            .setAfter("mine/")
            .setLast("mine/z")
            .addDigests(0);
    var forget =
        ReplicaProto.Forget.newBuilder().setName("mine/gone").setStamp(WireCodec.encode(RACE));
    for (var request :
        List.of(
            RawReplica.exchange(
                ObjectNames.RESERVED + "/any", new Step.Write(CellKind.REGISTER, RACE)),
            asking(Question.newBuilder().setComparison(compare)),
            asking(Question.newBuilder().setForget(forget)),
            asking(
                Question.newBuilder().setHold(ReplicaProto.Hold.newBuilder().setId(1).setNanos(1))),
            asking(Question.newBuilder().setEndHold(1)),
            asking(
                Question.newBuilder()
                    .setSnapshotScan(ReplicaProto.SnapshotScan.newBuilder().setKind(PROPOSAL))),
            asking(Question.newBuilder().setReleaseSnapshot(1)),
            asking(Question.newBuilder().setFloor(0)))) {
      assertThat(allowed(request, READER, WRITER, TENANT, ADMIN, NODE))
          .as("%s", request)
          .containsExactly(ADMIN, NODE);
    }
  }

  @Test
  void sdkWorksWithinItsPrefixAndIsDeniedBeyond() {
    List<BiConsumer<Quorate, String>> uses =
        List.of(
            (q, name) -> q.keyValue().put(name + "key", new byte[Limits.MAX_VALUE_BYTES]),
            (q, name) -> q.keyValue().get(name + "key"),
            (q, name) -> q.keyValue().list(name + "key", "", 10),
            (q, name) -> q.counter(name + "counter").add(1),
            (q, name) -> q.queue(name + "queue", Codecs.strings()).offer("x"),
            (q, name) -> q.queue(name + "queue", Codecs.strings()).take(),
            (q, name) -> q.lock(name + "lock").acquire().release(),
            (q, name) -> q.election(name + "election").leader(),
            (q, name) -> q.register(name + "register", "", Codecs.strings()).write("x"),
            (q, name) ->
                q.classicObject(name + "classic", "", Codecs.strings())
                    .invoke(s -> Transition.to("x", s)));
    try (Quorate tenant = connect(TENANT)) {
      assertThat(uses)
          .allSatisfy(
              use -> {
                use.accept(tenant, "mine/");
                assertThatThrownBy(() -> use.accept(tenant, "theirs/"))
                    .isInstanceOf(PermissionDeniedException.class);
              });
    }
  }

  @Test
  void onlyAnAdministratorCanShowANodeALaterConfiguration() throws Exception {
    for (String token : List.of(READER, WRITER, TENANT)) {
      try (RawReplica replica = new RawReplica(channels.get(0), token)) {
        replica.showEpoch(replica.epoch() + 2);
        // These name the old epoch, so a node that had adopted the new one would answer neither.
        replica.perform("mine/epoch", new Step.Read(CellKind.REGISTER));
        assertThat(replica.read(CellKind.REGISTER, "mine/epoch").isEmpty()).isTrue();
      }
    }
    try (RawReplica replica = new RawReplica(channels.get(0), ADMIN)) {
      replica.showEpoch(replica.epoch() + 2);
      assertThat(replica.nextEpoch()).isEqualTo(replica.epoch() + 2);
    }
  }

  private static ReplicaRequest.Builder asking(Question.Builder question) {
    return ReplicaRequest.newBuilder().addQuestions(question.setId(1));
  }

  /** The tokens that are not refused. The others must get nothing but the refusal. */
  private List<String> allowed(ReplicaRequest.Builder request, String... candidates)
      throws Exception {
    List<String> allowed = new ArrayList<>();
    for (String token : candidates) {
      try (RawReplica replica = new RawReplica(channels.get(0), token)) {
        var response = replica.ask(request);
        int served =
            response.getRepliesCount() + response.getAnswersCount() + response.getHintsCount();
        assertThat(served + response.getRefusalsCount()).isEqualTo(1);
        if (served > 0) {
          allowed.add(token);
        }
      }
    }
    return allowed;
  }
}
