package io.quorate.client;

import java.time.Instant;
import java.util.Optional;

/**
 * What is known of an object of any type without its contents.
 *
 * @param name its name
 * @param kind what sort of object it is
 * @param type for an object of your own type, its codec's type, such as {@code json:Account}.
 *     Otherwise the name of the built-in type: {@code value} for a key, {@code counter} and so on.
 * @param version its version
 * @param size the bytes of its stored state. For a queue that leaves out the older items, and for a
 *     classic object it is 0.
 * @param expiresAt when it expires
 * @param lease the name of the lock or session to whose lease it is bound
 */
public record ObjectInfo(
    String name,
    Kind kind,
    String type,
    long version,
    long size,
    Optional<Instant> expiresAt,
    Optional<String> lease) {
  /** The sorts of object. Later releases may add some. */
  public enum Kind {
    /** A key of {@link KeyValue}. */
    KEY,
    /** An object of your own type. */
    OBJECT,
    /** A {@link Counter}. */
    COUNTER,
    /** A {@link Lock} that is held. */
    LOCK,
    /** A {@link Semaphore} of which a permit is held. */
    SEMAPHORE,
    /** An {@link Election} that has a leader. */
    ELECTION,
    /** A {@linkplain Quorate#session session}. */
    SESSION,
    /** A {@link FifoQueue} that has items. */
    QUEUE,
    /** A {@linkplain Quorate#classicObject classic object}. */
    CLASSIC_OBJECT,
    /** A type of a later release. */
    OTHER
  }
}
