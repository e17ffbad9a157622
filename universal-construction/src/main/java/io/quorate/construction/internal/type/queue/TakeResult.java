package io.quorate.construction.internal.type.queue;

import java.util.function.Function;

/** How an attempt to poll or claim an item went. Only {@link Item} changes the queue. */
public sealed interface TakeResult<T> {
  /** The same result, with its item passed through the function if it has one. */
  @SuppressWarnings("unchecked") // The other results hold no item.
  default <U> TakeResult<U> map(Function<T, U> function) {
    return this instanceof Item<T> got
        ? new Item<>(function.apply(got.item()), got.token(), got.segment(), got.claimed())
        : (TakeResult<U>) this;
  }

  /** It got an item. The token is 0 unless the item was claimed. The rest serves to put it back. */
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
