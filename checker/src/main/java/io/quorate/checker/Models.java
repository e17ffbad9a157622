package io.quorate.checker;

import io.quorate.checker.internal.model.ModelRegistry;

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
    return ModelRegistry.named("register");
  }

  /**
   * Keys that start absent: {@code get}, {@code put}, {@code append}, {@code delete}, {@code cas}.
   */
  public static Model<?, Op, Object> keyValue() {
    return ModelRegistry.named("key-value");
  }

  /** A counter that starts at 0: {@code read}, and {@code add}, optionally with the new total. */
  public static Model<?, Op, Object> counter() {
    return ModelRegistry.named("counter");
  }

  /** A first-in, first-out queue: {@code enqueue}, and {@code dequeue}, with null when empty. */
  public static Model<?, Op, Object> queue() {
    return ModelRegistry.named("queue");
  }

  /** A stack: {@code push}, and {@code pop}, with null when empty. */
  public static Model<?, Op, Object> stack() {
    return ModelRegistry.named("stack");
  }

  /**
   * A set: {@code contains}, {@code read} of all elements, and {@code add} and {@code remove},
   * optionally with whether they changed it.
   */
  public static Model<?, Op, Object> set() {
    return ModelRegistry.named("set");
  }

  /** A lock with no owner: {@code acquire} and {@code release}, which output false if refused. */
  public static Model<?, Op, Object> mutex() {
    return ModelRegistry.named("mutex");
  }
}
