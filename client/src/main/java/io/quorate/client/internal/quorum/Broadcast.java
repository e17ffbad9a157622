package io.quorate.client.internal.quorum;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.cell.Step;
import io.quorate.proto.internal.ReplicaProto;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One question to all replicas, and the answers so far. Members are named by their index. */
abstract sealed class Broadcast<A> {
  private final long id;
  private final List<A> answers = new ArrayList<>(2);
  private @Nullable Consumer<List<A>> onMajority;
  private int answeredBy;
  private int queuedFor;
  private boolean cancelled;

  /** When it was first sent, and when to send it again. */
  long sentAt;

  long resendAt;

  private Broadcast(long id, Consumer<List<A>> onMajority) {
    this.id = id;
    this.onMajority = onMajority;
  }

  abstract void addTo(ReplicaProto.ReplicaRequest.Builder request);

  abstract int bytes();

  abstract boolean writes();

  long id() {
    return id;
  }

  boolean isOpen() {
    return onMajority != null;
  }

  /** A write is still worth sending after its majority, so that later reads find agreement. */
  boolean isWorthSending() {
    return isOpen() || (writes() && !cancelled);
  }

  /** Returns whether the member has to be asked, and if so notes that it is about to be. */
  boolean enqueueFor(int member) {
    boolean needed = ((answeredBy | queuedFor) & 1 << member) == 0;
    queuedFor |= needed ? 1 << member : 0;
    return needed;
  }

  void dequeueFor(int member) {
    queuedFor &= ~(1 << member);
  }

  /** Counts an answer, once for each member, and returns the number of answers. */
  int count(int member, A answer) {
    if ((answeredBy & 1 << member) == 0) {
      answeredBy |= 1 << member;
      answers.add(answer);
    }
    return answers.size();
  }

  void complete() {
    Consumer<List<A>> then = requireNonNull(onMajority);
    List<A> majority = List.copyOf(answers);
    release();
    then.accept(majority);
  }

  void cancel() {
    cancelled = true;
    release();
  }

  /** The outbox of a slow member may hold on to this, but not to the call behind it. */
  private void release() {
    onMajority = null;
    answers.clear();
  }

  /** An exchange. */
  static final class OfExchange extends Broadcast<Reply> {
    private final ReplicaProto.Exchange message;
    private final int reads;

    OfExchange(long id, Exchange exchange, Consumer<List<Reply>> onMajority) {
      super(id, onMajority);
      this.message = Wire.encode(id, exchange);
      int count = 0;
      for (Step step : exchange.steps()) {
        count += step instanceof Step.Read ? 1 : 0;
      }
      this.reads = count;
    }

    boolean isAnsweredBy(ReplicaProto.Reply reply) {
      return reply.getCellsCount() == reads;
    }

    @Override
    void addTo(ReplicaProto.ReplicaRequest.Builder request) {
      request.addExchanges(message);
    }

    @Override
    int bytes() {
      return message.getSerializedSize();
    }

    @Override
    boolean writes() {
      return reads < message.getStepsCount();
    }
  }

  /** A scan for names. */
  static final class OfScan extends Broadcast<ReplicaProto.ScanReply> {
    private final ReplicaProto.Scan message;

    OfScan(ReplicaProto.Scan message, Consumer<List<ReplicaProto.ScanReply>> onMajority) {
      super(message.getId(), onMajority);
      this.message = message;
    }

    @Override
    void addTo(ReplicaProto.ReplicaRequest.Builder request) {
      request.addScans(message);
    }

    @Override
    int bytes() {
      return message.getSerializedSize();
    }

    @Override
    boolean writes() {
      return false;
    }
  }
}
