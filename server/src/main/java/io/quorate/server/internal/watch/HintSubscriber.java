package io.quorate.server.internal.watch;

import com.google.protobuf.UnsafeByteOperations;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.ScanEntry;
import io.quorate.server.internal.replica.ScanPage;
import io.quorate.server.internal.replica.ScanRequest;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One watch's subscription on this node, to a name or a prefix. It sends hints, each a name and a
 * version, in pages: for the proposals that exist, which a scan finds, and for each one that is
 * stored later. Several changes of one name merge into one hint.
 */
public final class HintSubscriber {
  private static final ScanPage.Size PAGE = new ScanPage.Size(256, 2 << 20);

  private final long id;
  private final String prefix;
  private final boolean exact;

  /** If it is not 0, the object's type decides which changes this subscriber hears of. */
  private final long watcherId;

  private final SessionSubscribers owner;
  private Map<String, Long> changed = new LinkedHashMap<>();

  /**
   * For a lock's waiter: the latest state that this node's helper has committed, until it is sent.
   */
  private @Nullable ObjectState committed;

  /** The name after which the scan continues, or null if no scan is under way. */
  private @Nullable String cursor;

  /** The scan's next page, from when the store has read it until it is sent. */
  private @Nullable ScanPage scannedPage;

  /** Whether the store is reading that page, and how to stop it. */
  private boolean reading;

  private Cancellable read = Cancellable.NOTHING;

  private boolean scanDue = true;

  /** A subscriber to a prefix asks for each page, and one to a single name need not. */
  private boolean pageRequested = true;

  private long bytes;

  /** The part of {@link #bytes} that is for a page from a slow scan, which waits to be sent. */
  private long heldBytes;

  HintSubscriber(ReplicaProto.Subscription opening, SessionSubscribers owner) {
    this.id = opening.getId();
    this.prefix = opening.getPrefix();
    this.exact = opening.getExact();
    this.watcherId = opening.getBell();
    this.owner = owner;
  }

  public long id() {
    return id;
  }

  public String prefix() {
    return prefix;
  }

  boolean isExact() {
    return exact;
  }

  long watcherId() {
    return watcherId;
  }

  long bytes() {
    return bytes;
  }

  boolean hasPageToSend() {
    boolean canScan = (scanDue || cursor != null) && !reading;
    return pageRequested && (canScan || !changed.isEmpty() || committed != null);
  }

  void requestPage() {
    pageRequested = true;
  }

  void onStored(String name, Cell proposal) {
    long more = changed.put(name, versionOf(proposal)) == null ? weightOf(name) : 0;
    bytes += more;
    owner.onChanged(this, more);
  }

  void onCommitted(ObjectState state) {
    int more = state.bytes().length - (committed == null ? 0 : committed.bytes().length);
    committed = state;
    bytes += more;
    owner.onChanged(this, more);
  }

  /**
   * Frees the queued changes, and leaves them for a new scan to find. A scan that is under way is
   * not restarted, or the last names might never be reached.
   */
  void dropChanges() {
    changed = new LinkedHashMap<>();
    committed = null;
    scannedPage = null;
    heldBytes = 0;
    bytes = 0;
    scanDue = true;
  }

  void close() {
    read.cancel();
  }

  ReplicaProto.Hints nextPage(Replica replica) {
    pageRequested = exact;
    var page = ReplicaProto.Hints.newBuilder().setId(id);
    if (committed != null) {
      page.setCommitted(UnsafeByteOperations.unsafeWrap(StateHeader.encode(committed)));
      bytes -= committed.bytes().length;
      committed = null;
    }
    var names = changed.entrySet().iterator();
    while (names.hasNext() && page.getHintsCount() < PAGE.cells() / 2) {
      Map.Entry<String, Long> next = names.next();
      page.addHintsBuilder().setName(next.getKey()).setVersion(next.getValue());
      bytes -= weightOf(next.getKey());
      names.remove();
    }
    if (cursor == null && scanDue) {
      scanDue = false;
      cursor = "";
      page.setScanBegins(true);
    }
    if (cursor != null && scannedPage == null && !reading) {
      readAfter(cursor, replica);
    }
    if (scannedPage != null) {
      for (ScanEntry cell : scannedPage.cells()) {
        page.addHintsBuilder().setName(cell.name()).setVersion(versionOf(cell.head()));
      }
      cursor = scannedPage.more() ? scannedPage.last() : null;
      page.setScanEnds(!scannedPage.more());
      bytes -= heldBytes;
      heldBytes = 0;
      scannedPage = null;
    }
    return page.build();
  }

  /**
   * Changes go on being sent while a slow page is read. The page may then be older than they are,
   * which is harmless: every change since the subscription began has a hint of its own.
   */
  private void readAfter(String name, Replica replica) {
    if (exact) {
      scannedPage = replica.singleCellPage(CellKind.PROPOSAL, prefix);
      return;
    }
    read =
        replica.scan(ScanRequest.withPrefix(CellKind.PROPOSAL, prefix, name, PAGE), this::onPage);
    reading = scannedPage == null;
  }

  private void onPage(ScanPage page) {
    scannedPage = page;
    if (reading) {
      reading = false;
      heldBytes =
          page.cells().stream()
              .mapToLong(cell -> weightOf(cell.name()) + StateHeader.MAX_BYTES)
              .sum();
      bytes += heldBytes;
      owner.onChanged(this, heldBytes);
    }
  }

  /** A proposal that is purged, or unreadable, could stand for any version. */
  private static long versionOf(Cell proposal) {
    StateHeader header = StateHeader.of(proposal);
    return header == null ? Long.MAX_VALUE : header.version();
  }

  private static long weightOf(String name) {
    return 128 + 2L * name.length();
  }
}
