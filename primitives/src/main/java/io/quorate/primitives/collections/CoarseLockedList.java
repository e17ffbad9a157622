package io.quorate.primitives.collections;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** A sequential list inside a monitor. Each operation takes effect while it holds the lock. */
final class CoarseLockedList<E extends Comparable<? super E>> implements ListSet<E> {
  private final Link<E> head = new Link<>();

  @Override
  public boolean insert(E element) {
    synchronized (head) {
      Link<E> before = search(element);
      if (holds(before.next, element)) {
        return false;
      }
      before.next = new Node<>(element, before.next);
      return true;
    }
  }

  @Override
  public boolean remove(E element) {
    synchronized (head) {
      Link<E> before = search(element);
      Node<E> node = before.next;
      if (node == null || !holds(node, element)) {
        return false;
      }
      before.next = node.next;
      return true;
    }
  }

  @Override
  public boolean contains(E element) {
    synchronized (head) {
      return holds(search(element).next, element);
    }
  }

  /** Returns the link after which the element is, or belongs. */
  private Link<E> search(E element) {
    requireNonNull(element, "element");
    Link<E> before = head;
    while (before.next != null && before.next.element.compareTo(element) < 0) {
      before = before.next;
    }
    return before;
  }

  private boolean holds(@Nullable Node<E> node, E element) {
    return node != null && node.element.compareTo(element) == 0;
  }

  private static class Link<E> {
    @Nullable Node<E> next;
  }

  private static final class Node<E> extends Link<E> {
    final E element;

    Node(E element, @Nullable Node<E> next) {
      this.element = element;
      this.next = next;
    }
  }
}
