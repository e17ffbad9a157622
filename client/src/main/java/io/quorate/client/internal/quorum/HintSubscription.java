package io.quorate.client.internal.quorum;

import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Subscription.Action;
import java.util.List;

/**
 * A subscription to hints from every member about one name or a prefix. A member first scans all
 * matching names, and then reports changes. It sends its next page of hints only when asked.
 */
public final class HintSubscription {
  /** Gets the hints. A member is named by its voter index in the present epoch. */
  public interface Subscriber {
    void onHints(int voter, ReplicaProto.Hints hints);

    /** A stream has come or gone. This must neither call users' code nor end the subscription. */
    void onStreams();

    /** The last event. */
    void onRefused(String why);
  }

  private final ReplicaProto.Subscription opening;
  private final ReplicaStreams streams;
  private final Subscriber subscriber;
  private final Runnable onClose;

  // Sets of voters: those that have finished their scan, and those that wait to be asked for more.
  private int scanned;
  private int waiting;

  HintSubscription(
      long id,
      String prefix,
      boolean exact,
      long watcherId,
      ReplicaStreams streams,
      Subscriber subscriber,
      Runnable onClose) {
    this.opening =
        ReplicaProto.Subscription.newBuilder()
            .setId(id)
            .setAction(Action.ACTION_OPEN)
            .setPrefix(prefix)
            .setExact(exact)
            .setBell(watcherId)
            .build();
    this.streams = streams;
    this.subscriber = subscriber;
    this.onClose = onClose;
  }

  /** Whether a majority of members have finished the scan that began with their present stream. */
  public boolean isScanned() {
    return streams.wouldMeet(new AckPolicy.Majority(), scanned);
  }

  /** Asks for the next page wherever the last one has arrived. */
  public void askForMore() {
    for (Outbox outbox : streams.outboxes()) {
      if ((waiting & 1 << outbox.voter()) != 0) {
        send(outbox, Action.ACTION_MORE);
      }
    }
    waiting = 0;
  }

  public void close() {
    onClose.run();
    streams.outboxes().forEach(outbox -> send(outbox, Action.ACTION_CLOSE));
  }

  void open(Outbox outbox) {
    int others = ~(1 << outbox.voter());
    scanned &= others;
    waiting &= others;

    outbox.addSubscription(opening);
    streams.flushSoon();
  }

  void onEpoch() {
    scanned = 0;
    waiting = 0;

    subscriber.onStreams();
  }

  /**
   * A lost stream restarts the scans of all members. A read may miss the proposal that a hint was
   * about. If that proposal is committed later, some member that answered the read hints at it too,
   * but that hint is lost if its stream is.
   */
  void onStream(Outbox outbox, boolean lost) {
    (lost ? streams.outboxes() : List.of(outbox)).forEach(this::open);
    subscriber.onStreams();
  }

  void onHints(int voter, ReplicaProto.Hints hints) {
    waiting |= 1 << voter;
    scanned |= hints.getScanEnds() ? 1 << voter : 0;
    subscriber.onHints(voter, hints);
  }

  /**
   * One refusal ends the subscription, because that member's silence could hide a change that only
   * a bare majority has.
   */
  void refused(String why) {
    close();
    subscriber.onRefused(why);
  }

  private void send(Outbox outbox, Action action) {
    outbox.addSubscription(
        ReplicaProto.Subscription.newBuilder().setId(opening.getId()).setAction(action).build());
    streams.flushSoon();
  }
}
