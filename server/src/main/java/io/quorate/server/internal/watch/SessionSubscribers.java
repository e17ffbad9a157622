package io.quorate.server.internal.watch;

import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.server.internal.replica.Replica;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The subscriptions of one session, within a bound on memory. Those that have a page to send take
 * turns.
 */
public final class SessionSubscribers {
  /** Beyond this, changes are dropped, and a scan finds them later. */
  private static final long MAX_CHANGED_BYTES = 2 << 20;

  private final SubscriberIndex index;
  private final Runnable onPage;
  private final Map<Long, HintSubscriber> open = new LinkedHashMap<>();
  private final Set<HintSubscriber> ready = new LinkedHashSet<>();
  private long bytes;
  private long overheadBytes;

  public SessionSubscribers(SubscriberIndex index, Runnable onPage) {
    this.index = index;
    this.onPage = onPage;
  }

  /**
   * Opens, continues or closes a subscription.
   *
   * @throws IllegalArgumentException if no correct client would ask for that
   */
  public void accept(ReplicaProto.Subscription message) {
    switch (message.getAction()) {
      case ACTION_OPEN -> open(message);
      case ACTION_CLOSE -> close(message.getId());
      case ACTION_MORE -> {
        HintSubscriber subscriber = open.get(message.getId());
        if (subscriber != null) {
          subscriber.requestPage();
          onChanged(subscriber, 0);
        }
      }
      default -> throw new IllegalArgumentException("a subscription names no known action");
    }
  }

  public long bytes() {
    return bytes + overheadBytes;
  }

  /** The subscriber whose turn it is, if any has a page to send. */
  public @Nullable HintSubscriber next() {
    return ready.isEmpty() ? null : ready.iterator().next();
  }

  public ReplicaProto.Hints takePage(HintSubscriber subscriber, Replica replica) {
    ready.remove(subscriber);
    long before = subscriber.bytes();
    ReplicaProto.Hints page = subscriber.nextPage(replica);
    bytes += subscriber.bytes() - before;
    return page;
  }

  void onChanged(HintSubscriber subscriber, long moreBytes) {
    bytes += moreBytes;
    if (bytes > MAX_CHANGED_BYTES) {
      dropHeaviestChanges();
    }
    if (subscriber.hasPageToSend() && ready.add(subscriber)) {
      onPage.run();
    }
  }

  public void close(long id) {
    HintSubscriber subscriber = open.remove(id);
    if (subscriber != null) {
      subscriber.close();
      index.remove(subscriber);
      ready.remove(subscriber);
      bytes -= subscriber.bytes();
      overheadBytes -= weightOf(subscriber);
    }
  }

  public void closeAll() {
    List.copyOf(open.keySet()).forEach(this::close);
  }

  /**
   * Drops the changes of those that hold most, so that one stuck subscriber does not make all the
   * others scan again.
   */
  private void dropHeaviestChanges() {
    List<HintSubscriber> heaviestFirst = new ArrayList<>(open.values());
    heaviestFirst.sort(Comparator.comparingLong(HintSubscriber::bytes).reversed());
    for (int i = 0; bytes > MAX_CHANGED_BYTES / 2; i++) {
      bytes -= heaviestFirst.get(i).bytes();
      heaviestFirst.get(i).dropChanges();
    }
  }

  private void open(ReplicaProto.Subscription opening) {
    Limits.checkText("prefix", opening.getPrefix(), Limits.MAX_CELL_NAME_BYTES);
    close(opening.getId());
    // The limit is twice the client's own, because its requests to close may be behind those to
    // open.
    WireCodec.require(
        open.size() < 2 * WireCodec.MAX_SUBSCRIPTIONS, "a stream has too many subscriptions");
    HintSubscriber subscriber = new HintSubscriber(opening, this);
    open.put(subscriber.id(), subscriber);
    index.add(subscriber);
    overheadBytes += weightOf(subscriber);
    onChanged(subscriber, 0);
  }

  private static long weightOf(HintSubscriber subscriber) {
    return 384 + 2L * subscriber.prefix().length();
  }
}
