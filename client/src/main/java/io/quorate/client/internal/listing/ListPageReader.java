package io.quorate.client.internal.listing;

import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.StatePage;
import io.quorate.client.internal.wire.ScannedState;
import io.quorate.client.internal.wire.Strings;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TypeFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fills one page of a listing. A scan of a majority names every committed object, and brings the
 * states on which that majority agrees. Only the others are read again, as in a get.
 */
public final class ListPageReader {
  private static final Logger LOG = LoggerFactory.getLogger(ListPageReader.class);

  /** With one more name and value, a page still fits gRPC's default of 4 MiB. */
  public static final int PAGE_BYTES = 2 << 20;

  /** A group's name followed by this lies above nearly every name in the group. */
  private static final String LAST_CHARACTER = Character.toString(Character.MAX_CODE_POINT);

  /** After a large group the next is likely to be large too, and only its first name is needed. */
  private static final int SCAN_SIZE_AFTER_GROUP = 16;

  private final ClientContext context;
  private final EventLoop loop;
  private final ListQuery query;
  private final PendingCall<ListPage> call;
  private final long halfTime;
  private final List<ListPage.Entry> entries = new ArrayList<>();
  private long bytes;
  private int scanSize;

  /** All names up to this one have been dealt with. */
  private String cursor;

  /** The latest group that was listed, on this page or the one before. */
  private @Nullable String group;

  private ListPageReader(ClientContext context, ListQuery query, PendingCall<ListPage> call) {
    this.context = context;
    this.loop = context.loop();
    this.query = query;
    this.call = call;
    this.halfTime = call.deadline() - (call.deadline() - loop.nanoTime()) / 2;
    this.scanSize = query.limit();
    this.cursor = query.after();
    String earlier = query.groupOf(cursor);
    this.group = earlier != null && cursor.startsWith(earlier + LAST_CHARACTER) ? earlier : null;
  }

  public static CallRequest<ListPage> request(ClientContext context, ListQuery query) {
    context.requireNativeNodes("a listing");
    return new CallRequest<>(
        ClientMetrics.Kind.LIST,
        query.prefix(),
        PAGE_BYTES,
        call -> new ListPageReader(context, query, call).scan());
  }

  private void scan() {
    TypeFilter whole = query.withBytes() ? query.types() : null;
    call.onCancel(
        context
            .replicas()
            .scanStates(
                query.prefix(),
                cursor,
                scanSize,
                whole,
                page ->
                    UnsettledReads.complete(
                        context, page, Command.READ_STATE, call, this::leaveOut, this::fill),
                call::abortDenied));
    scanSize = Math.min(2 * scanSize, WireCodec.MAX_SCAN_NAMES);
  }

  /** One faulty writer must not be able to hide everybody's keys. */
  private void leaveOut(String name, Outcome.Failure<?> failure) {
    LOG.warn("A listing leaves out {}: {}", Strings.quote(name), failure.reason());
  }

  private void fill(StatePage page) {
    for (ScannedState object : page.objects()) {
      ObjectState state = object.state();
      String name = object.name();
      if (state != null && query.shows(name, state) && !isInListedGroup(name)) {
        if (isFull()) {
          finish(true);
          return;
        }
        add(name, state, object.size());
      }
      moveCursorTo(name);
    }
    if (!page.more()) {
      finish(false);
    } else if (isFull() || loop.nanoTime() - halfTime > 0) {
      // A long run of deleted keys yields a short page, rather than a call that can never finish.
      finish(true);
    } else {
      if (isInListedGroup(page.objects().get(0).name()) && isInListedGroup(cursor)) {
        scanSize = SCAN_SIZE_AFTER_GROUP;
      }
      scan();
    }
  }

  private void add(String name, ObjectState state, int size) {
    String next = query.groupOf(name);
    ObjectState shown = query.withBytes() ? state : state.withoutBytes();
    entries.add(new ListPage.Entry(next == null ? name : next, shown, size, next != null));
    bytes += 3L * name.length() + shown.bytes().length;
    if (next != null) {
      group = next;
      moveCursorTo(next + LAST_CHARACTER);
    }
  }

  private boolean isInListedGroup(String name) {
    return group != null && name.startsWith(group);
  }

  private void moveCursorTo(String name) {
    if (group == null || Strings.BYTE_ORDER.compare(name, cursor) > 0) {
      cursor = name;
    }
  }

  private boolean isFull() {
    return entries.size() == query.limit() || bytes >= PAGE_BYTES;
  }

  private void finish(boolean more) {
    // The cursor may be at a name that is not shown, which a user is not to see without need.
    boolean atEntry = isFull() && !entries.get(entries.size() - 1).isGroup();
    String next = atEntry ? entries.get(entries.size() - 1).name() : cursor;
    call.succeed(new ListPage(entries, more ? Optional.of(next) : Optional.empty()));
  }
}
