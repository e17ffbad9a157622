package io.quorate.server.internal.replica;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.cell.Step;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * A replica's side of one stream. It takes on more work only while the replies that it owes are
 * few, so a client that floods it or stops reading is slowed down and holds little memory.
 */
public final class Conversation {
  private static final int MAX_OWED_BYTES = 2 << 20;
  private static final int ITEM_BYTES = 256;

  /** How many hints go out in one turn of the loop. */
  private static final int HINTS_AT_ONCE = 256;

  /** The stream. It is called on the loop. */
  public interface Outlet {
    boolean isReady();

    void send(ReplicaResponse response);

    /** Lets one more request in, possibly within this call. */
    void requestNext();

    void hangUp(String why);

    /** Hears how much memory the conversation holds, and may close it within this call. */
    default void holding(long bytes) {}

    /** The rights of the client at the other end. */
    default Grants grants() {
      return Grants.ALL;
    }
  }

  private record Owed(int bytes, Consumer<ReplicaResponse.Builder> addTo) {}

  private final Executor loop;
  private final Switchboard switchboard;
  private final Backlog backlog;
  private final Outlet outlet;
  private final Feeds feeds;
  private final Deque<Consumer<Replica>> work = new ArrayDeque<>();
  private final Deque<Owed> owed = new ArrayDeque<>();

  /** The scans that go on outside the loop, by the ids of their questions. */
  private final Map<Long, Cancellable> slowScans = new HashMap<>();

  private long workBytes;
  private long owedBytes;
  private boolean describe;
  private boolean awaitingRequest;
  private boolean flushQueued;
  private boolean closed;

  Conversation(Executor loop, Switchboard switchboard, Backlog backlog, Outlet outlet) {
    this.loop = loop;
    this.switchboard = switchboard;
    this.backlog = backlog;
    this.outlet = outlet;
    this.feeds = new Feeds(switchboard.feeds(), this::flushSoon);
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
      if (outlet.grants().allows(Right.ADMIN, "")) {
        switchboard.told(request.getConfiguration());
      }
      proceed();
      return;
    }
    if (!switchboard.serves(request.getCluster(), request.getEpoch())) {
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
    backlog.forget(this);
    switchboard.forget(this);
  }

  void describeNode() {
    describe = true;
    flushSoon();
  }

  /**
   * Nothing of an epoch is acknowledged after its end. New members copy what is on disk by then,
   * and would miss a write that was still waiting.
   */
  void dropAll() {
    work.clear();
    owed.forEach(answer -> owedBytes -= answer.bytes());
    owed.clear();
    feeds.closeAll();
  }

  void hangUp(String why) {
    onClosed();
    outlet.hangUp(why);
  }

  void proceed() {
    while (!work.isEmpty() && owedBytes < MAX_OWED_BYTES && backlog.admits(this)) {
      work.remove().accept(requireNonNull(switchboard.replica()));
    }
    if (work.isEmpty() && !awaitingRequest && !closed) {
      workBytes = 0;
      awaitingRequest = true;
      outlet.requestNext();
    }
    outlet.holding(workBytes + owedBytes + feeds.bytes());
  }

  /** Checks the whole request before any of it is performed. */
  private void accept(ReplicaRequest request) {
    int items =
        request.getExchangesCount() + request.getQuestionsCount() + request.getSubscriptionsCount();
    Wire.require(items <= Wire.MAX_ITEMS_PER_MESSAGE, "a request holds too many exchanges");
    List<Exchange> exchanges = new ArrayList<>(request.getExchangesCount());
    for (ReplicaProto.Exchange message : request.getExchangesList()) {
      Exchange exchange = Wire.decode(message);
      exchanges.add(exchange);
      long id = message.getId();
      work.add(replica -> perform(replica, id, exchange));
    }
    for (ReplicaProto.Question question : request.getQuestionsList()) {
      Questions.Task task = Questions.decode(question, switchboard);
      long id = question.getId();
      work.add(replica -> answer(replica, id, task));
    }
    request.getSubscriptionsList().forEach(feeds::accept);
    requireNonNull(switchboard.replica()).prefetch(exchanges);
    workBytes = request.getSerializedSize() + (long) ITEM_BYTES * work.size();
  }

  /** A small write can keep a large read waiting for the disk, so both count. */
  private void perform(Replica replica, long id, Exchange exchange) {
    if (permits(id, exchange.writes() ? Right.WRITE : Right.READ, exchange.name())) {
      long epoch = switchboard.epoch();
      int written = bytesOf(exchange);
      Reply found = replica.perform(exchange, reply -> performed(epoch, id, reply, written));
      int bytes = written + bytesOf(found);
      owedBytes += bytes;
      backlog.add(bytes);
    }
  }

  private void performed(long epoch, long id, Reply reply, int written) {
    int bytes = written + bytesOf(reply);
    owedBytes -= bytes;
    backlog.remove(bytes);
    ReplicaProto.Reply message = Wire.encode(id, reply);
    owe(epoch, message.getSerializedSize(), to -> to.addReplies(message));
  }

  private void answer(Replica replica, long id, Questions.Task task) {
    // Clients ask again while they wait, and one slow scan answers all those copies.
    if (slowScans.containsKey(id) || !permits(id, task.right(), task.about())) {
      return;
    }
    long epoch = switchboard.epoch();
    owedBytes += task.weight();
    Cancellable scan =
        task.work()
            .start(
                replica,
                answer -> {
                  slowScans.remove(id);
                  owedBytes -= task.weight();
                  if (answer != null) {
                    ReplicaProto.Answer message =
                        answer.setId(id).setFloor(replica.floor()).build();
                    owe(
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

  private boolean permits(long id, Right right, String name) {
    if (outlet.grants().allows(right, name)) {
      return true;
    }
    Right needed = (right != Right.READ && Limits.isReserved(name)) ? Right.ADMIN : right;
    String reason = "the client lacks the " + needed.name().toLowerCase(Locale.ROOT) + " right";
    owe(switchboard.epoch(), 0, to -> to.addRefusalsBuilder().setId(id).setReason(reason));
    return false;
  }

  private void owe(long epoch, int bytes, Consumer<ReplicaResponse.Builder> addTo) {
    if (!closed && epoch == switchboard.epoch()) {
      owedBytes += ITEM_BYTES + bytes;
      owed.add(new Owed(ITEM_BYTES + bytes, addTo));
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
    while (!closed && (describe || !owed.isEmpty()) && outlet.isReady()) {
      outlet.send(nextResponse());
    }
    if (feeds.next() != null && outlet.isReady()) {
      sendHints();
      flushSoon();
    }
    proceed();
  }

  private ReplicaResponse nextResponse() {
    ReplicaResponse.Builder response = switchboard.newResponse();
    if (describe) {
      describe = false;
      return response.setNode(switchboard.node()).build();
    }
    for (int bytes = 0; !owed.isEmpty() && bytes < Wire.TARGET_MESSAGE_BYTES; ) {
      Owed next = owed.remove();
      next.addTo().accept(response);
      bytes += next.bytes();
      owedBytes -= next.bytes();
    }
    return response.build();
  }

  /** Rights are checked for each page, because they can be revoked. */
  private void sendHints() {
    ReplicaResponse.Builder response = switchboard.newResponse();
    int hints = 0;
    for (Feed feed = feeds.next(); feed != null && hints < HINTS_AT_ONCE; feed = feeds.next()) {
      if (permits(feed.id(), Right.READ, feed.prefix())) {
        ReplicaProto.Hints page = feeds.takePage(feed, requireNonNull(switchboard.replica()));
        response.addHints(page);
        hints += 1 + page.getHintsCount();
      } else {
        feeds.close(feed.id());
      }
    }
    if (hints > 0 && !closed) {
      outlet.send(response.build());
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
