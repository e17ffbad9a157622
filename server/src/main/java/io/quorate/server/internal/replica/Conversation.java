package io.quorate.server.internal.replica;

import io.quorate.client.internal.quorum.Names;
import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.cell.Step;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * A replica's side of one stream. It takes on more work only while the replies that it owes are
 * few, so a client that floods it or stops reading is slowed down and holds little memory.
 */
public final class Conversation {
  private static final int MAX_OWED_BYTES = 2 << 20;
  private static final int ITEM_BYTES = 256;

  /** A scan costs far more than the size of its reply, and must not hog the loop. */
  private static final int SCAN_BYTES = MAX_OWED_BYTES / 4;

  /** The stream. It is called on the loop. */
  public interface Outlet {
    boolean isReady();

    void send(ReplicaResponse response);

    /** Lets one more request in, possibly within this call. */
    void requestNext();

    void hangUp(String why);

    /** Hears how much memory the conversation holds, and may close it within this call. */
    default void holding(long bytes) {}
  }

  private record Answer(int bytes, Consumer<ReplicaResponse.Builder> addTo) {}

  private final Executor loop;
  private final Switchboard switchboard;
  private final Backlog backlog;
  private final Outlet outlet;
  private final Deque<Consumer<Replica>> work = new ArrayDeque<>();
  private final Deque<Answer> answers = new ArrayDeque<>();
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
    work.clear();
    answers.clear();
    backlog.forget(this);
    switchboard.forget(this);
  }

  void describeNode() {
    describe = true;
    flushSoon();
  }

  void hangUp(String why) {
    onClosed();
    outlet.hangUp(why);
  }

  /** Checks the whole request before any of it is performed. */
  private void accept(ReplicaRequest request) {
    if (request.getExchangesCount() + request.getScansCount() > Wire.MAX_ITEMS_PER_MESSAGE) {
      throw new IllegalArgumentException("a request holds too many exchanges");
    }
    for (ReplicaProto.Exchange message : request.getExchangesList()) {
      Exchange exchange = Wire.decode(message);
      long id = message.getId();
      work.add(replica -> perform(replica, id, exchange));
    }
    for (ReplicaProto.Scan scan : request.getScansList()) {
      if (scan.getLimit() < 1 || scan.getLimit() > Wire.MAX_SCAN_NAMES) {
        throw new IllegalArgumentException("a scan's limit is outside 1.." + Wire.MAX_SCAN_NAMES);
      }
      work.add(replica -> scan(replica, scan));
    }
    workBytes = request.getSerializedSize() + (long) ITEM_BYTES * work.size();
  }

  void proceed() {
    while (!work.isEmpty() && owedBytes < MAX_OWED_BYTES && backlog.admits(this)) {
      switchboard.withReplica(work.remove());
    }
    if (work.isEmpty() && !awaitingRequest && !closed) {
      workBytes = 0;
      awaitingRequest = true;
      outlet.requestNext();
    }
    outlet.holding(workBytes + owedBytes);
  }

  /** A small write can keep a large read waiting for the disk, so both count. */
  private void perform(Replica replica, long id, Exchange exchange) {
    int written = bytesOf(exchange);
    Reply found = replica.perform(exchange, reply -> performed(id, reply, written));
    int bytes = written + bytesOf(found);
    owedBytes += bytes;
    backlog.add(bytes);
  }

  private void performed(long id, Reply reply, int written) {
    int bytes = written + bytesOf(reply);
    owedBytes -= bytes;
    backlog.remove(bytes);
    ReplicaProto.Reply message = Wire.encode(id, reply);
    owe(new Answer(ITEM_BYTES + message.getSerializedSize(), to -> to.addReplies(message)));
  }

  private void scan(Replica replica, ReplicaProto.Scan scan) {
    Names found = replica.scan(scan.getPrefix(), scan.getAfter(), scan.getLimit());
    ReplicaProto.ScanReply message =
        ReplicaProto.ScanReply.newBuilder()
            .setId(scan.getId())
            .addAllNames(found.names())
            .setMore(found.more())
            .build();
    owe(new Answer(SCAN_BYTES + message.getSerializedSize(), to -> to.addScanReplies(message)));
  }

  private void owe(Answer answer) {
    if (!closed) {
      owedBytes += answer.bytes();
      answers.add(answer);
      flushSoon();
    }
  }

  private void flushSoon() {
    if (!flushQueued) {
      flushQueued = true;
      loop.execute(this::flush);
    }
  }

  private void flush() {
    flushQueued = false;
    while (!closed && (describe || !answers.isEmpty()) && outlet.isReady()) {
      outlet.send(nextResponse());
    }
    proceed();
  }

  private ReplicaResponse nextResponse() {
    NodeInfo node = switchboard.node();
    ReplicaResponse.Builder response =
        ReplicaResponse.newBuilder()
            .setCluster(node.getConfiguration().getCluster())
            .setEpoch(node.getConfiguration().getEpoch())
            .setIncarnation(node.getIncarnation());
    if (describe) {
      describe = false;
      return response.setNode(node).build();
    }
    for (int bytes = 0; !answers.isEmpty() && bytes < Wire.TARGET_MESSAGE_BYTES; ) {
      Answer answer = answers.remove();
      answer.addTo().accept(response);
      bytes += answer.bytes();
      owedBytes -= answer.bytes();
    }
    return response.build();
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
