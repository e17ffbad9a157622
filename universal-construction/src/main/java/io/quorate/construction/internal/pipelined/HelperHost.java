package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.object.ObjectState;

/** What a helper's participant needs of the node that runs it. */
public interface HelperHost {
  /**
   * Whether the caller has said that it will never look for this call's receipt on this object. The
   * receipt may then be dropped early.
   */
  boolean isSettled(String name, long caller, long number);

  /** Hears of each change that the participant has committed. */
  void onCommitted(String name, ObjectState state);
}
