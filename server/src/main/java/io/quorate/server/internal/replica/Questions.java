package io.quorate.server.internal.replica;

import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Answer;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Question;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns the questions on a stream into tasks. */
final class Questions {
  /** A listing reads what a scan names, so a scan stops after this much. */
  private static final int SCAN_BYTES = 2 << 20;

  /** Twice what the other side sums up, so that it is seldom this side that ends the page. */
  private static final Page.Size COMPARED = new Page.Size(2048, 8 << 20);

  // What a question counts as while it is owed. A scan costs far more than the size of its answer.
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
   * A question that is ready to be answered.
   *
   * @param about the name or prefix on which it needs the right
   */
  record Task(Right right, String about, int weight, Work work) {}

  private Questions() {}

  /**
   * Reads a question.
   *
   * @throws IllegalArgumentException if no correct client would send it
   */
  static Task decode(Question question, Switchboard switchboard) {
    return switch (question.getSubjectCase()) {
      case SCAN -> scan(question.getScan());
      case READ_THROUGH -> readThrough(question.getReadThrough(), switchboard.reader());
      case COMPARISON -> compare(question.getComparison());
      case FORGET -> forget(question.getForget(), switchboard);
      case FLOOR -> raiseFloor(question.getFloor(), switchboard);
      case SUBJECT_NOT_SET -> throw new IllegalArgumentException("a question has no known subject");
    };
  }

  private static Task scan(ReplicaProto.Scan scan) {
    Wire.require(
        scan.getLimit() >= 1 && scan.getLimit() <= Wire.MAX_SCAN_NAMES,
        "a scan's limit is outside 1.." + Wire.MAX_SCAN_NAMES);
    CellKind kind = Wire.decode(scan.getKind());
    Page.Size size = new Page.Size(scan.getLimit(), SCAN_BYTES);
    return new Task(
        Right.READ,
        scan.getPrefix(),
        SCAN_WEIGHT,
        (replica, then) ->
            replica.scan(
                Scan.withPrefix(kind, scan.getPrefix(), scan.getAfter(), size),
                page -> then.accept(namesOn(page))));
  }

  private static Answer.Builder namesOn(Page page) {
    Answer.Builder answer = Answer.newBuilder().setMore(page.more());
    page.cells().forEach(cell -> answer.addListedBuilder().setName(cell.name()));
    return answer;
  }

  private static Task readThrough(ReplicaProto.ReadThrough read, Switchboard.Reader reader) {
    CellKind kind = Wire.decode(read.getKind());
    Wire.require(kind != CellKind.RACE, "a race cannot be read through a node");
    String name = Wire.checkName(read.getName());
    return new Task(
        Right.READ,
        name,
        READ_WEIGHT,
        (replica, then) -> {
          reader.read(
              kind,
              name,
              found ->
                  then.accept(
                      found.map(c -> Answer.newBuilder().setCell(Wire.encode(c))).orElse(null)));
          return Cancellable.NOTHING;
        });
  }

  private static Task compare(ReplicaProto.Comparison comparison) {
    List<Long> digests = comparison.getDigestsList();
    Wire.require(
        !digests.isEmpty() && digests.size() <= Digests.MAX_BUCKETS,
        "a comparison has too few or too many digests");
    CellKind kind = Wire.decode(comparison.getKind());
    return new Task(
        Right.ADMIN,
        "",
        SCAN_WEIGHT,
        (replica, then) ->
            replica.scan(
                Scan.between(kind, comparison.getAfter(), comparison.getLast(), COMPARED),
                page -> then.accept(difference(page, digests))));
  }

  private static Answer.Builder difference(Page page, List<Long> digests) {
    Answer.Builder answer = Answer.newBuilder().setMore(page.more());
    if (!page.more() && digests.size() == 1) {
      return answer.setDiffers(!Digests.of(page, 1).equals(digests));
    }
    // A page that ends early cannot be held against digests of the whole range.
    for (Glimpse cell : page.more() ? page.cells() : Digests.differing(page, digests)) {
      answer
          .addListedBuilder()
          .setName(cell.name())
          .setStamp(Wire.encode(cell.head().stamp()))
          .setBytes(cell.bytes());
    }
    return answer;
  }

  private static Task forget(ReplicaProto.Forget forget, Switchboard switchboard) {
    Configuration configuration = switchboard.node().getConfiguration();
    Wire.require(configuration.getNextCount() == 0, "nothing is forgotten in a joint epoch");
    String name = Wire.checkName(forget.getName());
    Stamp stamp = Wire.decode(forget.getStamp()).stamp();
    return new Task(
        Right.ADMIN,
        "",
        WRITE_WEIGHT,
        (replica, then) -> {
          Runnable answer = () -> then.accept(Answer.newBuilder());
          // A floor never falls. One in the future would put the versions of all new objects there,
          // and none of their tombstones could be forgotten until then. Keeping cells is safe.
          if (stamp.ticket().round() < switchboard.wallMicros()) {
            replica.forget(name, stamp, answer);
          } else {
            answer.run();
          }
          return Cancellable.NOTHING;
        });
  }

  private static Task raiseFloor(long round, Switchboard switchboard) {
    Wire.require(round >= 0 && round < Ticket.MAX_ROUND / 2, "a floor is outside 0..2^61");
    return new Task(
        Right.ADMIN,
        "",
        WRITE_WEIGHT,
        (replica, then) -> {
          replica.raiseFloor(
              round, () -> then.accept(Answer.newBuilder().setClock(switchboard.wallMicros())));
          return Cancellable.NOTHING;
        });
  }
}
