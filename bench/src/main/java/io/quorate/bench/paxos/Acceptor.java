package io.quorate.bench.paxos;

import static com.google.common.base.Preconditions.checkState;

import com.google.protobuf.ByteString;
import io.quorate.bench.paxos.wire.Promise;
import io.quorate.bench.paxos.wire.Vote;
import java.util.List;
import java.util.function.Consumer;

/**
 * The Paxos acceptor of one member: it makes promises, and votes for values. Under each ballot it
 * votes for slots in their order, so its log has no holes, and one slot number acknowledges all
 * slots up to it.
 */
final class Acceptor {
  private final GroupCommitWriter writer;
  private final Learner learner;
  private long promised;

  /** Every slot up to this one is applied, or has a vote under the promised ballot. */
  private long matched;

  /** Every slot up to this one is applied, or has such a vote on the disk. */
  private long durable;

  Acceptor(Disk disk, GroupCommitWriter writer, Learner learner) {
    this.writer = writer;
    this.learner = learner;
    this.promised = KeyLayout.decode(disk.read(KeyLayout.PROMISED));
  }

  long promised() {
    return promised;
  }

  long matched() {
    return Math.max(matched, learner.applied());
  }

  long durable() {
    return durable;
  }

  boolean isDiskBacklogged() {
    return writer.isBacklogged();
  }

  void promise(long ballot) {
    checkState(ballot > promised, "ballot %s is not above %s", ballot, promised);
    promised = ballot;
    matched = 0;
    durable = 0;
    writer.put(KeyLayout.PROMISED, KeyLayout.encode(ballot));
  }

  /** Whether the log still has every vote from this slot on. A promise has to report them all. */
  boolean canReport(long first) {
    return first >= learner.log().first();
  }

  /**
   * Builds one page of the promise, and passes it on once the promise and its votes are durable.
   */
  void report(long first, int maxBytes, Consumer<Promise> onDurable) {
    VoteLog log = learner.log();
    List<Vote> votes = log.page(first, maxBytes);
    Promise promise =
        Promise.newBuilder()
            .setBallot(promised)
            .setFirst(first)
            .addAllVotes(votes)
            .setMore(first + votes.size() <= log.last())
            .build();
    writer.afterSync(() -> onDurable.accept(promise));
  }

  /** Votes for the slot after the last one matched. */
  void acceptNext(ByteString value) {
    matched = matched() + 1;
    learner.log().set(matched, Vote.newBuilder().setBallot(promised).setValue(value).build());
  }

  /**
   * Runs the task once every vote so far is durable. Drops it if a higher ballot has been promised
   * by then.
   */
  void afterSync(Runnable task) {
    long ballot = promised;
    long slot = matched();
    writer.afterSync(
        () -> {
          if (promised == ballot) {
            durable = Math.max(durable, slot);
            task.run();
          }
        });
  }
}
