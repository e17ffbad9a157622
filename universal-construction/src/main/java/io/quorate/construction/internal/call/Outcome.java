package io.quorate.construction.internal.call;

import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How a call ended. Use {@link #match}, and a switch over {@link Failure#kind}, so that the
 * compiler finds a case that was left out.
 */
public sealed interface Outcome<R extends @Nullable Object> {
  /** Runs the code, and catches whatever it throws. */
  static <R extends @Nullable Object> Outcome<R> of(Supplier<R> code) {
    try {
      return new Success<>(code.get());
    } catch (Throwable thrown) {
      return new Thrown<>(thrown);
    }
  }

  /** Runs one of the two actions. */
  default void match(Consumer<R> onSuccess, Consumer<Failure<R>> onFailure) {
    if (this instanceof Success<R> success) {
      onSuccess.accept(success.result());
    } else {
      onFailure.accept((Failure<R>) this);
    }
  }

  /** Like {@link #match}, for actions that give a value. */
  default <T extends @Nullable Object> T fold(
      Function<R, T> onSuccess, Function<Failure<R>, T> onFailure) {
    return this instanceof Success<R> success
        ? onSuccess.apply(success.result())
        : onFailure.apply((Failure<R>) this);
  }

  default boolean isSuccess() {
    return this instanceof Success;
  }

  /** The call took effect, once. */
  record Success<R extends @Nullable Object>(R result) implements Outcome<R> {}

  /** A call that ended without a result. */
  sealed interface Failure<R extends @Nullable Object> extends Outcome<R> {
    /** One constant for each record below. Java 17 cannot switch over the records themselves. */
    enum Kind {
      THROWN,
      NOT_APPLIED,
      DENIED,
      UNKNOWN
    }

    Kind kind();

    String reason();

    /** What the operation threw, or null if the call failed in another way. */
    default @Nullable Throwable thrown() {
      return null;
    }

    /** Whether the same call would fail in the same way again. */
    default boolean isPermanent() {
      return switch (kind()) {
        case THROWN, DENIED -> true;
        case NOT_APPLIED, UNKNOWN -> false;
      };
    }

    /** The same failure, for a call with another type of result. */
    @SuppressWarnings("unchecked") // A failure holds no result.
    default <T extends @Nullable Object> Failure<T> cast() {
      return (Failure<T>) this;
    }
  }

  /** The operation threw, and so changed nothing. */
  record Thrown<R extends @Nullable Object>(Throwable cause) implements Failure<R> {
    @Override
    public Kind kind() {
      return Kind.THROWN;
    }

    @Override
    public Throwable thrown() {
      return cause;
    }

    @Override
    public String reason() {
      return String.valueOf(cause.getMessage());
    }
  }

  /** The call did not take effect, and never will. */
  record NotApplied<R extends @Nullable Object>(String reason) implements Failure<R> {
    @Override
    public Kind kind() {
      return Kind.NOT_APPLIED;
    }
  }

  /** The call did not take effect, because the caller lacks the right. */
  record Denied<R extends @Nullable Object>(String reason) implements Failure<R> {
    @Override
    public Kind kind() {
      return Kind.DENIED;
    }
  }

  /** The call may have taken effect, or may yet. */
  record Unknown<R extends @Nullable Object>(String reason) implements Failure<R> {
    @Override
    public Kind kind() {
      return Kind.UNKNOWN;
    }
  }
}
