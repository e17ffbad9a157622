package io.quorate.client.internal.quorum;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.wire.VoterSet;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.proto.internal.ReplicaProto;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One request to the replicas, and the answers to it so far. Sets of voters are bit masks for the
 * present epoch. Only the loop touches it.
 */
abstract sealed class QuorumRequest<A> {
  private final long id;
  private final AckPolicy ackPolicy;

  /** Invariant: while the request is open, this has one answer for each voter in answeredBy. */
  private final List<A> answers = new ArrayList<>(2);

  /** Invariant: both callbacks are null once the request has ended, so at most one runs, once. */
  private @Nullable Consumer<List<A>> onAnswers;

  private @Nullable Consumer<String> onFailure;
  private int answeredBy;
  private int refusedBy;

  /**
   * Invariant: exactly the voters whose outbox holds this request, which each does at most once.
   */
  private int queuedFor;

  private boolean cancelled;

  /** When it was first sent, and when to send it again. */
  long sentAt;

  long resendAt;

  private QuorumRequest(
      long id, AckPolicy ackPolicy, Consumer<List<A>> onAnswers, Consumer<String> onFailure) {
    this.id = id;
    this.ackPolicy = ackPolicy;
    this.onAnswers = onAnswers;
    this.onFailure = onFailure;
  }

  abstract void addTo(ReplicaProto.ReplicaRequest.Builder request);

  abstract int bytes();

  abstract boolean writes();

  long id() {
    return id;
  }

  AckPolicy ackPolicy() {
    return ackPolicy;
  }

  int answeredBy() {
    return answeredBy;
  }

  boolean isOpen() {
    return onAnswers != null;
  }

  /** A write is still worth sending after its majority, so that later reads find agreement. */
  boolean isWorthSending() {
    return isOpen() || (writes() && !cancelled);
  }

  /** Returns whether the member has to be asked, and if so notes that it is about to be. */
  boolean enqueueFor(int voter) {
    boolean needed = ((answeredBy | queuedFor) & 1 << voter) == 0;
    queuedFor |= needed ? 1 << voter : 0;
    return needed;
  }

  void dequeueFor(int voter) {
    Invariant.check((queuedFor & 1 << voter) != 0, "a request is in an outbox at most once");
    queuedFor &= ~(1 << voter);
  }

  /** Counts an answer, once for each member, and returns whether they are enough. */
  boolean count(int voter, A answer, VoterSet voterSet) {
    Invariant.check(isOpen(), "only an open request counts answers");
    if ((answeredBy & 1 << voter) == 0) {
      answeredBy |= 1 << voter;
      answers.add(answer);
    }
    return ackPolicy.isMetBy(answeredBy, voterSet);
  }

  /** Counts a refusal, and returns whether the remaining members are too few to meet the policy. */
  boolean countRefusal(int voter, VoterSet voterSet) {
    refusedBy |= 1 << voter;
    return !ackPolicy.isMetBy(~refusedBy, voterSet);
  }

  /** Forgets all answers, because a new epoch's members may lack what the old ones acknowledged. */
  void startOver() {
    answeredBy = 0;
    refusedBy = 0;
    answers.clear();
  }

  void complete() {
    Invariant.check(
        answers.size() == Integer.bitCount(answeredBy), "each voter's answer counts once");
    Consumer<List<A>> then = requireNonNull(onAnswers);
    List<A> enough = List.copyOf(answers);
    release();
    then.accept(enough);
  }

  void fail(String why) {
    Consumer<String> then = requireNonNull(onFailure);
    cancel();
    then.accept(why);
  }

  void cancel() {
    cancelled = true;
    release();
  }

  /**
   * A slow member's outbox may keep this request for long, and must not keep the call alive with
   * it.
   */
  private void release() {
    onAnswers = null;
    onFailure = null;
    answers.clear();
  }

  /** Reads and writes of one name's cells. */
  static final class OfExchange extends QuorumRequest<Reply> {
    private final ReplicaProto.Exchange message;
    private final int reads;

    OfExchange(
        long id,
        AckPolicy ackPolicy,
        Exchange exchange,
        Consumer<List<Reply>> onAnswers,
        Consumer<String> onFailure) {
      super(id, ackPolicy, onAnswers, onFailure);
      this.message = WireCodec.encode(id, exchange);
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

  /** Any other request, such as a scan of names. */
  static final class OfQuestion extends QuorumRequest<ReplicaProto.Answer> {
    private final ReplicaProto.Question message;

    OfQuestion(
        ReplicaProto.Question message,
        AckPolicy ackPolicy,
        Consumer<List<ReplicaProto.Answer>> onAnswers,
        Consumer<String> onFailure) {
      super(message.getId(), ackPolicy, onAnswers, onFailure);
      this.message = message;
    }

    @Override
    void addTo(ReplicaProto.ReplicaRequest.Builder request) {
      request.addQuestions(message);
    }

    @Override
    int bytes() {
      return message.getSerializedSize();
    }

    @Override
    boolean writes() {
      return message.hasFloor();
    }
  }
}
