package io.quorate.server.internal.session;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.wire.VoterSet;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.server.internal.helper.Helper;
import io.quorate.server.internal.helper.HelperSession;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.security.Authorizer;
import io.quorate.server.internal.security.Permission;
import io.quorate.server.internal.watch.HintSubscriber;
import io.quorate.server.internal.watch.SessionSubscribers;
import io.quorate.server.internal.watch.SubscriberIndex;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The replica's side of one client's stream. It checks each request's epoch and permissions, has
 * the replica perform it, and sends the replies and the hints of watches. Requests for help go to a
 * {@link HelperSession}. It belongs to the loop.
 *
 * <p>It asks for the next request only when it has started all of the last one, and starts work
 * only while few replies are pending. So a client that floods it or stops reading is slowed down,
 * and holds little memory.
 */
public final class ReplicaSession {
  private static final int MAX_REPLY_BYTES = 2 << 20;

  /** What an exchange or a reply takes in memory, beside its values. */
  private static final int ITEM_BYTES = 256;

  /** How many hints go out in one turn of the loop. */
  private static final int MAX_HINTS_PER_TURN = 256;

  /** The transport beneath a session. It is called on the loop. */
  public interface Stream {
    boolean isReady();

    void send(ReplicaResponse response);

    /** Lets one more request in, possibly within this call. */
    void requestNext();

    void close(String why);

    /** Is told how much memory the session holds, and may close the session within this call. */
    default void onMemoryUsage(long bytes) {}

    /** The permissions of the client at the other end. */
    Authorizer authorizer();
  }

  private record PendingReply(int bytes, Consumer<ReplicaResponse.Builder> addTo) {}

  private final EventLoop loop;
  private final NodeStatus status;
  private final ReplicaServer replicaServer;
  private final ControlRequests controlRequests;
  private final CoalescedTask flushTask;
  private final WriteBackpressure backpressure;
  private final Stream stream;
  private final SessionSubscribers subscribers;
  private final @Nullable HelperSession helperSession;

  /** What is left of the latest request. Invariant: empty once the session is closed. */
  private final Deque<Consumer<Replica>> work = new ArrayDeque<>();

  /** Invariant: each is durable, and answers a request of the present epoch. */
  private final Deque<PendingReply> pendingReplies = new ArrayDeque<>();

  /** The scans that go on outside the loop, by the ids of their questions. */
  private final Map<Long, Cancellable> slowScans = new HashMap<>();

  private long workBytes;

  /** The size of the replies that wait for the disk or for the stream. Never negative at rest. */
  private long replyBytes;

  private boolean describeDue;
  private boolean awaitingRequest;

  private boolean closed;

  ReplicaSession(
      EventLoop loop,
      NodeStatus status,
      ReplicaServer replicaServer,
      ControlRequests controlRequests,
      WriteBackpressure backpressure,
      SubscriberIndex index,
      @Nullable Helper helper,
      Stream stream) {
    this.loop = loop;
    this.status = status;
    this.controlRequests = controlRequests;
    this.flushTask = new CoalescedTask(loop, this::flush);
    this.replicaServer = replicaServer;
    this.backpressure = backpressure;
    this.stream = stream;
    this.subscribers = new SessionSubscribers(index, flushTask::request);
    this.helperSession = helper == null ? null : helper.openSession(new HelperReplies());
  }

  /**
   * Takes the request that {@link Stream#requestNext} asked for. One for another cluster or epoch
   * is answered with the node's description, from which the client learns the present members.
   *
   * @throws IllegalArgumentException if it is malformed; the caller then closes the session
   */
  public void onRequest(ReplicaRequest request) {
    loop.checkInLoop();
    awaitingRequest = false;
    if (closed) {
      return;
    }
    if (request.hasConfiguration()) {
      if (stream.authorizer().allows(Permission.ADMIN, "")) {
        replicaServer.onConfigurationPushed(request.getConfiguration());
      }
      proceed();
      return;
    }
    if (!VoterSet.votes(status.node())
        || request.getCluster() != status.node().getConfiguration().getCluster()
        || request.getEpoch() != status.epoch()) {
      describeNode();
      return;
    }
    accept(request);
    proceed();
  }

  public void onReady() {
    flushTask.request();
  }

  public void onClosed() {
    closed = true;
    // Otherwise a client that keeps reconnecting could queue slow scans without bound.
    slowScans.values().forEach(Cancellable::cancel);
    slowScans.clear();
    controlRequests.onClosed(this);
    dropAll();
    backpressure.removeSession(this);
    replicaServer.remove(this);
  }

  void describeNode() {
    describeDue = true;
    flushTask.request();
  }

  /**
   * Drops all queued work, replies and subscriptions. Nothing of an epoch may be acknowledged after
   * its end, because new members copy what is on disk by then, and would miss a write that was
   * still waiting.
   */
  void dropAll() {
    work.clear();
    pendingReplies.forEach(answer -> replyBytes -= answer.bytes());
    pendingReplies.clear();
    subscribers.closeAll();
    if (helperSession != null) {
      helperSession.withdrawAll();
    }
  }

  void close(String why) {
    onClosed();
    stream.close(why);
  }

  /** Starts as much work as the limits allow, and asks for another request when none is left. */
  void proceed() {
    while (!work.isEmpty() && replyBytes < MAX_REPLY_BYTES && backpressure.admits(this)) {
      work.remove().accept(requireNonNull(status.replica()));
    }
    // Small answers from the helper are queued even beyond the limit, so no more may be asked for.
    if (work.isEmpty() && replyBytes < 2 * MAX_REPLY_BYTES && !awaitingRequest && !closed) {
      workBytes = 0;
      awaitingRequest = true;
      stream.requestNext();
    }
    long helpBytes = helperSession == null ? 0 : helperSession.bytes();
    stream.onMemoryUsage(workBytes + replyBytes + subscribers.bytes() + helpBytes);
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
    List<Consumer<Replica>> urgent = new ArrayList<>(0);
    for (ReplicaProto.Question question : request.getQuestionsList()) {
      ControlRequests.Task task = controlRequests.decode(question, this);
      long id = question.getId();
      (ControlRequests.endsHold(question) ? urgent : work)
          .add(replica -> answer(replica, id, task));
    }
    request.getSubscriptionsList().forEach(subscribers::accept);
    if (request.hasHelp() && helperSession != null) {
      helperSession.accept(request.getHelp());
    }
    workBytes = request.getSerializedSize() + (long) ITEM_BYTES * work.size();
    urgent.forEach(task -> task.accept(requireNonNull(status.replica())));
  }

  /** A small write can keep a large read waiting for the disk, so both count. */
  private void perform(Replica replica, long id, Exchange exchange) {
    if (permits(id, exchange.writes() ? Permission.WRITE : Permission.READ, exchange.name())) {
      long epoch = status.epoch();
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
    long epoch = status.epoch();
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
                  flushTask.request();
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
    queueReply(status.epoch(), 0, to -> to.addRefusalsBuilder().setId(id).setReason(reason));
    return false;
  }

  private void queueReply(long epoch, int bytes, Consumer<ReplicaResponse.Builder> addTo) {
    if (!closed && epoch == status.epoch()) {
      replyBytes += ITEM_BYTES + bytes;
      pendingReplies.add(new PendingReply(ITEM_BYTES + bytes, addTo));
    }
    flushTask.request();
  }

  private void flush() {
    Invariant.check(replyBytes >= 0, "a session releases no more bytes than it has counted");
    while (!closed && (describeDue || !pendingReplies.isEmpty()) && stream.isReady()) {
      stream.send(nextResponse());
    }
    if (subscribers.next() != null && stream.isReady()) {
      sendHints();
      flushTask.request();
    }
    proceed();
  }

  private ReplicaResponse.Builder newResponse() {
    return ReplicaResponse.newBuilder()
        .setCluster(status.node().getConfiguration().getCluster())
        .setEpoch(status.epoch())
        .setIncarnation(status.node().getIncarnation());
  }

  private ReplicaResponse nextResponse() {
    ReplicaResponse.Builder response = newResponse();
    if (describeDue) {
      describeDue = false;
      return response.setNode(replicaServer.description()).build();
    }
    for (int bytes = 0; !pendingReplies.isEmpty() && bytes < WireCodec.TARGET_MESSAGE_BYTES; ) {
      PendingReply next = pendingReplies.remove();
      next.addTo().accept(response);
      bytes += next.bytes();
      replyBytes -= next.bytes();
    }
    return response.build();
  }

  /** Permissions are checked for each page, because they can be revoked. */
  private void sendHints() {
    ReplicaResponse.Builder response = newResponse();
    int hints = 0;
    for (HintSubscriber subscriber = subscribers.next();
        subscriber != null && hints < MAX_HINTS_PER_TURN;
        subscriber = subscribers.next()) {
      if (permits(subscriber.id(), Permission.READ, subscriber.prefix())) {
        ReplicaProto.Hints page =
            subscribers.takePage(subscriber, requireNonNull(status.replica()));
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

  private final class HelperReplies implements HelperSession.Replies {
    @Override
    public void queue(int bytes, Consumer<ReplicaResponse.Builder> addTo) {
      queueReply(status.epoch(), bytes, addTo);
    }

    @Override
    public boolean areBackedUp() {
      return replyBytes >= MAX_REPLY_BYTES;
    }

    @Override
    public Authorizer authorizer() {
      return stream.authorizer();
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
