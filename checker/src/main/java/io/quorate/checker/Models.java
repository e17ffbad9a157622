package io.quorate.checker;

import io.quorate.checker.internal.Text;
import io.quorate.checker.internal.model.Catalogue;
import java.util.List;
import java.util.Optional;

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
    return named("register");
  }

  /**
   * Keys that start absent: {@code get}, {@code put}, {@code append}, {@code delete}, {@code cas}.
   */
  public static Model<?, Op, Object> keyValue() {
    return named("key-value");
  }

  /** A counter that starts at 0: {@code read}, and {@code add}, optionally with the new total. */
  public static Model<?, Op, Object> counter() {
    return named("counter");
  }

  /** A first-in, first-out queue: {@code enqueue}, and {@code dequeue}, with null when empty. */
  public static Model<?, Op, Object> queue() {
    return named("queue");
  }

  /** A stack: {@code push}, and {@code pop}, with null when empty. */
  public static Model<?, Op, Object> stack() {
    return named("stack");
  }

  /**
   * A set: {@code contains}, {@code read} of all elements, and {@code add} and {@code remove},
   * optionally with whether they changed it.
   */
  public static Model<?, Op, Object> set() {
    return named("set");
  }

  /** A lock with no owner: {@code acquire} and {@code release}, which output false if refused. */
  public static Model<?, Op, Object> mutex() {
    return named("mutex");
  }

  /** Returns the names that {@link #named} knows. */
  public static List<String> names() {
    return Catalogue.names();
  }

  /** Returns the model with one of the {@link #names}. */
  public static Model<?, Op, Object> named(String name) {
    return Catalogue.find(name)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "no model is named "
                        + Text.value(name)
                        + "; there are "
                        + String.join(", ", names())));
  }

  /**
   * Returns the name of the one model that understands every call, or nothing if several do.
   *
   * @throws InvalidCallException if none does
   */
  public static Optional<String> guess(List<Call<Op, Object>> history) {
    return Catalogue.guess(history);
  }
}
