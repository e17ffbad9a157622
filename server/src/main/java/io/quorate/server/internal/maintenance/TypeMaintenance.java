package io.quorate.server.internal.maintenance;

import io.quorate.construction.internal.object.ObjectState;

/** Something that nodes do for objects of some type, because no client may be there to do it. */
public interface TypeMaintenance {
  /** Whether the duty cares for objects of this type. The empty one stands for deleted objects. */
  boolean handles(String type);

  /**
   * Hears of a proposal of such a type on this node's disk: when it is stored, and again in every
   * survey. It may be outdated, or never be committed.
   *
   * @return false if there is no room to keep track of the object; another survey then follows
   */
  boolean onObject(String name, ObjectState state);
}
