package io.quorate.server.internal.steward;

import io.quorate.construction.internal.types.State;

/** Something that nodes do for objects of some type, because no client may be there to do it. */
public interface Duty {
  /** Whether the duty cares for objects of this type. The empty one stands for deleted objects. */
  boolean covers(String type);

  /**
   * Hears of a proposal of such a type on this node's disk: when it is stored, and again in every
   * survey. It may be outdated, or never be committed.
   *
   * @return false if there is no room to keep track of the object; another survey then follows
   */
  boolean saw(String name, State state);
}
