package io.quorate.construction.internal.pipelined;

/** Tells a helper's participant which callers' receipts it may drop early. */
@FunctionalInterface
public interface SettledCalls {
  /** Whether the caller has said that it will never look for this call's receipt on this object. */
  boolean isSettled(String name, long caller, long number);
}
