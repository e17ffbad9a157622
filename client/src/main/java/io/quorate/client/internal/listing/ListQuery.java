package io.quorate.client.internal.listing;

import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TypeFilter;
import org.jspecify.annotations.Nullable;

/**
 * Asks for one page of the objects whose names begin with a prefix.
 *
 * @param after empty for the first page, and then the {@link ListPage#next} of the page before
 * @param withBytes whether the states are wanted whole, or only their headers
 * @param delimiter unless it is empty, the names that have it after the prefix are given as one
 *     entry, up to and including it
 */
public record ListQuery(
    String prefix, String after, int limit, TypeFilter types, boolean withBytes, String delimiter) {
  /** It checks what a user has asked for. */
  public ListQuery {
    if (limit < 1) {
      throw new IllegalArgumentException("the limit must be at least 1, not " + limit);
    }
    limit = Math.min(limit, WireCodec.MAX_SCAN_NAMES);
    Limits.checkText("prefix", prefix, Limits.MAX_NAME_BYTES);
    Limits.checkText("delimiter", delimiter, Limits.MAX_NAME_BYTES);
    // A short page may end at a name that is longer than any key, such as a queue's segment.
    Limits.checkText("key to go on after", after, Limits.MAX_CELL_NAME_BYTES);
  }

  /** The first page of all that matches. */
  public static ListQuery of(String prefix, TypeFilter types, boolean withBytes) {
    return new ListQuery(prefix, "", WireCodec.MAX_SCAN_NAMES, types, withBytes, "");
  }

  public ListQuery page(String nextAfter, int nextLimit) {
    return new ListQuery(prefix, nextAfter, nextLimit, types, withBytes, delimiter);
  }

  public ListQuery withDelimiter(String text) {
    return new ListQuery(prefix, after, limit, types, withBytes, text);
  }

  /** Whether the listing shows this object. Reserved names and the parts of objects never show. */
  public boolean shows(String name, ObjectState state) {
    return types.matches(state.type())
        && !ObjectNames.isReserved(name)
        && !ObjectNames.isSegment(name);
  }

  /** The name up to the end of the first delimiter after the prefix, or null if it has none. */
  @Nullable String groupOf(String name) {
    int at = delimiter.isEmpty() ? -1 : name.indexOf(delimiter, prefix.length());
    return at < 0 ? null : name.substring(0, at + delimiter.length());
  }
}
