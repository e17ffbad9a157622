package io.quorate.client.internal.quorum;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.wire.VoterSet;
import io.quorate.construction.internal.help.CallId;
import io.quorate.construction.internal.help.HelperLink;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import org.jspecify.annotations.Nullable;

/**
 * Chooses a client's helper. Nobody elects one: every client takes the first member, in the order
 * of the configuration, that helps and answers. Clients that disagree are slower, and just as safe.
 */
public final class HelperClient implements HelperLink {
  /**
   * An idle client says what it has settled after this long. A busy one does with its next request.
   */
  private static final long SETTLEMENT_DELAY_NANOS = MILLISECONDS.toNanos(100);

  private static final long RELAY_PROBING_NANOS = SECONDS.toNanos(5);
  private static final AckPolicy MAJORITY = new AckPolicy.Majority();

  private final EventLoop loop;
  private final ReplicaStreams streams;
  private final DeadlineTimer settlementTimer;

  /** By voter index, for the members that have a stream. */
  private final @Nullable HelperStream[] helpers = new HelperStream[2 * VoterSet.MAX_MEMBERS];

  private boolean alwaysHelped;
  private long lastId;
  private CallId settled = new CallId(0, 0);

  /** The helper that has yet to hear of {@link #settled}. */
  private @Nullable HelperStream settlementOwedTo;

  HelperClient(EventLoop loop, ReplicaStreams streams) {
    this.loop = loop;
    this.streams = streams;
    this.settlementTimer = new DeadlineTimer(loop, this::sendSettlement);
  }

  /** Makes every helper count as near. Call this before the first call. */
  public HelperClient preferringHelpers() {
    alwaysHelped = true;
    return this;
  }

  /**
   * One node helps with all names, which makes its batches largest. Without a majority in reach
   * there is none, since a call that only enters a race can still be reported as not applied.
   */
  @Override
  public @Nullable Endpoint helperFor(String name) {
    return streams.wouldMeet(MAJORITY, -1) ? firstUsableBefore(helpers.length) : null;
  }

  /**
   * For a helper node: a member before it in the order that answers it, if there is one. Its
   * callers have then given that member up wrongly, or cannot reach it, and their requests should
   * go there.
   */
  public @Nullable Endpoint helperBefore(long incarnation) {
    HelperStream first =
        streams.outboxes().isEmpty()
            ? null
            : firstUsableBefore(streams.voterSet().indexOf(incarnation));
    if (first == null) {
      return null;
    }
    first.monitor().probeFor(RELAY_PROBING_NANOS);
    // The node's own gateway shares the window, and must not find it full of others' requests.
    return first.monitor().hasAnsweredProbing() && !first.isHalfFull() ? first : null;
  }

  boolean alwaysHelped() {
    return alwaysHelped;
  }

  long nextId() {
    return ++lastId;
  }

  void onSettled(CallId lowestOpen, HelperStream helper) {
    settled = lowestOpen;
    if (settlementOwedTo == null) {
      settlementTimer.fireNoLaterThan(loop.nanoTime() + SETTLEMENT_DELAY_NANOS);
    }
    settlementOwedTo = helper;
  }

  void addSettlementTo(ReplicaProto.Help.Builder message) {
    message.setCaller(settled.caller()).setSettledBelow(settled.number());
    settlementOwedTo = null;
  }

  void onStream(Outbox outbox) {
    NodeConnection connection = outbox.connection();
    replace(
        outbox.voter(),
        connection == null
            ? null
            : new HelperStream(loop, this, outbox, connection, streams::flushSoon));
  }

  void onResponse(Outbox from, ReplicaResponse response) {
    HelperStream helper = helpers[from.voter()];
    if (helper != null) {
      helper.onResponse(response);
    }
  }

  void flush() {
    for (int voter = 0; voter < streams.outboxes().size(); voter++) {
      HelperStream helper = helpers[voter];
      if (helper != null) {
        helper.flush();
      }
    }
  }

  /** Gives up all helpers, because the epoch or the client has ended. */
  void closeAll() {
    settlementTimer.cancel();
    settlementOwedTo = null;
    for (int voter = 0; voter < helpers.length; voter++) {
      replace(voter, null);
    }
  }

  private @Nullable HelperStream firstUsableBefore(int end) {
    for (int voter = 0; voter < end; voter++) {
      HelperStream helper = helpers[voter];
      if (helper != null && helper.isUsable()) {
        return helper;
      }
    }
    return null;
  }

  private void replace(int voter, @Nullable HelperStream next) {
    HelperStream old = helpers[voter];
    helpers[voter] = next;
    if (old != null) {
      old.close();
    }
  }

  private void sendSettlement() {
    if (settlementOwedTo != null) {
      settlementOwedTo.sendSettlement();
      settlementOwedTo = null;
    }
  }
}
