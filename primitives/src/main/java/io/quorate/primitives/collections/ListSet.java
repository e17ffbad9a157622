package io.quorate.primitives.collections;

/**
 * A linearizable set, kept as a sorted linked list. Each operation takes time linear in the size of
 * the set. Elements must not be null, and those that compare as equal are the same element.
 *
 * <p>The three implementations lock less and less. Source: Lozes, <i>Programmes non-bloquants et
 * logique de séparation</i>.
 *
 * @param <E> the type of the elements
 */
public interface ListSet<E extends Comparable<? super E>> {
  /** Adds the element, and returns whether it was absent. */
  boolean insert(E element);

  /** Removes the element, and returns whether it was present. */
  boolean remove(E element);

  /** Returns whether the element is present. */
  boolean contains(E element);

  /** Returns an empty set behind one lock. Every operation blocks every other. */
  static <E extends Comparable<? super E>> ListSet<E> coarseLocked() {
    return new CoarseLockedList<>();
  }

  /**
   * Returns an empty set with a lock for each element. Operations follow each other down the list,
   * and each blocks only those behind it. They cannot deadlock.
   */
  static <E extends Comparable<? super E>> ListSet<E> lockCoupling() {
    return new LockCouplingList<>();
  }

  /**
   * Returns an empty set that is searched without locks. {@code insert} and {@code remove} lock the
   * place that they change, so they block, but cannot deadlock. {@code contains} takes no lock and
   * never starts again, so no other thread can block it.
   */
  static <E extends Comparable<? super E>> ListSet<E> lazy() {
    return new LazyList<>();
  }
}
