package io.quorate.server.internal.replica;

import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.proto.internal.ReplicaProto;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The subscriptions of one stream. Those that have a page to send take turns. */
final class Feeds {
  /** Beyond this, changes are dropped, and a scan finds them later. */
  private static final long MAX_CHANGED_BYTES = 2 << 20;

  private final FeedIndex index;
  private final Runnable onPage;
  private final Map<Long, Feed> open = new LinkedHashMap<>();
  private final Set<Feed> due = new LinkedHashSet<>();
  private long bytes;
  private long ownBytes;

  Feeds(FeedIndex index, Runnable onPage) {
    this.index = index;
    this.onPage = onPage;
  }

  /**
   * Opens, continues or closes a subscription.
   *
   * @throws IllegalArgumentException if no correct client would ask for that
   */
  void accept(ReplicaProto.Subscription message) {
    switch (message.getAction()) {
      case ACTION_OPEN -> open(message);
      case ACTION_CLOSE -> close(message.getId());
      case ACTION_MORE -> {
        Feed feed = open.get(message.getId());
        if (feed != null) {
          feed.wantMore();
          onChanged(feed, 0);
        }
      }
      default -> throw new IllegalArgumentException("a subscription names no known action");
    }
  }

  long bytes() {
    return bytes + ownBytes;
  }

  /** The feed whose turn it is, if any has a page to send. */
  @Nullable Feed next() {
    return due.isEmpty() ? null : due.iterator().next();
  }

  ReplicaProto.Hints takePage(Feed feed, Replica replica) {
    due.remove(feed);
    long before = feed.bytes();
    ReplicaProto.Hints page = feed.nextPage(replica);
    bytes += feed.bytes() - before;
    return page;
  }

  void onChanged(Feed feed, long moreBytes) {
    bytes += moreBytes;
    if (bytes > MAX_CHANGED_BYTES) {
      shed();
    }
    if (feed.hasPageToSend() && due.add(feed)) {
      onPage.run();
    }
  }

  void close(long id) {
    Feed feed = open.remove(id);
    if (feed != null) {
      feed.close();
      index.remove(feed);
      due.remove(feed);
      bytes -= feed.bytes();
      ownBytes -= weightOf(feed);
    }
  }

  void closeAll() {
    List.copyOf(open.keySet()).forEach(this::close);
  }

  /** The heaviest pay, so that a subscriber which is stuck does not make all others scan. */
  private void shed() {
    List<Feed> heaviestFirst = new ArrayList<>(open.values());
    heaviestFirst.sort(Comparator.comparingLong(Feed::bytes).reversed());
    for (int i = 0; bytes > MAX_CHANGED_BYTES / 2; i++) {
      bytes -= heaviestFirst.get(i).bytes();
      heaviestFirst.get(i).dropChanges();
    }
  }

  private void open(ReplicaProto.Subscription opening) {
    Limits.checkText("prefix", opening.getPrefix(), Limits.MAX_CELL_NAME_BYTES);
    close(opening.getId());
    // A client's closings may be on their way behind its openings.
    Wire.require(open.size() < 2 * Wire.MAX_SUBSCRIPTIONS, "a stream has too many subscriptions");
    Feed feed = new Feed(opening, this);
    open.put(feed.id(), feed);
    index.add(feed);
    ownBytes += weightOf(feed);
    onChanged(feed, 0);
  }

  private static long weightOf(Feed feed) {
    return 384 + 2L * feed.prefix().length();
  }
}
