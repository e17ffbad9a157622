package io.quorate.client;

import io.quorate.primitives.Codec;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/**
 * Lists, inspects and deletes objects of every type: keys, counters, your own objects, locks and
 * queues. Atomic registers and memories have name spaces of their own, and are not among them.
 *
 * <p>Each name is read linearizably, but a listing, a count or the deletion of a prefix is not one
 * instant. Each of its pages has a deadline of its own.
 */
public interface Catalog {
  /** A view that leaves out all but keys. Naming another type throws {@link WrongTypeException}. */
  Catalog ofKeys();

  /** Like {@link #ofKeys}, for the objects of one of your types. */
  Catalog ofObjects(Codec<?> codec);

  /** Describes the object, or returns nothing if it is absent. */
  Optional<Inspection> inspect(String name);

  /** Describes all objects under the prefix, in the order of their names' UTF-8 bytes. */
  Stream<ObjectInfo> list(String prefix);

  /**
   * Returns the names directly under the prefix. Those that have the delimiter after the prefix are
   * given once, up to and including it, as a file system shows a directory.
   */
  Stream<String> children(String prefix, String delimiter);

  /**
   * Returns one page of a listing.
   *
   * @param delimiter as for {@link #children}, or empty for none
   * @param after empty for the first page, and then the {@link Page#next} of the page before
   * @param limit the most objects and prefixes wanted; a page holds at most 1,000
   */
  Page list(String prefix, String delimiter, String after, int limit);

  /** Returns the number of objects under the prefix. */
  long count(String prefix);

  /**
   * Deletes the object, whatever its type, and returns whether it was there.
   *
   * <p>A queue loses its items and claims at once, and the call then frees their space. For a lock,
   * a semaphore, an election or a session, the holders' leases are broken. A running holder learns
   * that through {@link Lease#lost}. Its permit passes on when it releases, or one lease later, so
   * the name stays until then. Waiters keep their places.
   */
  boolean delete(String name);

  /**
   * Deletes all objects under the prefix, and returns their number.
   *
   * @param progress hears the number so far, after each page
   * @throws OutcomeUnknownException if it failed after some may have been deleted. It can be
   *     repeated.
   */
  long deletePrefix(String prefix, LongConsumer progress);

  /** The twin of {@link #inspect}. */
  CompletableFuture<Optional<Inspection>> inspectAsync(String name);

  /** The twin of {@link #list(String, String, String, int)}. */
  CompletableFuture<Page> listAsync(String prefix, String delimiter, String after, int limit);

  /** The twin of {@link #count}. */
  CompletableFuture<Long> countAsync(String prefix);

  /** The twin of {@link #delete}. */
  CompletableFuture<Boolean> deleteAsync(String name);

  /** The twin of {@link #deletePrefix}. */
  CompletableFuture<Long> deletePrefixAsync(String prefix, LongConsumer progress);

  /**
   * A part of a listing.
   *
   * @param objects those whose names the delimiter did not cut off
   * @param prefixes the distinct beginnings of the other names
   * @param next where to go on. Only its absence means the end, and a short page does not.
   */
  record Page(List<ObjectInfo> objects, List<String> prefixes, Optional<String> next) {}
}
