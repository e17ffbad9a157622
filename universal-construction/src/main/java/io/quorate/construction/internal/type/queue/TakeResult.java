package io.quorate.construction.internal.type.queue;

import io.quorate.construction.internal.maintenance.PutBack;

/** How an attempt to poll or claim an item went. Only {@link Item} changes the queue. */
public sealed interface TakeResult<T> {
  /**
   * It got an item. The token is 0 unless the item was claimed. The rest is for {@link PutBack}.
   */
  record Item<T>(T item, long token, Segment segment, ClaimedItem claimed)
      implements TakeResult<T> {
    public int deliveries() {
      return claimed.deliveries();
    }
  }

  /** No item is ready. */
  record Empty<T>() implements TakeResult<T> {}

  /** The next item is in this sealed segment, which the caller has to read and bring along. */
  record SegmentNeeded<T>(SegmentId segment) implements TakeResult<T> {}

  /** As many items are claimed as a root has room for. */
  record TooManyClaims<T>() implements TakeResult<T> {}
}
