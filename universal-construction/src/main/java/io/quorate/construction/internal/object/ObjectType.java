package io.quorate.construction.internal.object;

import java.util.List;
import java.util.Set;
import java.util.function.LongPredicate;

/**
 * What the rest of the system has to know of one kind of object. Listings, watches, nodes and
 * restores ask this, through {@code ObjectTypes}, and never compare the names of types. The
 * defaults suit a type that is all in its state and needs no care.
 *
 * <p>Nodes show these methods whatever a client wrote, so none of them throws on a damaged state.
 */
public interface ObjectType {
  /** Where an object keeps its data, which a deletion and a restore have to know. */
  enum Layout {
    /** All of it is in the object's state. */
    STATE,
    /** The state names other objects that hold more of it. */
    STATE_AND_PARTS,
    /** The object is such a part, and means nothing without its owner. */
    PART,
    /** The state only records the type. The data is in registers. */
    REGISTERS
  }

  /** The work that nodes do for an object, since it has to go on when all clients have died. */
  enum Maintenance {
    NONE,
    /**
     * Ends the {@linkplain ObjectType#leases leases} that run out, timing any state that it sees.
     */
    LEASES,
    /** Ends leases, timing only committed states, and seals and deletes segments. */
    QUEUE,
    /** Carries out a change of members. */
    MEMBERSHIP
  }

  /** The names that objects record. One that ends with a colon is followed by a codec's type. */
  List<String> names();

  /** Tells a user who has met such an object in a call for another type what to use instead. */
  default String usage() {
    return "The command inspect shows what it holds";
  }

  /**
   * The state that a deletion leaves. It need not be absent yet, if holders have to be told or
   * parts have to be freed first. Returns the same state if there is nothing left for a deletion to
   * do.
   */
  default ObjectState delete(ObjectState state, long version) {
    return ObjectState.absent(version);
  }

  default Layout layout() {
    return Layout.STATE;
  }

  default Maintenance maintenance() {
    return Maintenance.NONE;
  }

  /** The leases in this state that end unless they are renewed. */
  default List<TimedLease> leases(ObjectState state) {
    return List.of();
  }

  /** Whether the lease with this fencing token is still granted in this state. */
  default boolean isGranted(ObjectState state, long token) {
    return false;
  }

  /**
   * Ends those of the leases that have not been renewed. Returns the same state if none is left.
   */
  default ObjectState expireLeases(ObjectState state, Set<TimedLease> overdue, long version) {
    return state;
  }

  /** Of the watches that gave a watcher id, those that have to hear of this state. */
  default LongPredicate watchersToNotify(ObjectState state) {
    return watcherId -> true;
  }
}
