package io.quorate.checker;

import io.quorate.checker.internal.model.Catalogue;

/**
 * The built-in models. Each keeps a separate object for every {@linkplain Op#key() key}. An output
 * that is called optional is checked unless it is null.
 */
public final class Models {
  private Models() {}

  /**
   * A register that starts as null: {@code read}, {@code write}, and {@code cas}, which takes the
   * list [expected, new] and outputs whether they were swapped.
   */
  public static Model<?, Op, Object> register() {
    return Catalogue.named("register");
  }

  /**
   * Keys that start absent: {@code get}, {@code put}, {@code append}, {@code delete}, {@code cas}.
   */
  public static Model<?, Op, Object> keyValue() {
    return Catalogue.named("key-value");
  }

  /** A counter that starts at 0: {@code read}, and {@code add}, optionally with the new total. */
  public static Model<?, Op, Object> counter() {
    return Catalogue.named("counter");
  }

  /** A first-in, first-out queue: {@code enqueue}, and {@code dequeue}, with null when empty. */
  public static Model<?, Op, Object> queue() {
    return Catalogue.named("queue");
  }

  /** A stack: {@code push}, and {@code pop}, with null when empty. */
  public static Model<?, Op, Object> stack() {
    return Catalogue.named("stack");
  }

  /**
   * A set: {@code contains}, {@code read} of all elements, and {@code add} and {@code remove},
   * optionally with whether they changed it.
   */
  public static Model<?, Op, Object> set() {
    return Catalogue.named("set");
  }

  /** A lock with no owner: {@code acquire} and {@code release}, which output false if refused. */
  public static Model<?, Op, Object> mutex() {
    return Catalogue.named("mutex");
  }
}
