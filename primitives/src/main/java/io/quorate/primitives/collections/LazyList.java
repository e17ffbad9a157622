package io.quorate.primitives.collections;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * Searches without locks, then locks the place and checks that it is still there. Removal is in two
 * steps: a mark takes the element out of the set, and unlinking takes its node out of the list.
 *
 * <p>Invariant: every unmarked node is reachable from the head. A search may stand on a removed
 * node, so nodes are never reused: the garbage collector frees them.
 */
final class LazyList<E extends Comparable<? super E>> implements ListSet<E> {
  private final Link<E> head = new Link<>();

  @Override
  public boolean insert(E element) {
    while (true) {
      Place<E> place = search(element);
      synchronized (place.before) {
        if (place.isValid()) {
          if (holds(place.node, element)) {
            return false;
          }
          place.before.next = new Node<>(element, place.node); // Linearization point.
          return true;
        }
      }
    }
  }

  @Override
  public boolean remove(E element) {
    while (true) {
      Place<E> place = search(element);
      synchronized (place.before) {
        if (place.isValid()) {
          Node<E> node = place.node;
          if (node == null || !holds(node, element)) {
            return false;
          }
          synchronized (node) {
            node.marked = true; // Linearization point.
            place.before.next = node.next;
          }
          return true;
        }
      }
    }
  }

  /**
   * A miss has no fixed linearization point. If the element is inserted at a place that the search
   * has passed, the miss takes effect just before that insert.
   */
  @Override
  public boolean contains(E element) {
    Node<E> node = search(element).node;
    return node != null && holds(node, element) && !node.marked;
  }

  private Place<E> search(E element) {
    requireNonNull(element, "element");
    Link<E> before = head;
    Node<E> node = before.next;
    while (node != null && node.element.compareTo(element) < 0) {
      before = node;
      node = node.next;
    }
    return new Place<>(before, node);
  }

  private boolean holds(@Nullable Node<E> node, E element) {
    return node != null && node.element.compareTo(element) == 0;
  }

  /** The first node that is not below an element, and the link that led to it. */
  private record Place<E>(Link<E> before, @Nullable Node<E> node) {
    /**
     * The caller holds the lock of {@code before}. The node's own mark needs no check, because a
     * remover marks and unlinks it under that same lock.
     */
    boolean isValid() {
      return !before.marked && before.next == node;
    }
  }

  /** Both fields are written under the link's monitor, and read without it. */
  private static class Link<E> {
    volatile @Nullable Node<E> next;
    volatile boolean marked;
  }

  private static final class Node<E> extends Link<E> {
    final E element;

    Node(E element, @Nullable Node<E> next) {
      this.element = element;
      this.next = next;
    }
  }
}
