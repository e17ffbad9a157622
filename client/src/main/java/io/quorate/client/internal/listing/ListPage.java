package io.quorate.client.internal.listing;

import io.quorate.construction.internal.object.ObjectState;
import java.util.List;
import java.util.Optional;

/**
 * A part of a listing.
 *
 * @param next where to go on. Only its absence means the end, and a short page does not.
 */
public record ListPage(List<ListPage.Entry> entries, Optional<String> next) {
  /**
   * An object, or a group of names that a delimiter has cut off.
   *
   * @param state for a group, that of its first object
   * @param size the number of the state's bytes, even if they were left out
   */
  public record Entry(String name, ObjectState state, int size, boolean isGroup) {}
}
