package io.quorate.client.internal.quorum;

import io.quorate.client.internal.wire.HelpCodec;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.help.CallId;
import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.help.HelperLink;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.HelpCall;
import io.quorate.proto.internal.ReplicaProto.HelpResult;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One member as a helper, for as long as its stream and the epoch last. A request is sent at most
 * once. It is lost when the stream ends or the member falls silent.
 */
final class HelperStream implements HelperLink.Endpoint {
  private final class OpenRequest implements Cancellable {
    final HelpCall message;
    final int weight;
    @Nullable Consumer<HelpAnswer> then;
    long sentAt;

    OpenRequest(HelpCall message, Consumer<HelpAnswer> then) {
      this.message = message;
      this.weight = HelpCodec.weightOf(message);
      this.then = then;
    }

    void end(HelpAnswer answer) {
      Consumer<HelpAnswer> caller = then;
      then = null;
      if (caller != null) {
        caller.accept(answer);
      }
    }

    /** A turn that was granted is withdrawn too, which ends it. */
    @Override
    public void cancel() {
      then = null;
      if (!unsent.remove(this)
          && (remove(message.getId()) != null || message.getKind() == HelpCall.Kind.KIND_TURN)) {
        withdrawn.add(message.getId());
        flushSoon.run();
      }
    }
  }

  private final EventLoop loop;
  private final HelperClient client;
  private final Outbox outbox;
  private final NodeConnection connection;
  private final Runnable flushSoon;
  private final HelperMonitor monitor;

  /** They wait for the end of the loop's turn, or for room. Their callers bound their number. */
  private final Set<OpenRequest> unsent = new LinkedHashSet<>();

  private final Map<Long, OpenRequest> sent = new LinkedHashMap<>();
  private final List<Long> withdrawn = new ArrayList<>();

  /** Invariant: the weight of all that is in {@link #sent}. */
  private long sentBytes;

  private boolean probeDue;
  private boolean settlementDue;
  private boolean closed;

  HelperStream(
      EventLoop loop,
      HelperClient client,
      Outbox outbox,
      NodeConnection connection,
      Runnable flushSoon) {
    this.loop = loop;
    this.client = client;
    this.outbox = outbox;
    this.connection = connection;
    this.flushSoon = flushSoon;
    this.monitor = new HelperMonitor(loop, () -> sentBytes, this::probe, this::loseAll);
  }

  /** Whether the member says that it helps, and answers. */
  boolean isUsable() {
    NodeInfo node = connection.node();
    return node != null
        && node.hasHelper()
        && node.getStanding() == NodeInfo.Standing.STANDING_SERVING
        && !monitor.isSuspected();
  }

  boolean isHalfFull() {
    return sentBytes > HelpCodec.WINDOW_BYTES / 2;
  }

  HelperMonitor monitor() {
    return monitor;
  }

  @Override
  public Cancellable send(HelpRequest request, Consumer<HelpAnswer> then) {
    OpenRequest open = new OpenRequest(HelpCodec.encode(client.nextId(), request), then);
    unsent.add(open);
    // The end of a turn may come after its helper was given up.
    if (closed || monitor.isSuspected()) {
      loseAll();
    }
    flushSoon.run();
    return open;
  }

  @Override
  public void onSettled(CallId lowestOpen) {
    client.onSettled(lowestOpen, this);
  }

  @Override
  public boolean isNear() {
    return client.alwaysHelped() || info().getNear();
  }

  @Override
  public long floor() {
    return info().getFloor();
  }

  @Override
  public long roundTripNanos() {
    return monitor.roundTripNanos();
  }

  void sendSettlement() {
    settlementDue = true;
    flushSoon.run();
  }

  void onResponse(ReplicaResponse response) {
    long now = loop.nanoTime();
    if (response.getProbed()) {
      monitor.onProbeAnswered(now);
    }
    for (HelpResult result : response.getHelpResultsList()) {
      OpenRequest request = remove(result.getId());
      if (request != null) {
        monitor.onAnswer(request.sentAt, now);
        request.end(HelpCodec.decode(result));
      }
    }
    if (!unsent.isEmpty()) {
      flushSoon.run();
    }
  }

  void flush() {
    if (!unsent.isEmpty()) {
      monitor.expectAnswer(loop.nanoTime());
    }
    while ((probeDue || settlementDue || !withdrawn.isEmpty() || canSend())
        && connection.isReady()) {
      connection.send(outbox.newRequest().setHelp(nextMessage()).build());
    }
  }

  void close() {
    closed = true;
    monitor.close();
    loseAll();
  }

  private ReplicaProto.Help nextMessage() {
    var help = ReplicaProto.Help.newBuilder().setProbe(probeDue).addAllWithdrawn(withdrawn);
    client.addSettlementTo(help);
    probeDue = false;
    settlementDue = false;
    withdrawn.clear();
    long now = loop.nanoTime();
    long full = sentBytes + WireCodec.TARGET_MESSAGE_BYTES;
    while (canSend()
        && sentBytes < full
        && help.getCallsCount() < WireCodec.MAX_ITEMS_PER_MESSAGE) {
      OpenRequest next = unsent.iterator().next();
      unsent.remove(next);
      next.sentAt = now;
      sent.put(next.message.getId(), next);
      sentBytes += next.weight;
      help.addCalls(next.message);
    }
    return help.build();
  }

  private boolean canSend() {
    return !unsent.isEmpty() && sentBytes < HelpCodec.WINDOW_BYTES;
  }

  private @Nullable OpenRequest remove(long id) {
    OpenRequest request = sent.remove(id);
    sentBytes -= request == null ? 0 : request.weight;
    return request;
  }

  private void probe() {
    probeDue = true;
    flushSoon.run();
  }

  /**
   * Ends all requests in a task of their own, when the choice of the next helper is settled. Their
   * answers are ignored from now on, because their calls may be sent again.
   */
  private void loseAll() {
    List<OpenRequest> lost = new ArrayList<>(sent.values());
    lost.addAll(unsent);
    withdrawn.addAll(sent.keySet());
    sent.clear();
    unsent.clear();
    sentBytes = 0;
    flushSoon.run();
    loop.execute(() -> lost.forEach(request -> request.end(HelpAnswer.Failure.LOST)));
  }

  private ReplicaProto.HelperInfo info() {
    NodeInfo node = connection.node();
    return node == null ? ReplicaProto.HelperInfo.getDefaultInstance() : node.getHelper();
  }
}
