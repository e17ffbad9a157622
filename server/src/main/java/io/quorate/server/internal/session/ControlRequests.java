package io.quorate.server.internal.session;

import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Answer;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Question;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.replica.RangeDigests;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.ScanEntry;
import io.quorate.server.internal.replica.ScanPage;
import io.quorate.server.internal.replica.ScanRequest;
import io.quorate.server.internal.security.Permission;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Checks and answers the requests on a stream that are not exchanges, which the wire format calls
 * questions: scan names, read through the node, compare digests, purge a tombstone, raise the
 * floor, and take and read a snapshot. Each becomes a task, so that the session can check its
 * permission before it runs.
 */
final class ControlRequests {
  /** With one more cell, and the replies before it, an answer still fits into a message. */
  private static final int SCAN_BYTES = 3 << 19;

  /** Twice the size of the asking node's page, so that it is seldom this side that ends early. */
  private static final ScanPage.Size COMPARISON_PAGE = new ScanPage.Size(2048, 8 << 20);

  /** With the largest cell after it, and the replies before it, a page still fits a message. */
  private static final ScanPage.Size SNAPSHOT_PAGE = new ScanPage.Size(1000, 256 << 10);

  // The bytes that a question counts as until its answer is sent. A scan costs far more than the
  // size of its answer.
  private static final int SCAN_WEIGHT = 512 << 10;
  private static final int READ_WEIGHT = 64 << 10;
  private static final int WRITE_WEIGHT = 4 << 10;

  /** Finds the answer to a question. */
  interface Work {
    /**
     * Passes on the answer, or null if there is none to give.
     *
     * @return gives up a scan that has yet to end; otherwise {@link Cancellable#NOTHING}
     */
    Cancellable start(Replica replica, Consumer<Answer.@Nullable Builder> then);
  }

  /**
   * A question that has been checked, and is ready to be answered.
   *
   * @param subject the name or prefix on which the client needs the permission
   */
  record Task(Permission permission, String subject, int weight, Work work) {}

  private final EventLoop loop;
  private final NodeStatus status;
  private final NodeServices services;
  private final SnapshotTable snapshots;

  ControlRequests(EventLoop loop, NodeStatus status, NodeServices services) {
    this.loop = loop;
    this.status = status;
    this.services = services;
    this.snapshots = new SnapshotTable(loop);
  }

  /** Whether the question ends a hold, and so must not wait behind the writes that it frees. */
  static boolean endsHold(Question question) {
    return question.hasEndHold() || question.hasReleaseSnapshot();
  }

  void onClosed(ReplicaSession session) {
    snapshots.releaseAllOf(session);
  }

  /**
   * Reads a question.
   *
   * @throws IllegalArgumentException if no correct client would send it
   */
  Task decode(Question question, ReplicaSession session) {
    return switch (question.getSubjectCase()) {
      case SCAN -> scan(question.getScan());
      case READ_THROUGH -> readThrough(question.getReadThrough());
      case COMPARISON -> compare(question.getComparison());
      case FORGET -> purge(question.getForget());
      case FLOOR -> raiseFloor(question.getFloor());
      case HOLD -> hold(question.getHold(), session);
      case END_HOLD -> answerAtOnce(() -> snapshots.endHold(question.getEndHold()));
      case SNAPSHOT_SCAN -> scanSnapshot(question.getSnapshotScan());
      case RELEASE_SNAPSHOT -> answerAtOnce(() -> snapshots.release(question.getReleaseSnapshot()));
      case SUBJECT_NOT_SET -> throw new IllegalArgumentException("a question has no known subject");
    };
  }

  private static Task scan(ReplicaProto.Scan scan) {
    WireCodec.require(
        scan.getLimit() >= 1 && scan.getLimit() <= WireCodec.MAX_SCAN_NAMES,
        "a scan's limit is outside 1.." + WireCodec.MAX_SCAN_NAMES);
    CellKind kind = WireCodec.decode(scan.getKind());
    ScanPage.Size size = new ScanPage.Size(scan.getLimit(), SCAN_BYTES);
    ScanRequest request = ScanRequest.withPrefix(kind, scan.getPrefix(), scan.getAfter(), size);
    Work work =
        scan.getStates() && kind == CellKind.PROPOSAL
            ? (replica, then) -> {
              long purges = replica.purges().count();
              return replica.scan(
                  request.withWholeValues(),
                  page -> then.accept(ScanAnswers.states(page, scan, replica, purges)));
            }
            : (replica, then) ->
                replica.scan(request, page -> then.accept(ScanAnswers.names(page)));
    return new Task(Permission.READ, scan.getPrefix(), SCAN_WEIGHT, work);
  }

  private Task readThrough(ReplicaProto.ReadThrough read) {
    CellKind kind = WireCodec.decode(read.getKind());
    WireCodec.require(kind != CellKind.RACE, "a race cannot be read through a node");
    String name = WireCodec.checkName(read.getName());
    return new Task(
        Permission.READ,
        name,
        READ_WEIGHT,
        (replica, then) -> {
          services.readThrough(
              kind,
              name,
              found ->
                  then.accept(
                      found
                          .map(c -> Answer.newBuilder().setCell(WireCodec.encode(c)))
                          .orElse(null)));
          return Cancellable.NOTHING;
        });
  }

  private static Task compare(ReplicaProto.Comparison comparison) {
    List<Long> digests = comparison.getDigestsList();
    WireCodec.require(
        !digests.isEmpty() && digests.size() <= RangeDigests.MAX_BUCKETS,
        "a comparison has too few or too many digests");
    CellKind kind = WireCodec.decode(comparison.getKind());
    return new Task(
        Permission.ADMIN,
        "",
        SCAN_WEIGHT,
        (replica, then) ->
            replica.scan(
                ScanRequest.between(
                    kind, comparison.getAfter(), comparison.getLast(), COMPARISON_PAGE),
                page -> then.accept(difference(page, digests))));
  }

  private static Answer.Builder difference(ScanPage page, List<Long> digests) {
    Answer.Builder answer = Answer.newBuilder().setMore(page.more());
    if (!page.more() && digests.size() == 1) {
      return answer.setDiffers(!RangeDigests.of(page, 1).equals(digests));
    }
    // A page that ends early cannot be compared with digests of the whole range, so all its cells
    // are listed.
    for (ScanEntry cell : page.more() ? page.cells() : RangeDigests.differing(page, digests)) {
      answer
          .addListedBuilder()
          .setName(cell.name())
          .setStamp(WireCodec.encode(cell.head().stamp()))
          .setBytes(cell.bytes());
    }
    return answer;
  }

  private Task purge(ReplicaProto.Forget forget) {
    Configuration configuration = status.node().getConfiguration();
    WireCodec.require(configuration.getNextCount() == 0, "nothing is forgotten in a joint epoch");
    String name = WireCodec.checkName(forget.getName());
    Stamp stamp = WireCodec.decode(forget.getStamp()).stamp();
    return new Task(
        Permission.ADMIN,
        "",
        WRITE_WEIGHT,
        (replica, then) -> {
          Runnable answer = () -> then.accept(Answer.newBuilder());
          // A floor never falls. One in the future would put the versions of all new objects there,
          // and none of their tombstones could be purged until then. Keeping the cells is always
          // safe.
          if (stamp.ticket().round() < loop.wallMicros()) {
            replica.purge(name, stamp, answer);
          } else {
            answer.run();
          }
          return Cancellable.NOTHING;
        });
  }

  private Task raiseFloor(long round) {
    WireCodec.require(round >= 0 && round < Ticket.MAX_ROUND / 2, "a floor is outside 0..2^61");
    return new Task(
        Permission.ADMIN,
        "",
        WRITE_WEIGHT,
        (replica, then) -> {
          replica.raiseFloor(
              round, () -> then.accept(Answer.newBuilder().setClock(loop.wallMicros())));
          return Cancellable.NOTHING;
        });
  }

  private Task hold(ReplicaProto.Hold hold, ReplicaSession session) {
    WireCodec.require(
        hold.getNanos() > 0 && hold.getNanos() <= WireCodec.MAX_HOLD_NANOS,
        "a hold's length is outside 1 ns..1 s");
    return new Task(
        Permission.ADMIN,
        "",
        WRITE_WEIGHT,
        (replica, then) -> {
          snapshots.hold(session, replica, hold, then);
          return Cancellable.NOTHING;
        });
  }

  private Task scanSnapshot(ReplicaProto.SnapshotScan scan) {
    CellKind kind = WireCodec.decode(scan.getKind());
    ScanRequest request =
        new ScanRequest(kind, scan.getOnly(), scan.getAfter(), scan.getOnly(), SNAPSHOT_PAGE, true);
    return new Task(
        Permission.ADMIN,
        "",
        SCAN_WEIGHT,
        (replica, then) -> snapshots.scan(scan.getHold(), request, then));
  }

  private static Task answerAtOnce(Supplier<Answer.Builder> step) {
    return new Task(
        Permission.ADMIN,
        "",
        WRITE_WEIGHT,
        (replica, then) -> {
          then.accept(step.get());
          return Cancellable.NOTHING;
        });
  }
}
