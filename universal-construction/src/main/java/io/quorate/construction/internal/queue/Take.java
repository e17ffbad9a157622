package io.quorate.construction.internal.queue;

/** How an attempt to poll or claim an item went. Only {@link Got} changes the queue. */
public sealed interface Take<T> {
  /**
   * It got an item. The token is 0 unless the item was claimed. The rest is for {@link PutBack}.
   */
  record Got<T>(T item, long token, Segment segment, Loan loan) implements Take<T> {
    public int deliveries() {
      return loan.deliveries();
    }
  }

  /** No item is ready. */
  record Empty<T>() implements Take<T> {}

  /** The next item is in this sealed segment, which the caller has to read and bring along. */
  record Needs<T>(SegmentId segment) implements Take<T> {}

  /** As many items are claimed as a root has room for. */
  record TooManyClaims<T>() implements Take<T> {}
}
