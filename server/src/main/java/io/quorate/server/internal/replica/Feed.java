package io.quorate.server.internal.replica;

import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.types.Header;
import io.quorate.proto.internal.ReplicaProto;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One subscription: a scan of the proposals that exist, and the names that have changed since. */
final class Feed {
  private static final Page.Size PAGE = new Page.Size(256, 2 << 20);

  /** The largest proposal that a page carries. A response full of them still fits a message. */
  static final int MAX_CELL_BYTES = 8 << 10;

  private final long id;
  private final String prefix;
  private final boolean exact;
  private final long bell;
  private final Feeds owner;
  private Map<String, Long> changed = new LinkedHashMap<>();

  /** Where the scan goes on, or null if none is under way. */
  private @Nullable String cursor;

  /** The scan's next page, from when the store has read it until it is sent. */
  private @Nullable Page found;

  /** Whether the store is reading that page, and how to stop it. */
  private boolean reading;

  private Cancellable read = Cancellable.NOTHING;
  private Cell bequest = Cell.EMPTY;

  private boolean scanDue = true;
  private boolean wanted = true;
  private long bytes;

  /** The part of those bytes that is for a page which came late, and waits for its turn. */
  private long heldBytes;

  Feed(ReplicaProto.Subscription opening, Feeds owner) {
    this.id = opening.getId();
    this.prefix = opening.getPrefix();
    this.exact = opening.getExact();
    this.bell = opening.getBell();
    this.owner = owner;
  }

  long id() {
    return id;
  }

  String prefix() {
    return prefix;
  }

  boolean isExact() {
    return exact;
  }

  long bell() {
    return bell;
  }

  long bytes() {
    return bytes;
  }

  boolean hasPageToSend() {
    boolean canScan = (scanDue || cursor != null) && !reading;
    return wanted && (canScan || !changed.isEmpty() || !bequest.isEmpty());
  }

  void wantMore() {
    wanted = true;
  }

  void onStored(String name, Cell proposal) {
    long more = changed.put(name, versionOf(proposal)) == null ? weightOf(name) : 0;
    bytes += more;
    owner.onChanged(this, more);
  }

  void onBequest(Cell proposal) {
    long more = (long) proposal.value().length - bequest.value().length;
    bequest = proposal;
    bytes += more;
    owner.onChanged(this, more);
  }

  /**
   * Leaves the changes for another scan to find. One that is under way goes on, or the last names
   * might never get their turn.
   */
  void dropChanges() {
    changed = new LinkedHashMap<>();
    bequest = Cell.EMPTY;
    found = null;
    heldBytes = 0;
    bytes = 0;
    scanDue = true;
  }

  void close() {
    read.cancel();
  }

  ReplicaProto.Hints nextPage(Replica replica) {
    wanted = exact;
    var page = ReplicaProto.Hints.newBuilder().setId(id);
    if (!bequest.isEmpty()) {
      page.setBequest(Wire.encode(bequest));
      bytes -= bequest.value().length;
      bequest = Cell.EMPTY;
    }
    var names = changed.entrySet().iterator();
    while (names.hasNext() && page.getHintsCount() < PAGE.cells() / 2) {
      Map.Entry<String, Long> next = names.next();
      var hint = page.addHintsBuilder().setName(next.getKey()).setVersion(next.getValue());
      Cell vouched = exact && bell != 0 ? replica.unchallenged(prefix) : Cell.EMPTY;
      if (!vouched.isEmpty() && vouched.value().length <= MAX_CELL_BYTES) {
        hint.setVouched(Wire.encode(vouched));
      }
      bytes -= weightOf(next.getKey());
      names.remove();
    }
    if (cursor == null && scanDue) {
      scanDue = false;
      cursor = "";
      page.setScanBegins(true);
    }
    if (cursor != null && found == null && !reading) {
      readAfter(cursor, replica);
    }
    if (found != null) {
      for (Glimpse cell : found.cells()) {
        page.addHintsBuilder().setName(cell.name()).setVersion(versionOf(cell.head()));
      }
      cursor = found.more() ? found.last() : null;
      page.setScanEnds(!found.more());
      bytes -= heldBytes;
      heldBytes = 0;
      found = null;
    }
    return page.build();
  }

  /**
   * Changes go on being sent while a slow page is read. The page may then be older than they are,
   * which is harmless: every change since the subscription began has a hint of its own.
   */
  private void readAfter(String name, Replica replica) {
    if (exact) {
      found = replica.only(CellKind.PROPOSAL, prefix);
      return;
    }
    read = replica.scan(Scan.withPrefix(CellKind.PROPOSAL, prefix, name, PAGE), this::onPage);
    reading = found == null;
  }

  private void onPage(Page page) {
    found = page;
    if (reading) {
      reading = false;
      heldBytes =
          page.cells().stream().mapToLong(cell -> weightOf(cell.name()) + Header.MAX_BYTES).sum();
      bytes += heldBytes;
      owner.onChanged(this, heldBytes);
    }
  }

  /** A proposal that is forgotten, or unreadable, could stand for any version. */
  private static long versionOf(Cell proposal) {
    Header header = Header.read(ByteBuffer.wrap(proposal.value()));
    return header == null ? Long.MAX_VALUE : header.version();
  }

  private static long weightOf(String name) {
    return 128 + 2L * name.length();
  }
}
