package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.help.CallId;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.LinkedHashSet;
import java.util.Set;

/** Numbers one participant's helped calls, and knows the lowest whose receipt it may yet need. */
final class CallNumbers {
  private final EventLoop loop;
  private final long caller;

  /** In rising order. */
  private final Set<Long> open = new LinkedHashSet<>();

  private long next;

  CallNumbers(EventLoop loop, long participant) {
    this.loop = loop;
    // A participant's own receipts replace each other, so its helped calls need another id.
    this.caller = ~participant;
  }

  /** Takes so many numbers in a row, and returns the first. */
  CallId take(int count) {
    long first = Math.max(next, loop.wallMicros());
    next = first + Math.max(1, count);
    return new CallId(caller, first);
  }

  /** Like {@link #take}, for calls whose receipts have to stay until they are settled. */
  CallId open(int count) {
    CallId first = take(count);
    open.add(first.number());
    return first;
  }

  /** Returns the lowest call that is still open, or the next one to be made. */
  CallId settleAndGetLowestOpen(CallId first) {
    open.remove(first.number());
    return new CallId(caller, open.isEmpty() ? next : open.iterator().next());
  }
}
