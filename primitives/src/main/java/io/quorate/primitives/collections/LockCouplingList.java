package io.quorate.primitives.collections;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Hand-over-hand locking: a thread takes the next lock before it lets go of the last, so the link
 * that it stands on cannot be removed. Locks are taken in list order, which rules out deadlock. An
 * operation takes effect while it holds the link before its element.
 */
final class LockCouplingList<E extends Comparable<? super E>> implements ListSet<E> {
  private final Link<E> head = new Link<>();

  @Override
  public boolean insert(E element) {
    return atPlaceOf(
        element,
        before -> {
          if (holds(before.next, element)) {
            return false;
          }
          before.next = new Node<>(element, before.next);
          return true;
        });
  }

  @Override
  public boolean remove(E element) {
    return atPlaceOf(
        element,
        before -> {
          Node<E> node = before.next;
          if (node == null || !holds(node, element)) {
            return false;
          }
          // A thread ahead may stand on the node, about to change its link.
          node.lock.lock();
          try {
            before.next = node.next;
          } finally {
            node.lock.unlock();
          }
          return true;
        });
  }

  @Override
  public boolean contains(E element) {
    return atPlaceOf(element, before -> holds(before.next, element));
  }

  /** Runs the action while it holds the link after which the element is, or belongs. */
  private boolean atPlaceOf(E element, Predicate<Link<E>> action) {
    requireNonNull(element, "element");
    Link<E> before = head;
    before.lock.lock();
    try {
      while (before.next != null && before.next.element.compareTo(element) < 0) {
        Node<E> node = before.next;
        node.lock.lock();
        before.lock.unlock();
        before = node;
      }
      return action.test(before);
    } finally {
      before.lock.unlock();
    }
  }

  private boolean holds(@Nullable Node<E> node, E element) {
    return node != null && node.element.compareTo(element) == 0;
  }

  private static class Link<E> {
    final Lock lock = new ReentrantLock();

    /** Guarded by {@link #lock}. */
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
