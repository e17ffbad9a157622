package io.quorate.server.internal.session;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.security.Authorizer;
import io.quorate.server.internal.security.Permission;
import io.quorate.server.internal.watch.HintSubscriber;
import io.quorate.server.internal.watch.SessionSubscribers;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * A replica's side of one stream. It takes on more work only while the replies that it owes are
 * few, so a client that floods it or stops reading is slowed down and holds little memory.
 */
public final class ReplicaSession {
  private static final int MAX_REPLY_BYTES = 2 << 20;
  private static final int ITEM_BYTES = 256;

  /** How many hints go out in one turn of the loop. */
  private static final int MAX_HINTS_PER_TURN = 256;

  /** The stream. It is called on the loop. */
  public interface Stream {
    boolean isReady();

    void send(ReplicaResponse response);

    /** Lets one more request in, possibly within this call. */
    void requestNext();

    void close(String why);

    /** Hears how much memory the conversation holds, and may close it within this call. */
    default void onMemoryUsage(long bytes) {}

    /** The rights of the client at the other end. */
    default Authorizer authorizer() {
      return Authorizer.ALLOW_ALL;
    }
  }

  private record PendingReply(int bytes, Consumer<ReplicaResponse.Builder> addTo) {}

  private final Executor loop;
  private final ReplicaServer replicaServer;
  private final WriteBackpressure backpressure;
  private final Stream stream;
  private final SessionSubscribers subscribers;
  private final Deque<Consumer<Replica>> work = new ArrayDeque<>();
  private final Deque<PendingReply> pendingReplies = new ArrayDeque<>();

  /** The scans that go on outside the loop, by the ids of their questions. */
  private final Map<Long, Cancellable> slowScans = new HashMap<>();

  private long workBytes;
  private long replyBytes;
  private boolean describeDue;
  private boolean awaitingRequest;
  private boolean flushQueued;
  private boolean closed;

  ReplicaSession(
      Executor loop, ReplicaServer replicaServer, WriteBackpressure backpressure, Stream stream) {
    this.loop = loop;
    this.replicaServer = replicaServer;
    this.backpressure = backpressure;
    this.stream = stream;
    this.subscribers = new SessionSubscribers(replicaServer.subscribers(), this::flushSoon);
  }

  /**
   * Takes the request that was asked for.
   *
   * @throws IllegalArgumentException if it is malformed; the caller then closes the conversation
   */
  public void onRequest(ReplicaRequest request) {
    awaitingRequest = false;
    if (closed) {
      return;
    }
    if (request.hasConfiguration()) {
      if (stream.authorizer().allows(Permission.ADMIN, "")) {
        replicaServer.configurationPushed(request.getConfiguration());
      }
      proceed();
      return;
    }
    if (!replicaServer.serves(request.getCluster(), request.getEpoch())) {
      describeNode();
      return;
    }
    accept(request);
    proceed();
  }

  public void onReady() {
    flushSoon();
  }

  public void onClosed() {
    closed = true;
    // Otherwise a client that keeps reconnecting could queue slow scans without bound.
    slowScans.values().forEach(Cancellable::cancel);
    slowScans.clear();
    dropAll();
    backpressure.removeSession(this);
    replicaServer.remove(this);
  }

  void describeNode() {
    describeDue = true;
    flushSoon();
  }

  /**
   * Nothing of an epoch is acknowledged after its end. New members copy what is on disk by then,
   * and would miss a write that was still waiting.
   */
  void dropAll() {
    work.clear();
    pendingReplies.forEach(answer -> replyBytes -= answer.bytes());
    pendingReplies.clear();
    subscribers.closeAll();
  }

  void close(String why) {
    onClosed();
    stream.close(why);
  }

  void proceed() {
    while (!work.isEmpty() && replyBytes < MAX_REPLY_BYTES && backpressure.admits(this)) {
      work.remove().accept(requireNonNull(replicaServer.replica()));
    }
    if (work.isEmpty() && !awaitingRequest && !closed) {
      workBytes = 0;
      awaitingRequest = true;
      stream.requestNext();
    }
    stream.onMemoryUsage(workBytes + replyBytes + subscribers.bytes());
  }

  /** Checks the whole request before any of it is performed. */
  private void accept(ReplicaRequest request) {
    int items =
        request.getExchangesCount() + request.getQuestionsCount() + request.getSubscriptionsCount();
    WireCodec.require(
        items <= WireCodec.MAX_ITEMS_PER_MESSAGE, "a request holds too many exchanges");

    for (ReplicaProto.Exchange message : request.getExchangesList()) {
      Exchange exchange = WireCodec.decode(message);
      long id = message.getId();
      work.add(replica -> perform(replica, id, exchange));
    }
    for (ReplicaProto.Question question : request.getQuestionsList()) {
      ControlRequests.Task task = ControlRequests.decode(question, replicaServer);
      long id = question.getId();
      work.add(replica -> answer(replica, id, task));
    }
    request.getSubscriptionsList().forEach(subscribers::accept);
    workBytes = request.getSerializedSize() + (long) ITEM_BYTES * work.size();
  }

  /** A small write can keep a large read waiting for the disk, so both count. */
  private void perform(Replica replica, long id, Exchange exchange) {
    if (permits(id, exchange.writes() ? Permission.WRITE : Permission.READ, exchange.name())) {
      long epoch = replicaServer.epoch();
      int written = bytesOf(exchange);
      Reply found = replica.perform(exchange, reply -> onPerformed(epoch, id, reply, written));
      int bytes = written + bytesOf(found);
      replyBytes += bytes;
      backpressure.add(bytes);
    }
  }

  private void onPerformed(long epoch, long id, Reply reply, int written) {
    int bytes = written + bytesOf(reply);
    replyBytes -= bytes;
    backpressure.remove(bytes);
    ReplicaProto.Reply message = WireCodec.encode(id, reply);
    queueReply(epoch, message.getSerializedSize(), to -> to.addReplies(message));
  }

  private void answer(Replica replica, long id, ControlRequests.Task task) {
    // Clients ask again while they wait, and one slow scan answers all those copies.
    if (slowScans.containsKey(id) || !permits(id, task.permission(), task.subject())) {
      return;
    }
    long epoch = replicaServer.epoch();
    replyBytes += task.weight();
    Cancellable scan =
        task.work()
            .start(
                replica,
                answer -> {
                  slowScans.remove(id);
                  replyBytes -= task.weight();
                  if (answer != null) {
                    ReplicaProto.Answer message =
                        answer.setId(id).setFloor(replica.floor()).build();
                    queueReply(
                        epoch,
                        task.weight() + message.getSerializedSize(),
                        to -> to.addAnswers(message));
                  }
                  flushSoon();
                });
    if (!scan.equals(Cancellable.NOTHING)) {
      slowScans.put(id, scan);
    }
  }

  private boolean permits(long id, Permission permission, String name) {
    if (stream.authorizer().allows(permission, name)) {
      return true;
    }
    Permission needed =
        (permission != Permission.READ && ObjectNames.isReserved(name))
            ? Permission.ADMIN
            : permission;
    String reason = "the client lacks the " + needed.name().toLowerCase(Locale.ROOT) + " right";
    queueReply(replicaServer.epoch(), 0, to -> to.addRefusalsBuilder().setId(id).setReason(reason));
    return false;
  }

  private void queueReply(long epoch, int bytes, Consumer<ReplicaResponse.Builder> addTo) {
    if (!closed && epoch == replicaServer.epoch()) {
      replyBytes += ITEM_BYTES + bytes;
      pendingReplies.add(new PendingReply(ITEM_BYTES + bytes, addTo));
    }
    flushSoon();
  }

  private void flushSoon() {
    if (!flushQueued && !closed) {
      flushQueued = true;
      loop.execute(this::flush);
    }
  }

  private void flush() {
    flushQueued = false;
    while (!closed && (describeDue || !pendingReplies.isEmpty()) && stream.isReady()) {
      stream.send(nextResponse());
    }
    if (subscribers.next() != null && stream.isReady()) {
      sendHints();
      flushSoon();
    }
    proceed();
  }

  private ReplicaResponse nextResponse() {
    ReplicaResponse.Builder response = replicaServer.newResponse();
    if (describeDue) {
      describeDue = false;
      return response.setNode(replicaServer.node()).build();
    }
    for (int bytes = 0; !pendingReplies.isEmpty() && bytes < WireCodec.TARGET_MESSAGE_BYTES; ) {
      PendingReply next = pendingReplies.remove();
      next.addTo().accept(response);
      bytes += next.bytes();
      replyBytes -= next.bytes();
    }
    return response.build();
  }

  /** Rights are checked for each page, because they can be revoked. */
  private void sendHints() {
    ReplicaResponse.Builder response = replicaServer.newResponse();
    int hints = 0;
    for (HintSubscriber subscriber = subscribers.next();
        subscriber != null && hints < MAX_HINTS_PER_TURN;
        subscriber = subscribers.next()) {
      if (permits(subscriber.id(), Permission.READ, subscriber.prefix())) {
        ReplicaProto.Hints page =
            subscribers.takePage(subscriber, requireNonNull(replicaServer.replica()));
        response.addHints(page);
        hints += 1 + page.getHintsCount();
      } else {
        subscribers.close(subscriber.id());
      }
    }
    if (hints > 0 && !closed) {
      stream.send(response.build());
    }
  }

  private static int bytesOf(Exchange exchange) {
    int bytes = ITEM_BYTES + exchange.name().length();
    for (Step step : exchange.steps()) {
      bytes += step instanceof Step.Write write ? write.cell().value().length : 0;
    }
    return bytes;
  }

  private static int bytesOf(Reply reply) {
    int bytes = 0;
    for (Cell cell : reply.cells()) {
      bytes += cell.value().length;
    }
    return bytes;
  }
}
